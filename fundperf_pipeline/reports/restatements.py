"""What has changed: the deliveries, and the figures and prices that were corrected after a revision."""

from collections.abc import Sequence

from fundperf_pipeline.reports.selection import Selection
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)


def select_deliveries(warehouse: Warehouse) -> Selection:
    return Selection(warehouse, SQL.deliveries)


def select_restatements(warehouse: Warehouse, after: int, share_class: Sequence[str] = ()) -> Selection:
    warehouse.set_variable("restated_after", after)
    return Selection(warehouse, SQL.restatements, {"share_class": list(share_class)})


def restatement_summary(warehouse: Warehouse, after: int, share_class: Sequence[str] = ()) -> list[Row]:
    return _rows(warehouse, SQL.restatement_summary, after, share_class)


def nav_errors(warehouse: Warehouse, after: int, share_class: Sequence[str] = ()) -> list[Row]:
    """List the prices that were wrong by more than their limit."""
    return _rows(warehouse, SQL.nav_errors, after, share_class)


def _rows(warehouse: Warehouse, statement: str, after: int, share_class: Sequence[str]) -> list[Row]:
    warehouse.set_variable("restated_after", after)
    rows = warehouse.rows(statement, share_class=list(share_class))
    warehouse.set_variable("restated_after", None)
    return rows
