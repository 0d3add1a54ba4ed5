"""Writing a file so that it has either its old text or the new one, whenever the process dies."""

import os
from pathlib import Path


def write_whole(path: Path, text: str, draft: Path | None = None) -> None:
    """Write the text to `draft`, by default a file beside the path, and then give that the path's name."""
    draft = draft or path.with_name(f"{path.name}.{os.getpid()}.tmp")
    try:
        draft.write_text(text, encoding="utf-8", newline="\n")
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
