"""SQL that is no model: the bookkeeping beside a module, the schema and macros, and relations for one `with` block."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache, cached_property, partial
from pathlib import Path
from typing import Any

import duckdb

from fundperf_pipeline.registry import BUNDLE

_parsed: dict[str, list[duckdb.Statement]] = {}


class Statements:
    """The statements of ledger.sql for ledger.py. Each begins with `-- name: clear`, and is the attribute `clear`.

    `others` are further files beside it.
    """

    def __init__(self, module_file: str, *others: str) -> None:
        self._path, self._others = Path(module_file).with_suffix(".sql"), others

    @cached_property
    def _texts(self) -> dict[str, str]:
        whole = "".join(path.read_text("utf-8") for path in (self._path, *map(self._path.with_name, self._others)))
        _, *parts = re.split(r"^-- name: (\w+)\n", whole, flags=re.MULTILINE)
        return {name: text.rstrip().removesuffix(";") for name, text in zip(parts[::2], parts[1::2], strict=True)}

    def __getattr__(self, name: str) -> str:
        if name.startswith("_") or name not in self._texts:
            raise AttributeError(f"{self._path} has no statement {name}")
        return self._texts[name]


def filled(statement: str, **identifiers: str) -> str:
    """Fill a statement's `{{ marks }}`. They take names declared in the code, never users' text."""
    return re.sub(r"\{\{ (\w+) \}\}", lambda mark: identifiers[mark[1]], statement)


def execute(db: duckdb.DuckDBPyConnection, query: str, /, **parameters: Any) -> duckdb.DuckDBPyConnection:
    """Run a statement with its `$parameters`. It is parsed once, however often it is run. A script stays text."""
    found = _parsed[query] = _parsed.get(query) or db.extract_statements(query)
    return db.execute(found[0] if len(found) == 1 else query, parameters or None)


def quoted(identifier: str) -> str:
    return '"' + identifier.replace('"', '""') + '"'


@cache
def scripts(folder: str) -> list[str]:
    """Read the files of a folder of sql/, in the order of their names."""
    return [file.read_text("utf-8").rstrip().removesuffix(";") for file in sorted(BUNDLE.glob(f"sql/{folder}/*.sql"))]


def no_rows(columns: str) -> str:
    """Write a query that has these columns, such as `day date, nav double`, and no row."""
    return f"select unnest(cast(null as struct({columns}))) where false"


def create_table(db: duckdb.DuckDBPyConnection, name: str, query: str, /, **parameters: Any) -> int:
    """Make a temporary table of a query's rows, and return their number."""
    [(rows,)] = execute(db, f"create temp table {quoted(name)} as {query}", **parameters).fetchall()
    return int(rows)


@contextmanager
def temporary_table(db: duckdb.DuckDBPyConnection, name: str, query: str, /, **parameters: Any) -> Iterator[int]:
    """Make such a table for the length of the block."""
    rows = create_table(db, name, query, **parameters)
    with _until(partial(execute, db), f"drop table temp.{quoted(name)}"):
        yield rows


@contextmanager
def temporary_view(db: duckdb.DuckDBPyConnection, name: str, query: str) -> Iterator[None]:
    db.execute(f"create temporary view {quoted(name)} as {query}")
    with _until(partial(execute, db), f"drop view temp.{quoted(name)}"):
        yield


@contextmanager
def registered(db: duckdb.DuckDBPyConnection, name: str, rows: Any) -> Iterator[None]:
    """Give a name to an Arrow table, or to NumPy columns."""
    db.register(name, rows)
    with _until(db.unregister, name):
        yield


@contextmanager
def _until(drop: Callable[[str], object], argument: str) -> Iterator[None]:
    try:
        yield
    finally:
        # A transaction that has failed takes no statement, and its rollback takes the relation along.
        with suppress(duckdb.TransactionException):
            drop(argument)
