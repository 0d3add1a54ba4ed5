"""Made-up prices, and the regulation's formulas in plain Python to hold our figures against."""

import datetime
import math
import random
import statistics
from itertools import pairwise

from tests.company import month_ends

DECEMBER = datetime.date(2024, 12, 31)


def weekdays(first, last=DECEMBER):
    first = datetime.date.fromisoformat(first)
    days = (first + datetime.timedelta(number) for number in range((last - first).days + 1))
    return [day for day in days if day.weekday() < 5]


def walk(days, deviation, seed):
    draws, price = random.Random(seed), 100.0
    return {day: round(price := price * math.exp(draws.gauss(deviation / 25, deviation)), 6) for day in days}


def swings(sizes, first="2017-01"):
    """Month-end prices that go up and down in turn, by each of these log returns."""
    prices = [100.0]
    for number, size in enumerate(sizes):
        prices.append(prices[-1] * math.exp(size * (-1) ** number))
    return dict(zip(month_ends(first, len(prices)), prices, strict=True))


def closings(prices, months, last=DECEMBER):
    """The last price of each of that many months."""
    by_month = {(day.year, day.month): price for day, price in sorted(prices.items()) if day <= last}
    return list(by_month.values())[-months:]


def log_returns(prices, start):
    return [math.log(new / old) for old, new in pairwise(price for day, price in prices.items() if day >= start)]


def moments(returns):
    mean, sigma = statistics.fmean(returns), statistics.pstdev(returns)
    skew, kurtosis = (statistics.fmean(((r - mean) / sigma) ** power for r in returns) for power in (3, 4))
    return sigma, skew, kurtosis - 3


def vev(returns, n, years):
    sigma, skew, kurtosis = moments(returns)
    var = sigma * n**0.5 * (-1.96 + 0.474 * skew / n**0.5 - 0.0687 * kurtosis / n + 0.146 * skew**2 / n)
    return 100 * (math.sqrt(3.842 - 2 * (var - sigma**2 * n / 2)) - 1.96) / years**0.5


def stress(returns, n, run, percentile):
    _, skew, kurtosis = moments(returns)
    runs = [statistics.pstdev(returns[first : first + run]) for first in range(len(returns) - run + 1)]
    sigma = statistics.quantiles(runs, n=100, method="inclusive")[percentile - 1]
    z = statistics.NormalDist().inv_cdf(1 - percentile / 100)
    z += (z**2 - 1) / 6 * skew / n**0.5 + (z**3 - 3 * z) / 24 * kurtosis / n - (2 * z**3 - 5 * z) / 36 * skew**2 / n
    return math.exp(sigma * n**0.5 * z - sigma**2 * n / 2)


def scenarios(values, months):
    full = [end / start for start, end in zip(values, values[months:], strict=False)]
    short = [values[-1] / values[-1 - length] for length in range(12, months)]
    return {"unfavourable": min(full + short), "moderate": statistics.median_low(full), "favourable": max(full)}


def fridays(prices, count=261, last=datetime.date(2024, 12, 27)):
    weeks = (last - datetime.timedelta(weeks=back) for back in reversed(range(count)))
    return [prices[max(day for day in prices if day <= friday)] for friday in weeks]


def volatility(values, per_year):
    return 100 * statistics.stdev(new / old - 1 for old, new in pairwise(values)) * per_year**0.5


OLD = walk(weekdays("2011-12-01"), 0.008, 1)
INDEX = walk(weekdays("2011-12-01"), 0.009, 2)
BONDS = walk(weekdays("2011-12-01"), 0.003, 3)
DOLLAR = {day: price / 100 for day, price in walk(weekdays("2011-12-01"), 0.002, 4).items()}
YOUNG = walk(weekdays("2021-06-15"), 0.009, 5)
WEEKLY = walk([day for day in weekdays("2009-12-01", datetime.date(2025, 1, 3)) if day.weekday() == 4], 0.02, 6)


def fill(company):
    """Classes of every kind that the standard tells apart."""
    terms = {"standards": "priips", "holding_period_years": 5}
    company.add_class("OLD", OLD, **terms, front_load_pct=3, exit_load_pct=1, isin="AT0000000013", name="Alt & <b>")
    company.add_class("YOUNG", YOUNG, **terms | {"standards": "bvi priips"}, management_fee_pct=1.2)
    company.add_class("ALONE", YOUNG, **terms, credit_risk_class=4)
    company.add_class("NEW", {day: YOUNG[day] for day in weekdays("2024-03-12")}, **terms)
    company.add_class("WEEKLY", WEEKLY, **terms | {"holding_period_years": 10}, pricing="weekly")
    company.add_class("CASH", BONDS, **terms | {"holding_period_years": 0.25})
    company.add_class("QUARTERS", dict.fromkeys(month_ends("2012-12", 145)[::3], 100), **terms, pricing="quarterly")
    company.add_class("SPARSE", dict(zip(month_ends("2014-12", 121), closings(OLD, 121), strict=True)), **terms)
    company.add_class("UNSET", YOUNG, standards="priips")
    company.add_class("OTHER", YOUNG, holding_period_years=5, no_benchmark_reason="It has none.")
    company.send("corporate_actions", "share_class,ex_date,type,amount\nWEEKLY,2022-03-04,income,2")
    company.levels("STOCKS", INDEX, "USD")
    company.levels("BONDS", BONDS)
    company.send("fx", [{"base": "USD", "quote": "EUR", "date": day, "rate": rate} for day, rate in DOLLAR.items()])
    company.send(
        "benchmarks",
        """share_class,valid_from,index,weight
        YOUNG,2021-06-15,STOCKS,0.6
        YOUNG,2021-06-15,BONDS,0.4
        NEW,2024-03-12,BONDS,1""",
    )
    return company.run()
