"""Entering one row of a feed by hand."""

import datetime

from starlette.exceptions import HTTPException
from starlette.responses import Response

from fundperf_pipeline.desk.cases import read_cases
from fundperf_pipeline.desk.jobs import Job, Result
from fundperf_pipeline.desk.pages.runs import run_after_change
from fundperf_pipeline.desk.rendering import link
from fundperf_pipeline.desk.rows import (
    FORMER,
    RowForm,
    changes,
    described,
    key_of,
    named,
    needed_key,
    to_deliver,
    typed_row,
    version_of,
    withdrawal,
)
from fundperf_pipeline.desk.turns import overtaken, own_turn
from fundperf_pipeline.desk.visit import Visit
from fundperf_pipeline.errors import UsageError
from fundperf_pipeline.feeds.registry import FEEDS, Feed
from fundperf_pipeline.intake.by_hand import HandedIn, entry_of, hand_in
from fundperf_pipeline.intake.stored_rows import rows_near, stored_row, versions_of
from fundperf_pipeline.reports.queries import check_filters
from fundperf_pipeline.runs.trial import try_file
from fundperf_pipeline.warehouse.connection import Row, Warehouse


def asked_feed(name: str) -> Feed:
    if name not in FEEDS:
        raise HTTPException(404, "There is no such feed.")
    return FEEDS[name]


def show(visit: Visit) -> Response:
    """Ask for a row's key, list the rows near it, and once it is whole, show the row."""
    feed = asked_feed(visit.asked("feed"))
    key = key_of(feed, typed_row(feed, visit.request.query_params, ""))
    near, versions, revision = [], [], 0
    if visit.has_warehouse:
        with visit.reading() as warehouse:
            key, revision = _meant(warehouse, feed, key), warehouse.last_revision()
            near, versions = (
                rows_near(warehouse, feed, key, 2 if feed.has_groups else 8),
                versions_of(warehouse, feed, key),
            )
    stored = next((row for row in versions if row["counts"]), None)
    # A series mostly stays in its currency.
    usual = {"currency": near[-1].get("currency")} if near and not stored else {}
    return visit.page(
        "entry",
        form=RowForm("row", feed, key, stored, usual),
        needed=needed_key(feed),
        is_whole=all(key[name] is not None for name in needed_key(feed)),
        versions=versions,
        near=visit.paged(near[::-1], size=20),
        revision=revision,
    )


def _meant(warehouse: Warehouse, feed: Feed, key: Row) -> Row:
    """Lead to a class's first row from a day before it, as a new one there would take the place of all its master data.
    Lead to a pair of currencies the way round that it is delivered."""
    if feed.name == "share_classes":
        for first in rows_near(warehouse, feed, key | {"valid_from": datetime.date.min}, 1):
            if first["valid_from"] and (key["valid_from"] or datetime.date.min) < first["valid_from"]:
                return key_of(feed, first)
    if feed.name == "fx" and not key["date"] and not rows_near(warehouse, feed, key, 1):
        turned = key | {"base": key["quote"], "quote": key["base"]}
        return turned if rows_near(warehouse, feed, turned, 1) else key
    return key


def enter(visit: Visit) -> Response:
    feed, typed = asked_feed(visit.asked("feed")), visit.typed
    key = {name: typed.get(FORMER + name) for name in feed.key}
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
    finding = job.typed.get("finding")
    cases = read_cases(warehouse).alike(finding) if finding else []
    if finding and not cases:
        raise overtaken(warehouse, job, "This has been decided")
    former = key_of(feed, typed_row(feed, job.typed, FORMER))
    stored = stored_row(warehouse, feed, former)
    if version_of(stored) != job.typed.get("version", ""):
        raise overtaken(warehouse, job, "The row has changed")
    if stored and job.typed.get("action") == "withdraw":
        rows, summary = [withdrawal(former)], f"{described(feed, stored)}: withdrawn"
    else:
        row = _checked_row(warehouse, feed, job, former)
        # Sending the stored row again answers a later one that was refused, or that disagrees.
        if not (differences := changes(feed, row, stored)) and stored and not (cases and cases[0].at_intake):
            raise UsageError("No value differs from the stored row.")
        rows = [to_deliver(feed, row, stored)]
        differences += ["still confirmed"] * bool(rows[0].get("confirmed"))
        summary = f"{named(feed, stored or row)}: {', '.join(differences) or 'sent as it is'}"
        if stored and key_of(feed, row) != former:
            rows.append(withdrawal(former))
    return entry_of(feed, rows, job.folder / "entry", summary, job.typed.get("reason", ""))


def _checked_row(warehouse: Warehouse, feed: Feed, job: Job, former: Row) -> Row:
    """Read what was typed. It must be of a known class, and take the place of no row that its form did not show."""
    row = typed_row(feed, job.typed)
    if missing := [name for name in needed_key(feed) if row[name] is None]:
        raise UsageError(f"The row lacks its {' and '.join(missing)}.")
    if "share_class" in feed.key and feed.name not in ("share_classes", "texts"):
        [row["share_class"]] = check_filters(warehouse, share_class=row["share_class"])["share_class"]
    if key_of(feed, row) != former and stored_row(warehouse, feed, row):
        raise UsageError(f"There is a row with this key already ({named(feed, row)}). Correct that one instead.")
    return row
