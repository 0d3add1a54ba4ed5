"""Preparing a release, reading it, and approving it."""

import datetime
import mimetypes
import re
from pathlib import Path

from starlette.exceptions import HTTPException
from starlette.responses import FileResponse, Response

from fundperf_pipeline import clock
from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.desk.cases import recall_cases
from fundperf_pipeline.desk.evidence import class_names
from fundperf_pipeline.desk.jobs import Job, Result
from fundperf_pipeline.desk.review import review_of
from fundperf_pipeline.desk.visit import Visit
from fundperf_pipeline.errors import UsageError
from fundperf_pipeline.hashes import file_sha256
from fundperf_pipeline.publish.documents.factsheet import FACTSHEETS
from fundperf_pipeline.publish.release import archive, publishing
from fundperf_pipeline.publish.release.attention import tell_of_outcome
from fundperf_pipeline.reports.queries import parse_day
from fundperf_pipeline.warehouse.actions import record_action
from fundperf_pipeline.warehouse.locks import run_lock

DRAFT = "draft"
_POLICY = (
    "default-src 'none'; style-src 'self' 'unsafe-inline'; font-src 'self'; img-src 'self' data:; form-action 'none'"
)


def show_all(visit: Visit) -> Response:
    folders = visit.paged([*archive.all_releases(visit.workspace), *archive.all_drafts(visit.workspace)][::-1], size=12)
    rows = [(_address(folder), archive.read_manifest(folder)) for folder in folders.rows]
    return visit.page("releases", folders=folders, rows=rows)


def show(visit: Visit) -> Response:
    folder = _folder(visit)
    # The hash comes first: if the draft is replaced meanwhile, what is shown is not what would be approved.
    seen, manifest = file_sha256(folder / archive.MANIFEST), archive.read_manifest(folder)
    is_draft = visit.asked("release") == DRAFT
    with visit.reading() as warehouse:
        review = review_of(warehouse, folder, manifest, is_draft=is_draft)
        names, cases = class_names(warehouse), recall_cases(visit).each
    return visit.page(
        "release",
        address=_address(folder),
        as_of=parse_day(manifest["as_of"]),
        manifest=manifest,
        review=review,
        names=names,
        cases=cases,
        seen=seen,
        is_draft=is_draft,
        is_own=is_draft and publishing.is_own_draft(visit.workspace, manifest, visit.user),
    )


def send_file(visit: Visit) -> Response:
    """Send a file that the manifest lists. No script runs in a factsheet, which may come from a company's template."""
    folder, name = _folder(visit), visit.asked("file")
    path, is_listed = folder / name, name == archive.MANIFEST or name in archive.read_manifest(folder)["files"]
    if not (is_listed and path.resolve().is_relative_to(folder.resolve()) and path.is_file()):
        raise HTTPException(404, "The release has no such file.")
    scripts = "; script-src 'unsafe-inline'" if path.suffix == ".html" and FACTSHEETS not in Path(name).parts else ""
    policy = "frame-ancestors 'none'" + ("" if path.suffix == ".pdf" else f"; {_POLICY}{scripts}")
    kind = mimetypes.guess_type(name)[0] or "application/octet-stream"
    return FileResponse(path, headers={"Content-Security-Policy": policy}, media_type=kind)


def prepare(visit: Visit) -> Response:
    as_of, workspace = parse_day(visit.asked("month")), visit.workspace

    def work(job: Job) -> Result:
        outcome = publishing.publish(workspace, as_of, clock.today(), job.progress, redate=True, as_draft=True)
        if outcome.is_new:
            with open_warehouse(workspace, write=True) as warehouse:
                record_action(warehouse, DRAFT, f"draft of {as_of}, with {outcome.classes:,} of the classes")
        tell_of_outcome(workspace, as_of, outcome)
        address = outcome.folder and _address(outcome.folder)
        return {"leads_to": address} if outcome.is_draft else {"outcome": outcome, "standing": address}

    return visit.start(visit.new_job(f"Preparing the release of {as_of:%B %Y}", f"/?month={as_of}"), work)


def approve(visit: Visit) -> Response:
    as_of, workspace = parse_day(visit.asked("month")), visit.workspace
    manifest = archive.draft_folder(workspace, as_of) / archive.MANIFEST

    def work(job: Job) -> Result:
        with run_lock(workspace):
            if not manifest.is_file():
                job.back = "/releases"
                raise UsageError("The draft is gone: it has been approved or replaced since you opened the page.")
            if file_sha256(manifest) != job.typed.get("seen"):
                raise UsageError("Another draft has been prepared since you opened the page. This is the new one.")
            outcome = publishing.approve(workspace, as_of, clock.today(), job.progress)
        tell_of_outcome(workspace, as_of, outcome)
        return {"leads_to": outcome.folder and _address(outcome.folder)}

    return visit.start(visit.new_job(f"Releasing {as_of:%B %Y}", f"/releases/{as_of}/{DRAFT}"), work)


def _folder(visit: Visit) -> Path:
    as_of: datetime.date = parse_day(visit.asked("month"))
    folders = {folder.name: folder for folder in archive.releases_of(visit.workspace, as_of)}
    folder = (folders | {DRAFT: archive.draft_folder(visit.workspace, as_of)}).get(visit.asked("release"))
    if not (folder and folder.is_dir()):
        raise HTTPException(404, "There is no such release or draft. A draft ends when it is approved.")
    return folder


def _address(folder: Path) -> str:
    is_release = re.fullmatch(r"r\d+", folder.name)
    return f"/releases/{folder.parent.name}/{folder.name}" if is_release else f"/releases/{folder.name}/{DRAFT}"
