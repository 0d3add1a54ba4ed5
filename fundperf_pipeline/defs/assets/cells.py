"""`performance`, `risk` and `benchmark`, partitioned by fund × month. One run computes any number of cells."""

import datetime
from collections.abc import Iterator
from typing import Any

import dagster as dg
from dagster._core.definitions.partitions.utils import get_tags_from_multi_partition_key

from fundperf_pipeline.calculation.compute import compute_cells, prepare_prices
from fundperf_pipeline.calculation.grid import Cell, Grid, Rectangle, read_grid
from fundperf_pipeline.calculation.scope import BEGINNING, FOREVER
from fundperf_pipeline.calculation.steps import ASSET_STEPS
from fundperf_pipeline.defs.assets.tables import computed_spec
from fundperf_pipeline.defs.partitions import CELLS, cell_key, cell_of, rectangle_around
from fundperf_pipeline.defs.provenance import cells_computed_after, describe_cells
from fundperf_pipeline.defs.turn import Turn
from fundperf_pipeline.warehouse.connection import Warehouse

CELLS_OP = "compute_cells"

DESCRIPTIONS = {
    "performance": "The returns of each class, for every standard, period and currency.",
    "risk": "Volatility, drawdown, the Sharpe ratio and the other risk figures of OeKB and OAK BV.",
    "benchmark": "The benchmark's returns, each class's risk against it, and the averages and ranks of its category.",
}
GRID_NOTE = "A cell is one fund and month. The first month also holds all earlier history."

# A command names its cells here, as a range cannot name scattered funds. A run from the UI has its partitions.
CONFIG = {
    "funds": dg.Field([str], is_required=False, description="The funds to compute, in place of the partitions"),
    "from_month": dg.Field(str, is_required=False, description="Their first month, as its first day"),
    "to_month": dg.Field(str, is_required=False, description="Their last month, as its first day"),
    "only_stale": dg.Field(bool, default_value=False, description="Whether to pass over cells that are up to date"),
}

Events = Iterator[dg.AssetMaterialization | dg.MaterializeResult[Any]]


def cell_config(cells: Rectangle, *, only_stale: bool) -> dict[str, Any]:
    months = {"from_month": cells.from_month.isoformat(), "to_month": cells.to_month.isoformat()}
    return {"funds": list(cells.funds), **months, "only_stale": only_stale}


def cell_assets() -> dg.AssetsDefinition:
    @dg.multi_asset(
        name=CELLS_OP,
        specs=[
            computed_spec(name, f"{text} {GRID_NOTE}", partitions_def=CELLS, skippable=True)
            for name, text in DESCRIPTIONS.items()
        ],
        can_subset=True,
        backfill_policy=dg.BackfillPolicy.single_run(),
        config_schema=CONFIG,
        required_resource_keys={"turn"},
    )
    def _cells(context: dg.AssetExecutionContext) -> Events:
        turn: Turn = context.resources.turn
        with turn.warehouse(context.run.run_id) as warehouse:
            prepare_prices(warehouse, turn.progress)
            step = _Step(context, turn, warehouse, read_grid(warehouse))
            yield from step.carry_out()

    return _cells


class _Step:
    def __init__(self, context: dg.AssetExecutionContext, turn: Turn, warehouse: Warehouse, grid: Grid) -> None:
        self.context, self.turn, self.warehouse, self.grid = context, turn, warehouse, grid
        self.config = context.op_execution_context.op_config
        self.everything = Rectangle(tuple(grid.last_months), BEGINNING, FOREVER)

    def carry_out(self) -> Events:
        """The assets take turns, since a category average reads the returns of its peers, whatever their fund."""
        selected = {key.to_user_string() for key in self.context.selected_asset_keys}
        partitions = self._partitions()
        for asset in ASSET_STEPS:
            # What a killed run stored, but could no longer report.
            cells = cells_computed_after(self.warehouse, self.grid, asset, self.turn.reported)
            if asset in selected:
                cells |= self._compute(asset, self._rectangle(partitions), only_stale=self.config["only_stale"])
            if asset == "performance" and "benchmark" in selected:
                cells |= self._compute(asset, self.everything, only_stale=True)
            yield from self._report(asset, cells, partitions if asset in selected else set())

    def _partitions(self) -> set[Cell]:
        if "funds" in self.config or not (self.context.has_partition_key or self.context.has_partition_key_range):
            return set()
        return set(map(cell_of, self.context.partition_keys))

    def _rectangle(self, partitions: set[Cell]) -> Rectangle:
        if partitions:
            return rectangle_around(partitions)
        start, end = (self.config.get(name) for name in ("from_month", "to_month"))
        return Rectangle(
            tuple(self.config.get("funds", self.everything.funds)),
            datetime.date.fromisoformat(start) if start else BEGINNING,
            datetime.date.fromisoformat(end) if end else FOREVER,
        )

    def _compute(self, asset: str, cells: Rectangle, *, only_stale: bool) -> set[Cell]:
        done = compute_cells(self.warehouse, asset, cells, only_stale=only_stale, progress=self.turn.progress)
        computed = {cell for fund, months in done.cells.items() for cell in self.grid.cells(fund, *months)}
        self.turn.computed |= computed
        return computed

    def _report(self, asset: str, computed: set[Cell], partitions: set[Cell]) -> Events:
        """Dagster records a run's partitions from its result. Any other cell is reported on its own."""
        if not (cells := computed | partitions):
            return
        self.turn.recorded[asset] = sorted(computed)
        metadata = describe_cells(self.warehouse, self.grid, asset, cells, self.turn.reported)
        for cell in sorted(cells):
            key = cell_key(cell)
            if cell in partitions:
                self.context.add_asset_metadata(metadata[cell], asset_key=asset, partition_key=key)
            else:
                tags = get_tags_from_multi_partition_key(key)
                yield dg.AssetMaterialization(asset, partition=key, metadata=metadata[cell], tags=tags)
        if partitions:
            yield dg.MaterializeResult(asset_key=asset)
