"""Releases and drafts as Dagster's events, whoever made them."""

import datetime
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import dagster as dg

from fundperf_pipeline import clock
from fundperf_pipeline.defs.records import table
from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.publish.gate.rules import HeldBack
from fundperf_pipeline.publish.release import Outcome
from fundperf_pipeline.publish.release.archive import all_drafts, all_releases, read_manifest
from fundperf_pipeline.warehouse.workspace import Workspace

REASONS_SHOWN = 20

# In an event's metadata: what tells a release or a draft from all others, also in a workspace that was moved.
_IDENTITY = "release"
# More than a workspace ever has.
_MOST_EVENTS = 10_000
# An instance that learns of an older release must not have its sensors send that out again.
_NEWS = datetime.timedelta(days=1)


def describe_outcome(as_of: datetime.date, outcome: Outcome) -> dict[str, Any]:
    said: dict[str, Any] = {"as of": as_of.isoformat(), "is new": outcome.is_new, "dagster/row_count": outcome.classes}
    said |= {"held back": len(outcome.held_back), "figures restated": outcome.restated}
    if folder := outcome.folder:
        said |= {"folder": dg.MetadataValue.path(str(folder)), _IDENTITY: _identity(read_manifest(folder))}
    if held := [vars(each) for each in outcome.held_back[:REASONS_SHOWN]]:
        said["why held back"] = table(held, "share_class", "standard", "rule", "problem", "remedy")
    return said


def draft_event(key: dg.AssetKey, as_of: datetime.date, outcome: Outcome) -> dg.AssetObservation:
    return dg.AssetObservation(key, "A draft waits for `fundperf approve`.", describe_outcome(as_of, outcome))


def unreported_releases(
    instance: dg.DagsterInstance, key: dg.AssetKey, workspace: Workspace
) -> Iterator[dg.AssetMaterialization | dg.AssetObservation]:
    """Yield an event for each release and draft that the instance has no record of, the earliest first."""
    released = (each.asset_materialization for each in instance.fetch_materializations(key, _MOST_EVENTS).records)
    for as_of, outcome in _outcomes(all_releases(workspace), _identities(released)):
        yield dg.AssetMaterialization(key, metadata=describe_outcome(as_of, outcome))
    if drafts := all_drafts(workspace):
        observed = (each.asset_observation for each in instance.fetch_observations(key, _MOST_EVENTS).records)
        yield from (draft_event(key, *each) for each in _outcomes(drafts, _identities(observed)))


def describe_latest_release(workspace: Workspace) -> dict[str, Any]:
    """Describe published/ as it stands, for a run that has added nothing to it."""
    for as_of, outcome in _outcomes(all_releases(workspace), set())[-1:]:
        return describe_outcome(as_of, outcome) | {"is new": False}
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
