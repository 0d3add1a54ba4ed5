"""Relations that exist for one `with` block, so that no call leaves one for another."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import duckdb

from fundperf_pipeline.warehouse.statements import quoted


@contextmanager
def temporary_table(db: duckdb.DuckDBPyConnection, name: str, query: str, /, **parameters: Any) -> Iterator[int]:
    """Make a table of a query's rows, and yield their number."""
    [(rows,)] = db.execute(f"create temporary table {quoted(name)} as {query}", parameters or None).fetchall()
    with _until(db, f"drop table temp.{quoted(name)}"):
        yield rows


@contextmanager
def temporary_view(db: duckdb.DuckDBPyConnection, name: str, query: str) -> Iterator[None]:
    db.execute(f"create temporary view {quoted(name)} as {query}")
    with _until(db, f"drop view temp.{quoted(name)}"):
        yield


@contextmanager
def registered(db: duckdb.DuckDBPyConnection, name: str, rows: Any) -> Iterator[None]:
    """Give a name to an Arrow table, or to NumPy columns."""
    db.register(name, rows)
    try:
        yield
    finally:
        with suppress(duckdb.TransactionException):
            db.unregister(name)


@contextmanager
def _until(db: duckdb.DuckDBPyConnection, drop: str) -> Iterator[None]:
    try:
        yield
    finally:
        # A transaction that has failed takes no statement, and its rollback takes the relation along.
        with suppress(duckdb.TransactionException):
            db.execute(drop)
