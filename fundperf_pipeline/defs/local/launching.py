"""A command's launch of a job: in its own process, on the workspace's own instance.

It records the run, and leaves partitions and checks to the sensor `health`, which reports them once somebody looks.
"""

import datetime
from collections.abc import Collection, Sequence
from typing import Any

import dagster as dg

from fundperf_pipeline.defs.assets.cells import CellsConfig
from fundperf_pipeline.defs.assets.pipeline import OP, pipeline_assets
from fundperf_pipeline.defs.jobs import COMPUTED_ASSETS, recompute_job, update_job
from fundperf_pipeline.defs.local.instance import close_killed_commands, open_instance
from fundperf_pipeline.defs.mount import CAUSE_TAG, COMMAND_TAG, Mount
from fundperf_pipeline.defs.partitions import month_key
from fundperf_pipeline.warehouse.workspace import Workspace


def launch_update(workspace: Workspace, feeds: Collection[str]) -> None:
    mount = Mount(workspace.root)
    _launch(mount, update_job(mount, [*feeds, *COMPUTED_ASSETS]), "run", CellsConfig())


def launch_recompute(
    workspace: Workspace, funds: Sequence[str], start: datetime.date | None, end: datetime.date | None
) -> None:
    mount = Mount(workspace.root)
    first, last = (month_key(month) if month else None for month in (start, end))
    _launch(mount, recompute_job(mount), "backfill", CellsConfig(funds=list(funds), from_month=first, to_month=last))


def _launch(mount: Mount, job: Any, command: str, cells: CellsConfig) -> None:
    definitions = dg.Definitions([pipeline_assets(mount, with_checks=False)], jobs=[job], resources=mount.resources())
    config = dg.RunConfig(ops={OP: cells}, loggers={"console": {"config": {"log_level": "CRITICAL"}}})
    tags = {COMMAND_TAG: command, CAUSE_TAG: f"fundperf {command}"}
    with open_instance(mount.workspace()) as instance:
        close_killed_commands(instance)
        try:
            definitions.resolve_job_def(job.name).execute_in_process(config, instance, tags=tags)
        except dg.DagsterExecutionInterruptedError:
            raise KeyboardInterrupt from None
