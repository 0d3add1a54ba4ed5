"""The demo's days, which are counted back from the last complete month."""

import datetime
from collections import defaultdict
from typing import Any

from dateutil.relativedelta import relativedelta

from fundperf_pipeline.feeds.calendars import DEFAULT, business_days

MONTHS = 21 * 12


class Feeds(defaultdict[str, list[dict[str, Any]]]):
    """The rows of each file of the inbox, by its path without the suffix."""

    def __init__(self) -> None:
        super().__init__(list)

    def add(self, file: str, **cells: Any) -> None:
        self[file].append(cells)


class Timeline:
    """`days` are the business days through the present month, and the first `past` of them lie before today: prices
    go on that far, so that none is overdue. They stop short of the present month's closing price, as its accounts are
    not in yet. A month is given by how many months it lies before `as_of`."""

    def __init__(self, today: datetime.date) -> None:
        self.as_of = today.replace(day=1) - datetime.timedelta(1)
        first, last = self.month_end(MONTHS).replace(day=1), self.month_end(-1)
        self.days = [day for day in business_days(DEFAULT, first.year, last.year) if first <= day <= last]
        self.past = sum(day < today for day in self.days[:-1])
        self._closings = {(day.year, day.month): number for number, day in enumerate(self.days)}

    def month_end(self, months_ago: int) -> datetime.date:
        return self.as_of + relativedelta(months=-months_ago, day=31)

    def closing(self, months_ago: int) -> int:
        """Return the place in `days` of that month's last business day."""
        end = self.month_end(months_ago)
        return self._closings[end.year, end.month]
