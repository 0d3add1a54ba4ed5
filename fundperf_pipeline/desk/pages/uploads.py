"""Uploading a file: it is tried on a copy first, and reaches the inbox only when its person says so."""

import shutil
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

from starlette.datastructures import UploadFile
from starlette.exceptions import HTTPException
from starlette.responses import Response

from fundperf_pipeline.desk.jobs import Job, Result
from fundperf_pipeline.desk.pages.entries import asked_feed
from fundperf_pipeline.desk.pages.runs import run_after_change
from fundperf_pipeline.desk.rendering import link
from fundperf_pipeline.desk.turns import own_turn
from fundperf_pipeline.desk.visit import Visit
from fundperf_pipeline.errors import UsageError
from fundperf_pipeline.feeds.registry import FEEDS, Feed
from fundperf_pipeline.feeds.rows import FileRefused, Problem
from fundperf_pipeline.hashes import file_sha256
from fundperf_pipeline.intake.by_hand import HandedIn, hand_in, is_entry, upload_path
from fundperf_pipeline.intake.inbox import delivery_numbered
from fundperf_pipeline.phrases import place
from fundperf_pipeline.reading.preview import preview
from fundperf_pipeline.runs.trial import try_file
from fundperf_pipeline.warehouse.connection import Row

_FIRST_ROWS = 8


@dataclass
class Reading:
    """How a file would be read: what was detected, and its first `rows` of `count`."""

    facts: list[str] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    count: int = 0
    problems: list[Problem] = field(default_factory=list)


def show(visit: Visit) -> Response:
    return visit.page("upload", feeds=FEEDS, replaced=_replaced(visit, visit.asked_number("replaces")))


def try_out(visit: Visit) -> Response:
    typed, sent = visit.typed, visit.form.get("file")
    replaced = _replaced(visit, visit.asked_number("replaces"))
    feed = asked_feed(replaced["feed"] if replaced else typed.get("feed", ""))
    job = visit.new_job("What the file would change", link("/upload", replaces=visit.asked("replaces")))
    path, name = job.folder / "upload", ""
    if isinstance(sent, UploadFile):
        name = sent.filename or ""
        with path.open("wb") as copy:
            shutil.copyfileobj(sent.file, copy)

    def work(job: Job) -> Result:
        file = upload_path(feed, name)
        file = replaced["file"] if replaced else file
        upload = HandedIn("upload", path, file, f"inbox/{file}", typed.get("reason", ""))
        if (former := _hash_at(visit, file)) == file_sha256(path):
            raise UsageError(f"inbox/{file} is exactly this file already.")
        reading = _read(visit, upload, feed, name)
        trial = try_file(visit.workspace, path, file, job.progress)
        return {"upload": upload, "former": former, "feed": feed, "reading": reading, "trial": trial}

    return visit.start(job, work)


def take_in(visit: Visit) -> Response:
    if not (tried := visit.own_job(visit.asked("job"))) or "upload" not in tried.result:
        raise HTTPException(404, "The file is no longer kept. Upload it again.")
    upload, former = tried.result["upload"], tried.result["former"]

    def work(job: Job) -> Result:
        with own_turn(visit.workspace, job) as warehouse:
            if _hash_at(visit, upload.file) != former or not upload.path.exists():
                raise UsageError(f"inbox/{upload.file} has changed since this trial. Upload your file again.")
            hand_in(warehouse, upload)
        return run_after_change(visit, job)

    return visit.start(visit.new_job(f"Taking in {upload.file}", f"/jobs/{tried.name}"), work)


def _replaced(visit: Visit, number: int) -> Row | None:
    if not number:
        return None
    with visit.reading() as warehouse:
        delivery = delivery_numbered(warehouse, number)
    if is_entry(delivery["file"]):
        raise UsageError("An entry has no new version. Correct its row, or revoke it.")
    return delivery


def _hash_at(visit: Visit, file: str) -> str | None:
    target: Path = visit.workspace.inbox / file
    return file_sha256(target) if target.exists() else None


def _read(visit: Visit, upload: HandedIn, feed: Feed, name: str) -> Reading:
    reading, rule = Reading(), visit.workspace.settings.rule_for(upload.file)
    try:
        with preview(upload.path, upload.file, feed, rule, reading.facts.append) as read:
            reading.rows, reading.count = list(islice(read.rows(), _FIRST_ROWS)), read.count
            reading.problems = read.problems
    except FileRefused as refusal:
        raise UsageError(f"{place(name, refusal.line)} cannot be read as {feed.name}. {refusal}") from None
    return reading
