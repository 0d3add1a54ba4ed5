"""All definitions of one workspace. Building them writes nothing, and they leave the executor to their host."""

from typing import Any

import dagster as dg

from fundperf_pipeline.calculation.steps import ASSET_STEPS
from fundperf_pipeline.defs.assets.pipeline import pipeline_assets
from fundperf_pipeline.defs.assets.releases import releases_asset
from fundperf_pipeline.defs.automation import daily_schedule, health_sensor, inbox_sensor
from fundperf_pipeline.defs.catching_up import catch_up_job
from fundperf_pipeline.defs.graph import RELATIONS
from fundperf_pipeline.defs.lineage import lineage_metadata
from fundperf_pipeline.defs.mount import Mount
from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.runs.assets import COMPUTED_ASSETS, optional_assets
from fundperf_pipeline.settings.operation import Operation
from fundperf_pipeline.warehouse.workspace import Workspace

Definitions = dg.Definitions


def build_definitions(folder: str, prefix: str | None = None) -> Definitions:
    workspace = Workspace.at(folder)
    mount = Mount(workspace.root, prefix)
    try:
        settings, optional = workspace.settings.operation, optional_assets(workspace)
    except FundperfError:
        # A slip in fundperf.toml must not take the host's code location down. Each tick and run tells of it.
        settings, optional = Operation(), []
    lineage = lineage_metadata(mount)
    # A release's tables are those of `figures`.
    lineage["releases"] = {"dagster/column_schema": lineage["figures"]["dagster/column_schema"]}
    assets = dg.map_asset_specs(
        lambda spec: spec.merge_attributes(metadata=lineage.get(spec.key.path[-1], {})),
        [pipeline_assets(mount, optional), releases_asset(mount)],
    )
    update, catch_up = update_job(mount, optional), catch_up_job(mount)
    return dg.Definitions(
        assets=assets,
        jobs=[update, _recompute_job(mount), catch_up],
        schedules=[daily_schedule(mount, update, settings)],
        sensors=[inbox_sensor(mount, update, settings, optional), health_sensor(mount, catch_up, settings)],
        resources=mount.resources(),
    )


def update_job(mount: Mount, optional: list[str]) -> Any:
    """Target only the checks of the partitioned assets, and let the op materialise their stale partitions.

    A job that targets such an asset asks for partitions at its launch, but only the ledger knows them, after intake.
    """
    partitioned = dg.AssetSelection.assets(*map(mount.key, ASSET_STEPS)).without_checks()
    return dg.define_asset_job(
        mount.name("update"),
        dg.AssetSelection.assets(*map(mount.key, [*RELATIONS, "releases", *optional])) - partitioned,
        description=f"Takes in new deliveries, and materialises the partitions of {', '.join(ASSET_STEPS)} that are"
        " then stale, as `fundperf run` does. Launched by hand, it publishes nothing.",
    )


def _recompute_job(mount: Mount) -> Any:
    return dg.define_asset_job(
        mount.name("recompute"),
        list(map(mount.key, [*COMPUTED_ASSETS, *ASSET_STEPS])),
        description="Computes partitions again from what is stored, stale or not, as `fundperf backfill` does.",
    )
