"""A file's valid rows in the database, each key once, for as long as they are needed."""

import datetime
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import duckdb
import numpy as np
import pyarrow as pa

from fundperf_pipeline.feeds.models.rules import DELIVERY_DAY
from fundperf_pipeline.feeds.registry import FEEDS, SQL_TYPES, Feed
from fundperf_pipeline.feeds.rows import AS_FIRST_RELEASE, KEPT, Document, FileRefused, Problem
from fundperf_pipeline.intake.contents import write_content
from fundperf_pipeline.intake.inbox import reading_day
from fundperf_pipeline.intake.tables import fitted
from fundperf_pipeline.reading import read_file
from fundperf_pipeline.settings.files import FileRule
from fundperf_pipeline.warehouse.bundle import quoted
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.statements import Statements
from fundperf_pipeline.warehouse.temporary import registered, temporary_table, temporary_view

SQL = Statements(__file__)


class Staged:
    """A statement that `run` is given reads the rows as `{{ rows }}`. With `has_twins`, it reads those whose key stood
    in the file more than once as `{{ twins }}`. `columns` are those that the file has: the others take no memory."""

    def __init__(self, warehouse: Warehouse, feed: Feed, name: str, lifetime: ExitStack) -> None:
        self.warehouse, self.feed = warehouse, feed
        self.columns = ["line"]
        self.problems: list[Problem] = []
        self.documents: list[Document] = []
        self.refused = self.has_twins = self.merges = self.has_incomplete_rows = False
        self._names = {part: f"{name}_{part}" for part in ("arrived", "rows", "twins", "incomplete")}
        self._lifetime = lifetime
        lifetime.enter_context(temporary_table(warehouse.db, self._names["arrived"], SQL.nothing_arrived))

    def fitted(self, statement: str, **identifiers: str) -> str:
        return fitted(self.feed, statement, **self._names, **identifiers)

    def run(self, statement: str, /, **parameters: Any) -> duckdb.DuckDBPyConnection:
        return self.warehouse.run(self.fitted(statement), **parameters)

    @property
    def view(self) -> str:
        return self._names["rows"]

    def keep_stored_values(self) -> None:
        """Fill in what the rows keep. Those that then lack a value that they need move to `{{ incomplete }}`."""
        if self.merges:
            self.run(SQL.keep_stored_values)
            query = self.fitted(SQL.incomplete)
            self._lifetime.enter_context(temporary_table(self.warehouse.db, self._names["incomplete"], query))
            self.has_incomplete_rows = bool(self.run(SQL.drop_incomplete).fetchall()[0][0])

    def _read(self, path: Path, file: str, rule: FileRule) -> None:
        try:
            for batch in read_file(path, file, self.feed, rule, documents=self.documents):
                self.problems += batch.problems
                self._add(batch.rows)
        except FileRefused as refusal:
            self.run(SQL.discard)
            self.documents.clear()
            self.problems, self.refused = [Problem("error", refusal.line, "file_refused", str(refusal))], True

    def _add(self, rows: pa.Table) -> None:
        self.merges |= KEPT in rows.column_names
        for name in self.feed.columns if self.merges else rows.column_names:
            if name not in self.columns:
                declaration = f"{quoted(name)} {SQL_TYPES[self.feed.columns[name].kind]}"
                self.warehouse.run(self.fitted(SQL.add_column, declarations=declaration))
                self.columns.append(name)
        with registered(self.warehouse.db, "read_rows", rows):
            self.run(SQL.add_rows)

    def _define_view(self) -> None:
        cells = {
            name: quoted(name) if name in self.columns else f"cast(null as {SQL_TYPES[column.kind]})"
            for name, column in self.feed.columns.items()
        }
        cells["deleted"] = f"coalesce({cells['deleted']}, false)"
        query = self.fitted(SQL.rows, projection=", ".join(f"{cell} as {quoted(name)}" for name, cell in cells.items()))
        self._lifetime.enter_context(temporary_view(self.warehouse.db, self._names["rows"], query))

    def _drop_twins(self) -> None:
        """Sorting the keys' hashes finds those that repeat in a fifth of the time that grouping them takes."""
        db = self.warehouse.db
        hashes = np.sort(self.run(SQL.key_hashes).fetchnumpy()["key_hash"])
        repeated = hashes[1:][hashes[1:] == hashes[:-1]]
        if len(repeated):
            with registered(db, "repeated_keys", {"key_hash": repeated}):
                self._lifetime.enter_context(temporary_table(db, self._names["twins"], self.fitted(SQL.twins)))
            self.run(SQL.drop_twins)
            self.has_twins = True


@contextmanager
def staged_file(
    warehouse: Warehouse, feed: Feed, path: Path, file: str, reading_rule: str, name: str = "staged"
) -> Iterator[Staged]:
    """Two files that are staged at once each need a `name`."""
    with ExitStack() as lifetime:
        staged = Staged(warehouse, feed, name, lifetime)
        staged._read(path, file, FileRule.model_validate_json(reading_rule))
        staged._define_view()
        staged._drop_twins()
        yield staged


@contextmanager
def staged_delivery(warehouse: Warehouse, delivery: Row, name: str = "reread") -> Iterator[Staged]:
    """A row of the view `deliveries`, read from its stored bytes as it was read then."""
    feed = FEEDS[delivery["feed"]]
    with ExitStack() as lifetime:
        with stored_copy(warehouse, delivery["sha256"]) as copy, as_then(delivery):
            reading = staged_file(warehouse, feed, copy, delivery["file"], delivery["reading_rule"], name)
            staged = lifetime.enter_context(reading)
        yield staged


@contextmanager
def stored_copy(warehouse: Warehouse, sha256: str) -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="fundperf-") as folder:
        write_content(warehouse, sha256, Path(folder, sha256))
        yield Path(folder, sha256)


@contextmanager
def as_then(delivery: Row) -> Iterator[None]:
    """Inside, files are read as this row of the view `deliveries` was."""
    with reading_on(reading_day(delivery), as_first_release=delivery["reader"] == 1):
        yield


@contextmanager
def reading_on(day: datetime.date, *, as_first_release: bool = False) -> Iterator[None]:
    day_token, release_token = DELIVERY_DAY.set(day), AS_FIRST_RELEASE.set(as_first_release)
    try:
        yield
    finally:
        DELIVERY_DAY.reset(day_token)
        AS_FIRST_RELEASE.reset(release_token)
