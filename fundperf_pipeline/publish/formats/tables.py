"""The release's tables, and writing them as CSV and Parquet."""

import csv
import datetime
import re
from collections.abc import Iterator
from decimal import Decimal
from functools import lru_cache
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from fundperf_pipeline.plain_text import csv_text
from fundperf_pipeline.publish.content import ReleaseContent
from fundperf_pipeline.publish.documents.wording import places_of
from fundperf_pipeline.standards.rounding import rounded

_UNWRITABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\ufffe\uffff]")
# Most texts repeat one a little above them.
_csv_text = lru_cache(maxsize=4096)(csv_text)


def printable(text: str) -> str:
    """Without the control characters that XML and PDF cannot hold."""
    return _UNWRITABLE.sub("\ufffd", text)


def published(value: float | None, metric: str, decimals: int) -> Decimal | None:
    return None if value is None else rounded(value, places_of(metric, decimals))


def figures_table(content: ReleaseContent) -> pa.Table:
    """The figures with `published_value`, which is rounded to `places` as on the factsheets."""
    figures, decimals = content.figures, content.settings.decimals
    places = [places_of(metric, decimals) for metric in figures["metric"].to_pylist()]
    values = _rounded(figures["value"], places)
    added = {"published_value": values, "places": pa.array(places, pa.int8()), "reason_code": figures["reason_code"]}
    return pa.table({name: figures[name] for name in figures.column_names if name not in added} | added)


def rounded_table(table: pa.Table, decimals: int) -> pa.Table:
    """A standard's table. Without a column `metric`, it has returns."""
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
        writer = csv.writer(stream)
        writer.writerow(table.column_names)
        writer.writerows(map(_cell, row) for row in rows_of(table))


def _cell(cell: Any) -> Any:
    if isinstance(cell, str):
        return _csv_text(cell)
    if isinstance(cell, bool):
        return str(cell).lower()
    return cell.isoformat() if isinstance(cell, datetime.date) else cell


def _rounded(values: pa.ChunkedArray, places: list[int]) -> pa.Array:
    pairs = zip(values.to_pylist(), places, strict=True)
    return pa.array([None if value is None else float(rounded(value, n)) for value, n in pairs], pa.float64())
