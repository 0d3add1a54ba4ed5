"""The assets that are partitioned by fund × month. One op computes any number of partitions.

The ledger knows the stale partitions only after intake, and no range of partitions could name scattered funds. So a run
needs to name none: it then computes those that the ledger names, and reports each.
"""

import datetime
import re
from collections.abc import Iterator
from typing import Any
from urllib.parse import unquote

import dagster as dg

from fundperf_pipeline.calculation.grid import Grid, Partition, Rectangle, choose_rectangle, months_between, read_grid
from fundperf_pipeline.calculation.ledger import stale_classes
from fundperf_pipeline.calculation.steps import ASSET_STEPS, PRICE_STEPS
from fundperf_pipeline.defs.assets.execution import Events, Execution
from fundperf_pipeline.defs.assets.specs import asset_spec
from fundperf_pipeline.defs.mount import Mount, Records
from fundperf_pipeline.defs.provenance import Provenance
from fundperf_pipeline.errors import UsageError
from fundperf_pipeline.phrases import some_of
from fundperf_pipeline.registry import declared

GRID_NOTE = "A partition is one fund and month. The first month also holds all earlier history."
# What Dagster's keys forbid or its range syntax [a...b] would misread, and the escape character itself.
_FORBIDDEN = re.compile(r'[%|,\[\]"\x00-\x1f]|\.(?=\.|$)|^[. ]| $')


def fund_key(fund: str) -> str:
    """Escape, as in a URL, what a key cannot hold of a fund's name."""
    return _FORBIDDEN.sub(lambda found: f"%{ord(found[0]):02X}", fund)


def month_key(month: datetime.date) -> str:
    return month.isoformat()[:7]


def partition_key(partition: Partition) -> dg.MultiPartitionKey:
    return dg.MultiPartitionKey({"fund": fund_key(partition.fund), "month": month_key(partition.month)})


def partition_of(key: str) -> Partition:
    fund, month = key.split("|")
    try:
        return Partition(unquote(fund), datetime.date.fromisoformat(f"{month}-01"))
    except ValueError:
        raise UsageError(f"The partition {month} is no month. Months are written as 2024-12.") from None


def grid_partitions(mount: Mount) -> dg.MultiPartitionsDefinition:
    """Declare the grid of funds × months. Both sides grow with the data, so both are dynamic."""
    return dg.MultiPartitionsDefinition(
        {side: dg.DynamicPartitionsDefinition(name=mount.name(side)) for side in ("fund", "month")}
    )


def grid_months(grid: Grid) -> list[datetime.date]:
    return months_between(grid.first_month, max(grid.last_months.values(), default=grid.first_month))


def register_grid(instance: dg.DagsterInstance, mount: Mount, grid: Grid) -> None:
    """Make Dagster's partitions those of the grid. A range follows the order of entry, so months go in in order."""
    funds, months = list(map(fund_key, grid.last_months)), list(map(month_key, grid_months(grid)))
    fund_side, month_side = mount.name("fund"), mount.name("month")
    known_funds, known_months = instance.get_dynamic_partitions(fund_side), instance.get_dynamic_partitions(month_side)
    for fund in set(known_funds) - set(funds):
        instance.delete_dynamic_partition(fund_side, fund)
    for month in known_months if list(known_months) != months[: len(known_months)] else ():
        instance.delete_dynamic_partition(month_side, month)
    if set(known_funds) != set(funds):
        instance.add_dynamic_partitions(fund_side, funds)
    if list(known_months) != months:
        instance.add_dynamic_partitions(month_side, months)


def partition_specs(mount: Mount) -> list[dg.AssetSpec]:
    texts = {name: declared("steps")[name]["description"] for name in ASSET_STEPS}
    partitions = grid_partitions(mount)
    return [asset_spec(mount, name, f"{text} {GRID_NOTE}", partitions_def=partitions) for name, text in texts.items()]


def compute_partitions(execution: Execution) -> Events:
    """Compute the partitions that were asked for, or else all that are stale, and report each."""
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
    requested = set(map(partition_of, context.partition_keys)) if execution.has_partitions else set()
    asked_for = _asked_for(execution, provenance.grid, requested)
    computed = run.compute([step for asset in selected for step in ASSET_STEPS[asset]], asked_for)
    for asset in selected:
        key, warning = execution.mount.key(asset), execution.warn_of_stale_inputs(asset)
        if not asked_for:
            yield from report_partitions(execution.records, provenance, asset, warning)
            continue
        # Dagster records a run's partitions from its result. Any other partition is reported on its own.
        for partition, metadata in sorted(provenance.describe(asset, computed | requested, run.found).items()):
            if partition in requested:
                context.add_asset_metadata(metadata | warning, asset_key=key, partition_key=partition_key(partition))
            else:
                yield _materialisation(key, partition, metadata | warning)
        if requested:
            yield dg.MaterializeResult(asset_key=key)


def unreported_partitions(records: Records, provenance: Provenance, asset: str) -> set[Partition]:
    """Return the partitions that were computed since the instance was last complete, and those never reported."""
    known = set(map(partition_of, records.instance.get_materialized_partitions(records.mount.key(asset))))
    grid = {Partition(fund, month) for month in grid_months(provenance.grid) for fund in provenance.grid.last_months}
    return provenance.computed_after(asset, records.complete_at(asset)) | (grid - known)


def report_partitions(
    records: Records, provenance: Provenance, asset: str, warning: dict[str, str] | None = None
) -> Iterator[dg.AssetMaterialization | dg.AssetObservation]:
    """Yield each partition that the instance lacks, whichever run computed it, and those with nothing to compute."""
    if partitions := unreported_partitions(records, provenance, asset):
        key = records.mount.key(asset)
        for partition, metadata in sorted(provenance.describe(asset, partitions, records.complete_at(asset)).items()):
            yield _materialisation(key, partition, metadata | (warning or {}))
        stamp = {"revision": provenance.warehouse.last_revision(), "partitions": len(partitions)}
        yield dg.AssetObservation(key, "Every computed partition is on record.", stamp)


def _asked_for(execution: Execution, grid: Grid, partitions: set[Partition]) -> Rectangle | None:
    if partitions:
        months = {partition.month for partition in partitions}
        return Rectangle(tuple(sorted({partition.fund for partition in partitions})), min(months), max(months))
    return choose_rectangle(grid, (), None, None) if execution.is_job("recompute") else None


def _materialisation(key: dg.AssetKey, partition: Partition, metadata: dict[str, Any]) -> dg.AssetMaterialization:
    name = partition_key(partition)
    # By these Dagster finds the events of one fund, or of one month.
    tags = {f"dagster/partition/{side}": part for side, part in name.keys_by_dimension.items()}
    return dg.AssetMaterialization(key, partition=name, metadata=metadata, tags=tags)
