"""Three years of a fund and its markets, and the formulas of risk worked out with Python's `statistics`."""

import itertools
import math
import random
import statistics

from tests.company import month_ends

MONTHS = month_ends("2020-12", 37)
END = MONTHS[-1]


def walk(seed):
    rng = random.Random(seed)
    return list(itertools.accumulate((rng.uniform(0.94, 1.07) for _ in MONTHS[1:]), lambda a, b: a * b, initial=100.0))


def returns(values):
    return [later / earlier - 1 for earlier, later in itertools.pairwise(values)]


def drawdown(values):
    return 100 * min(value / max(values[: at + 1]) - 1 for at, value in enumerate(values))


def money_market(rates):
    days = [(later - earlier).days for earlier, later in itertools.pairwise(MONTHS)]
    return math.prod(1 + rate * held / 36000 for rate, held in zip(rates, days, strict=False))


FUND, EQUITIES, BONDS, DOLLAR = walk(1), walk(2), walk(3), [rate / 100 for rate in walk(4)]
EURIBOR, SARON = [month / 10 - 0.55 for month in range(37)], [1.25] * 37


def send_markets(company):
    company.levels("EQUITIES", zip(MONTHS, EQUITIES, strict=True), "CHF")
    for currency, rates in (("EUR", EURIBOR), ("CHF", SARON)):
        company.send(
            "rates", [{"currency": currency, "date": d, "rate_pct": r} for d, r in zip(MONTHS, rates, strict=True)]
        )


def oak_risk(kind):
    """Since inception, by subject and metric: of FUND in francs against EQUITIES, from simple or log returns."""
    r, b = ([math.log1p(x) if kind == "log" else x for x in returns(path)] for path in (FUND, EQUITIES))
    fund, index, free = (growth ** (1 / 3) - 1 for growth in (FUND[-1] / 100, EQUITIES[-1] / 100, money_market(SARON)))
    error = statistics.stdev(x - y for x, y in zip(r, b, strict=True)) * math.sqrt(12)
    beta = statistics.covariance(r, b) / statistics.variance(b)
    return {
        "fund": {
            "volatility": 100 * statistics.stdev(r) * math.sqrt(12),
            "risk_free_pa": 100 * free,
            "sharpe": (fund - free) / statistics.stdev(r) / math.sqrt(12),
            "tracking_error": 100 * error,
            "information_ratio": (fund - index) / error,
            "beta": beta,
            "jensen_alpha": 100 * (fund - free - beta * (index - free)),
        },
        "benchmark": {
            "sharpe": (index - free) / statistics.stdev(b) / math.sqrt(12),
            "max_drawdown": drawdown(EQUITIES),
        },
    }
