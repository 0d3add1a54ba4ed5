"""Comparing the rows that were stored with those that the delivered bytes give now."""

from dataclasses import dataclass

from fundperf_pipeline.feeds.registry import FEEDS, Feed
from fundperf_pipeline.feeds.rows import READER_VERSION
from fundperf_pipeline.intake.tables import fitted
from fundperf_pipeline.phrases import place
from fundperf_pipeline.publish.verification.evidence import Evidence
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)


@dataclass(frozen=True)
class RowDifference:
    """Of one series. It `has_other_reader` if an earlier reader took the file in. It `reaches` these classes."""

    text: str
    has_other_reader: bool
    reaches: list[str]


def compare_rows(warehouse: Warehouse, evidence: Evidence) -> list[RowDifference]:
    """Return the differences of a warehouse that has taken in the deliveries anew."""
    by_number = {delivery["delivery_id"]: delivery for delivery in evidence.deliveries}
    others = [each["delivery_id"] for each in evidence.deliveries if each["reader"] != READER_VERSION]
    found = []
    for feed in FEEDS.values():
        terms = {"file": str(evidence.rows_of(feed.name)), "numbers": list(by_number), "by_others": others}
        for row in warehouse.rows(fitted(feed, SQL.differences), **terms):
            readers = warehouse.column(SQL.readers, feed=feed.name, series=row["series"])
            text = _describe(feed, row, by_number.get(row["delivery_id"]))
            found.append(RowDifference(text, row["has_other_reader"], readers))
    return found


def refused_rows(warehouse: Warehouse) -> list[Row]:
    """Return the open refusals. They withhold figures, and so are inputs as much as rows are."""
    return warehouse.rows(SQL.refused_rows)


def _describe(feed: Feed, row: Row, delivery: Row | None) -> str:
    stored, read = row["stored_row"], row["read_row"]
    what = " ".join(str(cell) for name in feed.key if (cell := (stored or read)[name]))
    if stored and read:
        changed = [name for name in feed.columns if name != "issued_at" and stored[name] != read[name]]
        then, now = (", ".join(f"{name} {_shown(cells[name])}" for name in changed) for cells in (stored, read))
        how = f"was stored with {then}, and is now read with {now}"
    else:
        how = "was stored, and is not read now" if stored else "is read now, and was not stored"
    where = place(f"inbox/{delivery['file']}", (stored or read)["line"]) if delivery else "No delivery in force"
    by = " An earlier version's reader took the file in." if row["has_other_reader"] else ""
    more = f" {row['cases'] - 1:,} more of {row['series']} differ." if row["cases"] > 1 else ""
    return f"{where}: the {feed.name} row {what} {how}.{by}{more}"


def _shown(cell: object) -> str:
    return "empty" if cell is None else str(cell)
