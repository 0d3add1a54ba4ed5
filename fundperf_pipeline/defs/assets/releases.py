"""`releases`: the publication of a month that has closed, as `fundperf publish` makes it, and the events of
releases and drafts, whoever made them.

A release is permanent, so it takes a month end typed in, or a tick of the schedule. Any other run only checks.
"""

import datetime
import os
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import dagster as dg
from pydantic import Field

from fundperf_pipeline import clock
from fundperf_pipeline.calculation.ledger import stale_until
from fundperf_pipeline.defs.assets.execution import Events, Execution, open_execution
from fundperf_pipeline.defs.mount import STARTED_VARIABLE, Mount, table
from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.phrases import some_of
from fundperf_pipeline.publish.gate.rules import HeldBack
from fundperf_pipeline.publish.release.archive import all_drafts, all_releases, month_to_publish, read_manifest
from fundperf_pipeline.publish.release.attention import note_outcome
from fundperf_pipeline.publish.release.publishing import Outcome, dry_run, publish
from fundperf_pipeline.warehouse.workspace import Workspace

# A daemon that was down launches its last missed tick when it starts. A running one launches a tick within seconds.
ON_TIME_SECONDS = 600

BACKFILL_TAG = "dagster/backfill"
DRAFT = "A draft waits for `fundperf approve`."

REASONS_SHOWN = 20

# In an event's metadata: what tells a release or a draft from all others, also in a workspace that was moved.
_IDENTITY = "release"
# More than a workspace ever has.
_MOST_EVENTS = 10_000
# An instance that learns of an older release must not have its sensors send that out again.
_NEWS = datetime.timedelta(days=1)

DESCRIPTION = (
    "The folders under `published/`, one per month end and release, with tables, FundsXML and factsheets. A release"
    " never changes: after a correction, the next one is written beside it. The rows counted are its share classes."
    "\n\nMaterialising it only shows what would be released, and a backfill records the release that stands. To"
    " publish, give `as_of` in the launchpad."
)


class ReleaseConfig(dg.Config):
    as_of: str | None = Field(default=None, description="The month end to publish for good, such as 2024-12-31")
    tick: float | None = Field(default=None, description="Set by the schedule: when it was due, in Unix time")


def releases_asset(mount: Mount) -> dg.AssetsDefinition:
    deps = [mount.key("figures"), mount.key("restatements")]
    spec = dg.AssetSpec(
        mount.key("releases"),
        deps=deps,
        description=DESCRIPTION,
        metadata=mount.link_to_desk("/releases"),
        group_name=mount.group,
        skippable=True,
    )

    @dg.multi_asset(
        name=mount.name("releases"),
        specs=[spec],
        backfill_policy=dg.BackfillPolicy.single_run(),
        required_resource_keys={mount.resource_key},
    )
    def _releases(context: dg.AssetExecutionContext, config: ReleaseConfig) -> Events:
        with open_execution(context, mount) as execution:
            workspace = execution.run.warehouse.workspace
            yield from unreported_releases(context.instance, spec.key, workspace)
            yield from (events := list(_release(execution, config)))
            # Dagster fails a backfill in which an asset is not materialised.
            is_released = any(isinstance(event, dg.MaterializeResult) for event in events)
            if BACKFILL_TAG in context.run.tags and not is_released:
                yield dg.MaterializeResult(metadata=_describe_latest(workspace))

    return _releases


def _release(execution: Execution, config: ReleaseConfig) -> Events:
    workspace, today, key = execution.run.warehouse.workspace, clock.today(), execution.mount.key("releases")
    as_of = _day(config.as_of) if config.as_of else month_to_publish(workspace, today)
    if as_of is None:
        execution.context.log.info("No month has closed yet.")
        return
    # A draft is not public until a second person approves it.
    may_write = workspace.settings.operation.auto_publish or workspace.settings.publish.four_eyes
    writes = bool(config.as_of) or (may_write and _is_on_time(execution, config.tick))
    if writes and (stale := stale_until(execution.run.warehouse, as_of)):
        update = execution.mount.name("update")
        raise dg.Failure(f"Nothing was released: the figures of {some_of(stale)} are stale. Launch `{update}` first.")
    if writes:
        outcome = publish(workspace, as_of, today, execution.run.progress, is_daily=not config.as_of)
    else:
        outcome = dry_run(workspace, as_of, today, execution.run.progress)
    if writes or config.tick:
        note_outcome(workspace, as_of, outcome)
    for warning in outcome.warnings[:REASONS_SHOWN]:
        execution.context.log.warning(warning)
    for held in outcome.held_back[:REASONS_SHOWN]:
        execution.context.log.warning(f"{held.share_class} is held back ({held.rule}): {held.problem} {held.remedy}")
    if outcome.is_draft:
        yield dg.AssetObservation(key, DRAFT, _describe(as_of, outcome))
    elif not writes:
        yield _preview(key, as_of, outcome)
    elif outcome.folder:
        yield dg.MaterializeResult(metadata=_describe(as_of, outcome))
    else:
        raise dg.Failure(f"No class can be released for {as_of}. `fundperf publish --as-of {as_of}` says why.")


