"""The release's tables, and writing them as CSV, as Parquet and as a workbook."""

import datetime
import re
from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq
import xlsxwriter

from fundperf_pipeline.plain_text import write_rows
from fundperf_pipeline.publish.content import ReleaseContent
from fundperf_pipeline.publish.documents.wording import places_of
from fundperf_pipeline.publish.formats.branding import legible
from fundperf_pipeline.standards.catalogue import METRICS
from fundperf_pipeline.standards.rounding import rounded

_UNWRITABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\ufffe\uffff]")

# Excel's limit, less the heading.
_SHEET_ROWS = 2**20 - 1
_UNROUNDED = ("value", "old_value", "new_value")


def printable(text: str) -> str:
    """Replace the control characters that XML and PDF cannot hold."""
    return _UNWRITABLE.sub("\ufffd", text)


def figures_table(content: ReleaseContent) -> pa.Table:
    """Return the figures with `published_value`, which is rounded to `places` as on the factsheets."""
    figures, decimals = content.figures, content.settings.decimals
    places = [places_of(metric, decimals) for metric in figures["metric"].to_pylist()]
    values = _rounded(figures["value"], places)
    added = {"published_value": values, "places": pa.array(places, pa.int8())}
    added |= {name: figures[name] for name in ("reason_code", "status")}
    return pa.table({name: figures[name] for name in figures.column_names if name not in added} | added)


def rounded_table(table: pa.Table, decimals: int) -> pa.Table:
    """Round a standard's table. Without a column `metric`, it has returns."""
    metrics = table["metric"].to_pylist() if "metric" in table.column_names else ["return"] * len(table)
    places = [places_of(metric, decimals) for metric in metrics]
    for number, column in enumerate(table.schema):
        if column.type == pa.float64():
            table = table.set_column(number, column.name, _rounded(table[number], places))
    return table


def rows_of(table: pa.Table) -> Iterator[tuple[Any, ...]]:
    for batch in table.to_batches(20_000):
        yield from zip(*(column.to_pylist() for column in batch.columns), strict=True)


def write_table(table: pa.Table, stem: Path) -> None:
    write_csv(table, stem.with_suffix(".csv"))
    pq.write_table(table, stem.with_suffix(".parquet"), compression="zstd")


def write_csv(table: pa.Table, path: Path) -> None:
    path.parent.mkdir(exist_ok=True)
    with path.open("w", encoding="utf-8", newline="") as stream:
        write_rows(stream, chain([table.column_names], rows_of(table)), "\r\n")


def _rounded(values: pa.ChunkedArray, places: list[int]) -> pa.Array:
    pairs = zip(values.to_pylist(), places, strict=True)
    return pa.array([None if value is None else float(rounded(value, n)) for value, n in pairs], pa.float64())


def write_workbook(path: Path, tables: dict[str, pa.Table], content: ReleaseContent, disclaimer: str) -> None:
    """Write a sheet for each table. Text is always written as text, never as a formula or a link."""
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
    is_rounded = [title not in content.attachments and n not in _UNROUNDED and "error" not in n for n in names]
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
