"""What the feeds' row rules are made of. A frame has only the columns that its file has."""

import calendar
import datetime
from collections.abc import Callable
from contextvars import ContextVar
from typing import Any, cast

import pandas as pd
import pandera.pandas as pa

from fundperf_pipeline import clock
from fundperf_pipeline.feeds.models.fields import FeedModel

# The reader adds this column where a date was written as a month, and so stands for the month's last day.
MONTH_ONLY = "month_only"

# Set while a delivery is replayed, so that a row that lay in the future then is refused again.
DELIVERY_DAY: ContextVar[datetime.date | None] = ContextVar("delivery_day", default=None)

RowRule = Callable[[Any, pd.DataFrame], "pd.Series[bool]"]


def row_rule(message: str, *, shows: str | None = None) -> Callable[[RowRule], RowRule]:
    """Declare a rule. `message` says what a breaking row lacks; `{value}` in it is the cell of the column `shows`."""
    declare: Any = pa.dataframe_check(error=message, title=shows, ignore_na=False, n_failure_cases=1)
    return cast("Callable[[RowRule], RowRule]", declare)


def has_values(rows: pd.DataFrame, *columns: str) -> "pd.Series[bool]":
    """Mark the rows in which all these columns have a value."""
    found = pd.Series(all(column in rows for column in columns), index=rows.index)
    for column in columns:
        if column in rows:
            found &= rows[column].notna()
    return found


def equals(rows: pd.DataFrame, column: str, *values: object) -> "pd.Series[bool]":
    return rows[column].isin(values) if column in rows else pd.Series(False, index=rows.index)


def holds(comparison: "pd.Series[bool]") -> "pd.Series[bool]":
    """Count a comparison with an empty cell as true, since the cell's own check reports it."""
    return comparison.fillna(True).astype(bool)


class ObservedModel(FeedModel):
    """A feed of what has been observed, so that no row's `date` lies in the future."""

    @row_rule("The date {value} lies in the future. Correct it, and check the order of day and month.", shows="date")
    def not_in_future(cls, rows: pd.DataFrame) -> "pd.Series[bool]":
        """Mark the rows whose date has passed. Tomorrow counts too, since it has begun in some time zone."""
        tomorrow = (DELIVERY_DAY.get() or clock.today()) + datetime.timedelta(1)
        passed = holds(rows["date"] <= tomorrow)
        if MONTH_ONLY in rows:
            month_end = tomorrow.replace(day=calendar.monthrange(tomorrow.year, tomorrow.month)[1])
            passed |= equals(rows, MONTH_ONLY, True) & holds(rows["date"] <= month_end)
        return passed
