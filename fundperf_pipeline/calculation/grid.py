"""The grid of funds × months that figures are partitioned by. Its first month also holds all earlier history."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from fundperf_pipeline import clock
from fundperf_pipeline.calculation.batch import BEGINNING, FOREVER
from fundperf_pipeline.errors import UsageError, did_you_mean
from fundperf_pipeline.warehouse.connection import Warehouse
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)


class Partition(NamedTuple):
    fund: str
    month: datetime.date


@dataclass(frozen=True)
class Rectangle:
    """Some funds, from one month through another. A month is given by its first day."""

    funds: tuple[str, ...]
    from_month: datetime.date
    to_month: datetime.date


@dataclass(frozen=True)
class Grid:
    """`last_months` has every fund, with its last partition: that of its latest price, and of all later days."""

    first_month: datetime.date
    last_months: dict[str, datetime.date]

    def partition_months(
        self, fund: str, start: datetime.date, end: datetime.date
    ) -> tuple[datetime.date, datetime.date]:
        """Find the first and last of a fund's partitions that hold these months."""
        last = self.last_months[fund]
        return min(max(start, self.first_month), last), min(max(end, self.first_month), last)

    def held_months(self, fund: str, start: datetime.date, end: datetime.date) -> tuple[datetime.date, datetime.date]:
        """Find the months that a fund's partitions from `start` through `end` hold."""
        return BEGINNING if start <= self.first_month else start, FOREVER if end >= self.last_months[fund] else end

    def partitions(self, fund: str, start: datetime.date, end: datetime.date) -> list[Partition]:
        """List a fund's partitions that hold these months."""
        return [Partition(fund, month) for month in months_between(*self.partition_months(fund, start, end))]


def months_between(first: datetime.date, last: datetime.date) -> list[datetime.date]:
    numbers = range(first.year * 12 + first.month - 1, last.year * 12 + last.month)
    return [datetime.date(number // 12, number % 12 + 1, 1) for number in numbers]


def choose_rectangle(
    grid: Grid, funds: Sequence[str], start: datetime.date | None, end: datetime.date | None
) -> Rectangle:
    """Choose the partitions that hold what a user names. What is left out means all."""
    if not grid.last_months:
        raise UsageError("There are no funds yet. Put files in the inbox, and call `fundperf run`.")
    for fund in funds:
        if fund not in grid.last_months:
            known = ", ".join(list(grid.last_months)[:10]) + (" and more" if len(grid.last_months) > 10 else "")
            hint = did_you_mean(fund, grid.last_months) or f" The funds are {known}."
            raise UsageError(f"There is no fund {fund}.{hint}")
    if start and end and start > end:
        raise UsageError(f"The first month, {start:%Y-%m}, lies after the last, {end:%Y-%m}. Swap them.")
    chosen = tuple(sorted(set(funds or grid.last_months)))
    last = max(grid.last_months[fund] for fund in chosen)
    if start and start > last:
        raise UsageError(f"There is nothing from {start:%Y-%m} on: the prices end in {last:%Y-%m}.")
    return Rectangle(chosen, max(start or BEGINNING, grid.first_month), min(max(end or last, grid.first_month), last))


def read_grid(warehouse: Warehouse) -> Grid:
    """Read the funds and their months. Until the first prices fix it, the grid starts with the present month."""
    first = warehouse.value(SQL.first_month) or clock.today().replace(day=1)
    return Grid(first, {fund: max(last or first, first) for fund, last in warehouse.run(SQL.fund_months).fetchall()})
