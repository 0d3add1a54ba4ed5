"""A file's valid rows in the database, each key once, for as long as they are needed."""

import datetime
import tempfile
from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from itertools import pairwise
from pathlib import Path
from typing import Any

import duckdb
import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fundperf_pipeline.feeds.models.rules import DELIVERY_DAY
from fundperf_pipeline.feeds.registry import FEEDS, SQL_TYPES, Feed
from fundperf_pipeline.feeds.rows import KEPT, UNREAD, Document, FileRefused, Problem
from fundperf_pipeline.intake.contents import write_content
from fundperf_pipeline.intake.inbox import reading_day
from fundperf_pipeline.intake.isins import Isins, delivered_classes
from fundperf_pipeline.intake.tables import ALL_SERIES, fitted
from fundperf_pipeline.reading import read_file
from fundperf_pipeline.reading.earliest_day import earliest_day
from fundperf_pipeline.reading.formats.limits import REFUSED_ROWS
from fundperf_pipeline.reading.meaning.keeping import lacking
from fundperf_pipeline.settings.files import FileRule
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.statements import Statements, quoted, registered, temporary_table, temporary_view

SQL = Statements(__file__)

# What comparing and sorting a row takes of `memory_mb`, with room for the rows that wait.
BYTES_A_ROW = 400
# A large file's rows are sorted by series in runs of this length, so that reading a slice skips the other ones.
RUN_ROWS = 2_000_000
# The columns that staged rows may have beside their feed's.
_OWN_COLUMNS = {"line": "bigint", KEPT: "varchar", "file_index": "integer", "is_deferred": "boolean"}


