"""Which classes should have had a newer price by now."""

import datetime
from bisect import bisect_left, bisect_right

from fundperf_pipeline.feeds.calendars import business_days
from fundperf_pipeline.warehouse.connection import Row

# The calendar days from one price to the next, beyond the next business day.
INTERVALS = {"daily": 1, "weekly": 7, "monthly": 31, "quarterly": 92}


def due_date(state: Row, today: datetime.date, grace_days: int) -> datetime.date | None:
    """The day of the price that a row of sql/queries/class_states.sql lacks, if more than `grace_days` business days
    have ended since. A class that has ended, or has neither a price nor a launch date, lacks none."""
    last = state["last_price"]
    expected = last + datetime.timedelta(INTERVALS[state["pricing"]]) if last else state["launch_date"]
    if not expected or expected >= today or (state["ends_on"] and state["ends_on"] < expected + datetime.timedelta(7)):
        return None
    days = business_days(state["calendar"], expected.year, today.year + 1)
    due = bisect_left(days, expected)
    return days[due] if bisect_right(days, today) - due - 1 > grace_days else None
