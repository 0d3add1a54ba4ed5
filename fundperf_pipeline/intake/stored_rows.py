"""Looking up a feed's rows by their key, or by a finding about one."""

from fundperf_pipeline.feeds.registry import FEEDS, Feed
from fundperf_pipeline.findings.finding import Finding
from fundperf_pipeline.intake.inbox import delivery_numbered, reading_day
from fundperf_pipeline.intake.staging import reading_on, stored_copy
from fundperf_pipeline.intake.tables import fitted, key_parts
from fundperf_pipeline.reading.excerpt import rows_of_line
from fundperf_pipeline.settings.files import FileRule
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)


def versions_of(warehouse: Warehouse, feed: Feed, key: Row) -> list[Row]:
    """List the rows that a key has had, the latest first, each with its `file`."""
    return warehouse.rows(fitted(feed, SQL.versions), **key_parts(feed, key))


def stored_row(warehouse: Warehouse, feed: Feed, key: Row) -> Row | None:
    return next((row for row in versions_of(warehouse, feed, key) if row["counts"]), None)


def rows_near(warehouse: Warehouse, feed: Feed, key: Row, days: int) -> list[Row]:
    """List a series' rows of the days that lie nearest to a key's, or of its last days, in their order."""
    parts = key_parts(feed, key)
    return warehouse.rows(fitted(feed, SQL.near), series=parts["series"], day=parts["day"], days=days)


def prices_before_launch(warehouse: Warehouse, share_class: str) -> list[Row]:
    return warehouse.rows(SQL.before_launch, share_class=share_class)


def delivered_cells(warehouse: Warehouse, case: Finding, key: Row | None) -> Row:
    """Read again what could be read of a refused row. It is empty if several rows of its line could be meant."""
    feed, delivery = FEEDS[str(case.feed)], delivery_numbered(warehouse, case.delivery_id or 0)
    rule = FileRule.model_validate_json(delivery["reading_rule"])
    with stored_copy(warehouse, delivery["sha256"]) as copy, reading_on(reading_day(delivery)):
        rows = rows_of_line(copy, delivery["file"], feed, rule, case.line or 0)
    # A line may have a row for each class, sheets share their lines' numbers, and a file may name a class by its ISIN.
    for name, value in (key or {"share_class": case.share_class}).items():
        rows = [row for row in rows if row.get(name) == value] or rows
    return {name: cell for name, cell in rows[0].items() if cell is not None} if len(rows) == 1 else {}


def key_in_question(warehouse: Warehouse, case: Finding) -> Row | None:
    """Find the key of the row that a finding is about, if a row with that key could answer it."""
    if case.feed not in FEEDS or not case.share_class:
        return None
    terms = {"delivery_id": case.delivery_id, "line": case.line, "series": case.share_class, "day": case.date}
    if case.at_intake:
        rows = warehouse.rows(fitted(FEEDS[case.feed], SQL.key_of_problem), **terms, message=case.message)
    else:
        rows = warehouse.rows(fitted(FEEDS[case.feed], SQL.key_of_row), **terms)
    return next(iter(rows), None)
