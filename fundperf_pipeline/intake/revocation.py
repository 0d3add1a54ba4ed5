"""Revoking a delivery: the feed becomes what it would be had the file never come, and the revocation is on record."""

from fundperf_pipeline.errors import UsageError
from fundperf_pipeline.feeds.registry import FEEDS, Feed
from fundperf_pipeline.intake.contents import write_content
from fundperf_pipeline.intake.staging import Staged, staged_file, staged_nothing
from fundperf_pipeline.intake.tables import run_for
from fundperf_pipeline.warehouse.connection import Row, Warehouse, as_rows
from fundperf_pipeline.warehouse.statements import Statements
from fundperf_pipeline.warehouse.temporary import temporary_table

SQL = Statements(__file__)

# A refused row of these feeds withholds figures; see sql/nav/doubtful_events.sql and sql/inputs/refused_rows.sql.
_WITHHOLDING = ("corporate_actions", "fund_events", "benchmarks", "costs", "cash_flows", "holdings")


def revoke(warehouse: Warehouse, delivery: Row, reason: str) -> None:
    """`delivery` is a row of the view `deliveries`."""
    number, feed = delivery["delivery_id"], FEEDS[delivery["feed"]]
    if delivery["revoked_at"]:
        raise UsageError(f"Delivery {number} was already revoked on {delivery['revoked_at']:%Y-%m-%d}.")
    with warehouse.revision("revocation", f"revocation of delivery {number}, inbox/{delivery['file']}") as revision:
        record_revocation(warehouse, number, revision, reason)
        with staged_nothing(warehouse, feed) as staged:
            settle_anew(warehouse, staged, number, revision)
        record_touches(warehouse, feed, revision, number)


def record_revocation(warehouse: Warehouse, number: int, revision: int, reason: str) -> None:
    warehouse.run(SQL.add_revocation, delivery_id=number, revision=revision, reason=reason)


def settle_anew(warehouse: Warehouse, staged: Staged, number: int, revision: int, in_favour_of: int = 0) -> None:
    """Settle the keys that a revoked delivery decided, and those of the staged rows, which are `in_favour_of`'s."""
    feed, copy = staged.feed, warehouse.workspace.state / "delivery.tmp"
    with (
        temporary_table(warehouse.db, "unsettled_keys", staged.fitted(SQL.unsettled_keys), delivery_id=number),
        temporary_table(warehouse.db, "candidates", staged.fitted(SQL.candidates)),
    ):
        staged.run(SQL.add_candidates, delivery_id=in_favour_of)
        for other in as_rows(staged.run(SQL.deliveries_to_reread, feed=feed.name, staged_id=in_favour_of)):
            write_content(warehouse, other["sha256"], copy)
            with staged_file(warehouse, feed, copy, other["file"], other["reading_rule"], name="reread") as reread:
                reread.run(SQL.add_candidates, delivery_id=other["delivery_id"])
            copy.unlink()
        run_for(warehouse, feed, SQL.end_unsettled_rows, revision=revision)
        run_for(warehouse, feed, SQL.add_settled_rows, revision=revision)
    if in_favour_of and feed.name in _WITHHOLDING:
        warehouse.run(SQL.touch_refused_rows, revision=revision, feed=feed.name, delivery_id=number)


def record_touches(warehouse: Warehouse, feed: Feed, revision: int, delivery_id: int) -> None:
    """Tell the ledger what a delivery, or its revocation, has changed."""
    run_for(warehouse, feed, SQL.touch, revision=revision, feed=feed.name)
    if feed.name == "share_classes":
        warehouse.run(SQL.touch_master_data, revision=revision)
    if feed.name == "costs":
        warehouse.run(SQL.touch_yearly_costs, revision=revision)
    if feed.name in _WITHHOLDING:
        warehouse.run(SQL.touch_refused_rows, revision=revision, feed=feed.name, delivery_id=delivery_id)
