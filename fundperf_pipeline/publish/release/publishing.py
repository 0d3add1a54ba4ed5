"""Publishing a month end. A release appears whole or not at all, and never changes."""

import datetime
from dataclasses import dataclass, field, replace
from importlib.metadata import version
from pathlib import Path

from fundperf_pipeline import clock
from fundperf_pipeline.calculation.compute import Progress, quietly
from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.calculation.ledger import record_settings
from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.publish.content import Manifest, ReleaseContent
from fundperf_pipeline.publish.gate.queries import confirm_queries
from fundperf_pipeline.publish.gate.rules import HeldBack, LeftOut, check_dates, lapsed
from fundperf_pipeline.publish.release import archive
from fundperf_pipeline.publish.release.cautions import cautions
from fundperf_pipeline.publish.release.gathering import gather
from fundperf_pipeline.publish.release.standing import standing_release
from fundperf_pipeline.standards.publication import label_of, publication_of
from fundperf_pipeline.warehouse.locks import current_user, run_lock
from fundperf_pipeline.warehouse.workspace import Workspace


@dataclass(frozen=True)
class Outcome:
    """`folder` is None where nothing can go out. Unless it `is_new`, it is the one that already says it all."""

    folder: Path | None
    is_new: bool = False
    is_draft: bool = False
    held_back: list[HeldBack] = field(default_factory=list)
    left_out: list[LeftOut] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    classes: int = 0
    restated: int = 0
    draft_date: datetime.date | None = None


def publish(
    workspace: Workspace,
    as_of: datetime.date,
    on: datetime.date,
    progress: Progress = quietly,
    *,
    redate: bool = False,
    is_daily: bool = False,
    as_draft: bool = False,
) -> Outcome:
    """Release the figures of a month end, dated `on`. With `four_eyes` or `as_draft`, prepare a draft instead.

    A draft that still holds keeps its date unless `redate`, so the daily run leaves it to its reader. That run,
    `is_daily`, asks for the queries' whole results only when it has something to write.
    """
    from fundperf_pipeline.publish.release.public import update_public

    check_dates(as_of, on)
    with run_lock(workspace):
        # A kill may have come between the last release and public/.
        behind = update_public(workspace)
        if not is_daily:
            confirm_queries(workspace, as_of, progress)
        content, warnings = current_content(workspace, as_of, on, progress)
        verdict, draft = content.verdict, archive.draft_folder(workspace, as_of)
        outcome = Outcome(
            None, False, False, verdict.held_back, verdict.left_out, warnings + behind, len(content.profiles)
        )
        if standing := standing_release(workspace, content):
            archive.discard(draft)
            return replace(outcome, folder=standing)
        if not content.profiles and not content.corrects_its_month:
            return outcome
        as_draft = as_draft or content.settings.four_eyes
        if as_draft and _is_prepared(workspace, content):
            dated = datetime.date.fromisoformat(archive.read_manifest(draft)["published_on"])
            if dated == on or not redate:
                return replace(outcome, folder=draft, is_draft=True, restated=len(content.restated), draft_date=dated)
        if is_daily and any(source.query for source in workspace.settings.sources):
            return publish(workspace, as_of, on, progress, redate=redate, as_draft=as_draft)
        folder = _write(workspace, content, warnings, progress, is_draft=as_draft)
        outcome = replace(outcome, folder=folder, is_new=True, restated=len(content.restated))
        if folder == draft:
            return replace(outcome, is_draft=True, draft_date=on)
        return replace(outcome, warnings=warnings + update_public(workspace))


def dry_run(workspace: Workspace, as_of: datetime.date, on: datetime.date, progress: Progress = quietly) -> Outcome:
    """Say what `publish` would release. It writes no file, so `folder` is only ever the release that stands."""
    check_dates(as_of, on)
    with run_lock(workspace):
        content, warnings = current_content(workspace, as_of, on, progress)
        verdict, counts = content.verdict, (len(content.profiles), len(content.restated))
        standing = standing_release(workspace, content)
        return Outcome(standing, False, False, verdict.held_back, verdict.left_out, warnings, *counts)


