"""The figures, prices, deliveries and restatements that a user asks for."""

import datetime
from collections.abc import Sequence
from typing import Any

from fundperf_pipeline.reports.queries import FILTERS, Filter, Selection, as_known_at, check_filters, parse_day
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)


def figure_parameters(
    warehouse: Warehouse, as_of: datetime.date | str | None, known_at: datetime.datetime | str | None, **filters: Filter
) -> dict[str, Any]:
    """Check the parameters for `select_figures`. `as_of` is a day, `all`, or None for each class's latest."""
    checked = check_filters(warehouse, **dict.fromkeys(FILTERS) | filters)
    first, last = datetime.date.min, datetime.date.max
    if as_of is None:
        if not any(words for name, words in checked.items() if name != "share_class"):
            with as_known_at(warehouse, known_at):
                first = warehouse.value(SQL.earliest_latest_day, share_class=checked["share_class"]) or first
    elif as_of != "all":
        first = last = parse_day(as_of)
    return checked | {"first_day": first, "last_day": last, "latest": as_of is None}


def select_figures(warehouse: Warehouse, parameters: dict[str, Any], most: int | None = None) -> Selection:
    warehouse.cache_views("figures")
    return Selection(warehouse, SQL.figures, parameters | {"most": most})


def select_adjusted_nav(warehouse: Warehouse, share_class: str) -> Selection:
    return Selection(warehouse, SQL.adjusted_nav, {"share_class": share_class})


def latest_returns(warehouse: Warehouse) -> list[Row]:
    first_day = warehouse.value(SQL.earliest_latest_day, share_class=[])
    warehouse.cache_views("figures")
    return warehouse.rows(SQL.overview, first_day=first_day or datetime.date.min)


def figure_days(warehouse: Warehouse, share_classes: list[str]) -> Row:
    """Return the first and last day, and the last month end, for which these classes, or any, have figures."""
    return warehouse.rows(SQL.figure_days, share_class=share_classes)[0]


def select_deliveries(warehouse: Warehouse) -> Selection:
    return Selection(warehouse, SQL.deliveries)


def select_restatements(warehouse: Warehouse, after: int, share_class: Sequence[str] = ()) -> Selection:
    warehouse.set_variable("restated_after", after)
    return Selection(warehouse, SQL.restatements, {"share_class": list(share_class)})


def restatement_summary(warehouse: Warehouse, after: int, share_class: Sequence[str] = ()) -> list[Row]:
    return restated_rows(warehouse, SQL.restatement_summary, after, share_class=list(share_class))


def largest_restatements(warehouse: Warehouse, after: int) -> list[Row]:
    """List a few figures that show what was restated after a revision."""
    return restated_rows(warehouse, SQL.largest_restatements, after)


def nav_errors(warehouse: Warehouse, after: int, share_class: Sequence[str] = ()) -> list[Row]:
    """List the prices that were wrong by more than their limit."""
    return restated_rows(warehouse, SQL.nav_errors, after, share_class=list(share_class))


def restated_rows(warehouse: Warehouse, statement: str, after: int, **parameters: Any) -> list[Row]:
    """Read a statement while the view `restatements` shows only those after a revision."""
    warehouse.set_variable("restated_after", after)
    rows = warehouse.rows(statement, **parameters)
    warehouse.set_variable("restated_after", None)
    return rows
