"""Classes that lie dormant between two lives, and FRESH, which has only the second.

REBORN's second life comes with its first, and SLEEPER's in a later run.
"""

import datetime

from tests.company import month_ends
from tests.publish.releases import wavy

Day = datetime.date
RELAUNCH, FIRST = Day(2022, 3, 12), Day(2022, 3, 14)
OLD = {day: 3 * price for day, price in wavy("2018-12", last=Day(2021, 6, 30)).items()}
NEW = {FIRST: 100} | wavy("2022-03", phase=0.2)
MASTER = {"pricing": "monthly", "other_currencies": "CHF", "front_load_pct": 2}


def send_relaunched(company):
    """The franc's rates from December 2022 on are those of derived_benchmarks.py."""
    days = sorted([*month_ends("2018-12", 67), FIRST])
    company.levels("INDEX", {day: 100 + n + n % 3 for n, day in enumerate(days)})
    company.send("fx", [{"date": d, "base": "EUR", "quote": "CHF", "rate": 1 + n / 900} for n, d in enumerate(days)])
    company.send("rates", [{"date": day, "currency": "EUR", "rate_pct": 1} for day in days])
    company.send("rates", [{"date": day, "currency": "CHF", "rate_pct": 1} for day in days if day < Day(2022, 12, 1)])
    for name in ("REBORN", "SLEEPER"):
        company.add_class(name, launch_date="2018-12-31", **MASTER)
        _send_life(company, name, OLD, "2020-04-30")
        relaunch = {"share_class": name, "date": RELAUNCH, "type": "relaunch", "note": "A new manager"}
        company.send("fund_events", [relaunch])
        company.send("benchmarks", [{"share_class": name, "valid_from": "2018-01-01", "index": "INDEX"}])
    _send_life(company, "REBORN", NEW, "2023-04-30")


def send_later_lives(company):
    company.add_class("FRESH", **MASTER)
    company.send("benchmarks", "share_class,valid_from,index\nFRESH,2018-01-01,INDEX")
    for name in ("SLEEPER", "FRESH"):
        _send_life(company, name, NEW, "2023-04-30")


def _send_life(company, name, prices, paid_on):
    company.prices(prices, name, net_assets=1_000_000)
    company.send("corporate_actions", [{"share_class": name, "ex_date": paid_on, "type": "income", "amount": 1}])
    costs = [{"share_class": name, "date": day, "type": "operating", "amount": 1000} for day in list(prices)[1:]]
    company.send("costs", costs)
