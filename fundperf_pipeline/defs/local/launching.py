"""The Dagster runs that a command carries out in its own process: intake, cells, and the tables made of them."""

import time
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import dagster as dg
from dagster._core.storage.tags import BACKFILL_ID_TAG
from dagster._core.utils import make_new_backfill_id

from fundperf_pipeline.calculation.grid import Cell, Rectangle, read_grid, stale_rectangles
from fundperf_pipeline.calculation.steps import ASSET_STEPS
from fundperf_pipeline.defs.assets.cells import CELLS_OP, cell_assets, cell_config
from fundperf_pipeline.defs.assets.feeds import feed_asset
from fundperf_pipeline.defs.assets.prices import price_assets
from fundperf_pipeline.defs.assets.releases import releases_asset
from fundperf_pipeline.defs.assets.tables import figures_asset, restatements_asset
from fundperf_pipeline.defs.local.backfills import record_backfill
from fundperf_pipeline.defs.local.instance import COMMAND_TAG, close_killed_commands, open_instance
from fundperf_pipeline.defs.partitions import range_tags, rectangle_around
from fundperf_pipeline.defs.provenance import cells_computed_after
from fundperf_pipeline.defs.turn import Turn
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)


@dataclass(frozen=True)
class Launcher:
    turn: Turn
    instance: dg.DagsterInstance
    command: str

    def take_in(self, feeds: Collection[str]) -> None:
        """These feeds, any whose deliveries or revocations Dagster has missed, and the prices."""
        with self.turn.warehouse() as warehouse:
            names = {*feeds, *warehouse.column(SQL.feeds_after, revision=self.turn.reported)}
        self._materialize("take_in", [*map(feed_asset, sorted(names)), price_assets()])

    def compute_stale(self) -> None:
        """One run, however the stale cells are scattered."""
        with self.turn.warehouse() as warehouse:
            corners = [
                Cell(fund, month)
                for cells in stale_rectangles(warehouse, list(ASSET_STEPS))
                for fund in cells.funds
                for month in (cells.from_month, cells.to_month)
            ]
            grid = read_grid(warehouse)
            for asset in ASSET_STEPS:
                corners += cells_computed_after(warehouse, grid, asset, self.turn.reported)
        if corners:
            self._backfill(rectangle_around(corners), only_stale=True)

    def recompute(self, cells: Rectangle) -> None:
        self._backfill(cells, only_stale=False)

    def publish(self) -> None:
        self._materialize("publish", [releases_asset()])

    def _backfill(self, cells: Rectangle, *, only_stale: bool) -> None:
        backfill_id, began, succeeded = make_new_backfill_id(), time.time(), False
        tags = {BACKFILL_ID_TAG: backfill_id} | range_tags(self.instance, cells)
        config = {CELLS_OP: {"config": cell_config(cells, only_stale=only_stale)}}
        causes: list[str] = []
        try:
            self._materialize("compute", [cell_assets()], tags, config)
            with self.turn.warehouse() as warehouse:
                causes = warehouse.column(SQL.causes_after, revision=self.turn.reported)
            succeeded = True
        finally:
            funds = "1 fund" if len(cells.funds) == 1 else f"{len(cells.funds):,} funds"
            title = f"fundperf {self.command}: {funds}, {cells.from_month:%Y-%m} to {cells.to_month:%Y-%m}"
            record_backfill(
                self.instance, backfill_id, title, self.turn.recorded, causes, succeeded=succeeded, began=began
            )
        self._materialize("present", [figures_asset(), restatements_asset()])

    def _materialize(
        self,
        name: str,
        assets: list[dg.AssetsDefinition],
        tags: Mapping[str, str] | None = None,
        config: Mapping[str, Any] | None = None,
    ) -> None:
        resources = {"turn": dg.ResourceDefinition.hardcoded_resource(self.turn), "io_manager": dg.mem_io_manager}
        job = dg.Definitions(assets, jobs=[dg.define_asset_job(name)], resources=resources).resolve_job_def(name)
        run_config = {"ops": config or {}, "loggers": {"console": {"config": {"log_level": "CRITICAL"}}}}
        try:
            job.execute_in_process(run_config, self.instance, tags={COMMAND_TAG: self.command, **(tags or {})})
        except dg.DagsterExecutionInterruptedError:
            raise KeyboardInterrupt from None


@contextmanager
def open_launcher(turn: Turn, command: str) -> Iterator[Launcher]:
    with open_instance(turn.workspace) as instance:
        close_killed_commands(instance)
        yield Launcher(turn, instance, command)
