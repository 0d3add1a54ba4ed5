"""What is put on record of files that have been read: their counts, links to other documents, ISINs and problems."""

from collections.abc import Sequence

from fundperf_pipeline.feeds.rows import READER_VERSION
from fundperf_pipeline.intake.comparison import Tally
from fundperf_pipeline.intake.inbox import WaitingFile, delivery_count
from fundperf_pipeline.intake.problems import add_own_problems
from fundperf_pipeline.intake.staging import Staged
from fundperf_pipeline.intake.tables import append
from fundperf_pipeline.warehouse.connection import Row, Warehouse

_COUNTS = [f"rows_{what}" for what in ("read", "new", "corrected", "withdrawn", "passed_over", "unchanged")]


def next_delivery(warehouse: Warehouse) -> int:
    return delivery_count(warehouse) + 1


def store_records(
    staged: Staged, files: Sequence[WaitingFile], records: Sequence[Row], tallies: Sequence[Tally], *, in_turn: bool
) -> None:
    """Complete the rows of history.deliveries, and store them. Out of turn, any row may give way to another's."""
    number, documents = records[0]["delivery_id"], staged.documents
    for waiting, record, tally in zip(files, records, tallies, strict=True):
        record |= {name: getattr(tally, name) for name in (*_COUNTS, "first_day", "last_day")}
        record |= {
            "feed": staged.feed.name,
            "last_path": waiting.file,
            "sha256": waiting.sha256,
            "reading_rule": waiting.reading_rule,
            "reader": READER_VERSION,
            "refused": staged.refused,
            "merges": staged.merges,
            "lacks": staged.lacks,
            "document": documents[0].identifier if len(documents) == 1 else None,
        }
        if not in_turn:
            record["rows_passed_over"] = tally.rows_read
    append(staged.warehouse, "deliveries", records)
    links = [
        {"delivery_id": number, "document": other, "deletes": each.deletes}
        for each in documents
        for other in each.related
    ]
    append(staged.warehouse, "document_links", links)
    isins = [
        {"delivery_id": delivery_id, "isin": isin, "share_class": share_class}
        for delivery_id, met in enumerate(staged.isins, number)
        for isin, share_class in met.items()
    ]
    append(staged.warehouse, "delivered_isins", isins)
    add_own_problems(staged, number)
