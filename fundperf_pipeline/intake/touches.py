"""Telling the ledger what a revision has changed in a feed."""

from collections.abc import Sequence

from fundperf_pipeline.feeds.registry import FEEDS, Feed
from fundperf_pipeline.intake.tables import ALL_SERIES, fitted, run_for
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.statements import Statements, filled
from fundperf_pipeline.warehouse.temporary import temporary_table

SQL = Statements(__file__)

# What a revision of these feeds touches depends on all that is stored, so it is found before the next one begins.
ONE_AT_A_TIME = ("share_classes", *(feed.name for feed in FEEDS.values() if feed.reaches_back))


def record_touches(
    warehouse: Warehouse, feed: Feed, revision: int, numbers: Sequence[int], slices: Sequence[Row] = (ALL_SERIES,)
) -> None:
    """Of the revisions from this one on. `numbers` are the deliveries that came into force, or left it."""
    for names in slices:
        # As a table its size is known, so that DuckDB hashes these rows and not the millions that may have been added.
        with temporary_table(warehouse.db, "ended", fitted(feed, SQL.ended), revision=revision, **names):
            run_for(warehouse, feed, SQL.touch, revision=revision, feed=feed.name, **names)
            if feed.name in ("nav", "corporate_actions"):
                run_for(warehouse, feed, SQL.touch_price_sources)
    if feed.name == "share_classes":
        warehouse.run(SQL.touch_master_data, revision=revision, numbers=list(numbers))
    if feed.reaches_back:
        warehouse.run(filled(SQL.reach_back, view=feed.reaches_back), revision=revision, feed=feed.name)
    # Their refused rows withhold figures: see sql/nav/doubtful_events.sql and sql/inputs/refused_rows.sql.
    if feed.accumulates or feed.has_groups:
        warehouse.run(SQL.touch_refused_rows, revision=revision, feed=feed.name, numbers=list(numbers))
