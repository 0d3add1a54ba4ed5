"""Which classes should have had a newer price by now."""

import datetime
from bisect import bisect_left, bisect_right

from dateutil.relativedelta import relativedelta

from fundperf_pipeline.feeds.calendars import business_days
from fundperf_pipeline.findings.finding import Finding
from fundperf_pipeline.hashes import sha256
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)

OVERDUE = "overdue"
# What `fundperf status` and the exports show of a row of `class_states`, once it has its state and detail.
STATUS_COLUMNS = ("share_class", "state", "last_price", "month_end", "detail")

# From one price to the next. `day=31` is a month's last day.
INTERVALS = {
    "daily": relativedelta(days=1),
    "weekly": relativedelta(days=7),
    "monthly": relativedelta(months=1, day=31),
    "quarterly": relativedelta(months=3, day=31),
}


def class_states(warehouse: Warehouse, *, with_figures: bool) -> list[Row]:
    """Read each class's last price and pricing. With figures, also what is withheld of its latest returns."""
    return warehouse.rows(SQL.class_states, with_figures=with_figures)


def overdue_findings(warehouse: Warehouse, today: datetime.date) -> list[Finding]:
    findings = []
    for state in class_states(warehouse, with_figures=False):
        if due := due_date(state, today, warehouse.workspace.settings.operation.overdue_days):
            finding = sha256(f"overdue|{state['share_class']}|{due}")[:10]
            findings.append(Finding.of(OVERDUE, finding, {}, feed="nav", share_class=state["share_class"], date=due))
    return findings


def due_date(state: Row, today: datetime.date, grace_days: int) -> datetime.date | None:
    """Find the business day whose price a row of `class_states` lacks, if more than `grace_days` business
    days have ended since. A class that ends before it, or has neither a price nor a launch date, lacks none.
    A dormant class owes its next price from its relaunch on. A daily one owes the first that it has not reached."""
    last = None if state.get("relaunch_date") else state["last_price"]
    expected = last + INTERVALS[state["pricing"]] if last else state.get("relaunch_date") or state["launch_date"]
    if not expected or expected >= today:
        return None
    days = business_days(state["calendar"], expected.year - 1, today.year + 1)
    at_month_end = last and state["pricing"] in ("monthly", "quarterly")
    due = days[bisect_right(days, expected) - 1 if at_month_end else bisect_left(days, expected)]
    if last and state.get("reached_until"):
        due = state["reached_until"] + INTERVALS["daily"]
    if due >= today or (state["ends_on"] and state["ends_on"] <= due):
        return None
    return due if bisect_left(days, today) - bisect_right(days, due) >= grace_days else None
