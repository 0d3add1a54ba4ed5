"""Made-up prices, and the regulation's formulas in plain Python to hold our figures against."""

import datetime
import math
import random
import statistics
from itertools import pairwise

from tests.company import month_ends

DECEMBER = datetime.date(2024, 12, 31)
DECADE = month_ends("2014-12", 121)
TERMS = {"standards": "priips", "holding_period_years": 5}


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


def send_classes(company, classes):
    """`classes` are master data by class, with the prices under `nav`, and any constant `net_assets`."""
    rows = [{"share_class": name, "currency": "EUR", **master} for name, master in classes.items()]
    prices = [
        {"share_class": row["share_class"], "date": day, "nav": nav, "net_assets": assets}
        for row in rows
        for assets in [row.pop("net_assets", None)]
        for day, nav in row.pop("nav", {}).items()
    ]
    company.send("share_classes", rows)
    company.send("nav", prices)


def fill(company):
    """Classes of every kind that the standard tells apart."""
    loads = {"front_load_pct": 3, "exit_load_pct": 1}
    described = {"company": "Alder", "liquidity_risk": "low", "comprehension_alert": False, "net_assets": 1e6}
    merged = {"standards": "oak priips", "pricing": "monthly", "front_load_pct": 2, "front_load_basis": "payment"}
    new = {day: YOUNG[day] for day in weekdays("2024-03-12")}
    send_classes(
        company,
        {
            "OLD": TERMS | loads | described | {"nav": OLD, "isin": "AT0000000013", "name": "Alt & <b>"},
            "YOUNG": TERMS | {"nav": YOUNG, "standards": "bvi priips", "management_fee_pct": 1.2},
            "ALONE": TERMS | {"nav": YOUNG, "credit_risk_class": 4},
            "NEW": TERMS | {"nav": new},
            "HEDGED": TERMS | {"nav": new, "management_fee_pct": 1, "holding_period_years": 0.02},
            "MERGED": TERMS | merged | described | {"nav": dict(zip(DECADE, closings(OLD, 121), strict=True))},
            "GONE": {"nav": dict(zip(DECADE[:91], closings(BONDS, 121), strict=False)), "pricing": "monthly"},
            "WEEKLY": TERMS | {"nav": WEEKLY, "holding_period_years": 10, "pricing": "weekly"},
            "CASH": TERMS | described | {"nav": BONDS, "holding_period_years": 0.25},
            "QUARTERS": TERMS | {"nav": dict.fromkeys(month_ends("2012-12", 145)[::3], 100), "pricing": "quarterly"},
            "SPARSE": TERMS | {"nav": dict(zip(month_ends("2014-12", 121), closings(OLD, 121), strict=True))},
            "UNSET": {"nav": YOUNG, "standards": "priips"},
            "OTHER": TERMS | {"nav": YOUNG, "standards": "bvi", "no_benchmark_reason": "It has none."},
        },
    )
    company.send("corporate_actions", "share_class,ex_date,type,amount\nWEEKLY,2022-03-04,income,2")
    company.levels("STOCKS", INDEX, "USD")
    company.levels("BONDS", BONDS)
    company.send("fx", [{"base": "USD", "quote": "EUR", "date": day, "rate": rate} for day, rate in DOLLAR.items()])
    company.send(
        "benchmarks",
        """share_class,valid_from,index,weight,hedged
        YOUNG,2021-06-15,STOCKS,0.6,
        YOUNG,2021-06-15,BONDS,0.4,
        NEW,2024-03-12,BONDS,1,
        HEDGED,2024-03-12,STOCKS,0.7,true
        HEDGED,2024-03-12,cash:EUR,0.3,""",
    )
    rates = ((currency, day, rate) for currency, rate in (("EUR", 2), ("USD", 4)) for day in month_ends("2011-12", 157))
    company.send("rates", [{"currency": currency, "date": day, "rate_pct": rate} for currency, day, rate in rates])
    _send_accounts(company)
    _send_documents(company)
    return company.run()


