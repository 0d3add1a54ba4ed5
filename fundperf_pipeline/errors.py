"""Failures that a user can mend. They are shown as a message, never as a traceback."""

import re
from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from pathlib import Path


class FundperfError(Exception):
    """The work failed and nothing is half-written. The message says what to do."""


class UsageError(FundperfError):
    """The request names something that does not exist, or cannot be meant."""


class RunInProgress(UserWarning):
    """The answer is that of the last finished run."""


class SettingError(FundperfError):
    """A setting that cannot be meant. `keys` lead to it, as ("standards", "house", "like") do."""

    def __init__(self, keys: Sequence[str], message: str) -> None:
        super().__init__(message)
        self.keys = keys

    def located(self, file: Path) -> FundperfError:
        """Return the error with the line of the last key that the file has, each searched after the one before."""
        text, position = file.read_text(encoding="utf-8-sig"), None
        for key in self.keys:
            pattern = re.compile(rf"""(?:^[ \t\[]*|[.{{,] *)["']?({re.escape(key)})["']? *[].=]""", re.MULTILINE)
            lines = (found for found in pattern.finditer(text, position or 0) if not _is_comment(text, found.start(1)))
            position = next((found.start(1) for found in lines), position)
        line = "" if position is None else f", line {text.count(chr(10), 0, position) + 1}"
        return FundperfError(f"{file.name}{line}: {self}")


def _is_comment(text: str, position: int) -> bool:
    return text[:position].rpartition("\n")[2].lstrip().startswith("#")


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """Name the closest known word in a sentence with a leading space, or return "" if none is close."""
    by_folded = {name.casefold(): name for name in known}
    close = get_close_matches(word.casefold(), by_folded, n=1)
    return f" Did you mean {by_folded[close[0]]}?" if close else ""
