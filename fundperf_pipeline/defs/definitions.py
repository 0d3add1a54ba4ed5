"""What Dagster's UI and daemon load, for the workspace FUNDPERF_WORKSPACE, else ./fundperf-demo."""

from collections.abc import Iterator

import dagster as dg

from fundperf_pipeline.defs.assets.cells import cell_assets
from fundperf_pipeline.defs.assets.feeds import feed_asset
from fundperf_pipeline.defs.assets.prices import price_assets
from fundperf_pipeline.defs.assets.releases import releases_asset
from fundperf_pipeline.defs.assets.tables import figures_asset, restatements_asset
from fundperf_pipeline.defs.automation import daily_schedule, inbox_sensor, update
from fundperf_pipeline.defs.home import served_workspace
from fundperf_pipeline.defs.lineage import lineage_metadata
from fundperf_pipeline.defs.turn import Turn, take_turn
from fundperf_pipeline.feeds.names import FEED_NAMES


@dg.resource(description="The workspace, under the run lock from the run's first step to its last.")
def turn() -> Iterator[Turn]:
    with take_turn(served_workspace()) as taken:
        yield taken


@dg.definitions
def defs() -> dg.Definitions:
    workspace = served_workspace()
    lineage = lineage_metadata(workspace)
    # A release's tables are those of `figures`.
    lineage["releases"] = {"dagster/column_schema": lineage["figures"]["dagster/column_schema"]}
    computed = [price_assets(), cell_assets(), figures_asset(), restatements_asset(), releases_asset()]
    described = dg.map_asset_specs(
        lambda spec: spec.merge_attributes(metadata=lineage.get(spec.key.to_user_string(), {})), computed
    )
    return dg.Definitions(
        assets=[*map(feed_asset, FEED_NAMES), *described],
        jobs=[update],
        schedules=[daily_schedule(workspace.settings.operation)],
        sensors=[inbox_sensor(workspace.settings.operation)],
        # Assets write to the warehouse themselves, and one process holds the lock for all of a run's steps.
        resources={"turn": turn, "io_manager": dg.mem_io_manager},
        executor=dg.in_process_executor,
    )
