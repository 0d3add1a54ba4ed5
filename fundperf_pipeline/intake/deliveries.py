"""Taking in a delivery: its bytes, rows, problems and touches are stored in one transaction."""

import logging
from collections.abc import Iterator

from fundperf_pipeline.feeds.registry import FEEDS, Feed
from fundperf_pipeline.feeds.rows import Problem
from fundperf_pipeline.intake.contents import FileChanged, store_content
from fundperf_pipeline.intake.inbox import WaitingFile, delivery_numbered, note_files, record_survey, survey_inbox
from fundperf_pipeline.intake.revocation import record_revocation, record_touches, settle_anew
from fundperf_pipeline.intake.staging import Staged, staged_file
from fundperf_pipeline.intake.tables import append, key_parts
from fundperf_pipeline.warehouse.connection import Row, Warehouse, as_rows
from fundperf_pipeline.warehouse.statements import Statements
from fundperf_pipeline.warehouse.temporary import temporary_table

SQL = Statements(__file__)

log = logging.getLogger(__name__)


def take_in(warehouse: Warehouse, feed: str | None = None) -> Iterator[Row]:
    """Take in the waiting files of one feed, or of all, and yield each one's row of the view `deliveries`."""
    survey = survey_inbox(warehouse)
    record_survey(warehouse, survey)
    for waiting in survey.waiting:
        if feed not in (None, waiting.feed):
            continue
        try:
            delivery_id = deliver(warehouse, waiting)
        except (FileChanged, FileNotFoundError):
            log.warning("inbox/%s changed while it was read. It is left for the next run.", waiting.file)
        else:
            yield delivery_numbered(warehouse, delivery_id)
        warehouse.let_readers_in()


def deliver(warehouse: Warehouse, waiting: WaitingFile) -> int:
    feed, file = FEEDS[waiting.feed], waiting.former_name or waiting.file
    with (
        staged_file(warehouse, feed, waiting.path, file, waiting.reading_rule) as staged,
        temporary_table(warehouse.db, "compared", staged.fitted(SQL.compared)),
    ):
        return _store(warehouse, waiting, file, staged)


def _store(warehouse: Warehouse, waiting: WaitingFile, file: str, staged: Staged) -> int:
    feed = staged.feed
    [(delivery_id, same_bytes, had_problems)] = warehouse.run(
        SQL.next_numbers, sha256=waiting.sha256, feed=feed.name
    ).fetchall()
    readings = warehouse.rows(SQL.readings, delivery_id=waiting.supersedes) if waiting.supersedes else []
    precedence = readings[0]["precedence"] if readings else delivery_id
    # A rule under which the file is refused takes nothing away from what was read before.
    ended = [reading["delivery_id"] for reading in readings if reading["refused"] or not staged.refused]
    [tally] = as_rows(staged.run(SQL.tally))
    undone = tally.pop("rows_overturned")
    if readings:
        # Of a file that is read again, any row may give way to a later delivery's.
        tally["rows_passed_over"] = tally["rows_read"]
    of_delivery = {"feed": feed.name, "delivery_id": delivery_id}
    with warehouse.revision("delivery", f"delivery {delivery_id}, inbox/{file}") as revision:
        for number in ended:
            reason = f"Read again as delivery {delivery_id}, under another rule or name"
            record_revocation(warehouse, number, revision, reason)
        record = of_delivery | {
            "written_in": revision,
            "file": file,
            "sha256": waiting.sha256,
            "size": store_content(warehouse, waiting.path, waiting.sha256),
            "reading_rule": waiting.reading_rule,
            "precedence": precedence,
            "refused": staged.refused,
        }
        append(warehouse, "deliveries", [record | {name: tally[name] for name in tally if not name.endswith("_line")}])
        note_files(warehouse, [waiting.as_known(delivery_id)])
        numbered = _add_problems(warehouse, feed, delivery_id, staged.problems, first_number=0)
        if staged.has_twins:
            numbered += staged.run(SQL.conflicts, first_number=numbered, **of_delivery).fetchall()[0][0]
        closed = 0
        if had_problems and not staged.refused:
            place = {"file": file, "precedence": precedence}
            [(closed,)] = staged.run(SQL.close_problems, **place, **of_delivery).fetchall()
        if ended and not staged.refused:
            warehouse.run(SQL.keep_closures, delivery_id=delivery_id, former_id=ended[0])
            settle_anew(warehouse, staged, ended[0], revision, in_favour_of=delivery_id)
        else:
            remarks = _remarks(delivery_id, tally, same_bytes, undone, closed)
            _add_problems(warehouse, feed, delivery_id, remarks, numbered)
            staged.run(SQL.replace_rows, revision=revision)
            warehouse.set_variable("delivered_columns", [*staged.columns, "deleted"])
            staged.run(SQL.add_rows, revision=revision, delivery_id=delivery_id)
        record_touches(warehouse, feed, revision, delivery_id)
    return int(delivery_id)


def _remarks(delivery_id: int, tally: Row, same_bytes: int | None, undone: int, closed: int) -> list[Problem]:
    remarks = []
    if same_bytes and undone:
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


def _add_problems(
    warehouse: Warehouse, feed: Feed, delivery_id: int, problems: list[Problem], first_number: int
) -> int:
    rows = [
        {
            "delivery_id": delivery_id,
            "number": number,
            "severity": problem.severity,
            "cause": problem.cause,
            "line": problem.line,
            "value": problem.value,
            "message": problem.message,
            "amount": problem.cells.get("amount"),
            "deleted": bool(problem.cells.get("deleted")),
        }
        | key_parts(feed, problem.cells)
        for number, problem in enumerate(problems, first_number)
    ]
    append(warehouse, "problems", rows)
    return len(rows)
