"""Telling the ledger what a revision has changed in a feed."""

from collections.abc import Sequence

from fundperf_pipeline.feeds.registry import Feed
from fundperf_pipeline.intake.tables import run_for
from fundperf_pipeline.warehouse.connection import Warehouse
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)

# A refused row of these feeds withholds figures; see sql/nav/doubtful_events.sql and sql/inputs/refused_rows.sql.
_WITHHOLDING = ("corporate_actions", "fund_events", "benchmarks", "costs", "cash_flows", "holdings")


def record_touches(warehouse: Warehouse, feed: Feed, revision: int, numbers: Sequence[int]) -> None:
    """`numbers` are the deliveries that came into force, or left it."""
    run_for(warehouse, feed, SQL.touch, revision=revision, feed=feed.name)
    if feed.name == "share_classes":
        warehouse.run(SQL.touch_master_data, revision=revision, numbers=list(numbers))
    if feed.name == "costs":
        warehouse.run(SQL.touch_yearly_costs, revision=revision)
    if feed.name in _WITHHOLDING:
        warehouse.run(SQL.touch_refused_rows, revision=revision, feed=feed.name, numbers=list(numbers))
