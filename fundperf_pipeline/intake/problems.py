"""A delivery's refusals and warnings, and the earlier ones that it answers."""

from collections.abc import Sequence
from typing import Any

from fundperf_pipeline.feeds.models.rules import MONTH_ONLY
from fundperf_pipeline.feeds.registry import Feed
from fundperf_pipeline.feeds.rows import Problem
from fundperf_pipeline.intake.staging import Staged, staged_delivery
from fundperf_pipeline.intake.tables import append, key_parts, run_for
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)

# These say something about a row as it was sent, so a correction rightly goes without them.
_OF_THE_SENDING = ("deleted", "issued_at", "confirmed", MONTH_ONLY)


def next_number(warehouse: Warehouse, delivery_id: int) -> int:
    return int(warehouse.value(SQL.next_number, delivery_id=delivery_id))


def add_problems(warehouse: Warehouse, feed: Feed, delivery_id: int, problems: Sequence[Problem]) -> None:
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
        for number, problem in enumerate(problems, next_number(warehouse, delivery_id) if problems else 0)
    ]
    append(warehouse, "problems", rows)


def add_own_problems(staged: Staged, delivery_id: int) -> None:
    """Those that the file has however it arrives."""
    warehouse, problems = staged.warehouse, list(staged.problems)
    for document in warehouse.column(SQL.unknown_documents, delivery_id=delivery_id) if staged.documents else ():
        message = f"The file deletes the document {document}, which has not come. It will not count if it does."
        problems.append(Problem("warning", None, "unknown_document", message, document))
    add_problems(warehouse, staged.feed, delivery_id, problems)
    if staged.has_twins:
        _add(staged, staged.fitted(SQL.conflicts), delivery_id, feed=staged.feed.name)
    if staged.has_incomplete_rows:
        _add(staged, staged.fitted(SQL.incomplete_rows), delivery_id)


def warn_of_erased_values(staged: Staged, delivery_id: int) -> None:
    lacking = [name for name in staged.feed.columns if name not in (*staged.columns, *_OF_THE_SENDING)]
    if lacking:
        _add(staged, staged.fitted(SQL.erased_values), delivery_id, lacking=lacking)


def warn_of_disagreements(staged: Staged, delivery: Row, newer: Sequence[int], *, has_answered: bool) -> None:
    """`newer` are the deliveries of this run whose files were saved after this one."""
    days = {name: delivery[name] for name in ("first_day", "last_day")}
    for other in staged.warehouse.rows(SQL.newer_files, numbers=list(newer), has_answered=has_answered, **days):
        with staged_delivery(staged.warehouse, other) as theirs:
            statement = staged.fitted(SQL.disagreements, other=theirs.view)
            _add(staged, statement, delivery["delivery_id"], other_file=other["file"], other_id=other["precedence"])


def keep_problems(staged: Staged, delivery_id: int, former_id: int, revision: int, *, erases: bool) -> None:
    """A file that is read again keeps the warnings of its arrival, and the answers that it has had."""
    _add(staged, SQL.keep_warnings, delivery_id, former_id=former_id, erases=erases)
    staged.warehouse.run(SQL.keep_closures, delivery_id=delivery_id, former_id=former_id, revision=revision)


def close_by_rows(staged: Staged, delivery: Row, former_ids: Sequence[int] = ()) -> int:
    """`former_ids` are the earlier readings of the same file. Returns the number of problems answered."""
    if staged.refused or not staged.warehouse.value(SQL.has_problems, feed=staged.feed.name):
        return 0
    facts = {name: delivery[name] for name in ("delivery_id", "feed", "file", "lineage", "precedence")}
    columns = [] if staged.merges else staged.columns
    closing = staged.run(
        SQL.close_by_rows, revision=delivery["written_in"], former_ids=list(former_ids), columns=columns, **facts
    )
    return int(closing.fetchall()[0][0])


def close_by_files(warehouse: Warehouse, feed: Feed, revision: int) -> None:
    if warehouse.value(SQL.has_problems, feed=feed.name):
        warehouse.run(SQL.close_by_files, feed=feed.name, revision=revision)


def close_by_stored_rows(warehouse: Warehouse, feed: Feed, revision: int) -> None:
    if warehouse.value(SQL.has_problems, feed=feed.name):
        run_for(warehouse, feed, SQL.close_by_stored_rows, feed=feed.name, revision=revision)


def _add(staged: Staged, statement: str, delivery_id: int, **parameters: Any) -> None:
    first_number = next_number(staged.warehouse, delivery_id)
    staged.warehouse.run(statement, delivery_id=delivery_id, first_number=first_number, **parameters)
