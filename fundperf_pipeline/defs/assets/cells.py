"""The assets that are partitioned by fund × month. One op computes any number of cells.

The ledger knows the stale cells only after intake, and no range of partitions could name scattered funds. So a run
needs no partitions: it then computes what the ledger names, and reports each of those cells.
"""

from collections.abc import Iterator
from typing import Any

import dagster as dg

from fundperf_pipeline.calculation.grid import Cell, Grid, Rectangle, choose_rectangle, read_grid
from fundperf_pipeline.calculation.ledger import stale_classes
from fundperf_pipeline.calculation.steps import ASSET_STEPS, PRICE_STEPS
from fundperf_pipeline.defs.assets.execution import Events, Execution
from fundperf_pipeline.defs.assets.specs import asset_spec
from fundperf_pipeline.defs.mount import Mount, Records
from fundperf_pipeline.defs.partitions import cell_key, cell_of, cell_partitions, grid_months
from fundperf_pipeline.defs.provenance import Provenance
from fundperf_pipeline.phrases import some_of
from fundperf_pipeline.registry import declared

GRID_NOTE = "A cell is one fund and month. The first month also holds all earlier history."


def cell_specs(mount: Mount) -> list[dg.AssetSpec]:
    texts = {name: declared("steps")[name]["description"] for name in ASSET_STEPS}
    partitions = cell_partitions(mount)
    return [asset_spec(mount, name, f"{text} {GRID_NOTE}", partitions_def=partitions) for name, text in texts.items()]


def compute_cells(execution: Execution) -> Events:
    """Compute the cells that were asked for, or else all that are stale, and report each."""
    context, run = execution.context, execution.run
    if not (selected := [asset for asset in ASSET_STEPS if execution.is_update or execution.selects(asset)]):
        return
    if stale := stale_classes(run.warehouse, PRICE_STEPS):
        raise dg.Failure(
            f"The prices of {some_of(stale)} have changed since `month_ends` was materialised. Materialise it first,"
            f" or launch the job `{execution.mount.name('update')}`.",
            allow_retries=False,
        )
    # None is stale. This enters in the ledger what new deliveries have changed.
    run.prepare_prices()
    provenance = Provenance(run.warehouse, read_grid(run.warehouse))
    partitions = set(map(cell_of, context.partition_keys)) if execution.has_partitions else set()
    asked_for = _asked_for(execution, provenance.grid, partitions)
    computed = run.compute([step for asset in selected for step in ASSET_STEPS[asset]], asked_for)
    for asset in selected:
        key, warning = execution.mount.key(asset), execution.warn_of_stale_inputs(asset)
        if not asked_for:
            yield from report_cells(execution.records, provenance, asset, warning)
            continue
        # Dagster records a run's partitions from its result. Any other cell is reported on its own.
        for cell, metadata in sorted(provenance.describe(asset, computed | partitions, run.found).items()):
            if cell in partitions:
                context.add_asset_metadata(metadata | warning, asset_key=key, partition_key=cell_key(cell))
            else:
                yield _materialisation(key, cell, metadata | warning)
        if partitions:
            yield dg.MaterializeResult(asset_key=key)


def unreported_cells(records: Records, provenance: Provenance, asset: str) -> set[Cell]:
    """Return the partitions that were computed since the instance was last complete, and those never reported."""
    known = set(map(cell_of, records.instance.get_materialized_partitions(records.mount.key(asset))))
    grid = {Cell(fund, month) for month in grid_months(provenance.grid) for fund in provenance.grid.last_months}
    return provenance.cells_computed_after(asset, records.complete_at(asset)) | (grid - known)


def report_cells(
    records: Records, provenance: Provenance, asset: str, warning: dict[str, str] | None = None
) -> Iterator[dg.AssetMaterialization | dg.AssetObservation]:
    """Yield each cell that the instance lacks, whichever run computed it, and those with nothing to compute."""
    if cells := unreported_cells(records, provenance, asset):
        key = records.mount.key(asset)
        for cell, metadata in sorted(provenance.describe(asset, cells, records.complete_at(asset)).items()):
            yield _materialisation(key, cell, metadata | (warning or {}))
        stamp = {"revision": provenance.warehouse.last_revision(), "partitions": len(cells)}
        yield dg.AssetObservation(key, "Every computed partition is on record.", stamp)


def _asked_for(execution: Execution, grid: Grid, partitions: set[Cell]) -> Rectangle | None:
    if partitions:
        months = {cell.month for cell in partitions}
        return Rectangle(tuple(sorted({cell.fund for cell in partitions})), min(months), max(months))
    return choose_rectangle(grid, (), None, None) if execution.is_job("recompute") else None


def _materialisation(key: dg.AssetKey, cell: Cell, metadata: dict[str, Any]) -> dg.AssetMaterialization:
    partition = cell_key(cell)
    # By these Dagster finds the events of one fund, or of one month.
    tags = {f"dagster/partition/{side}": name for side, name in partition.keys_by_dimension.items()}
    return dg.AssetMaterialization(key, partition=partition, metadata=metadata, tags=tags)