def _send_accounts(company):
    """MERGED is a fund of funds, and under SFAMA's rules goes on with the history of GONE."""
    ratio = closings(BONDS, 121)[90] / closings(OLD, 121)[90]
    company.send(
        "fund_events",
        f"""share_class,date,type,absorbed_class,exchange_ratio,track_record,absorbed_was_larger,policy_unchanged
        MERGED,2022-06-30,merger,GONE,{ratio},absorbed,true,true
        OLD,2018-03-01,repositioning,,,,,""",
    )
    booked = [("operating", day, 9000) for day in DECADE[-49::12]] + [("performance_fee", DECADE[-25], 4000)]
    booked += [("transaction", day, 500 * number) for number, day in enumerate(DECADE[-25::12])]
    rows = [{"type": kind, "date": day, "amount": amount, "months": 12} for kind, day, amount in booked]
    company.send("costs", [row | {"share_class": name} for name in ("OLD", "CASH", "MERGED") for row in rows])
    company.send(
        "holdings",
        """share_class,date,position,market_value,ongoing_costs_pct
        MERGED,2024-12-31,Secret Target,700,1.1
        MERGED,2024-12-31,Cash,300,""",
    )


def _send_documents(company):
    """OLD has all that an EPT needs, and CASH all but the narratives."""
    company.send("supplied_figures", "share_class,date,metric,value\nOLD,2024-02-15,sri,5\nCASH,2024-02-15,sri,2")
    texts = [("Alder", "performance_link", "https://www.example.org/past"), ("OLD", "objective", "Wachstum.\nErtrag.")]
    texts += [
        ("OLD", "target_market", "Kleinanleger"),
        ("OLD", "legal_form", "OGAW"),
        ("OLD", "other_risks", "Ausfall"),
    ]
    company.send("texts", [{"share_class": name, "language": "de", "kind": k, "text": text} for name, k, text in texts])


def send_monthly(company):
    """Classes whose monthly prices are so regular that their figures can be worked out by hand."""
    terms, decade = TERMS | {"pricing": "monthly"}, month_ends("2014-12", 121)
    # Monthly swings of 1.2 % are a volatility of 4.2 %, and one of 7 % among the 60 lifts that to 5.2 %. The 84th
    # return is that of January 2024.
    calm = 0.012
    classes = {"LASTING": terms | {"nav": swings([calm] * 83 + [0.07] + [calm] * 7)}}
    # Two shocks of 5.2 % are in the sample together only in January and February, or until March.
    for name, months in (("TWO", 2), ("THREE", 3)):
        sizes = [calm] * 91
        sizes[83] = sizes[23 + months] = 0.052
        classes[name] = terms | {"nav": swings(sizes)}
    # The same three, each with the indicator of its latest document.
    documented = {"LASTING": ("2024-04-15", 4), "THREE": ("2024-01-15", 3), "TWO": ("2024-01-15", 2)}
    classes |= {f"{name}-KID": classes[name] for name in documented}
    indicators = [
        {"share_class": f"{name}-KID", "date": day, "metric": "sri", "value": sri}
        for name, (day, sri) in documented.items()
    ]
    company.send("supplied_figures", indicators)
    # These gain 6 % a year, and their documents give these moderate returns.
    published = {"NEAR": 1.1, "BELOW": 0.9, "ABOVE": 11.1}
    rising = {day: 100 * 1.06 ** (number / 12) for number, day in enumerate(decade)}
    classes |= dict.fromkeys(published, terms | {"nav": rising})
    falling = {day: 100 * 0.99**number for number, day in enumerate(decade)}
    classes["FALLING"] = terms | {"holding_period_years": 1, "nav": falling}
    classes["BOOKED"] = terms | {"holding_period_years": 1, "management_fee_pct": 9}
    send_classes(company, classes)
    moderate = {"date": "2024-01-31", "metric": "scenario_moderate_pa"}
    company.send(
        "supplied_figures", [{"share_class": name, **moderate, "value": published[name]} for name in published]
    )

    days, costs = month_ends("2022-12", 25), {"share_class": "BOOKED", "type": "operating", "amount": 2}
    company.prices(dict.fromkeys(days, 100), "BOOKED", net_assets=1000)
    company.send("costs", [costs | {"date": day} for day in days[1:]])
    company.levels("FLAT", dict.fromkeys(decade, 100))
    company.send("benchmarks", "share_class,valid_from,index\nBOOKED,2022-12-31,FLAT")
    return company
