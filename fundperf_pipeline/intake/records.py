"""What is put on record of files that have been read: their counts, links to other documents and problems."""

from collections.abc import Sequence

from fundperf_pipeline.feeds.rows import READER_VERSION
from fundperf_pipeline.intake.comparison import Tally
from fundperf_pipeline.intake.inbox import WaitingFile, delivery_count
from fundperf_pipeline.intake.problems import add_own_problems
from fundperf_pipeline.intake.staging import Staged
from fundperf_pipeline.intake.tables import append
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)

_COUNTS = ("rows_read", "rows_new", "rows_corrected", "rows_withdrawn", "rows_passed_over", "first_day", "last_day")


def next_delivery(warehouse: Warehouse) -> int:
    return delivery_count(warehouse) + 1


def store_records(
    staged: Staged, files: Sequence[WaitingFile], records: Sequence[Row], tallies: Sequence[Tally], *, in_turn: bool
) -> None:
    """Complete the rows of history.deliveries, and store them. Out of turn, any row may give way to another's."""
    number, documents = records[0]["delivery_id"], staged.documents
    for waiting, record, tally in zip(files, records, tallies, strict=True):
        record |= {name: getattr(tally, name) for name in _COUNTS}
        record |= {
            "feed": staged.feed.name,
            "last_path": waiting.file,
            "sha256": waiting.sha256,
            "reading_rule": waiting.reading_rule,
            "reader": READER_VERSION,
            "refused": staged.refused,
            "merges": staged.merges,
            "document": documents[0].identifier if len(documents) == 1 else None,
        }
        if not in_turn:
            record["rows_passed_over"] = tally.rows_read
        if staged.has_incomplete_rows:
            # They may yet find values to keep, and are not among the rows that were counted.
            record["first_day"], record["last_day"] = staged.run(SQL.all_days).fetchall()[0]
    append(staged.warehouse, "deliveries", records)
    links = [
        {"delivery_id": number, "document": other, "deletes": each.deletes}
        for each in documents
        for other in each.related
    ]
    append(staged.warehouse, "document_links", links)
    add_own_problems(staged, number)