def approve(workspace: Workspace, as_of: datetime.date, today: datetime.date, progress: Progress = quietly) -> Outcome:
    """Release the draft, if it still says what `publish` would say now.

    A draft says on each page that it is one, so the release is written anew from the same content.
    """
    from fundperf_pipeline.publish.release.public import update_public

    with run_lock(workspace):
        update_public(workspace)
        draft, again = archive.draft_folder(workspace, as_of), f"`fundperf publish --as-of {as_of}`"
        if not draft.is_dir():
            raise FundperfError(f"There is no draft for {as_of}. With four_eyes under [publish], {again} prepares one.")
        manifest = archive.read_manifest(draft)
        if is_own_draft(workspace, manifest, current_user()):
            raise FundperfError(f"{current_user()} prepared this draft, so another user must approve it.")
        on = datetime.date.fromisoformat(manifest["published_on"])
        confirm_queries(workspace, as_of, progress)
        content, warnings = current_content(workspace, as_of, on, progress)
        if altered := archive.altered_files(draft, manifest):
            raise FundperfError(f"The draft is void: {altered[0]} Prepare a new one with {again}.")
        if not _is_prepared(workspace, content):
            raise FundperfError(
                f"The draft is void: data or settings have changed since it was prepared, or fundperf has. Call"
                f" `fundperf run`, and prepare a new one with {again}."
            )
        # A draft that was dated back on purpose keeps its date. Any other goes out today at the earliest.
        is_backdated = on < datetime.date.fromisoformat(manifest["prepared_on"])
        for name in () if is_backdated else sorted({name for _, name in content.verdict.passed}):
            if lapse := lapsed(content.standards[name], as_of, today):
                rule = publication_of(content.standards[name]).rules[lapse[0]]
                raise FundperfError(f"The draft is void: by now its figures are too old for {label_of(name)} ({rule}).")
        now = clock.now().isoformat(timespec="seconds")
        approval = {key: value for key, value in manifest.items() if key.startswith("prepared_")}
        approval |= {"approved_by": current_user(), "approved_at": now}
        folder, verdict = _write(workspace, content, warnings, progress, approval), content.verdict
        warnings += update_public(workspace)
        counts = len(content.profiles), manifest["restated"]
        return Outcome(folder, True, False, verdict.held_back, verdict.left_out, warnings, *counts)


def is_own_draft(workspace: Workspace, manifest: Manifest, user: str) -> bool:
    """Say whether `four_eyes`, as it is or as it was for the draft, keeps this user from approving it."""
    needs_another = workspace.settings.publish.four_eyes or manifest["settings"]["publish"]["four_eyes"]
    return bool(needs_another and manifest["prepared_by"].casefold() == user.casefold())


def _write(
    workspace: Workspace,
    content: ReleaseContent,
    warnings: list[str],
    progress: Progress,
    approval: Manifest | None = None,
    *,
    is_draft: bool = False,
) -> Path:
    """Write the month's next release, or its draft. Return the folder."""
    from fundperf_pipeline.publish.release.writing import write_release

    draft = archive.draft_folder(workspace, content.as_of)
    # Beside its target, as a rename cannot cross file systems.
    partial = (draft.parent if is_draft else workspace.published) / archive.PARTIAL
    workspace.make_folder(partial.parent)
    partial.mkdir()
    try:
        manifest = write_release(workspace, content, warnings, partial, progress, approval, is_draft=is_draft)
        released = None if is_draft else archive.let_out(workspace, partial, manifest)
        archive.discard(draft)
        return released or partial.rename(draft)
    finally:
        archive.clear_unfinished(workspace)


def current_content(
    workspace: Workspace, as_of: datetime.date, on: datetime.date, progress: Progress, only: str | None = None
) -> tuple[ReleaseContent, list[str]]:
    if not workspace.warehouse.is_file():
        raise FundperfError(f"{workspace.root} has no figures yet. Put files in its inbox, and call `fundperf run`.")
    archive.clear_unfinished(workspace)
    # Recording changed settings makes stale exactly the figures that rest on them.
    with open_warehouse(workspace, write=True) as warehouse:
        record_settings(warehouse)
    with open_warehouse(workspace) as warehouse:
        content = gather(warehouse, as_of, on, progress, only)
        return content, cautions(warehouse, content)


def _is_prepared(workspace: Workspace, content: ReleaseContent) -> bool:
    draft = archive.draft_folder(workspace, content.as_of)
    try:
        manifest = archive.read_manifest(draft)
    except FundperfError:
        return False
    return (
        manifest["version"] == version("fundperf")
        and manifest["fingerprint"] == content.fingerprint
        and manifest["notice_fingerprint"] == content.notice_fingerprint
        and manifest["release"] == archive.next_release(workspace, content.as_of).name
        and not archive.altered_files(draft, manifest)
    )
