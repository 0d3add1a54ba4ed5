"""`releases`: the publication of a month that has closed, as `fundperf publish` makes it."""

import datetime
import logging
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import dagster as dg

from fundperf_pipeline.defs.assets.tables import GROUP
from fundperf_pipeline.defs.local.instance import open_instance
from fundperf_pipeline.defs.turn import Turn
from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.warehouse.workspace import Workspace

if TYPE_CHECKING:
    from fundperf_pipeline.publish.release import Outcome

log = logging.getLogger(__name__)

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
        yield _draft(as_of, outcome) if outcome.is_draft else dg.MaterializeResult(metadata=_metadata(as_of, outcome))

    return _releases


def record_release(workspace: Workspace, as_of: datetime.date, outcome: "Outcome") -> None:
    """Enter a release or draft that a command has made. It stands even if Dagster's records cannot be written."""
    released = dg.AssetMaterialization("releases", metadata=_metadata(as_of, outcome))
    try:
        with open_instance(workspace) as instance:
            instance.report_runless_asset_event(_draft(as_of, outcome) if outcome.is_draft else released)
    except FundperfError as error:
        log.warning("%s", error)


def _draft(as_of: datetime.date, outcome: "Outcome") -> dg.AssetObservation:
    return dg.AssetObservation("releases", "A draft waits for `fundperf approve`.", _metadata(as_of, outcome))


def _metadata(as_of: datetime.date, outcome: "Outcome") -> dict[str, Any]:
    return {
        "as of": as_of.isoformat(),
        "folder": dg.MetadataValue.path(str(outcome.folder)),
        "is new": outcome.is_new,
        "dagster/row_count": outcome.classes,
        "held back": len(outcome.held_back),
        "figures restated": outcome.restated,
    }
