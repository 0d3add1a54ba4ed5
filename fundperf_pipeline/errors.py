"""Failures that a user can mend. They are shown as a message, never as a traceback."""

from collections.abc import Iterable
from difflib import get_close_matches


class FundperfError(Exception):
    """The work failed and nothing is half-written. The message says what to do."""


class UsageError(FundperfError):
    """The request names something that does not exist, or cannot be meant."""


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A sentence, with a leading space, that names the closest known word; empty if none is close."""
    by_folded = {name.casefold(): name for name in known}
    close = get_close_matches(word.casefold(), by_folded, n=1)
    return f" Did you mean {by_folded[close[0]]}?" if close else ""
