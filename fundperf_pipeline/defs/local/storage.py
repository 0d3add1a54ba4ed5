"""Dagster's own SQLite storage, kept in the workspace and made quick. dagster.yaml plugs it in.

As it comes, it opens a new engine and syncs the disk several times for each event, and makes a database for each run.
The product is whole without it: on a version of Dagster that home.py does not list, it is not imported.
"""

import shutil
import sqlite3
import tempfile
from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager
from functools import cached_property
from pathlib import Path
from typing import Any, Self

import sqlalchemy
from dagster import AssetKey, DagsterEventType, DagsterInstance, EventLogEntry, Field
from dagster._core.storage.base_storage import DagsterStorage
from dagster._core.storage.event_log import ConsolidatedSqliteEventLogStorage
from dagster._core.storage.event_log.polling_event_watcher import SqlPollingEventWatcher
from dagster._core.storage.event_log.schema import SqlEventLogStorageTable
from dagster._core.storage.runs import SqliteRunStorage
from dagster._core.storage.schedules import SqliteScheduleStorage
from dagster._serdes import ConfigurableClass, ConfigurableClassData
from filelock import FileLock

from fundperf_pipeline.defs.home import dagster_home, served_workspace
from fundperf_pipeline.warehouse.workspace import Workspace

BUSY_SECONDS = 60
EVENTS_PER_TRANSACTION = 1000


class WorkspaceStorage(DagsterStorage, ConfigurableClass):
    def __init__(self, workspace: Workspace, inst_data: ConfigurableClassData | None) -> None:
        self._inst_data = inst_data
        folder = dagster_home(workspace) / "storage"
        if not folder.is_dir():
            _create(folder)
        self._runs = _Runs(folder / "runs.db")
        self._events = _Events(folder / "event_log.db")
        self._schedules = _Schedules(folder / "schedules.db")
        super().__init__()

    @classmethod
    def config_type(cls) -> dict[str, Field]:
        return {
            "workspace": Field(str, is_required=False, description="Default: FUNDPERF_WORKSPACE, else the demo"),
        }

    @classmethod
    def from_config_value(cls, inst_data: ConfigurableClassData, config_value: Mapping[str, Any]) -> Self:
        workspace = Workspace(Path(config_value["workspace"])) if "workspace" in config_value else served_workspace()
        return cls(workspace, inst_data)

    @property
    def inst_data(self) -> ConfigurableClassData | None:
        return self._inst_data

    @property
    def run_storage(self) -> "_Runs":
        return self._runs

    @property
    def event_log_storage(self) -> "_Events":
        return self._events

    @property
    def schedule_storage(self) -> "_Schedules":
        return self._schedules

    def register_instance(self, instance: DagsterInstance) -> None:
        super().register_instance(instance)
        for storage in (self._runs, self._events, self._schedules):
            storage.register_instance(instance)


def _create(folder: Path) -> None:
    """The databases get their folder's name only once they are whole."""
    draft = folder.with_name("storage.tmp")
    with FileLock(folder.with_name("storage.lock")):
        if not folder.is_dir():
            shutil.rmtree(draft, ignore_errors=True)
            # Dagster puts the path in a URL unescaped, which a ? or % in the workspace's name would bend.
            with tempfile.TemporaryDirectory() as plain:
                SqliteRunStorage.from_local(plain)
                ConsolidatedSqliteEventLogStorage(plain)
                SqliteScheduleStorage.from_local(plain)
                draft.mkdir()
                for file in Path(plain).iterdir():
                    shutil.copyfile(file, draft / file.name)
            draft.rename(folder)


def _engine(file: Path) -> sqlalchemy.Engine:
    def connect() -> sqlite3.Connection:
        connection = sqlite3.connect(file, timeout=BUSY_SECONDS, check_same_thread=False)
        # With a write-ahead log, a power cut then costs the last events, but never the database.
        connection.execute("pragma journal_mode = wal")
        connection.execute("pragma synchronous = normal")
        return connection

    return sqlalchemy.create_engine("sqlite://", creator=connect, poolclass=sqlalchemy.QueuePool, max_overflow=-1)


class _Pooled:
    """Keeps one engine for a storage's file."""

    def __init__(self, file: Path) -> None:
        self._pool = _engine(file)
        super().__init__(f"sqlite:///{file}")  # type: ignore[call-arg]

    def connect(self) -> AbstractContextManager[sqlalchemy.Connection]:
        return self._pool.begin()

    def dispose(self) -> None:
        self._pool.dispose()


class _Runs(_Pooled, SqliteRunStorage):  # type: ignore[misc]
    pass


class _Schedules(_Pooled, SqliteScheduleStorage):  # type: ignore[misc]
    pass


class _Events(ConsolidatedSqliteEventLogStorage):
    """The materialisations of cells are held back and stored together, at the latest when their step ends."""

    def __init__(self, file: Path) -> None:
        self._pool = _engine(file)
        self._held: list[EventLogEntry] = []
        self._watcher = SqlPollingEventWatcher(self)
        super().__init__(str(file.parent))

    def _connect(self) -> AbstractContextManager[sqlalchemy.Connection]:  # type: ignore[override]
        return self._pool.begin()

    @cached_property
    def _columns(self) -> dict[str, set[str]]:
        tables = sqlalchemy.inspect(self._pool).get_multi_columns()
        return {table: {column["name"] for column in columns} for (_, table), columns in tables.items()}

    def has_table(self, table_name: str) -> bool:
        return table_name in self._columns

    def _has_asset_key_col_on_connection(self, conn: sqlalchemy.Connection, column_name: str) -> bool:
        return column_name in self._columns["asset_keys"]

    def store_event(self, event: EventLogEntry) -> None:
        is_cell = event.dagster_event_type is DagsterEventType.ASSET_MATERIALIZATION and (
            event.step_key and event.get_dagster_event().partition
        )
        if self._held and (not is_cell or len(self._held) >= EVENTS_PER_TRANSACTION):
            held, self._held = self._held, []
            self._store_cells(held)
        if is_cell:
            self._held.append(event)
        else:
            super().store_event(event)

    def _store_cells(self, events: Sequence[EventLogEntry]) -> None:
        insert, rows = SqlEventLogStorageTable.insert(), [self._event_to_row(event) for event in events]
        with self._connect() as connection:
            ids = [connection.execute(insert, row).lastrowid for row in rows]
            self._store_asset_event_tags(connection, events, ids)
            latest: dict[AssetKey | None, tuple[EventLogEntry, int]] = {
                event.get_dagster_event().asset_key: (event, event_id)
                for event, event_id in zip(events, ids, strict=True)
            }
            for event, event_id in latest.values():
                self._store_asset_event(connection, event, event_id)

    def watch(self, run_id: str, cursor: str | None, callback: Any) -> None:
        """By polling: with connections kept open, writes go to the log, and the watched file does not change."""
        self._watcher.watch_run(run_id, cursor, callback)

    def end_watch(self, run_id: str, handler: Any) -> None:
        self._watcher.unwatch_run(run_id, handler)

    def dispose(self) -> None:
        self._watcher.close()
        self._pool.dispose()
