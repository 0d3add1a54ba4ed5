"""Whose figures wait to be computed, now or at the known revision."""

import datetime

from fundperf_pipeline.warehouse.connection import Warehouse
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)


def stale_months(warehouse: Warehouse) -> dict[str, datetime.date]:
    """For each class with figures that wait to be computed, the first month of them."""
    rows = warehouse.run(SQL.stale_months).fetchall()
    if warehouse.value(SQL.has_touches):
        rows += warehouse.run(SQL.touched_months).fetchall()
    return dict(sorted(rows, reverse=True))
