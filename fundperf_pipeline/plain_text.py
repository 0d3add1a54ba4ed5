"""What keeps users' text from acting in a terminal or a spreadsheet. Python and DuckDB read the same patterns."""

import re

PATTERNS = {
    # All but the tab and the line feed, and the marks that turn the direction of writing.
    "controls": "[\\x00-\\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]",
    "formula": r"^(\t|[ \t\n]*[=+@-])",
    "number": r"^[+-]?[0-9]+(\.[0-9]+)?([eE][+-]?[0-9]+)?$",
}
_CONTROLS, _FORMULA, _NUMBER = map(re.compile, PATTERNS.values())


def without_controls(text: str) -> str:
    return _CONTROLS.sub("\ufffd", text.replace("\r\n", "\n"))


def csv_text(text: str) -> str:
    """A text that a spreadsheet would run as a formula gets an apostrophe before it."""
    text = without_controls(text)
    return f"'{text}" if _FORMULA.match(text) and not _NUMBER.fullmatch(text) else text
