"""The job `catch_up`, which tells an instance of what was done without it. It reads no file and computes nothing.

An event costs Dagster's stock storage some 20 ms, so a command reports no partition. The sensor `health` starts this
job on each instance that somebody runs, whichever of them did the work.
"""

from collections.abc import Iterator

import dagster as dg

from fundperf_pipeline.calculation.grid import read_grid
from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.calculation.ledger import stale_classes
from fundperf_pipeline.calculation.steps import ASSET_STEPS, FIGURE_STEPS, PRICE_STEPS
from fundperf_pipeline.defs.assets import cells, feeds, prices, tables
from fundperf_pipeline.defs.mount import Mount, WorkspaceResource
from fundperf_pipeline.defs.partitions import register_grid
from fundperf_pipeline.defs.provenance import Provenance
from fundperf_pipeline.defs.records import REVISION, Records
from fundperf_pipeline.feeds.names import FEED_NAMES
from fundperf_pipeline.runs.summary import count_restatements
from fundperf_pipeline.warehouse.connection import Warehouse
from fundperf_pipeline.warehouse.locks import run_lock
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)

Event = dg.AssetMaterialization | dg.AssetObservation


def catch_up_job(mount: Mount) -> dg.JobDefinition:
    @dg.op(name=mount.name("report_missed_work"), required_resource_keys={mount.resource_key})
    def _report(context: dg.OpExecutionContext) -> None:
        resource: WorkspaceResource = getattr(context.resources, mount.resource_key)
        workspace = resource.workspace()
        # No run reports the same meanwhile, and no reader waits for the warehouse while the events are stored.
        with run_lock(workspace):
            with open_warehouse(workspace) as warehouse:
                events = list(missed_events(Records(context.instance, mount, warehouse.last_revision()), warehouse))
            for event in events:
                context.log_event(event)

    @dg.job(
        name=mount.name("catch_up"),
        description="Records what commands and other instances have taken in and computed. It changes no figure.",
    )
    def _catch_up() -> None:
        _report()

    return _catch_up


def is_behind(records: Records, warehouse: Warehouse) -> bool:
    """Say whether the job has anything to report."""
    if _missed_assets(records, warehouse):
        return True
    provenance = Provenance(warehouse, read_grid(warehouse))
    return _is_computed(warehouse) and any(records.unreported_cells(asset, provenance) for asset in ASSET_STEPS)


def missed_events(records: Records, warehouse: Warehouse) -> Iterator[Event]:
    """Yield what the instance lacks. `figures` comes after the partitions, as a host's assets follow it."""
    if _is_computed(warehouse):
        provenance = Provenance(warehouse, read_grid(warehouse))
        register_grid(records.instance, records.mount, provenance.grid)
        for asset in ASSET_STEPS:
            yield from cells.unreported(records, provenance, asset)
    for asset, since in _missed_assets(records, warehouse).items():
        if asset in FEED_NAMES:
            metadata = feeds.describe(warehouse, asset, since or 0)
        elif asset == "restatements":
            # An instance that has seen no run yet is told of no restatement, as after its own first run.
            metadata = tables.describe_restatements(count_restatements(warehouse, since or records.found))
        elif asset == "figures":
            metadata = tables.describe_figures(warehouse)
        else:
            metadata = tables.count_rows(warehouse, prices.COUNTED[asset])
        yield dg.AssetMaterialization(records.mount.key(asset), metadata={**metadata, REVISION: records.found})


def _missed_assets(records: Records, warehouse: Warehouse) -> dict[str, int | None]:
    """Return the unpartitioned assets that have changed since they were last reported, with the revision of then."""
    changes = dict.fromkeys(FEED_NAMES, 0) | feeds.last_changes(warehouse)
    if _is_computed(warehouse):
        changes |= dict.fromkeys(prices.COUNTED, warehouse.value(SQL.last_computation, steps=list(PRICE_STEPS)))
        changes |= dict.fromkeys(tables.DESCRIPTIONS, warehouse.value(SQL.last_computation, steps=list(FIGURE_STEPS)))
    reported = {asset: records.materialised_at(asset) for asset in changes}
    return {asset: since for asset, since in reported.items() if since is None or since < changes[asset]}


def _is_computed(warehouse: Warehouse) -> bool:
    """What a killed run or a revocation left stale must not show as materialised."""
    return bool(warehouse.value(SQL.last_computation, steps=list(PRICE_STEPS))) and not stale_classes(warehouse)
