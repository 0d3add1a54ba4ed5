"""A connection to the warehouse, which runs the files of sql/."""

import datetime
import json
import logging
import shutil
import tempfile
import time
import uuid
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, nullcontext
from contextvars import ContextVar
from pathlib import Path
from typing import Any

import duckdb

from fundperf_pipeline import clock
from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.warehouse.locks import (
    QUIET_SECONDS,
    admit_readers,
    ask_to_read,
    current_user,
    readers_wait,
    warehouse_lock,
)
from fundperf_pipeline.warehouse.statements import Statements, execute, quoted
from fundperf_pipeline.warehouse.view_cache import ViewCache
from fundperf_pipeline.warehouse.workspace import Workspace

SQL = Statements(__file__)

log = logging.getLogger(__name__)

Row = dict[str, Any]

CHECKPOINTS_BETWEEN_MERGES = 5

# DuckDB makes this folder if it needs it, and removes it again.
_READERS_SPILL = str(Path(tempfile.gettempdir(), f"fundperf-{uuid.uuid4().hex}"))
# What DuckDB says when another process, or another thread of this one, has the file.
_BUSY = ("Could not set lock", "already open in", "different configuration")

_FILE_FAULTS = duckdb.IOException, duckdb.TransactionException, duckdb.FatalException, duckdb.SerializationException
# A failed checksum has no exception of its own, and comes through Arrow as an OSError.
_CORRUPT = "Corrupt "


class Warehouse:
    def __init__(self, workspace: Workspace, db: duckdb.DuckDBPyConnection, *, writable: bool) -> None:
        self.workspace = workspace
        self.db = db
        self.writable = writable
        # The Dagster run that the next revisions are filed under.
        self.run_id: str | None = None
        # For a reader during a run: the last revision before that run.
        self.finished_revision: int | None = None
        self.views = ViewCache(lambda: self.db)
        self._in_transaction = False

    def close(self) -> None:
        self.db.close()

    def run(self, query: str, /, **parameters: Any) -> duckdb.DuckDBPyConnection:
        """Execute a statement, with its `$parameters` bound."""
        self.views.note_writes(query)
        return execute(self.db, query, **parameters)

    def cache_views(self, *views: str) -> None:
        """Prepare to read these views. It changes no answer, and spares DuckDB planning them at each mention."""
        self.views.add(views)

    def rows(self, query: str, /, **parameters: Any) -> list[Row]:
        return as_rows(self.run(query, **parameters))

    def column(self, query: str, /, **parameters: Any) -> list[Any]:
        return [row[0] for row in self.run(query, **parameters).fetchall()]

    def value(self, query: str, /, **parameters: Any) -> Any:
        return next(iter(self.column(query, **parameters)), None)

    def let_readers_in(self) -> None:
        """Close the file until a waiting reader has read, unless that would lose a piece of work."""
        is_asked = self.writable and not self._in_transaction and readers_wait(self.workspace)
        if is_asked and self.value(SQL.is_idle, cached=len(self.views.tables)):
            self.db.close()
            self.views.forget()
            admit_readers(self.workspace)
            self.db = _connect_when_free(self.workspace, write=True)

    def limit_memory(self, megabytes: object) -> None:
        self.db.execute("set memory_limit = ?", [f"{megabytes}MB"])

    def set_variable(self, name: str, value: Any) -> None:
        if name == "known_revision":
            self.views.clear()
        execute(self.db, f"set variable {quoted(name)} = $value", value=value)

    @contextmanager
    def known_at(self, revision: int | None) -> Iterator[None]:
        """Make every view show the feeds, settings and figures as they stood after that revision."""
        [(before,)] = self.db.execute("select getvariable('known_revision')").fetchall()
        bound = min((each for each in (revision, self.finished_revision) if each is not None), default=None)
        with ExitStack() as undo:
            if bound != before:
                undo.enter_context(self.views.set_aside())
                undo.callback(self.set_variable, "known_revision", before)
                self.set_variable("known_revision", bound)
            yield

    @contextmanager
    def transaction(self) -> Iterator[None]:
        cached = list(self.views.tables)
        self.db.begin()
        self._in_transaction = True
        try:
            yield
        except BaseException:
            self.db.rollback()
            self.views.clear(*cached)
            raise
        finally:
            self._in_transaction = False
        self.db.commit()
        # DuckDB makes its log anew after each checkpoint, whatever the rights of the warehouse.
        self.workspace.keep_private(self.workspace.warehouse.with_suffix(".duckdb.wal"))

    def last_revision(self) -> int:
        return int(self.value(SQL.last_revision))

    def last_changed_at(self) -> datetime.datetime | None:
        moment: datetime.datetime | None = self.rows(SQL.last_revision)[0]["recorded_at"]
        return moment

    @contextmanager
    def revision(self, kind: str, *notes: str) -> Iterator[int]:
        """Change what we know in one transaction, with a revision for each note. Yield the first one's number."""
        with self.transaction():
            number = self.last_revision() + 1
            yield number
            now = clock.now().replace(tzinfo=None)
            self.run(
                SQL.add_revision,
                revision=number,
                now=now,
                kind=kind,
                notes=json.dumps(notes),
                user=current_user(),
                run_id=self.run_id,
            )


