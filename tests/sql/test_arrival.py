"""A figure waits for its prices, levels and rates. 31 December was a Friday in 2021, and next a weekday in 2024."""

import datetime
import json

import pytest

from tests.sql.calculation import Calculation

YEAR_END = "2024-12-31"
HOLIDAYS = ("2024-12-24", "2024-12-25", "2024-12-26")


def weekdays(first, last, without=(), value=100.0):
    start, end = map(datetime.date.fromisoformat, (first, last))
    days = (start + datetime.timedelta(number) for number in range((end - start).days + 1))
    return {str(day): value for day in days if day.weekday() < 5 and str(day) not in without}


def autumn(last=YEAR_END, without=(), value=100.0):
    return weekdays("2024-10-01", last, without, value)


def quotes(pair, rates):
    base, quote = pair.split("/")
    return [{"base": base, "quote": quote, "date": day, "rate": rate} for day, rate in rates.items()]


CLASSES = {
    "ALWAYS": weekdays("2021-12-01", "2024-12-30"),
    "NOT-IN-2021": weekdays("2021-12-01", "2024-12-30", ["2021-12-31"]),
    "ONLY-IN-2021": weekdays("2021-12-01", "2024-12-30", HOLIDAYS),
    "YOUNG": autumn("2024-12-30"),
    "YOUNG-RESTING": autumn("2024-12-30", HOLIDAYS),
    "NO-HOLIDAY-YET": weekdays("2024-12-27", "2024-12-30"),
    "PASSED": autumn("2025-01-02", [YEAR_END]),
    "SLIPPED": autumn("2025-01-02") | {YEAR_END: 1000},
    "SLIPPED-BEFORE": autumn() | {"2024-12-30": 1000},
}
INDICES = {
    "LATE": autumn("2024-12-27"),
    "DUE": autumn("2024-12-30"),
    "RESTING": autumn("2024-12-30", HOLIDAYS),
    "PASSED": autumn("2025-01-02", [YEAR_END]),
    "SLIPPED": autumn("2025-01-02") | {YEAR_END: 1000},
    "WEEKLY": dict.fromkeys(["2024-10-25", "2024-10-31", "2024-11-01", "2024-11-29", "2024-12-20", "2024-12-27"], 100),
}
RATES = {
    "EUR/USD": autumn("2024-12-27", value=1.1),
    "EUR/CHF": autumn(value=0.9),
    "EUR/GBP": autumn("2024-12-30", HOLIDAYS, 0.8),
    "EUR/SEK": autumn("2025-01-02", value=11) | {YEAR_END: 110},
}


@pytest.fixture(scope="module")
def funds():
    funds = Calculation()
    for name, prices in CLASSES.items():
        funds.add_class(name, prices)
    funds.add_class("SWISS", autumn("2024-12-30"), calendar="CH")
    funds.add_class("WEEKLY", autumn("2024-12-30"), pricing="weekly")
    funds.add_class("FOREIGN", autumn("2025-01-02", [YEAR_END]))
    funds.prices({YEAR_END: 100}, "FOREIGN", currency="USD")
    for index, levels in INDICES.items():
        funds.levels(f"I-{index}", levels)
        for name, lag in ((f"ON-{index}", 0), (f"LAGGING-{index}", 1)):
            funds.add_class(name, autumn(), benchmark_lag_days=lag)
            funds.send("benchmarks", [{"share_class": name, "valid_from": "2020-01-01", "index": f"I-{index}"}])
    for pair, rates in RATES.items():
        funds.send("fx", quotes(pair, rates))
    funds.add_class("CONVERTED", autumn(), currency="CHF", other_currencies="EUR USD GBP SEK")
    funds.add_class("PAYING", autumn())
    paid = {"share_class": "PAYING", "ex_date": "2024-12-30", "type": "income", "amount": 0.1, "currency": "USD"}
    funds.send("corporate_actions", [paid])
    return funds


def december(funds, name, table="returns", currency="EUR"):
    """The code, series and day of the reason, or nothing if there is a value."""
    query = f"select reason from history.{table} where share_class = ? and as_of = ? and span = '1M' and currency = ?"
    [row] = funds.query(query, name, YEAR_END, currency)
    return row["reason"] and tuple(map(json.loads(row["reason"].splitlines()[0]).get, ("code", "series", "day")))


@pytest.mark.parametrize(
    ("name", "closing"),
    [
        *((name, "waits") for name in ("ALWAYS", "ONLY-IN-2021", "YOUNG")),
        *((name, "2024-12-30") for name in ("NOT-IN-2021", "YOUNG-RESTING", "NO-HOLIDAY-YET", "PASSED", "SWISS")),
        ("WEEKLY", "2024-12-30"),
        ("SLIPPED-BEFORE", YEAR_END),
        ("SLIPPED", "unusable_closing_price"),
        ("FOREIGN", "unusable_closing_price"),
        ("I-DUE", "waits"),
        ("I-RESTING", "2024-12-30"),
        ("I-SLIPPED", "unusable_closing_price"),
    ],
)
def test_a_month_closes_once_the_series_has_reached_its_end(funds, name, closing):
    rows = funds.query(
        """select coalesce(cast(price_date as varchar), reason_code(reason)) as closing from prepared.valuations
        where share_class = ? and role = 'month_end' and day = ?""",
        name,
        YEAR_END,
    )
    assert [row["closing"] for row in rows] == ([] if closing == "waits" else [closing])


@pytest.mark.parametrize(
    ("name", "reason"),
    [
        ("ON-LATE", ("level_awaited", "I-LATE", YEAR_END)),
        ("ON-DUE", ("level_awaited", "I-DUE", YEAR_END)),
        ("LAGGING-LATE", ("level_awaited", "I-LATE", "2024-12-30")),
        ("ON-SLIPPED", ("unusable_level", "I-SLIPPED", YEAR_END)),
        *((name, None) for name in ("ON-RESTING", "ON-PASSED", "ON-WEEKLY", "LAGGING-DUE", "LAGGING-SLIPPED")),
    ],
)
def test_a_benchmark_waits_for_its_level(funds, name, reason):
    assert december(funds, name, "benchmark_returns") == reason


@pytest.mark.parametrize(
    ("name", "currency", "reason"),
    [
        ("CONVERTED", "EUR", None),
        ("CONVERTED", "GBP", None),
        ("CONVERTED", "USD", ("rate_awaited", "EUR/USD", YEAR_END)),
        ("CONVERTED", "SEK", ("unusable_rate", "EUR/SEK", YEAR_END)),
        ("PAYING", "EUR", ("rate_awaited", "EUR/USD", "2024-12-30")),
    ],
)
def test_a_conversion_waits_for_each_leg_of_its_cross(funds, name, currency, reason):
    assert december(funds, name, currency=currency) == reason
