"""The release's tables, and writing them as CSV and Parquet."""

import csv
import datetime
import re
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from fundperf_pipeline.publish.edition import Edition, stage_released, table_of
from fundperf_pipeline.standards.catalogue import METRICS
from fundperf_pipeline.standards.rounding import rounded
from fundperf_pipeline.warehouse.bundle import sql_template
from fundperf_pipeline.warehouse.connection import Warehouse

# Each table's name in a release, its view and its standard.
STANDARD_TABLES = {
    "sfama": ("sfama_table", "sfama"),
    "oekb": ("oekb_table", "oekb"),
    "bvi": ("bvi_table", "bvi"),
    "oak": ("oak_table", "oak"),
    "oak_annual_report": ("oak_annual_table", "oak"),
}

_FORMULA_START = ("=", "+", "-", "@", "\t", "\r")
_UNWRITABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\ufffe\uffff]")


def printable(text: str) -> str:
    """Without the control characters that XML and PDF cannot hold."""
    return _UNWRITABLE.sub("\ufffd", text)


def places_of(metric: str, decimals: int) -> int:
    return decimals if METRICS[metric].unit == "pct" else METRICS[metric].places


def published(value: float | None, metric: str, decimals: int) -> Decimal | None:
    return None if value is None else rounded(value, places_of(metric, decimals))


def figures_table(edition: Edition) -> pa.Table:
    """The figures with `published_value`, which is rounded to `places` as on the factsheets."""
    figures, decimals = edition.figures, edition.settings.decimals
    places = [places_of(metric, decimals) for metric in figures["metric"].to_pylist()]
    values = _rounded(figures["value"], places)
    return figures.append_column("published_value", values).append_column("places", pa.array(places, pa.int8()))


def standard_tables(warehouse: Warehouse, edition: Edition, key_figures_at: str) -> dict[str, pa.Table]:
    """The released rows of each standard's view, rounded. `revision` leads to their rows in the figures."""
    stage_released(warehouse, edition.verdict.passed)
    tables = {}
    for name, (view, standard) in STANDARD_TABLES.items():
        query = sql_template("release/table", view=view)
        table = table_of(warehouse, query, as_of=edition.as_of, standard=standard)
        metrics = table["metric"].to_pylist() if "metric" in table.column_names else ["return"] * len(table)
        places = [places_of(metric, edition.settings.decimals) for metric in metrics]
        for number, column in enumerate(table.schema):
            if column.type == pa.float64():
                table = table.set_column(number, column.name, _rounded(table[number], places))
        if name == "oak_annual_report":
            table = table.append_column("other_figures", pa.array([key_figures_at] * len(table), pa.string()))
        if len(table):
            tables[name] = table
    return tables


def rows_of(table: pa.Table) -> Iterator[tuple[Any, ...]]:
    for batch in table.to_batches(20_000):
        yield from zip(*(column.to_pylist() for column in batch.columns), strict=True)


def write_table(table: pa.Table, stem: Path) -> None:
    write_csv(table, stem.with_suffix(".csv"))
    pq.write_table(table, stem.with_suffix(".parquet"), compression="zstd")


def write_csv(table: pa.Table, path: Path) -> None:
    """A text that a spreadsheet would run as a formula gets an apostrophe before it."""
    path.parent.mkdir(exist_ok=True)
    with path.open("w", encoding="utf-8", newline="") as stream:
        writer = csv.writer(stream)
        writer.writerow(table.column_names)
        writer.writerows(map(_cell, row) for row in rows_of(table))


def _cell(cell: Any) -> Any:
    if isinstance(cell, str):
        return f"'{cell}" if cell.startswith(_FORMULA_START) else cell
    if isinstance(cell, bool):
        return str(cell).lower()
    return cell.isoformat() if isinstance(cell, datetime.date) else cell


def _rounded(values: pa.ChunkedArray, places: list[int]) -> pa.Array:
    pairs = zip(values.to_pylist(), places, strict=True)
    return pa.array([None if value is None else float(rounded(value, n)) for value, n in pairs], pa.float64())
