"""Telling the ledger what a revision has changed in a feed."""

from collections.abc import Sequence

from fundperf_pipeline.feeds.registry import FEEDS, Feed
from fundperf_pipeline.intake.tables import ALL_SERIES, fitted, run_for
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.statements import Statements, filled, temporary_table

SQL = Statements(__file__)

# What a revision of these feeds makes stale depends on all that is stored, so it is found before the next one begins.
ONE_AT_A_TIME = ("share_classes", *(feed.name for feed in FEEDS.values() if feed.reaches_back))


def record_changes(
    warehouse: Warehouse, feed: Feed, revision: int, numbers: Sequence[int], slices: Sequence[Row] = (ALL_SERIES,)
) -> None:
    """Record what the revisions from this one on changed. `numbers` are the deliveries that came or left."""
    for names in slices:
        # As a table its size is known, so that DuckDB hashes these rows and not the millions that may have been added.
        with temporary_table(warehouse.db, "ended", fitted(feed, SQL.ended), revision=revision, **names):
            run_for(warehouse, feed, SQL.changed_series, revision=revision, feed=feed.name, **names)
            if feed.name in ("nav", "corporate_actions"):
                run_for(warehouse, feed, SQL.replaced_price_sources)
    if feed.name == "share_classes":
        warehouse.run(SQL.changed_master_data, revision=revision, numbers=list(numbers))
    if feed.reaches_back:
        warehouse.run(filled(SQL.reach_back, view=feed.reaches_back), revision=revision, feed=feed.name)
    # Their refused rows withhold figures: see sql/nav/doubtful_events.sql and sql/inputs/refused_rows.sql.
    if feed.accumulates or feed.has_groups:
        warehouse.run(SQL.changed_refusals, revision=revision, feed=feed.name, numbers=list(numbers))
