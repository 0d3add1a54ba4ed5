"""What is put on record of a file that has been read: its counts, its links to other documents and its problems."""

from collections.abc import Iterator
from contextlib import contextmanager

from fundperf_pipeline.feeds.rows import AS_FIRST_RELEASE
from fundperf_pipeline.intake.inbox import WaitingFile, delivery_count
from fundperf_pipeline.intake.problems import add_own_problems
from fundperf_pipeline.intake.staging import Staged
from fundperf_pipeline.intake.tables import append
from fundperf_pipeline.warehouse.connection import Row, Warehouse, as_rows
from fundperf_pipeline.warehouse.statements import Statements
from fundperf_pipeline.warehouse.temporary import temporary_table

SQL = Statements(__file__)

_COUNTS = ("rows_read", "rows_new", "rows_corrected", "rows_withdrawn", "rows_passed_over", "first_day", "last_day")


def next_delivery(warehouse: Warehouse) -> int:
    return delivery_count(warehouse) + 1


@contextmanager
def compared(staged: Staged) -> Iterator[Row]:
    """Inside, the table `compared` sets the rows against the stored ones. Yields their tally."""
    staged.keep_stored_values()
    with temporary_table(staged.warehouse.db, "compared", staged.fitted(SQL.compared)):
        yield as_rows(staged.run(SQL.tally))[0]


def store_record(staged: Staged, waiting: WaitingFile, record: Row, tally: Row, *, in_turn: bool) -> Row:
    """Complete the row of history.deliveries, and store it. Out of turn, any row may give way to another delivery's."""
    number, documents = record["delivery_id"], staged.documents
    record = record | {name: tally[name] for name in _COUNTS}
    record |= {
        "feed": staged.feed.name,
        "last_path": waiting.file,
        "sha256": waiting.sha256,
        "reading_rule": waiting.reading_rule,
        "reader": 1 if AS_FIRST_RELEASE.get() else 2,
        "refused": staged.refused,
        "merges": staged.merges,
        "document": documents[0].identifier if len(documents) == 1 else None,
    }
    if not in_turn:
        record["rows_passed_over"] = tally["rows_read"]
    if staged.has_incomplete_rows:
        # They may yet find values to keep, and are not among the rows that were counted.
        record["first_day"], record["last_day"] = staged.run(SQL.all_days).fetchall()[0]
    append(staged.warehouse, "deliveries", [record])
    links = [
        {"delivery_id": number, "document": other, "deletes": each.deletes}
        for each in documents
        for other in each.related
    ]
    append(staged.warehouse, "document_links", links)
    add_own_problems(staged, number)
    return record
