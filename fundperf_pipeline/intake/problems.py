"""A delivery's refusals and warnings, and the earlier ones that it answers."""

import json
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from fundperf_pipeline.feeds.registry import Feed
from fundperf_pipeline.feeds.rows import Problem
from fundperf_pipeline.intake.staging import Staged, staged_delivery
from fundperf_pipeline.intake.tables import append, key_parts
from fundperf_pipeline.reading.repeats import remedy_for_repeats
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)

# Of a kind that any number of a file's rows can call for, only the latest rows get a warning.
MOST_WARNINGS = 10_000


def _next_numbers(warehouse: Warehouse, first_id: int) -> dict[int, int]:
    return dict(warehouse.run(SQL.next_numbers, delivery_id=first_id).fetchall())


def has_problems(warehouse: Warehouse, feed: Feed) -> bool:
    return bool(warehouse.value(SQL.has_problems, feed=feed.name))


def add_problems(warehouse: Warehouse, feed: Feed, by_delivery: Mapping[int, Sequence[Problem]]) -> None:
    numbers = _next_numbers(warehouse, min(by_delivery)) if any(by_delivery.values()) else {}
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
        for delivery_id, problems in by_delivery.items()
        for number, problem in enumerate(problems, numbers.get(delivery_id, 0))
    ]
    append(warehouse, "problems", rows)


def add_own_problems(staged: Staged, first_id: int) -> None:
    """Store the problems that do not depend on the order of delivery. `first_id` is the first file's delivery."""
    warehouse = staged.warehouse
    own = {number: list(problems) for number, problems in enumerate(staged.problems, first_id)}
    for document in warehouse.column(SQL.unknown_documents, delivery_id=first_id) if staged.documents else ():
        message = f"The file deletes the document {document}, which has not come. It will not count if it does."
        own[first_id].append(Problem("warning", None, "unknown_document", message, document))
    add_problems(warehouse, staged.feed, own)
    if staged.has_duplicates:
        remedy = remedy_for_repeats(staged.feed.name, staged.ignoring)
        add_by_query(staged, staged.fitted(SQL.refuse_conflicts), first_id, remedy=remedy)


def warn_of_disagreements(
    staged: Staged, file_index: int, delivery: Row, newer: Sequence[int], met: Collection[int]
) -> None:
    """Warn where a file overrules one of `newer`, which were saved after it. `met` share keys with it."""
    facts = {name: delivery[name] for name in ("first_day", "last_day")}
    facts |= {"numbers": json.dumps(newer), "met": json.dumps(list(met))}
    for other in staged.warehouse.rows(SQL.newer_files, **facts) if newer else ():
        with staged_delivery(staged.warehouse, other) as theirs:
            add_by_query(
                staged,
                staged.fitted(SQL.disagreements, other=theirs.view),
                delivery["delivery_id"],
                file_index=file_index,
                other_file=other["file"],
                other_id=other["precedence"],
                most=MOST_WARNINGS,
            )


def keep_problems(staged: Staged, delivery_id: int, former_id: int, revision: int) -> None:
    """Carry over to a new reading the warnings of the file's arrival, and the answers that it has had."""
    add_by_query(staged, SQL.keep_warnings, delivery_id, former_id=former_id)
    staged.warehouse.run(SQL.keep_closures, delivery_id=delivery_id, former_id=former_id, revision=revision)


def close_by_rows(staged: Staged, first: Row, former_ids: Sequence[int], names: Row, *, in_turn: bool) -> list[int]:
    """Close the problems that the slice's rows answer. Return for each the delivery that answered it."""
    facts = {name: first[name] for name in ("delivery_id", "written_in", "file", "lineage", "precedence")}
    facts |= {"feed": staged.feed.name, "in_turn": in_turn}
    return staged.warehouse.column(staged.fitted(SQL.close_by_rows), former_ids=list(former_ids), **facts, **names)


def close_by_files(warehouse: Warehouse, feed: Feed, revision: int) -> None:
    if has_problems(warehouse, feed):
        warehouse.run(SQL.close_by_files, feed=feed.name, revision=revision)


def add_by_query(staged: Staged, statement: str, delivery_id: int, **parameters: Any) -> None:
    """Run a statement that inserts problems of a delivery, and numbers them from `$first_number` on."""
    first_number = _next_numbers(staged.warehouse, delivery_id).get(delivery_id, 0)
    staged.warehouse.run(statement, delivery_id=delivery_id, first_number=first_number, **parameters)


def has_questions(warehouse: Warehouse, feed: Feed) -> bool:
    """Say whether the feed has an open question, which a row of a new file could answer."""
    return has_problems(warehouse, feed) and bool(warehouse.value(SQL.has_questions, feed=feed.name))
