"""Entering one row of a feed by hand."""

from starlette.exceptions import HTTPException
from starlette.responses import Response

from fundperf_pipeline.desk.cases import read_cases
from fundperf_pipeline.desk.jobs import Job, Result
from fundperf_pipeline.desk.pages.runs import run_after_change
from fundperf_pipeline.desk.rendering import link
from fundperf_pipeline.desk.rows import PREFIX, RowForm, changes, key_of, named, to_deliver, typed_row, version_of
from fundperf_pipeline.desk.turns import overtaken, own_turn
from fundperf_pipeline.desk.visit import Visit
from fundperf_pipeline.errors import UsageError
from fundperf_pipeline.feeds.registry import FEEDS, Feed
from fundperf_pipeline.intake.by_hand import HandedIn, entry_of, hand_in
from fundperf_pipeline.intake.stored_rows import stored_row, versions_of
from fundperf_pipeline.reports.queries import check_filters
from fundperf_pipeline.runs.trial import try_file
from fundperf_pipeline.warehouse.connection import Warehouse


def asked_feed(name: str) -> Feed:
    if name not in FEEDS:
        raise HTTPException(404, "There is no such feed.")
    return FEEDS[name]


def show(visit: Visit) -> Response:
    """Ask for a row's key, and once that is whole, show the row."""
    feed = asked_feed(visit.asked("feed"))
    key = key_of(feed, typed_row(feed, {PREFIX + name: visit.asked(name) for name in feed.key}))
    is_whole = all(key[name] is not None for name in feed.key if feed.columns[name].required)
    versions, revision = [], 0
    if visit.has_warehouse and is_whole:
        with visit.reading() as warehouse:
            versions, revision = versions_of(warehouse, feed, key), warehouse.last_revision()
    form = RowForm("row", feed, key, next((row for row in versions if row["counts"]), None), is_fixed=True)
    return visit.page("entry", form=form, is_whole=is_whole, versions=versions, revision=revision)


def enter(visit: Visit) -> Response:
    feed, typed = asked_feed(visit.asked("feed")), visit.typed
    key = {name: typed.get(PREFIX + name) for name in feed.key}
    finding = typed.get("finding", "")
    back = f"/decisions/{finding}" if finding.isalnum() else link(f"/entries/{feed.name}", **key)

    def save(job: Job) -> Result:
        with own_turn(visit.workspace, job) as warehouse:
            hand_in(warehouse, _entry(warehouse, feed, job))
        return run_after_change(visit, job)

    def try_out(job: Job) -> Result:
        with own_turn(visit.workspace, job) as warehouse:
            entry = _entry(warehouse, feed, job)
        trial = try_file(visit.workspace, entry.path, entry.file, job.progress)
        return {"trial": trial, "entry": entry, "feed": feed}

    if typed.get("action") == "try":
        return visit.start(visit.new_job("What the entry would change", back), try_out)
    return visit.start(visit.new_job(f"Entry in {feed.name}", back), save)


def _entry(warehouse: Warehouse, feed: Feed, job: Job) -> HandedIn:
    row, finding = typed_row(feed, job.typed), job.typed.get("finding")
    if missing := [name for name in feed.key if feed.columns[name].required and row[name] is None]:
        raise UsageError(f"The row lacks its {' and '.join(missing)}.")
    if "share_class" in feed.key and feed.name not in ("share_classes", "texts"):
        [row["share_class"]] = check_filters(warehouse, share_class=row["share_class"])["share_class"]
    cases = read_cases(warehouse).alike(finding) if finding else []
    if finding and not cases:
        raise overtaken(warehouse, job, "This has been decided")
    stored = stored_row(warehouse, feed, key_of(feed, row))
    if version_of(stored) != job.typed.get("version", ""):
        if job.typed.get("is_new"):
            raise UsageError(f"There is a row with this key already ({named(feed, row)}). Correct that one instead.")
        raise overtaken(warehouse, job, "The row has changed")
    differences = changes(feed, row, stored)
    # Sending the stored row again answers a later one that was refused.
    if stored and not differences and not (cases and cases[0].at_intake):
        raise UsageError("No value differs from the stored row.")
    summary = f"{named(feed, row)}: {', '.join(differences) or 'sent again'}"
    return entry_of(feed, [to_deliver(feed, row, stored)], job.folder / "entry", summary, job.typed.get("reason", ""))
