"""The files that came in, and what each one did."""

from fundperf_pipeline.reports.selection import Selection
from fundperf_pipeline.warehouse.connection import Warehouse
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)


def select_deliveries(warehouse: Warehouse) -> Selection:
    return Selection(warehouse, SQL.deliveries)
