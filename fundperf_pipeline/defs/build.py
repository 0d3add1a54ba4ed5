"""All definitions of one workspace. Building them writes nothing, and they leave the executor to their host."""

import dagster as dg

from fundperf_pipeline.defs.assets.pipeline import pipeline_assets
from fundperf_pipeline.defs.assets.releases import releases_asset
from fundperf_pipeline.defs.automation import daily_schedule, health_sensor, inbox_sensor
from fundperf_pipeline.defs.catching_up import catch_up_job
from fundperf_pipeline.defs.jobs import recompute_job, update_job
from fundperf_pipeline.defs.lineage import lineage_metadata
from fundperf_pipeline.defs.mount import Mount
from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.settings.operation import Operation
from fundperf_pipeline.warehouse.workspace import Workspace

Definitions = dg.Definitions


def build_definitions(folder: str, prefix: str | None = None) -> Definitions:
    mount = Mount(Workspace.at(folder).root, prefix)
    lineage = lineage_metadata(mount)
    # A release's tables are those of `figures`.
    lineage["releases"] = {"dagster/column_schema": lineage["figures"]["dagster/column_schema"]}
    assets = dg.map_asset_specs(
        lambda spec: spec.merge_attributes(metadata=lineage.get(spec.key.path[-1], {})),
        [pipeline_assets(mount), releases_asset(mount)],
    )
    update, catch_up, settings = update_job(mount), catch_up_job(mount), _operation(mount)
    return dg.Definitions(
        assets=assets,
        jobs=[update, recompute_job(mount), catch_up],
        schedules=[daily_schedule(mount, update, settings)],
        sensors=[inbox_sensor(mount, update, settings), health_sensor(mount, catch_up, settings)],
        resources=mount.resources(),
    )


def _operation(mount: Mount) -> Operation:
    """A slip in fundperf.toml must not take the host's code location down. Each tick and run tells of it."""
    try:
        return mount.workspace().settings.operation
    except FundperfError:
        return Operation()
