"""A text file's last line, where no line break follows it.

Editors and many exports end a whole file so. Only the rows above can show that the last cell has lost its end.
"""

import re
from collections import deque

import pyarrow as pa

from fundperf_pipeline.reading.cells.date_spellings import is_written_date
from fundperf_pipeline.reading.cells.number_spellings import is_number
from fundperf_pipeline.reading.formats.delimited import CUT_OFF
from fundperf_pipeline.reading.formats.sheets import Chunk, Row, shown
from fundperf_pipeline.reading.layout.plan import Plan

_COMPARED = 50
# Where this many rows are all written alike, one that falls short of them is refused. Fewer give a warning.
_ALIKE = 5


class LastLine:
    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._read = plan.read_positions()
        self._tails: deque[Chunk] = deque(maxlen=2)

    def check(self, raw: Chunk, data: Chunk) -> None:
        """Take each chunk and its data rows, and mark a row that is plainly cut off as broken."""
        tail = raw.lines.searchsorted(data.lines[-_COMPARED:])
        self._tails.append(Chunk(raw.lines[tail], [column.take(pa.array(tail)) for column in raw.columns]))
        if not (last := raw.unended):
            return
        is_row = last.line in data.lines[-1:]
        if is_row and last.line in data.broken:
            return
        above = [
            [(cell or "").strip() for cell in cells]
            for chunk in self._tails
            for line, *cells in zip(chunk.lines, *(column.to_pylist() for column in chunk.columns), strict=True)
            if line != last.line
        ]
        is_short, is_plain = self._falls_short(last, above) if is_row else (_starts_alike(last, above), False)
        if is_plain:
            data.broken[last.line] = CUT_OFF
        elif is_short:
            text = shown(last.cells[-1])
            message = (
                f'The file ends at "{text}" with no line break, and may be cut off. '
                "Check its last line, and deliver it again with a line break at its end."
            )
            self._plan.warn("cut off", message, text, last.line)

    def _falls_short(self, last: Row, above: list[list[str]]) -> tuple[bool, bool]:
        """Say whether the row may be cut off, and whether it plainly is."""
        at, text = len(last.cells) - 1, last.cells[-1].strip()
        lost = [other for other in self._read if other > at or (other == at and not text)]
        if above and any(all(row[other] for row in above) for other in lost):
            return True, at < max(lost) and len(above) >= _ALIKE
        if at not in self._read or not text:
            return not above and at < max(self._read), False
        cells = [row[at] for row in above if row[at]]
        if is_number(text) and not is_written_date(text):
            return _number_falls_short(text, list(filter(is_number, cells)))
        if text[-1].isdigit() and cells and all(len(cell) > len(text) for cell in cells):
            is_start = _shape(cells[-1]).startswith(_shape(text))
            return is_start, is_start and len(cells) >= _ALIKE and len(set(map(_shape, cells))) == 1
        return text not in cells and any(cell.startswith(text) for cell in cells), False


def _number_falls_short(text: str, cells: list[str]) -> tuple[bool, bool]:
    # 30.09. is a day of the year.
    if text[-1] in ".,'" and not re.fullmatch(r"\d\d?\.\d\d?\.", text):
        return (is_odd := not any(cell[-1] == text[-1] for cell in cells)), is_odd
    if not cells:
        return False, False
    # A unit after the number, such as %, is part of how it ends.
    ends = {len(_after_mark(cell)) for cell in cells}
    has_fewer_decimals = len(_after_mark(text)) < max(ends)
    has_fewer_digits = not _after_mark(text) and len(text) < min(len(cell) - len(_after_mark(cell)) for cell in cells)
    # In 1,234 the mark may group thousands, which a number with another mark then shows.
    has_same_mark = all(_after_mark(cell).startswith(_after_mark(text)[:1]) for cell in cells)
    are_alike = len(cells) >= _ALIKE and has_same_mark and (len(ends) == 1 or (has_fewer_digits and min(ends) > 0))
    return has_fewer_decimals or has_fewer_digits, has_fewer_decimals and are_alike


def _after_mark(number: str) -> str:
    """Return a number's text from its last point or comma on."""
    return found[0] if (found := re.search(r"[.,][^.,]*$", number)) else ""


def _starts_alike(last: Row, above: list[list[str]]) -> bool:
    """Say whether a line that was passed over is the start of a row, and no footnote."""
    written = _shape("|".join(map(str.strip, last.cells)))
    return bool(written.strip("|") and above and _shape("|".join(above[-1])).startswith(written))


def _shape(text: str) -> str:
    return re.sub(r"\d", "0", text)
