"""figures.xlsx: a sheet per table. Text is always written as text, never as a formula or a link."""

import datetime
from pathlib import Path

import pyarrow as pa
import xlsxwriter

from fundperf_pipeline.publish.content import ReleaseContent
from fundperf_pipeline.publish.documents.wording import places_of
from fundperf_pipeline.publish.formats.branding import legible
from fundperf_pipeline.publish.formats.tables import rows_of
from fundperf_pipeline.standards.catalogue import METRICS

# Excel's limit, less the heading.
_SHEET_ROWS = 2**20 - 1
_UNROUNDED = ("value", "old_value", "new_value")


def write_workbook(path: Path, tables: dict[str, pa.Table], content: ReleaseContent, disclaimer: str) -> None:
    with xlsxwriter.Workbook(path, {"constant_memory": True, "use_zip64": True}) as book:
        book.set_properties({"title": f"Figures as of {content.as_of}", "company": content.settings.company})
        for name, table in tables.items():
            for part, start in enumerate(range(0, max(len(table), 1), _SHEET_ROWS), 1):
                # A title has at most 31 characters. The end of a name has the hash that tells it from a like one.
                title = (name if part == 1 else f"{name} {part}")[-31:]
                _write_sheet(book, title, table.slice(start, _SHEET_ROWS), content, disclaimer)


def _write_sheet(
    book: xlsxwriter.Workbook, title: str, table: pa.Table, content: ReleaseContent, disclaimer: str
) -> None:
    sheet, names = book.add_worksheet(title), table.column_names
    heading = book.add_format({"bold": True, "font_color": "white", "bg_color": legible(content.settings.colour)})
    day = book.add_format({"num_format": "yyyy-mm-dd"})
    fixed = [book.add_format({"num_format": f"{0:.{places}f}"}) for places in range(5)]
    for column, name in enumerate(names):
        sample = (len(str(cell or "")) for cell in table[column].slice(0, 500).to_pylist())
        sheet.set_column(column, column, min(max([len(name) + 2, *sample]) + 2, 120 if name == "text" else 50))
        sheet.write_string(0, column, name, heading)
    sheet.freeze_panes(1, 1)
    sheet.autofilter(0, 0, len(table), len(names) - 1)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.repeat_rows(0)
    sheet.set_footer(f"&L&8{disclaimer}"[:255])
    metric_at = names.index("metric") if "metric" in names else None
    is_rounded = [title != "holdings" and name not in _UNROUNDED and "error" not in name for name in names]
    for number, row in enumerate(rows_of(table), 1):
        metric = "return" if metric_at is None else row[metric_at]
        style = fixed[max(places_of(metric, content.settings.decimals), 0)] if metric in METRICS else None
        for column, cell in enumerate(row):
            if isinstance(cell, str):
                sheet.write_string(number, column, cell)
            elif isinstance(cell, float):
                sheet.write_number(number, column, cell, style if is_rounded[column] else None)
            elif isinstance(cell, datetime.date):
                sheet.write_datetime(number, column, cell, day)
            elif cell is not None:
                sheet.write(number, column, cell)
