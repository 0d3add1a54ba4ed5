"""Fictional indices, exchange rates and money-market rates."""

import zlib

import numpy as np

from fundperf_pipeline.calculation.kernels import Floats
from fundperf_pipeline.demo.timeline import MONTHS, Feeds, Timeline

SEED = 48
DAYS_A_YEAR = 255

# Currency, growth and volatility a year, and the market that it moves with.
INDICES = {
    "Demo Swiss Equity": ("CHF", 0.06, 0.13, "equities"),
    "Demo Euro Equity": ("EUR", 0.06, 0.16, "equities"),
    "Demo US Equity": ("USD", 0.09, 0.16, "equities"),
    "Demo Euro Bond": ("EUR", 0.025, 0.045, "bonds"),
    "Demo CHF Government": ("CHF", 0.015, 0.04, "bonds"),
    "Demo CHF Corporate": ("CHF", 0.022, 0.03, "bonds"),
    "Demo CHF Cash": ("CHF", 0.005, 0.001, "cash"),
}
# The price of a euro at the end, and its growth a year.
EURO = {"CHF": (0.95, -0.015), "USD": (1.1, -0.003)}
# The middle of each money market's range, and how far it swings, in percent.
MONEY_MARKETS = {"CHF": (0.5, 1.0), "EUR": (1.5, 1.6), "USD": (2.4, 2.0)}


def shocks(name: str, count: int) -> Floats:
    """Draw daily moves with a yearly volatility of 1, seeded by the name. Those of any three years, counted from the
    end, cancel out, so that the demo's figures are plausible whenever it is made."""
    drawn = np.random.RandomState(zlib.crc32(name.encode(), SEED)).standard_normal((count // 765 + 1, 765))
    return np.asarray((drawn - drawn.mean(axis=1, keepdims=True)).ravel()[:count][::-1] / np.sqrt(DAYS_A_YEAR))


def _rate_pct(currency: str, months_ago: float) -> float:
    middle, swing = MONEY_MARKETS[currency]
    return round(middle + swing * float(np.cos((months_ago - 18) / 24)), 2)


class Markets:
    def __init__(self, timeline: Timeline) -> None:
        self.timeline, count = timeline, len(timeline.days)
        self.levels, self.euro = {}, {"EUR": np.ones(count)}
        for name, (_, growth, volatility, market) in INDICES.items():
            moves = growth / DAYS_A_YEAR + volatility * (0.8 * shocks(market, count) + 0.6 * shocks(name, count))
            self.levels[name] = 1000 * np.exp(np.cumsum(moves))
        for currency, (last, growth) in EURO.items():
            path = np.cumsum(growth / DAYS_A_YEAR + 0.06 * shocks(currency, count))
            self.euro[currency] = last * np.exp(path - path[-1])

    def moves(self, index: str, currency: str) -> Floats:
        """Return an index's daily log returns in a currency."""
        path = np.log(self.levels[index] * self.euro[currency] / self.euro[INDICES[index][0]])
        return np.asarray(np.diff(path, prepend=path[0]))

    def hedged_moves(self, index: str, currency: str) -> Floats:
        own = INDICES[index][0]
        return self.moves(index, own) + self.interest(currency) - self.interest(own)

    def interest(self, currency: str) -> Floats:
        """Return what a money market earns on each day."""
        ages = ((self.timeline.as_of - day).days / 30.44 for day in self.timeline.days)
        return np.array([_rate_pct(currency, months) / 100 / DAYS_A_YEAR for months in ages])

    def deliver(self, feeds: Feeds) -> None:
        days = self.timeline.days[: self.timeline.past]
        for name, levels in self.levels.items():
            for day, level in zip(days, levels.round(2).tolist(), strict=False):
                feeds.add("index_levels/indices", index=name, date=day, level=level, currency=INDICES[name][0])
        for currency in EURO:
            for day, rate in zip(days, self.euro[currency].round(4).tolist(), strict=False):
                feeds.add("fx/euro", date=day, base="EUR", quote=currency, rate=rate, source="Demo FX fixing")
        for currency in MONEY_MARKETS:
            for ago in range(MONTHS, -1, -1):
                feeds.add(
                    "rates/money-market",
                    currency=currency,
                    date=days[self.timeline.closing(ago)],
                    rate_pct=_rate_pct(currency, ago),
                    name=f"Demo {currency} one-month rate",
                )
