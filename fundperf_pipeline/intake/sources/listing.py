"""The files that match a pattern. fsspec's own `glob` passes over a folder that it cannot read."""

import posixpath
import re
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fnmatch import fnmatchcase
from itertools import takewhile
from typing import Any
from urllib.parse import quote, unquote

from fsspec.implementations.ftp import FTPFileSystem
from fsspec.utils import glob_translate

from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.hashes import sha256
from fundperf_pipeline.intake.inbox import UNFINISHED

Details = dict[str, Any]

WILDCARD = re.compile(r"[*?\[]")
_LONGEST_NAME = 240


def matching_files(remote: Any, pattern: str) -> Iterator[tuple[str, Details]]:
    """Yield them in order of their name in the inbox, which is their path from the last folder without a wildcard."""
    fixed, literal = WILDCARD.split(pattern)[0], re.split(r"[*?]", pattern)[0]
    # Brackets may be part of a name, as in "Prices [EUR]".
    if literal != fixed and remote.exists(literal if literal == pattern else posixpath.dirname(literal)):
        fixed = literal
    root = fixed[: fixed.rfind("/") + 1]
    if fixed != pattern:
        yield from _walk(remote, root, "", pattern.removeprefix(root))
    elif (details := _file_or_folder(remote, pattern))["type"] == "directory":
        yield from _walk(remote, f"{pattern.rstrip('/')}/", "", "*")
    elif name := local_name(pattern.removeprefix(root)):
        yield name, details


def local_name(path: str) -> str | None:
    """Return a path that stays inside the source's folder on any system, or None for a hidden or unfinished file."""
    parts = [part for part in path.split("/") if part]
    if not parts or any(UNFINISHED.search(part) for part in parts):
        return None
    return "/".join(map(_plain_part, parts))


@contextmanager
def concerning(name: str) -> Iterator[None]:
    """Make an error name the file or folder that it is about."""
    try:
        yield
    except Exception as error:
        error.add_note(name)
        raise


def _plain_part(part: str) -> str:
    plain = re.sub(
        r'[\x00-\x1f\x7f\\:*?"<>|%\ud800-\udfff]', lambda found: quote(found[0], errors="surrogatepass"), part
    )
    if len(encoded := plain.encode()) <= _LONGEST_NAME:
        return plain
    return f"{sha256(encoded)[:16]}-{encoded[-200:].decode(errors='ignore')}"


def _walk(remote: Any, root: str, below: str, pattern: str) -> Iterator[tuple[str, Details]]:
    with concerning(below):
        listed = _entries(remote, root + below)
    entries, with_query = {}, Counter[str]()
    for details in listed:
        # A web page's link may begin with ./ and end in a token.
        link = details["name"].partition("?")[0] if "://" in root else details["name"]
        path = posixpath.normpath(link.removeprefix(root))
        if (name := local_name(path)) and f"{path}/" != below:
            entries[name + "/" * (details["type"] == "directory")] = path, details
            with_query[name] += link != details["name"]
    # A link has %20 where the pattern may have a space.
    spelt: Callable[[str], str] = unquote if "://" in root else str
    for name, (path, details) in sorted(entries.items()):
        if details["type"] == "directory":
            if _may_hold_matches(spelt(path).split("/"), spelt(pattern).split("/")):
                yield from _walk(remote, root, f"{path}/", pattern)
        elif re.match(glob_translate(spelt(pattern)), spelt(path)):
            with concerning(name):
                if with_query[name] > 1:
                    raise FundperfError("several links to it differ only after the ?. Give each a source of its own")
                target = _target(remote, details)
            if target["type"] == "file":
                yield name, target


def _may_hold_matches(folder: list[str], pattern: list[str]) -> bool:
    start = takewhile(lambda part: part != "**", pattern)
    return all(map(fnmatchcase, folder, start)) and ("**" in pattern or len(folder) < len(pattern))


def _entries(remote: Any, folder: str) -> list[Details]:
    try:
        entries: list[Details] = remote.ls(folder, detail=True)
    except FileNotFoundError as error:
        if _is_empty_prefix(remote, error):
            return []
        raise
    if not entries and isinstance(remote, FTPFileSystem):
        # fsspec calls a folder empty if the server refuses to list it.
        remote.ftp.cwd(folder)
        remote.ftp.dir(lambda _: None)
    return entries


def _file_or_folder(remote: Any, path: str) -> Details:
    try:
        return _target(remote, remote.info(path))
    except FileNotFoundError as error:
        if _is_empty_prefix(remote, error) and "." not in posixpath.basename(path):
            return {"type": "directory"}
        raise


def _is_empty_prefix(remote: Any, error: FileNotFoundError) -> bool:
    """Say whether a missing folder is only empty, as on S3. A missing bucket has the server's answer as its cause."""
    return "s3" in remote.protocol and not error.__cause__


def _target(remote: Any, details: Details) -> Details:
    """Follow a link. FTP cannot, and gives the link's own size and time, which say nothing about the file."""
    if isinstance(remote, FTPFileSystem):
        is_link = "link" in details["type"] or details.get("unix.mode", "").startswith("l")
        return {"name": details["name"], "type": "file", "size": None} if is_link else details
    is_link = details["type"] == "link" or details.get("islink") or details["size"] is None
    return dict(remote.info(details["name"])) if is_link else details
