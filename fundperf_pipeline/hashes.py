"""The one hash that we use. Its values are stored in warehouses, releases and file names, and must never change."""

import hashlib
from collections.abc import Iterable
from pathlib import Path


def sha256(content: str | bytes | Iterable[str | bytes]) -> str:
    """Hash a text, bytes, or several of them one after the other. Return the hexadecimal digits."""
    digest = hashlib.sha256()
    for part in [content] if isinstance(content, str | bytes) else content:
        digest.update(part.encode(errors="backslashreplace") if isinstance(part, str) else part)
    return digest.hexdigest()


def file_sha256(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()
