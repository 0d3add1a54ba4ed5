"""Revoking a delivery: the feed becomes what it would be had the file never come, and the revocation is on record."""

from collections.abc import Sequence

from fundperf_pipeline.errors import UsageError
from fundperf_pipeline.feeds.registry import FEEDS
from fundperf_pipeline.intake.problems import close_by_files
from fundperf_pipeline.intake.settling import settle_deliveries
from fundperf_pipeline.intake.touches import record_touches
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)


def revoke(warehouse: Warehouse, delivery: Row, reason: str) -> None:
    """`delivery` is a row of the view `deliveries`."""
    number = delivery["delivery_id"]
    if delivery["revoked_at"]:
        raise UsageError(f"Delivery {number} was already revoked on {delivery['revoked_at']:%Y-%m-%d}.")
    with warehouse.revision("revocation", f"revocation of delivery {number}, inbox/{delivery['file']}") as revision:
        record_revocation(warehouse, number, revision, reason)
        apply_out_of_turn(warehouse, [number], revision)


def record_revocation(warehouse: Warehouse, number: int, revision: int, reason: str) -> None:
    warehouse.run(SQL.add_revocation, delivery_id=number, revision=revision, reason=reason)


def apply_out_of_turn(warehouse: Warehouse, numbers: Sequence[int], revision: int) -> None:
    """Bring rows, problems and the ledger into line with deliveries that have left, or do not simply apply last."""
    for name, affected in settle_deliveries(warehouse, numbers, revision).items():
        feed = FEEDS[name]
        close_by_files(warehouse, feed, revision)
        record_touches(warehouse, feed, revision, affected)
