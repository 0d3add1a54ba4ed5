"""A feed's table in the warehouse, and the statements fitted to its columns."""

from collections.abc import Mapping, Sequence
from typing import Any

import duckdb
import pyarrow as pa

from fundperf_pipeline.feeds.registry import FEEDS, SQL_TYPES, Feed
from fundperf_pipeline.intake.marks import detail_columns, marks_of
from fundperf_pipeline.warehouse.bundle import quoted
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.statements import Statements, filled
from fundperf_pipeline.warehouse.temporary import registered

SQL = Statements(__file__)

# A slice is the series from one name up to another. These are the parameters of the one that has them all.
ALL_SERIES: Row = {"first_name": "", "next_name": None}


def install_feed_tables(warehouse: Warehouse) -> None:
    """A feed or column that a stored warehouse lacks is added, and is empty for the rows that it has."""
    for feed in FEEDS.values():
        run_for(warehouse, feed, SQL.feed_table)
        stored = warehouse.db.table(f"history.{feed.name}").columns
        types = {name: SQL_TYPES[column.kind] for name, column in feed.columns.items()} | {"kept_from": "varchar"}
        for name in (name for name in types if name not in stored):
            warehouse.run(fitted(feed, SQL.add_column, column=quoted(name), type=types[name]))
        install_current_view(warehouse, feed.name, feed.name, "not deleted")


def install_current_view(warehouse: Warehouse, view: str, table: str, condition: str = "true") -> None:
    warehouse.run(filled(SQL.current_view, view=view, table=table, condition=condition))


def run_for(warehouse: Warehouse, feed: Feed, query: str, /, **parameters: Any) -> duckdb.DuckDBPyConnection:
    return warehouse.run(fitted(feed, query), **parameters)


def fitted(feed: Feed, statement: str, **identifiers: str) -> str:
    return filled(statement, **marks_of(feed.name) | identifiers)


def append(warehouse: Warehouse, table: str, rows: Sequence[Mapping[str, Any]]) -> None:
    """Add rows to a table of `history`."""
    if rows:
        with registered(warehouse.db, "appended", pa.Table.from_pylist(list(rows))):
            warehouse.run(filled(SQL.append, table=table))


def key_parts(feed: Feed, cells: Mapping[str, Any]) -> dict[str, Any]:
    """A row's key as the table of problems holds it, with None for a part that could not be read or cannot be right."""
    cells = {name: cells[name] for name in feed.key if name in cells and feed.columns[name].admits(cells[name])}
    series = [cells.get(name) for name in feed.series]
    detail = [cells.get(name) or (None if feed.columns[name].required else "") for name in detail_columns(feed)]
    return {
        "series": None if None in series else "/".join(map(str, series)),
        "day": cells.get(feed.day or feed.since or ""),
        "detail": None if None in detail else "|".join(map(str, detail)),
    }
