"""Which of a class's changed inputs are the causes of its changed numbers.

An input can be one if the number reads it, and its day lies in the number's period. Of those, the likeliest count: a
corrected closing price explains a return, and a price of the day before, corrected with it, does not.
"""

import datetime
from collections.abc import Iterable, Sequence
from enum import IntEnum
from functools import cache
from typing import NamedTuple

from dateutil.relativedelta import relativedelta

from fundperf_pipeline.publish.content import Change
from fundperf_pipeline.publish.gate.marketing import ADDED_FACTS, CURRENT_YEAR
from fundperf_pipeline.standards.catalogue import METRICS, reader_of
from fundperf_pipeline.standards.periods import parse_period
from fundperf_pipeline.warehouse.connection import Row
from fundperf_pipeline.warehouse.readers import READERS, inputs_of

# A rate or level from before a period may stand for its first day.
_CARRIED = datetime.timedelta(45)


class _Odds(IntEnum):
    NONE, POSSIBLE, LIKELY, CERTAIN = range(4)


class _Figure(NamedTuple):
    """What a figure reads, and between which days. Many figures are alike in that."""

    inputs: frozenset[str]
    first: datetime.date
    last: datetime.date
    reads_every_price: bool
    reads_net_assets: bool

    def odds(self, change: Change) -> _Odds:
        if change.feed == "nav":
            return self._of_price(change) if change.day and self.first <= change.day <= self.last else _Odds.NONE
        if change.inputs.isdisjoint(self.inputs):
            return _Odds.NONE
        if change.day is None:
            return _Odds.LIKELY
        if change.feed in ("benchmarks", "fund_events"):
            return _Odds.CERTAIN
        if change.day > self.last:
            return _Odds.NONE
        if change.feed not in ("fx", "index_levels", "rates"):
            return _Odds.CERTAIN if change.day > self.first else _Odds.NONE
        if change.day + _CARRIED < self.first:
            return _Odds.NONE
        is_read = change.is_valued or change.feed == "rates" or self.reads_every_price
        return _Odds.CERTAIN if is_read and change.day >= self.first else _Odds.LIKELY

    def _of_price(self, change: Change) -> _Odds:
        if change.what == "net_assets":
            return _Odds.CERTAIN if self.reads_net_assets and change.day != self.first else _Odds.NONE
        reads_prices = "corporate_actions" in self.inputs
        if reads_prices and (change.is_valued or change.day == self.first or self.reads_every_price):
            return _Odds.CERTAIN
        # Any figure is dated by the closing prices, so one that is gone, doubted or new can move it.
        if change.new is None or (change.old is None and change.is_valued):
            return _Odds.LIKELY
        return _Odds.POSSIBLE if reads_prices else _Odds.NONE


class _Fact(NamedTuple):
    metric: str
    day: datetime.date

    def odds(self, change: Change) -> _Odds:
        if self.metric in ("nav", "market_price", "net_assets"):
            if change.feed != "nav" or not change.day or change.day.replace(day=1) != self.day.replace(day=1):
                return _Odds.NONE
            is_its_price = change.day == self.day or (change.day > self.day and change.is_valued)
            return _Odds.CERTAIN if is_its_price and change.what == self.metric else _Odds.NONE
        feed = "corporate_actions" if self.metric == "distribution" else ADDED_FACTS.get(self.metric, "share_classes")
        return _Odds.CERTAIN if change.feed == feed and change.day in (None, self.day) else _Odds.NONE


def causes_among(changes: Sequence[Change], restated: Iterable[Row], samples: dict[str, int]) -> list[Change]:
    """Keep those of one class's changes that caused one of these numbers to change, or that its chart shows.

    `samples` has the months that its figures rest on, by family with `sample_years`.
    """
    found = {change for change in changes if change.is_shown}
    for number in {_described(row, samples) for row in restated}:
        odds = [number.odds(change) for change in changes]
        if best := max(odds, default=_Odds.NONE):
            found.update(change for change, each in zip(changes, odds, strict=True) if each == best)
    return [change for change in changes if change in found]


def _described(row: Row, samples: dict[str, int]) -> _Figure | _Fact:
    name, last = "return" if row["metric"] == CURRENT_YEAR else row["metric"], row["as_of"]
    if name not in METRICS or not (row["standard"] or row["metric"] == CURRENT_YEAR):
        return _Fact(name, row["start_date"] or last)
    family, reader = METRICS[name].family, reader_of(name, row["subject"])
    inputs = inputs_of(reader) | (inputs_of("risk_free") if "rates" in METRICS[name].cites else frozenset())
    first = row["start_date"] or (last.replace(day=1) if row["period"] == "SPOT" else datetime.date.min)
    if family.name in samples:
        first = min(first, last - relativedelta(months=samples[family.name], day=1))
    elif family.yearly and row["start_date"] and (period := parse_period(row["period"])) and period.months:
        last = min(last, first + relativedelta(months=period.months, day=31))
    elif row["period"] == "SPOT" and row["metric"] != CURRENT_YEAR:
        first = last.replace(day=1) - datetime.timedelta(1)
    if not row["converted_from"]:
        inputs -= {"fx for prices"}
    return _Figure(inputs, first, last, family.reads_every_price, _reads_net_assets(reader))


@cache
def _reads_net_assets(reader: str) -> bool:
    """Tell whether it reads the feed `nav` other than through the adjusted prices."""
    entry = READERS[reader]
    return reader != "prices" and (
        "nav" in entry.get("reads", ()) or any(map(_reads_net_assets, entry.get("builds_on", ())))
    )
