"""What keeps users' text from acting in a terminal or a spreadsheet. Python and DuckDB read the same patterns."""

import csv
import datetime
import re
from collections.abc import Iterable
from functools import lru_cache
from typing import TextIO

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
    """Put an apostrophe before a text that a spreadsheet would run as a formula."""
    text = without_controls(text)
    return f"'{text}" if _FORMULA.match(text) and not _NUMBER.fullmatch(text) else text


def plain_cell(cell: object) -> str:
    """Spell a value as CSV files and terminals show it."""
    if isinstance(cell, bool):
        return str(cell).lower()
    return "" if cell is None else cell.isoformat() if isinstance(cell, datetime.date) else str(cell)


def write_rows(stream: TextIO, rows: Iterable[Iterable[object]], line_end: str) -> None:
    """Write CSV in which no text acts as a formula."""
    # Most texts repeat one a little above them.
    text = lru_cache(maxsize=4096)(csv_text)
    cells = ([text(cell) if isinstance(cell, str) else plain_cell(cell) for cell in row] for row in rows)
    csv.writer(stream, lineterminator=line_end).writerows(cells)