class Staged:
    """The rows of one file, or of several small ones that `file_index` tells apart. `problems` and `isins` go by it.

    A statement that `run` is given reads the rows as `{{ rows }}`. With `has_duplicates`, it reads those whose key
    repeats in the file as `{{ duplicates }}`. `columns` are those that the file has: the others take no memory.
    `lacks` names those whose stored values its rows keep. With `merges`, that differs from row to row.
    `slices` are the parameters of `{{ probe_in_slice }}` that divide all series into parts which fit in memory.
    """

    def __init__(self, warehouse: Warehouse, feed: Feed, name: str, lifetime: ExitStack) -> None:
        self.warehouse, self.feed = warehouse, feed
        self.problems: list[list[Problem]] = [[]]
        self.documents: list[Document] = []
        self.isins: list[dict[str, str | None]] = [{}]
        self.slices = [ALL_SERIES]
        self.refused = self.has_duplicates = self.merges = self.adds_up = False
        self.lacks = self.ignoring = ""
        self._names = {part: f"{name}_{part}" for part in ("arrived", "rows", "duplicates")}
        self._types = {name: SQL_TYPES[column.kind] for name, column in feed.columns.items()} | _OWN_COLUMNS
        self._types[UNREAD] = "ubigint"
        self._arrived: list[str] = []
        self._count = 0
        self._lifetime = lifetime

    def fitted(self, statement: str, **identifiers: str) -> str:
        return fitted(self.feed, statement, **self._names, **identifiers)

    def run(self, statement: str, /, **parameters: Any) -> duckdb.DuckDBPyConnection:
        return self.warehouse.run(self.fitted(statement), **parameters)

    @property
    def view(self) -> str:
        return self._names["rows"]

    @property
    def columns(self) -> list[str]:
        return ["line", *(name for name in self._arrived if name in self.feed.columns)]

    @contextmanager
    def narrowed_to(self, table: str) -> Iterator[None]:
        """Let statements read this table of some of the rows in their place."""
        whole, self._names["rows"] = self._names["rows"], table
        try:
            yield
        finally:
            self._names["rows"] = whole

    def _read(self, path: Path, file: str, rule: FileRule, classes: Mapping[str, str]) -> None:
        self.adds_up = bool(rule.add_up)
        isins = Isins(self.feed, classes, self.isins[0])
        run: list[pa.Table] = []
        try:
            # One run is sorted and added while the next is read.
            with ThreadPoolExecutor(1) as beside:
                adding = beside.submit(lambda: None)
                for part in map(isins.resolved, read_file(path, file, self.feed, rule, documents=self.documents)):
                    self.problems[0] += part.problems
                    self.ignoring = part.ignoring or self.ignoring
                    run.append(self._with_kept(part.rows, rule))
                    if sum(map(len, run)) >= RUN_ROWS or sum(rows.nbytes for rows in run) >= 50 * RUN_ROWS:
                        adding.result()
                        adding, run = beside.submit(self._add_sorted, run), []
                adding.result()
        except FileRefused as refusal:
            if self._arrived:
                self.run(SQL.discard)
            self.documents.clear()
            isins.met.clear()
            day = earliest_day(path, file, FEEDS[refusal.meant_feed or self.feed.name], rule)
            cells: dict[str, object] = {self.feed.day: day} if self.feed.day and day else {}
            problem = Problem("error", refusal.line, "file_refused", str(refusal), refusal.meant_feed, cells)
            self.problems, self.refused = [[problem]], True
            run = []
        self._add(pa.concat_tables([pa.table({"line": pa.array([], pa.int64())}), *run], promote_options="default"))

    def _with_kept(self, rows: pa.Table, rule: FileRule) -> pa.Table:
        """Note what the file lacks. Rows of a sheet that lacks other columns than the first carry their own."""
        if len(rows):
            lacks = kept_names(self.feed, rows.column_names, rule)
            self.lacks = self.lacks or lacks
            if lacks != self.lacks and KEPT not in rows.column_names:
                rows = rows.append_column(KEPT, pa.repeat(lacks, len(rows)))
        self.merges |= KEPT in rows.column_names
        return rows

    def _add_sorted(self, parts: list[pa.Table]) -> None:
        """Add the rows by series. NumPy sorts two-byte ranks by counting, several times as fast as DuckDB the names."""
        rows, column = pa.concat_tables(parts, promote_options="default"), self.feed.series[0]
        names = rows[column].dictionary_encode().combine_chunks()
        ranks = np.asarray(pc.rank(names.dictionary)).astype(np.min_scalar_type(len(names.dictionary)))
        order = np.argsort(ranks[np.asarray(names.indices)], kind="stable")
        self._add(rows.drop_columns(column).append_column(column, names).take(order))

    def _add(self, rows: pa.Table) -> None:
        new = [name for name in rows.column_names if name not in self._arrived]
        if self._arrived:
            for name in new:
                self.warehouse.run(self.fitted(SQL.add_column, declarations=f"{quoted(name)} {self._types[name]}"))
        else:
            query = self.fitted(SQL.nothing_arrived, projection=", ".join(map(self._cell, new)))
            self._lifetime.enter_context(temporary_table(self.warehouse.db, self._names["arrived"], query))
        self._arrived += new
        self._count += len(rows)
        with registered(self.warehouse.db, "read_rows", rows):
            self.run(SQL.add_rows)

    def _cell(self, name: str) -> str:
        cell = quoted(name) if name in self._arrived else f"cast(null as {self._types[name]})"
        default = {"deleted": "false", "file_index": "0", "is_deferred": "false", KEPT: f"'{self.lacks}'"}.get(name)
        return f"coalesce({cell}, {default}) as {name}" if default else f"{cell} as {quoted(name)}"

    def _define_view(self) -> None:
        query = self.fitted(SQL.rows, projection=", ".join(self._cell(name) for name in self._types if name != UNREAD))
        self._lifetime.enter_context(temporary_view(self.warehouse.db, self._names["rows"], query))

    def _slice(self) -> None:
        rows = self.warehouse.workspace.settings.operation.memory_mb * 10**6 // BYTES_A_ROW
        if self._count > rows:
            starts = ["", *self.warehouse.column(self.fitted(SQL.slice_starts), rows=rows)[1:]]
            self.slices = [{"first_name": one, "next_name": other} for one, other in pairwise([*starts, None])]

    def _drop_duplicates(self) -> None:
        """Drop the rows whose key repeats. Sorting the keys' hashes takes a fifth of the time of grouping them."""
        db, found = self.warehouse.db, []
        for names in self.slices:
            hashes = np.sort(self.run(SQL.key_hashes, **names).fetchnumpy()["key_hash"])
            found.append(hashes[1:][hashes[1:] == hashes[:-1]])
        if len(repeated := np.concatenate(found)):
            with registered(db, "repeated_keys", {"key_hash": repeated}):
                query = self.fitted(SQL.duplicates, projection=self._cell(UNREAD))
                self._lifetime.enter_context(temporary_table(db, self._names["duplicates"], query))
            self.run(SQL.drop_duplicates)
            self.has_duplicates = True


