"""The assets that are partitioned by fund × month. One step computes any number of cells.

The ledger knows the stale cells only after intake, and no range of partitions could name scattered funds. So a run
needs no partitions: it then computes what the ledger names, and reports each of those cells.
"""

import datetime
from collections.abc import Iterator
from typing import Any

import dagster as dg
from pydantic import Field

from fundperf_pipeline.calculation.compute import compute_cells
from fundperf_pipeline.calculation.grid import Cell, Rectangle, choose_rectangle, read_grid
from fundperf_pipeline.calculation.steps import ASSET_STEPS, PRICE_STEPS
from fundperf_pipeline.defs.assets.step import Events, Step, asset_spec
from fundperf_pipeline.defs.assets.tables import stale_inputs
from fundperf_pipeline.defs.checks.health import stale_in
from fundperf_pipeline.defs.mount import Mount
from fundperf_pipeline.defs.partitions import (
    cell_key,
    cell_of,
    cell_partitions,
    cell_tags,
    rectangle_around,
)
from fundperf_pipeline.defs.provenance import Provenance
from fundperf_pipeline.defs.records import REVISION, Records
from fundperf_pipeline.phrases import some_of

DESCRIPTIONS = {
    "performance": "The returns of each class, for every standard, period and currency.",
    "risk": "Volatility, drawdown, the Sharpe ratio and the other risk figures of OeKB and OAK BV.",
    "benchmark": "The benchmark's returns, each class's risk against it, and the averages and ranks of its category.",
    "priips": "The PRIIPs risk indicator and performance scenarios, and the SRRI, of the classes that list them.",
}
GRID_NOTE = "A cell is one fund and month. The first month also holds all earlier history."


class CellsConfig(dg.Config):
    """The cells to compute again, stale or not, in a run without partitions."""

    funds: list[str] = Field(default=[], description="Their funds. Default: all")
    from_month: str | None = Field(default=None, description="Their first month, such as 2024-01")
    to_month: str | None = Field(default=None, description="Their last month")


def cell_specs(mount: Mount) -> list[dg.AssetSpec]:
    texts = {name: DESCRIPTIONS.get(name, f"Each class's figures for `{name}`.") for name in ASSET_STEPS}
    partitions = cell_partitions(mount)
    return [asset_spec(mount, name, f"{text} {GRID_NOTE}", partitions_def=partitions) for name, text in texts.items()]


def compute(step: Step, config: CellsConfig) -> Events:
    if not (selected := [asset for asset in ASSET_STEPS if step.is_update or step.selects(asset)]):
        return
    if stale := stale_in(step.warehouse, PRICE_STEPS):
        raise dg.Failure(
            f"The prices of {some_of(stale)} have changed since `month_ends` was materialised. Materialise it first,"
            f" or launch the job `{step.mount.name('update')}`.",
            allow_retries=False,
        )
    cells = _Cells(step, config)
    for asset in selected:
        yield from cells.materialise(asset)


class _Cells:
    def __init__(self, step: Step, config: CellsConfig) -> None:
        self.step, self.grid = step, read_grid(step.warehouse)
        self.provenance = Provenance(step.warehouse, self.grid)
        self.partitions = set(map(cell_of, step.context.partition_keys)) if step.has_partitions else set()
        self.asked_for = self._asked_for(config)

    def materialise(self, asset: str) -> Events:
        step = self.step
        cells = self._compute(asset)
        if step.is_command:
            return
        warning = stale_inputs(step, asset)
        if not self.asked_for:
            yield from unreported(step.records, self.provenance, asset, warning)
            return
        # Dagster records a run's partitions from its result. Any other cell is reported on its own.
        key = step.mount.key(asset)
        for cell, metadata in sorted(self.provenance.describe(asset, cells | self.partitions, step.run.found).items()):
            if cell in self.partitions:
                step.context.add_asset_metadata(metadata | warning, asset_key=key, partition_key=cell_key(cell))
            else:
                yield _materialisation(key, cell, metadata | warning)
        if self.partitions:
            yield dg.MaterializeResult(asset_key=key)

    def _asked_for(self, config: CellsConfig) -> Rectangle | None:
        if self.partitions:
            return rectangle_around(self.partitions)
        if self.step.is_update:
            return None
        if config.funds or config.from_month or config.to_month or self.step.is_job("recompute"):
            return choose_rectangle(self.grid, config.funds, _month(config.from_month), _month(config.to_month))
        return None

    def _compute(self, asset: str) -> set[Cell]:
        """Compute the cells that were asked for, or else all that are stale."""
        run = self.step.run
        done = compute_cells(run.warehouse, asset, self.asked_for, only_stale=not self.asked_for, progress=run.progress)
        computed = {cell for fund, months in done.cells.items() for cell in self.grid.cells(fund, *months)}
        run.computed |= computed
        return computed


def unreported(
    records: Records, provenance: Provenance, asset: str, warning: dict[str, str] | None = None
) -> Iterator[dg.AssetMaterialization | dg.AssetObservation]:
    """Yield each cell that the instance lacks, whichever run computed it, and those with nothing to compute."""
    if cells := records.unreported_cells(asset, provenance):
        key = records.mount.key(asset)
        for cell, metadata in sorted(provenance.describe(asset, cells, records.complete_at(asset)).items()):
            yield _materialisation(key, cell, metadata | (warning or {}))
        stamp = {REVISION: provenance.warehouse.last_revision(), "partitions": len(cells)}
        yield dg.AssetObservation(key, "Every computed partition is on record.", stamp)


def _materialisation(key: dg.AssetKey, cell: Cell, metadata: dict[str, Any]) -> dg.AssetMaterialization:
    return dg.AssetMaterialization(key, partition=cell_key(cell), metadata=metadata, tags=cell_tags(cell))


def _month(text: str | None) -> datetime.date | None:
    return cell_of(f"|{text}").month if text else None