def _is_on_time(execution: Execution, tick: float | None) -> bool:
    """Rule out a missed tick, a re-execution and a later copy of a scheduled run."""
    run = execution.context.run
    record = execution.context.instance.get_run_record_by_id(run.run_id)
    if tick is None or not record or run.parent_run_id or tick < float(os.environ.get(STARTED_VARIABLE, 0)):
        return False
    return bool(abs(record.create_timestamp.timestamp() - tick) <= ON_TIME_SECONDS)


def _day(text: str) -> datetime.date:
    try:
        return datetime.date.fromisoformat(text)
    except ValueError:
        raise dg.Failure(f"as_of {text} is no day. Write a month end as 2024-12-31.") from None


def _preview(key: dg.AssetKey, as_of: datetime.date, outcome: Outcome) -> dg.AssetObservation:
    if outcome.folder:
        words = f"Nothing has changed, so {outcome.folder.name} of {as_of} stands as it was published."
    else:
        words = (
            f"Nothing was published. A release for {as_of} would have {outcome.classes:,} of the classes. To make it,"
            f" call `fundperf publish --as-of {as_of}`, or give that as_of in the launchpad."
        )
    return dg.AssetObservation(key, words, _describe(as_of, outcome))


def _describe(as_of: datetime.date, outcome: Outcome) -> dict[str, Any]:
    said: dict[str, Any] = {"as of": as_of.isoformat(), "is new": outcome.is_new, "dagster/row_count": outcome.classes}
    said |= {"held back": len(outcome.held_back), "figures restated": outcome.restated}
    if folder := outcome.folder:
        said |= {"folder": dg.MetadataValue.path(str(folder)), _IDENTITY: _identity(read_manifest(folder))}
    if held := [vars(each) for each in outcome.held_back[:REASONS_SHOWN]]:
        said["why held back"] = table(held, "share_class", "standard", "rule", "problem", "remedy")
    return said


def unreported_releases(
    instance: dg.DagsterInstance, key: dg.AssetKey, workspace: Workspace
) -> Iterator[dg.AssetMaterialization | dg.AssetObservation]:
    """Yield an event for each release and draft that the instance has no record of, the earliest first."""
    released = (each.asset_materialization for each in instance.fetch_materializations(key, _MOST_EVENTS).records)
    for as_of, outcome in _outcomes(all_releases(workspace), _identities(released)):
        yield dg.AssetMaterialization(key, metadata=_describe(as_of, outcome))
    if drafts := all_drafts(workspace):
        observed = (each.asset_observation for each in instance.fetch_observations(key, _MOST_EVENTS).records)
        for as_of, outcome in _outcomes(drafts, _identities(observed)):
            yield dg.AssetObservation(key, DRAFT, _describe(as_of, outcome))


def _describe_latest(workspace: Workspace) -> dict[str, Any]:
    """Describe published/ as it stands, for a run that has added nothing to it."""
    for as_of, outcome in _outcomes(all_releases(workspace), set())[-1:]:
        return _describe(as_of, outcome) | {"is new": False}
    return {"is new": False, "dagster/row_count": 0, _IDENTITY: "Nothing has been published yet."}


def _outcomes(folders: list[Path], known: set[object]) -> list[tuple[datetime.date, Outcome]]:
    found = []
    for folder in folders:
        # `fundperf verify` and the next `publish` tell of a damaged manifest.
        with suppress(FundperfError):
            manifest = read_manifest(folder)
            if _identity(manifest) not in known and str(folder) not in known:
                made_at = datetime.datetime.fromisoformat(manifest.get("approved_at") or manifest["prepared_at"])
                held = [HeldBack(**each) for each in manifest["held_back"]]
                counts = {"classes": len(manifest["released"]), "restated": manifest["restated"]}
                outcome = Outcome(folder, is_new=clock.now() - made_at < _NEWS, held_back=held, **counts)
                found.append((made_at, manifest["as_of"], outcome))
    return [(datetime.date.fromisoformat(as_of), each) for _, as_of, each in sorted(found, key=lambda row: row[0])]


def _identity(manifest: Mapping[str, Any]) -> str:
    return "{as_of}/{release}, prepared at {prepared_at}".format(**manifest)


def _identities(events: Iterator[dg.AssetMaterialization | dg.AssetObservation | None]) -> set[object]:
    """Return each event's release, or its folder if that is all it names."""
    named = (event.metadata.get(_IDENTITY) or event.metadata.get("folder") for event in events if event)
    return {each.value for each in named if each}
