"""The sources that were down at the last run, from which their findings are read."""

from fundperf_pipeline.warehouse.connection import Warehouse
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)


def recorded_outages(warehouse: Warehouse) -> dict[str, str]:
    return dict(warehouse.run(SQL.outages).fetchall())


def record_outages(warehouse: Warehouse, outages: dict[str, str]) -> None:
    if outages != recorded_outages(warehouse):
        with warehouse.transaction():
            warehouse.run(SQL.clear_outages)
            for source, message in outages.items():
                warehouse.run(SQL.add_outage, source=source, message=message)
