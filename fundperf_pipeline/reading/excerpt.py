"""A few of a file's own lines, with their cells as they stand."""

from pathlib import Path
from typing import NamedTuple

from fundperf_pipeline.feeds.registry import Feed
from fundperf_pipeline.feeds.rows import FileRefused
from fundperf_pipeline.reading.formats.containers import open_sheets
from fundperf_pipeline.reading.formats.sheets import STORED, InputSheet, Row, cell_text
from fundperf_pipeline.reading.meaning.planning import plan_sheets
from fundperf_pipeline.settings.files import FileRule

_MOST_SHEETS, _MOST_COLUMNS = 5, 40


class Excerpt(NamedTuple):
    """`rows` begin with the header."""

    sheet: str
    rows: list[Row]


def excerpts(path: Path, name: str, feed: Feed, rule: FileRule, lines: range) -> list[Excerpt]:
    """Read these lines of each sheet that counts. Of a file that has no table of this feed, any sheet does."""
    with open_sheets(path, rule) as sheets:
        try:
            headed = [(sheet, plan.header) for sheet, plan in plan_sheets(sheets, name, feed, rule)]
        except FileRefused:
            headed = [(sheet, sheet.head[0]) for sheet in sheets if sheet.head]
        return [Excerpt(sheet.name, _rows(sheet, header, lines)) for sheet, header in headed[:_MOST_SHEETS]]


def _rows(sheet: InputSheet, header: Row, lines: range) -> list[Row]:
    rows, width = [header], min(max(len(row.cells) for row in (header, *sheet.head)), _MOST_COLUMNS)
    for chunk in sheet.chunks(max(lines.start - 1, header.line), width):
        wanted = chunk.where(chunk.lines < lines.stop)
        cells = zip(*(map(cell_text, column.to_pylist()) for column in wanted.columns), strict=True)
        rows += map(Row, wanted.lines.tolist(), map(list, cells))
        if len(wanted.lines) < len(chunk.lines):
            break
    return [Row(row.line, [row.cell(at).removeprefix(STORED) for at in range(width)]) for row in rows]
