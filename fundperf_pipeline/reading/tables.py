"""Any table file as text, for tables that belong to no feed. `NumberColumn` and `DateColumn` read its columns."""

from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

import pyarrow as pa

from fundperf_pipeline.feeds.rows import FileRefused
from fundperf_pipeline.reading.cells.headings import folded
from fundperf_pipeline.reading.formats import limits
from fundperf_pipeline.reading.formats.containers import open_sheets
from fundperf_pipeline.reading.formats.sheets import NO_TABLE, STORED, InputSheet, Row, cell_text
from fundperf_pipeline.settings.files import FileRule


@dataclass(frozen=True)
class TextTable:
    """`rows` are trimmed and as wide as `header`. `stored` has the same rows for the columns' parsers."""

    header: list[str]
    rows: list[Row]
    # For NumberColumn: whether 1.234 has a decimal point unless the file shows otherwise.
    favours_point: bool
    stored: list[Row]

    def column(self, position: int) -> pa.Array:
        """Return the cells for a parser, in which a number that a workbook stored as one is marked as such."""
        return pa.array([row.cells[position] or None for row in self.stored], pa.string())


def read_table(path: Path, headings: Collection[str] = (), rule: FileRule | None = None) -> TextTable:
    """Read the table under the first row, on any sheet, with most of `headings` in it, or else with most cells."""
    wanted, rule = set(map(folded, headings)), rule or FileRule()

    def fit(found: tuple[InputSheet, Row]) -> tuple[int, int]:
        known = len(wanted & set(map(folded, found[1].cells)))
        return known, 0 if known else sum(map(bool, found[1].cells))

    with open_sheets(path, rule) as sheets:
        rows = [(sheet, row) for sheet in sheets if rule.sheet in (None, sheet.name) for row in sheet.head]
        if not rows:
            raise FileRefused(NO_TABLE)
        sheet, header = max(rows, key=fit)
        stored: list[Row] = []
        for chunk in sheet.chunks(header.line, len(header.cells)):
            for line, cause in chunk.broken.items():
                raise FileRefused(cause, line)
            limits.CELLS.check((len(stored) + len(chunk.lines)) * len(header.cells))
            cells = zip(*(column.to_pylist() for column in chunk.columns), strict=True)
            texts = ([cell_text(cell).strip() for cell in row] for row in cells)
            stored += [Row(line, row) for line, row in zip(chunk.lines.tolist(), texts, strict=True) if any(row)]
    plain = [Row(row.line, [cell.replace(STORED, "") for cell in row.cells]) for row in [header, *stored]]
    return TextTable(plain[0].cells, plain[1:], sheet.favours_point, stored)
