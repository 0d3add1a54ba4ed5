"""Classes with cash, cash-plus and hedged benchmarks, and the markets that these are derived from."""

import datetime
import math

from tests.company import month_ends
from tests.publish.releases import send_classes, wavy

Day = datetime.date
MONTHS = month_ends("2022-12", 19)
YEAR, LATEST = MONTHS[-13:], Day(2024, 7, 12)
DAYS = [day for n in range(-10, 565) if (day := MONTHS[0] + datetime.timedelta(n)).weekday() < 5 or day in MONTHS]
RATES = {
    currency: {day: round(middle + math.sin(n / 90), 3) for n, day in enumerate(DAYS)}
    for currency, middle in (("CHF", 1.5), ("USD", 4.5), ("GBP", 4))
}
FRANCS = {
    currency: {day: round(middle + 0.04 * math.sin(n / 40 + middle), 4) for n, day in enumerate(DAYS)}
    for currency, middle in (("USD", 0.9), ("GBP", 1.15))
}
WORLD = {day: round(1000 * 1.0004**n * (1 + 0.05 * math.sin(n / 17)), 2) for n, day in enumerate(DAYS)}
STEADY = {day: round(100 * 1.00004**n + 0.01 * math.sin(n), 4) for n, day in enumerate(DAYS)}
BENCHMARKS = """share_class,valid_from,index,weight,spread_pct,hedged,change_reason
    PLUS,2023-01-01,cash:CHF,,2,,
    STERLING,2023-01-01,cash:GBP,,,,
    HEDGED,2023-01-01,WORLD,,,true,
    BLEND,2023-01-01,WORLD,0.6,-0.5,true,
    BLEND,2023-01-01,cash:CHF,0.4,1,,
    CHANGED,2023-01-01,WORLD,,,true,
    CHANGED,2023-04-13,cash:CHF,,,,A new policy
    DELIVERED,2023-01-01,cash:EUR,,,,"""
CORRECTED_RATE, CORRECTED_FRANCS = {Day(2024, 3, 31): 5.5}, {MONTHS[-2]: FRANCS["USD"][MONTHS[-2]] + 0.005}
HOLE = [day for day in DAYS if Day(2023, 7, 10) < day < Day(2023, 9, 10)]


def send_derived(company, rates=RATES, francs=FRANCS):
    master = {"standards": "bvi oak", "pricing": "monthly", "nav": wavy("2022-12") | {LATEST: 108}}
    classes = dict.fromkeys(("PLUS", "STERLING", "BLEND", "CHANGED", "DELIVERED"), master)
    send_classes(company, classes | {"HEDGED": master | {"other_currencies": "GBP"}})
    company.send("rates", [{"currency": c, "date": d, "rate_pct": r} for c in rates for d, r in rates[c].items()])
    company.send(
        "fx", [{"date": d, "base": c, "quote": "CHF", "rate": r} for c in francs for d, r in francs[c].items()]
    )
    company.levels("WORLD", WORLD, "USD")
    company.levels("cash:EUR", STEADY, "CHF")
    company.send("benchmarks", BENCHMARKS)


def correct_markets(company):
    """One dollar rate and one exchange rate change, and two months of sterling rates are withdrawn."""
    company.send("rates", [{"currency": "USD", "date": d, "rate_pct": r} for d, r in CORRECTED_RATE.items()])
    company.send("fx", [{"date": d, "base": "USD", "quote": "CHF", "rate": r} for d, r in CORRECTED_FRANCS.items()])
    company.send("rates", [{"currency": "GBP", "date": each, "deleted": True} for each in HOLE])
