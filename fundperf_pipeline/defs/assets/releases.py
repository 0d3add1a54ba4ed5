"""`releases`: the publication of a month that has closed, as `fundperf publish` makes it."""

import datetime
from collections.abc import Iterator
from typing import Any

import dagster as dg

from fundperf_pipeline.defs.assets.tables import GROUP
from fundperf_pipeline.defs.turn import Turn

REASONS_SHOWN = 20

DESCRIPTION = (
    "The folders under `published/`, one per month end and release, with tables, FundsXML and factsheets. A release"
    " never changes: after a correction, the next one is written beside it. The rows counted are its share classes."
)


def releases_asset() -> dg.AssetsDefinition:
    @dg.asset(
        name="releases",
        description=DESCRIPTION,
        deps=["figures", "restatements"],
        group_name=GROUP,
        output_required=False,
        config_schema={
            "as_of": dg.Field(str, is_required=False, description="The month end. Default: the latest that has closed")
        },
        required_resource_keys={"turn"},
    )
    def _releases(context: dg.AssetExecutionContext) -> Iterator[dg.MaterializeResult[Any] | dg.AssetObservation]:
        from fundperf_pipeline.publish.release import month_to_publish, publish

        turn: Turn = context.resources.turn
        today, named = datetime.date.today(), context.op_execution_context.op_config.get("as_of")
        as_of = datetime.date.fromisoformat(named) if named else month_to_publish(turn.workspace, today)
        if as_of is None:
            context.log.info("No month has closed yet.")
            return
        outcome = publish(turn.workspace, as_of, today, progress=turn.progress)
        for warning in outcome.warnings[:REASONS_SHOWN]:
            context.log.warning(warning)
        for held in outcome.held_back[:REASONS_SHOWN]:
            context.log.warning(f"{held.share_class} is held back ({held.rule}): {held.problem} {held.remedy}")
        if outcome.folder is None:
            raise dg.Failure(f"No class can be released for {as_of}. `fundperf publish --as-of {as_of}` says why.")
        metadata: dict[str, Any] = {
            "as of": as_of.isoformat(),
            "folder": dg.MetadataValue.path(outcome.folder),
            "is new": outcome.is_new,
            "dagster/row_count": outcome.classes,
            "held back": len(outcome.held_back),
            "figures restated": outcome.restated,
        }
        if outcome.is_draft:
            yield dg.AssetObservation("releases", "A draft waits for `fundperf approve`.", metadata)
        else:
            yield dg.MaterializeResult(metadata=metadata)

    return _releases
