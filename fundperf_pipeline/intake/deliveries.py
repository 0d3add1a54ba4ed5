"""Taking in a delivery: its bytes, rows, problems and touches are stored in one transaction."""

import datetime
import logging
from collections.abc import Iterator, Sequence
from itertools import groupby

from fundperf_pipeline.feeds.models.rules import DELIVERY_DAY
from fundperf_pipeline.feeds.names import FEED_NAMES
from fundperf_pipeline.feeds.registry import FEEDS
from fundperf_pipeline.feeds.rows import AS_FIRST_RELEASE, Problem
from fundperf_pipeline.intake import problems
from fundperf_pipeline.intake.contents import FileChanged, continues, store_content
from fundperf_pipeline.intake.inbox import WaitingFile, delivery_numbered, note_files, record_survey, survey_inbox
from fundperf_pipeline.intake.left_rows import review_left_rows
from fundperf_pipeline.intake.records import compared, next_delivery, store_record
from fundperf_pipeline.intake.rereading import read_again
from fundperf_pipeline.intake.revocation import apply_out_of_turn
from fundperf_pipeline.intake.settling import settle_dropped_rows
from fundperf_pipeline.intake.staging import Staged, staged_file
from fundperf_pipeline.intake.touches import record_touches
from fundperf_pipeline.settings.files import FileRule
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)

log = logging.getLogger(__name__)


def take_in(warehouse: Warehouse, feed: str | None = None) -> Iterator[Row]:
    """Take in the waiting files of one feed, or of all, and yield each one's row of the view `deliveries`."""
    survey = survey_inbox(warehouse)
    record_survey(warehouse, survey)
    if feed is None and survey.awaiting:
        for name in sorted(survey.changed_feeds, key=FEED_NAMES.index):
            yield from take_in(warehouse, name)
        return
    for name, group in groupby(survey.waiting, lambda waiting: waiting.feed):
        if feed not in (None, name):
            continue
        files = list(group)
        for number in read_again(warehouse, [waiting for waiting in files if waiting.supersedes]):
            yield delivery_numbered(warehouse, number)
        saved: dict[int, int] = {}
        for waiting in (waiting for waiting in files if not waiting.supersedes):
            try:
                number = deliver(warehouse, waiting, [other for other in saved if saved[other] > waiting.modified])
            except (FileChanged, FileNotFoundError):
                log.warning("inbox/%s changed while it was read. It is left for the next run.", waiting.file)
            else:
                saved[number] = waiting.modified
                yield delivery_numbered(warehouse, number)


def deliver(warehouse: Warehouse, waiting: WaitingFile, newer: Sequence[int] = ()) -> int:
    """Apply a new file after all others. `newer` are the deliveries of this run whose files were saved after it."""
    feed, path, rule = FEEDS[waiting.feed], waiting.path, FileRule.model_validate_json(waiting.reading_rule)
    assert path, "only a file that is read again may have left the inbox"
    number = next_delivery(warehouse)
    lineage = waiting.lineage or warehouse.value(SQL.lineage_at, file=waiting.file) or number
    versions = [] if AS_FIRST_RELEASE.get() else warehouse.rows(SQL.last_version, lineage=lineage)
    completes = next((last["precedence"] for last in versions if continues(path, last["size"], last["sha256"])), None)
    same_bytes = None if completes else warehouse.value(SQL.same_bytes, sha256=waiting.sha256, feed=feed.name)
    with (
        staged_file(warehouse, feed, path, waiting.file, waiting.reading_rule) as staged,
        compared(staged) as tally,
        warehouse.revision("delivery", f"delivery {number}, inbox/{waiting.file}") as revision,
    ):
        is_linked = any(
            document.related or warehouse.value(SQL.is_linked, document=document.identifier)
            for document in staged.documents
        )
        record = {
            "delivery_id": number,
            "written_in": revision,
            "file": waiting.file,
            "size": store_content(warehouse, path, waiting.sha256),
            "precedence": number,
            "lineage": lineage,
            "completes": completes,
            "read_on": DELIVERY_DAY.get() or datetime.date.today(),
        }
        record = store_record(staged, waiting, record, tally, in_turn=not is_linked)
        note_files(warehouse, [waiting.as_known(number)])
        closed = problems.close_by_rows(staged, record)
        problems.add_problems(warehouse, feed, number, _remarks(number, tally, same_bytes, closed, is_linked))
        if tally["rows_corrected"] and rule.merge is None:
            problems.warn_of_erased_values(staged, number)
        if is_linked:
            apply_out_of_turn(warehouse, [number], revision)
            return number
        if newer and (tally["rows_overturned"] or closed):
            problems.warn_of_disagreements(staged, record, newer, has_answered=bool(closed))
        _store_rows(staged, number, revision, drops=bool(versions and (rule.snapshot or completes)))
        problems.close_by_files(warehouse, feed, revision)
        review_left_rows(warehouse, feed, revision, [number], staged)
        record_touches(warehouse, feed, revision, [number])
    return number


def _store_rows(staged: Staged, number: int, revision: int, *, drops: bool) -> None:
    staged.run(SQL.replace_rows, revision=revision)
    staged.warehouse.set_variable("delivered_columns", [*staged.columns, "deleted"])
    staged.run(SQL.add_rows, revision=revision, delivery_id=number)
    if drops:
        settle_dropped_rows(staged.warehouse, staged, number, revision)
        staged.run(SQL.count_dropped_rows, revision=revision, delivery_id=number)


def _remarks(delivery_id: int, tally: Row, same_bytes: int | None, closed: int, is_linked: bool) -> list[Problem]:
    remarks: list[Problem] = []
    if is_linked:
        # Its links decide, and not the order of arrival.
        return remarks
    if same_bytes and (undone := tally["rows_overturned"]):
        message = (
            f"This file has the same bytes as delivery {same_bytes}, and undoes later corrections of {undone:,} of its"
            f" rows. If that is not meant, run `fundperf deliveries revoke {delivery_id}`."
        )
        remarks.append(Problem("warning", None, "correction_undone", message))
    if line := tally["first_outdated_line"]:
        message = "This row, and any like it, was issued before the one that we have, so it is passed over."
        remarks.append(Problem("warning", line, "outdated_rows", message))
    if (line := tally["idle_withdrawal_line"]) and not closed:
        message = "This row withdraws one that was never delivered. Check its key."
        remarks.append(Problem("warning", line, "idle_withdrawal", message))
    return remarks
