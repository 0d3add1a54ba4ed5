"""`releases`: the publication of the latest month that has closed."""

import datetime
from typing import Any

import dagster as dg

from fundperf_pipeline.defs.turn import Turn


def releases_asset() -> dg.AssetsDefinition:
    @dg.asset(
        name="releases", deps=["figures", "restatements"], group_name="published", required_resource_keys={"turn"}
    )
    def _releases(context: dg.AssetExecutionContext) -> dg.MaterializeResult[Any]:
        from fundperf_pipeline.publish.release import month_to_publish, publish

        turn: Turn = context.resources.turn
        today = datetime.date.today()
        if as_of := month_to_publish(turn.workspace, today):
            publish(turn.workspace, as_of, today, progress=turn.progress)
        return dg.MaterializeResult()

    return _releases
