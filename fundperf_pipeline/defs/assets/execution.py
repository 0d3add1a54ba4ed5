"""What the assets share while Dagster executes their op."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import dagster as dg

from fundperf_pipeline.calculation.ledger import stale_classes
from fundperf_pipeline.calculation.steps import ASSET_STEPS
from fundperf_pipeline.defs.graph import ancestors
from fundperf_pipeline.defs.mount import Mount, Records
from fundperf_pipeline.feeds.names import FEED_NAMES
from fundperf_pipeline.phrases import some_of
from fundperf_pipeline.runs.run import Run, open_run

Events = Iterator[dg.MaterializeResult[Any] | dg.AssetMaterialization | dg.AssetObservation | dg.AssetCheckEvaluation]


@dataclass(frozen=True)
class Execution:
    context: dg.AssetExecutionContext
    mount: Mount
    run: Run

    @property
    def is_update(self) -> bool:
        """Say whether this is the whole job `update`, which follows the ledger and passes over what has not changed.
        Any other run, and a part of that job, materialises what it was asked for."""
        return self.is_job("update") and all(map(self.selects, ("month_ends", "figures")))

    @property
    def has_partitions(self) -> bool:
        return bool(self.context.has_partition_key or self.context.has_partition_key_range)

    @property
    def records(self) -> Records:
        return Records(self.context.instance, self.mount, self.run.found)

    def is_job(self, name: str) -> bool:
        return bool(self.context.job_name == self.mount.name(name))

    def selects(self, asset: str) -> bool:
        return self.mount.key(asset) in self.context.selected_asset_keys

    def warn_of_stale_inputs(self, asset: str) -> dict[str, str]:
        """Log a warning if an asset rests on stale figures, and return the metadata that says so."""
        steps = [step for upstream in ancestors(asset) for step in ASSET_STEPS.get(upstream, ())]
        if not (stale := steps and stale_classes(self.run.warehouse, steps)):
            return {}
        self.context.log.warning(f"{asset} rests on stale figures of {some_of(stale)}.")
        return {"stale inputs": some_of(stale)}


@contextmanager
def open_execution(context: dg.AssetExecutionContext, mount: Mount) -> Iterator[Execution]:
    """Open the run. Revisions made inside are filed under Dagster's."""
    workspace = getattr(context.resources, mount.resource_key).workspace()
    takes_in = any(mount.key(feed) in context.selected_asset_keys for feed in FEED_NAMES)
    with open_run(workspace, fetches=takes_in and context.job_name == mount.name("update")) as run:
        run.warehouse.run_id = context.run.run_id
        if context.selected_asset_keys:
            run.begin()
        yield Execution(context, mount, run)
