"""A run's turn at the workspace: what its steps share while it holds the run lock."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from fundperf_pipeline.calculation.compute import Progress, quietly
from fundperf_pipeline.calculation.grid import Cell
from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.calculation.ledger import record_settings
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.locks import run_lock
from fundperf_pipeline.warehouse.workspace import Workspace


@dataclass
class Turn:
    """Steps report to Dagster what was stored after the revision `reported`, and count restatements after
    `restated_after`. They leave the cells that they `computed`, and those of each asset that they `recorded`."""

    workspace: Workspace
    progress: Progress
    reported: int
    restated_after: int
    reads_inbox: bool = True
    computed: set[Cell] = field(default_factory=set)
    recorded: dict[str, list[Cell]] = field(default_factory=dict)
    restatements: Row | None = None

    @contextmanager
    def warehouse(self, run_id: str | None = None) -> Iterator[Warehouse]:
        """Revisions made inside are filed under this Dagster run."""
        with open_warehouse(self.workspace, write=True) as warehouse:
            outer, warehouse.run_id = warehouse.run_id, run_id
            try:
                yield warehouse
            finally:
                warehouse.run_id = outer


@contextmanager
def take_turn(workspace: Workspace, progress: Progress = quietly) -> Iterator[Turn]:
    """Wait for other runs, then store the settings that this one computes by."""
    with run_lock(workspace):
        # They may have changed while we waited.
        workspace = Workspace(workspace.root, workspace.scratch)
        with open_warehouse(workspace, write=True) as warehouse:
            latest = warehouse.last_revision()
            record_settings(warehouse)
            yield Turn(workspace, progress, reported=latest, restated_after=latest)
