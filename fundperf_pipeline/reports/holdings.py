"""A group's list of investments (OAK 7)."""

import datetime

from fundperf_pipeline.errors import UsageError
from fundperf_pipeline.reports.queries import check_filters
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)


def latest_holdings(
    warehouse: Warehouse, share_class: str, until: datetime.date | None
) -> tuple[str, datetime.date, list[Row]]:
    """The class's name as it is stored, the day of its last holdings up to `until`, and those holdings."""
    [name] = check_filters(warehouse, share_class=share_class)["share_class"]
    days = warehouse.column(SQL.holdings_days, share_class=name)
    if not days:
        raise UsageError(f"{name} has no holdings. Put them in inbox/holdings, and call `fundperf run`.")
    if until and until < days[0]:
        raise UsageError(f"{name} has no holdings on or before {until}. Its first are of {days[0]}.")
    day = max(day for day in days if not until or day <= until)
    return name, day, warehouse.rows(SQL.holdings, share_class=name, day=day)
