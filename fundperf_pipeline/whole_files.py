"""Writing a file or folder so that it is either the old one or the new one, whenever the process dies."""

import ctypes
import os
import shutil
from contextlib import suppress
from pathlib import Path

_AT_FDCWD, _EXCHANGE = -100, 2


def write_whole(path: Path, text: str, draft: Path | None = None) -> None:
    """Write the text to `draft`, by default a file beside the path, and then give that the path's name."""
    draft = draft or path.with_name(f"{path.name}.{os.getpid()}.tmp")
    try:
        draft.write_text(text, encoding="utf-8", newline="\n")
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def replace_folder(folder: Path, draft: Path) -> None:
    """Give the draft the folder's name, rights and group, and the old folder the draft's name.

    Where the system cannot exchange two names, there is no folder for a moment.
    """
    if not folder.exists():
        draft.rename(folder)
        return
    with suppress(AttributeError, PermissionError):
        os.chown(draft, -1, folder.stat().st_gid)
    shutil.copymode(folder, draft)
    if not _exchange(os.fsencode(folder), os.fsencode(draft)):
        shutil.rmtree(old := draft.with_name(f"{draft.name}.old"), ignore_errors=True)
        folder.rename(old)
        draft.rename(folder)
        old.rename(draft)


def _exchange(one: bytes, other: bytes) -> bool:
    """Exchange two names in one step, as Linux and macOS can on most file systems."""
    system = ctypes.CDLL(None) if os.name == "posix" else None
    if rename := getattr(system, "renameat2", None):
        return bool(rename(_AT_FDCWD, one, _AT_FDCWD, other, _EXCHANGE) == 0)
    rename = getattr(system, "renamex_np", None)
    return bool(rename and rename(one, other, _EXCHANGE) == 0)