def as_rows(result: duckdb.DuckDBPyConnection) -> list[Row]:
    names = [column[0] for column in result.description]
    return [dict(zip(names, row, strict=True)) for row in result.fetchall()]


_open: ContextVar[Warehouse | None] = ContextVar("open_warehouse", default=None)


@contextmanager
def connect(workspace: Workspace, *, write: bool) -> Iterator[Warehouse]:
    """Open the file under its lock. A nested call shares the outer connection."""
    outer = _open.get()
    if outer and outer.workspace == workspace and (outer.writable or not write):
        yield outer
        return
    # Writers take turns. Readers need only DuckDB's own lock, which they share.
    with warehouse_lock(workspace) if write else nullcontext():
        try:
            with closing(Warehouse(workspace, _connect_when_free(workspace, write=write), writable=write)) as warehouse:
                token = _open.set(warehouse)
                try:
                    yield warehouse
                finally:
                    _open.reset(token)
                if write:
                    _merge_row_groups_when_due(warehouse)
        except duckdb.OutOfMemoryException as error:
            raise FundperfError(f"Out of memory. Raise memory_mb under [operation]. DuckDB says: {error}") from error
        except (duckdb.Error, OSError) as error:
            if not isinstance(error, _FILE_FAULTS) and _CORRUPT not in str(error):
                raise
            raise FundperfError(
                f"{workspace.warehouse} cannot be used: {error}\nNothing is half-written. If the disk is full,"
                " make room and run again; if the file is damaged, restore it from a backup."
            ) from error


@contextmanager
def scratch_copy(workspace: Workspace) -> Iterator[Workspace]:
    """Yield the workspace with a copy of its warehouse, which is thrown away."""
    with tempfile.TemporaryDirectory(prefix="fundperf-") as folder:
        with warehouse_lock(workspace) if workspace.is_writable else nullcontext():
            # After a killed run, the write-ahead log holds its last transactions.
            for file in [*workspace.root.glob("warehouse.duckdb"), *workspace.root.glob("warehouse.duckdb.wal*")]:
                shutil.copyfile(file, Path(folder, file.name))
        yield Workspace(workspace.root, scratch=Path(folder))


def _merge_row_groups_when_due(warehouse: Warehouse) -> None:
    """Let the file grow with the data and not with the runs.

    Each checkpoint adds a row group of at least 256 kB to every table that has new rows. The one on closing can merge
    a stretch of them, but that takes seconds in a large warehouse, however little the run did.
    """
    if warehouse.value(SQL.revision_row_groups) > CHECKPOINTS_BETWEEN_MERGES:
        warehouse.db.execute("set max_vacuum_tasks = 1")


def _connect_when_free(workspace: Workspace, *, write: bool) -> duckdb.DuckDBPyConnection:
    if "?" in str(workspace.warehouse):
        raise FundperfError(f"DuckDB cannot keep a warehouse in {workspace.root}. Move it to a path without a ?.")
    config: dict[str, Any] = {"temp_directory": _READERS_SPILL, "autoinstall_known_extensions": False}
    if write:
        config["temp_directory"] = str(workspace.state / "spill")
        # Only a killed process leaves files here, as we hold the lock.
        shutil.rmtree(config["temp_directory"], ignore_errors=True)
        config["memory_limit"] = f"{workspace.settings.operation.memory_mb}MB"
        # Merging row groups in the middle of a run would compress each batch a second time.
        config["max_vacuum_tasks"] = 0
        if not workspace.warehouse.exists():
            _create(workspace)
    began, has_told = time.monotonic(), False
    while True:
        try:
            db = duckdb.connect(workspace.warehouse, read_only=not write, config=config)
        except (duckdb.IOException, duckdb.ConnectionException) as error:
            if not any(words in str(error) for words in _BUSY):
                raise
            if not write:
                ask_to_read(workspace)
            if (waited := time.monotonic() - began) >= QUIET_SECONDS:
                if waited >= workspace.settings.operation.lock_wait_seconds:
                    raise FundperfError(f"Another program keeps the warehouse open. Close it. {error}") from error
                if not has_told and waited >= 5 * QUIET_SECONDS:
                    has_told = True
                    log.warning("Waiting for another program to close the warehouse: %s", error)
            time.sleep(0.02)
        else:
            db.execute("set enable_progress_bar = false")
            return db


def _create(workspace: Workspace) -> None:
    """Create the file under another name first, as one whose header is cut short cannot be opened again."""
    draft = workspace.state / "new.duckdb"
    draft.unlink(missing_ok=True)
    duckdb.connect(draft, config={"storage_compatibility_version": "v2.0.0"}).close()
    workspace.keep_private(draft)
    draft.replace(workspace.warehouse)
