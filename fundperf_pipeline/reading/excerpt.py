"""A few of a file's own lines: their cells as they stand, or as they are read."""

from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pyarrow.compute as pc

from fundperf_pipeline.feeds.registry import Feed
from fundperf_pipeline.feeds.rows import FileRefused
from fundperf_pipeline.reading import read_file
from fundperf_pipeline.reading.formats.containers import open_sheets
from fundperf_pipeline.reading.formats.sheets import STORED, InputSheet, Row, cell_text
from fundperf_pipeline.reading.meaning.planning import plan_sheets
from fundperf_pipeline.settings.files import FileRule

_MOST_SHEETS, _MOST_COLUMNS = 5, 40


class Excerpt(NamedTuple):
    """`rows` begin with the header."""

    sheet: str
    rows: list[Row]


def excerpts(path: Path, name: str, feed: Feed, rule: FileRule, first: int, count: int) -> list[Excerpt]:
    """Read rows of each sheet that counts, from a line on. If none has a table of this feed, any sheet does."""
    with open_sheets(path, rule) as sheets:
        try:
            headed = [(sheet, plan.header) for sheet, plan in plan_sheets(sheets, name, feed, rule)]
        except FileRefused:
            headed = [(sheet, sheet.head[0]) for sheet in sheets if sheet.head]
        return [Excerpt(sheet.name, _rows(sheet, header, first, count)) for sheet, header in headed[:_MOST_SHEETS]]


def rows_of_line(path: Path, name: str, feed: Feed, rule: FileRule, line: int) -> list[dict[str, Any]]:
    """Read the rows that a line gives. Of a refused one, these are the cells that can be read."""
    rows = []
    with suppress(FileRefused):
        for part in read_file(path, name, feed, rule):
            rows += [each.cells for each in part.problems if each.line == line and each.severity == "error"]
            rows += part.rows.filter(pc.equal(part.rows["line"], line)).to_pylist()
    return rows


def _rows(sheet: InputSheet, header: Row, first: int, count: int) -> list[Row]:
    rows, width = [header], min(max(len(row.cells) for row in (header, *sheet.head)), _MOST_COLUMNS)
    for chunk in sheet.chunks(max(first - 1, header.line), width):
        wanted = chunk.where(np.arange(len(chunk.lines)) <= count - len(rows))
        cells = zip(*(map(cell_text, column.to_pylist()) for column in wanted.columns), strict=True)
        rows += map(Row, wanted.lines.tolist(), map(list, cells))
        if len(wanted.lines) < len(chunk.lines):
            break
    return [Row(row.line, [row.cell(at).removeprefix(STORED) for at in range(width)]) for row in rows]
