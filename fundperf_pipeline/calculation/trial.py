"""A run on a copy of the warehouse, which is thrown away."""

import datetime
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.calculation.ledger import record_settings, request_day
from fundperf_pipeline.warehouse.connection import Warehouse
from fundperf_pipeline.warehouse.locks import warehouse_lock
from fundperf_pipeline.warehouse.workspace import Workspace


@contextmanager
def trial_warehouse(workspace: Workspace, as_of: datetime.date | None) -> Iterator[Warehouse]:
    with tempfile.TemporaryDirectory(prefix="fundperf-") as folder:
        if workspace.warehouse.is_file():
            with warehouse_lock(workspace):
                # After a killed run, the write-ahead log holds its last transactions.
                for file in workspace.root.glob("warehouse.duckdb*"):
                    if file.name.startswith("warehouse.duckdb.wal") or file == workspace.warehouse:
                        shutil.copyfile(file, Path(folder, file.name))
        with open_warehouse(Workspace(workspace.root, scratch=Path(folder)), write=True) as warehouse:
            record_settings(warehouse)
            if as_of:
                request_day(warehouse, as_of)
            yield warehouse
