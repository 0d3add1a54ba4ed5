"""The job `catch_up`, which tells an instance of what was done without it. It reads no file and computes nothing.

An event costs Dagster's stock storage some 20 ms, so a command reports no partition. The sensor `health` starts this
job on each instance that somebody runs, whichever of them did the work.
"""

from collections.abc import Iterator

import dagster as dg

from fundperf_pipeline.calculation.grid import read_grid
from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.calculation.ledger import stale_classes
from fundperf_pipeline.calculation.steps import ASSET_STEPS
from fundperf_pipeline.defs.assets.partitions import register_grid, report_partitions, unreported_partitions
from fundperf_pipeline.defs.mount import Mount, Records, as_metadata
from fundperf_pipeline.defs.provenance import Provenance
from fundperf_pipeline.feeds.names import FEED_NAMES
from fundperf_pipeline.runs.assets import describe, last_changes
from fundperf_pipeline.runs.run import Run
from fundperf_pipeline.warehouse.connection import Warehouse
from fundperf_pipeline.warehouse.locks import run_lock


def catch_up_job(mount: Mount) -> dg.JobDefinition:
    @dg.op(name=mount.name("report_missed_work"), required_resource_keys={mount.resource_key})
    def _report(context: dg.OpExecutionContext) -> None:
        workspace = getattr(context.resources, mount.resource_key).workspace()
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
    changes, provenance = _reportable(warehouse)
    if records.missed(changes):
        return True
    return bool(provenance and any(unreported_partitions(records, provenance, asset) for asset in ASSET_STEPS))


def missed_events(records: Records, warehouse: Warehouse) -> Iterator[dg.AssetMaterialization | dg.AssetObservation]:
    """Yield what the instance lacks. `figures` comes after the partitions, as a host's assets follow it."""
    run, (changes, provenance) = Run(warehouse), _reportable(warehouse)
    if provenance:
        register_grid(records.instance, records.mount, provenance.grid)
        for asset in ASSET_STEPS:
            yield from report_partitions(records, provenance, asset)
    for asset, since in records.missed(changes).items():
        yield dg.AssetMaterialization(records.mount.key(asset), metadata=as_metadata(describe(run, asset, since)))


def _reportable(warehouse: Warehouse) -> tuple[dict[str, int], Provenance | None]:
    """Return the last change of each asset that may be reported, and the partitions' provenance if they may.

    What a killed run or a revocation left stale must not show as materialised.
    """
    changes = last_changes(warehouse)
    if changes["month_ends"] and not stale_classes(warehouse):
        return changes, Provenance(warehouse, read_grid(warehouse))
    return {feed: changes[feed] for feed in FEED_NAMES}, None
