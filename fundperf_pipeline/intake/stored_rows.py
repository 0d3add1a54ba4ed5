"""Looking up a feed's rows by their key, or by a finding about one."""

import datetime

from fundperf_pipeline.feeds.registry import FEEDS, Feed
from fundperf_pipeline.findings.finding import Finding
from fundperf_pipeline.intake.tables import fitted, key_parts
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)


def versions_of(warehouse: Warehouse, feed: Feed, key: Row) -> list[Row]:
    """List the rows that a key has had, the latest first, each with its `file`."""
    return warehouse.rows(fitted(feed, SQL.versions), **key_parts(feed, key))


def stored_row(warehouse: Warehouse, feed: Feed, key: Row) -> Row | None:
    return next((row for row in versions_of(warehouse, feed, key) if row["counts"]), None)


def rows_near(warehouse: Warehouse, feed: Feed, series: str, day: datetime.date, most: int) -> list[Row]:
    """List a series' rows that lie nearest to a day, in their order."""
    return warehouse.rows(fitted(feed, SQL.near), series=series, day=day, most=most)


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