@contextmanager
def staged_file(
    warehouse: Warehouse,
    feed: Feed,
    path: Path,
    file: str,
    reading_rule: str,
    classes: Mapping[str, str],
    name: str = "staged",
) -> Iterator[Staged]:
    """Stage a file. `classes` says whom an ISIN means. Two files that are staged at once each need a `name`."""
    rule = FileRule.model_validate_json(reading_rule)
    with ExitStack() as lifetime:
        staged = Staged(warehouse, feed, name, lifetime)
        staged._read(path, file, rule, classes)
        if staged.refused and rule.merge is None and _is_partial(path, file, feed, rule):
            lifetime.close()
            staged = Staged(warehouse, feed, name, lifetime)
            staged._read(path, file, rule.model_copy(update={"merge": True}), classes)
        staged._define_view()
        staged._slice()
        staged._drop_duplicates()
        yield staged


def _is_partial(path: Path, file: str, feed: Feed, rule: FileRule) -> bool:
    """Say whether a refused file only lacks a needed column. A column that is not understood may be that one."""
    count = 0
    try:
        for part in read_file(path, file, feed, rule.model_copy(update={"merge": True})):
            count += len(part.rows)
            is_doubted = any(problem.severity == "warning" for problem in part.problems)
            if is_doubted or count > REFUSED_ROWS.most or KEPT not in part.rows.column_names:
                return False
    except FileRefused:
        return False
    return count > 0


def kept_names(feed: Feed, columns: list[str], rule: FileRule) -> str:
    """Return what rows with these columns keep, as `KEPT` holds it."""
    return f" {' '.join([] if rule.merge is False else lacking(feed, columns))} "


@contextmanager
def staged_together(
    warehouse: Warehouse, feed: Feed, files: list[pa.Table], warnings: list[list[Problem]], lacks: str
) -> Iterator[Staged]:
    """Stage the valid rows of several files that have the same columns, and no key twice among them."""
    with ExitStack() as lifetime:
        staged = Staged(warehouse, feed, "staged", lifetime)
        staged.problems, staged.lacks = warnings, lacks
        indices = np.repeat(np.arange(len(files)), [len(rows) for rows in files])
        staged._add(pa.concat_tables(files).combine_chunks().append_column("file_index", pa.array(indices)))
        staged._define_view()
        yield staged


@contextmanager
def staged_delivery(warehouse: Warehouse, delivery: Row, name: str = "reread") -> Iterator[Staged]:
    """Stage a row of the view `deliveries`, read from its stored bytes under its rule, and as of its day."""
    feed, classes = FEEDS[delivery["feed"]], delivered_classes(warehouse, delivery["delivery_id"])
    with ExitStack() as lifetime:
        with stored_copy(warehouse, delivery["sha256"]) as copy, reading_on(reading_day(delivery)):
            reading = staged_file(warehouse, feed, copy, delivery["file"], delivery["reading_rule"], classes, name)
            staged = lifetime.enter_context(reading)
        yield staged


@contextmanager
def stored_copy(warehouse: Warehouse, sha256: str) -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="fundperf-") as folder:
        write_content(warehouse, sha256, Path(folder, sha256))
        yield Path(folder, sha256)


@contextmanager
def reading_on(day: datetime.date) -> Iterator[None]:
    """Let a row lie in the future if it did so on this day."""
    token = DELIVERY_DAY.set(day)
    try:
        yield
    finally:
        DELIVERY_DAY.reset(token)
