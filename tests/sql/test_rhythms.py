"""What has always come and now does not, or comes once too often, is suspect. A steady rhythm is not."""

import datetime

import numpy as np
import pytest

from tests.company import month_ends
from tests.sql.calculation import Calculation
from tests.sql.calm_prices import calm

MONTHS = [str(day) for day in month_ends("2018-12", 73)]
CLOSINGS = [str(np.busday_offset(day, 0, roll="backward")) for day in MONTHS[-13:]]
APRILS = [f"{year}-04-30" for year in range(2019, 2025)]
PAID = {
    "YEARLY": APRILS,
    "MISSING": APRILS[:5],
    "LONG-STOPPED": APRILS[:3],
    "HOLE": APRILS[:3] + APRILS[4:],
    "TWO-YEARS": APRILS[3:5],
    "LATE": [*APRILS[:5], "2024-06-30"],
    "NOT-YET": ["2021-10-31", "2022-10-31", "2023-10-31"],
    "TERMINATED": APRILS[:5],
    "QUARTERS-STOP": MONTHS[3:58:3],
    "EVERY-MONTH": MONTHS[1:],
    "MONTH-LOST": MONTHS[-7:-1],
    "MONTH-HOLE": MONTHS[1:-4] + MONTHS[-3:],
    "MONTHS-STOP": MONTHS[1:-6],
    "FIVE-MONTHS": MONTHS[-6:-1],
    "DAYS-LATE": [*MONTHS[-12:-2], "2024-12-02", MONTHS[-1]],
    "NEVER-IN-NOVEMBER": [day for day in MONTHS[-22:] if day[5:7] != "11"][3:],
    "FOUR-QUARTERS": MONTHS[-16:-6:3],
    "THREE-QUARTERS": MONTHS[-13:-6:3],
}
FIFTEENTHS = [str(np.busday_offset(f"2024-{month:02}-15", 0, roll="forward")) for month in range(1, 13)]
# The days on which a class pays 1, and those on which it is said to.
FALLING = {
    "MENDED": (["2024-07-15"], ["2024-06-14", "2024-07-15"]),
    "PAYS-TWICE": (["2024-06-14", "2024-07-15"],) * 2,
    "FIXED": (FIFTEENTHS,) * 2,
    "FIXED-MENDED": (FIFTEENTHS, [*FIFTEENTHS, "2024-06-28"]),
}
# Whether the price falls on 13 December 2024, a year after the third distribution.
DUE_IN_DECEMBER = {"FALLS-UNPAID": True, "MAY-PAY-LATER": False}
CLOSED = {
    "EARLY": [*CLOSINGS[:12], "2024-12-24"],
    "CONFIRMED": [*CLOSINGS[:12], "2024-12-24"],
    "COMPLETED": [*CLOSINGS[:12], "2024-12-24", "2024-12-31"],
    "BEFORE-HOLIDAY": [*CLOSINGS[:12], "2024-12-30"],
    "YOUNG": [*CLOSINGS[7:12], "2024-12-24"],
    "AS-BEFORE": [*CLOSINGS[:2], "2024-02-26", *CLOSINGS[3:12], "2024-12-24"],
    "LAUNCHED": ["2023-12-05", *CLOSINGS[1:12], "2024-12-24"],
}
BOOKED = {
    "COSTS-STOP": ("oak", "transaction", MONTHS[-12:-3]),
    "COSTS-HOLE": ("oak", "transaction", MONTHS[-12:-6] + MONTHS[-4:]),
    "COSTS-WHOLE": ("oak", "transaction", MONTHS[-12:]),
    "COSTS-FIVE": ("oak", "transaction", MONTHS[-12:-7]),
    "COSTS-UNSHOWN": ("bvi", "transaction", MONTHS[-12:-3]),
    "FEE-STOPS": ("oak", "performance_fee", MONTHS[-12:-3]),
    "COSTS-QUARTERS": ("oak", "transaction", MONTHS[-10:-3:3]),
    "FEE-GAINED": ("oak", "performance_fee", MONTHS[-37:-12:12]),
    "FEE-UNEARNED": ("oak", "performance_fee", MONTHS[-37:-12:12]),
}


def moved(prices, days):
    return {datetime.date.fromisoformat(day) + datetime.timedelta(days): price for day, price in prices.items()}


def add_markets(company):
    days, wavy = list(calm(60)), [0, 1, 2, 1, 3, 2] * 10
    pairs = {
        "JPY": [0.0058 + step / 10_000 for step in wavy],
        "KRW": [1 / (0.0058 + step / 10_000) for step in wavy],
        "USD": list(calm(60, 1.1).values()),
        "PLN": [*calm(38, 1.1).values(), *(1.1 + step / 100 for step in wavy[:22])],
        "DKK": [7.5] * 60,
        "SEK": [1.1] * 30 + [1.11] * 30,
    }
    series = {quote: dict(zip(days, rates, strict=True)) for quote, rates in pairs.items()}
    series["NOK"] = moved(calm(60, 11), 1)
    series["GBP"] = dict(zip(MONTHS[-5:], [0.8312, 0.8451, 0.8577, 0.8693, 0.8805], strict=True))
    for quote, rates in series.items():
        company.send("fx", [{"date": day, "base": "CHF", "quote": quote, "rate": at} for day, at in rates.items()])
    markets = {"USD": [0.004074] * 4, "GBP": [5, 5, 0.004074, 0.004074], "CHF": [1.2, 0.4, 0.05, 0], "JPY": [0] * 4}
    for currency, rates in markets.items():
        rows = zip(MONTHS[-4:], rates, strict=True)
        company.send("rates", [{"currency": currency, "date": day, "rate_pct": at} for day, at in rows])
    company.levels("SHIFTED-INDEX", moved(calm(60), 1))


@pytest.fixture(scope="module")
def funds():
    company = Calculation()

    def pay(name, days):
        rows = [{"share_class": name, "ex_date": day, "type": "income", "amount": 1} for day in days]
        company.send("corporate_actions", rows)

    for name, days in PAID.items():
        ended = {"termination_date": "2024-09-30"} if name == "TERMINATED" else {}
        prices = {day: 100 + 3 * (n % 2) for n, day in enumerate(MONTHS)}
        company.add_class(name, prices, pricing="monthly", standards="bvi", **ended)
        pay(name, days)
    for name, (paid, delivered) in FALLING.items():
        prices = {day: at - sum(day >= ex_date for ex_date in paid) for day, at in calm(300).items()}
        company.add_class(name, prices, standards="bvi")
        pay(name, delivered)
    for name, falls in DUE_IN_DECEMBER.items():
        prices = {day: at - (falls and day >= "2024-12-13") for day, at in calm(60).items()}
        company.add_class(name, prices, standards="bvi")
        pay(name, ["2021-12-15", "2022-12-15", "2023-12-15"])
    for name, days in CLOSED.items():
        company.add_class(name, pricing="monthly", standards="bvi")
        company.prices(dict.fromkeys(days, 100), name, confirmed=name == "CONFIRMED")
    for name, (standard, kind, days) in BOOKED.items():
        company.add_class(name, pricing="monthly", standards=standard)
        prices = {day: 100 + n / 10 * (name == "FEE-GAINED") for n, day in enumerate(MONTHS[-13:])}
        company.prices(prices, name, net_assets=1e6)
        rows = [*((day, "operating") for day in MONTHS[-12:]), *((day, kind) for day in days)]
        company.send("costs", [{"share_class": name, "date": day, "type": of, "amount": 100} for day, of in rows])
    company.add_class("SHIFTED", moved(calm(60), 1), standards="bvi")
    company.add_class("EVERY-DAY", moved(calm(60), -1) | moved(calm(60), 1), standards="bvi")
    company.add_class("ULTIMO", calm(60) | {"2024-11-30": calm(60)["2024-11-29"]}, standards="bvi")
    add_markets(company)
    company.suspects = company.query("from suspects")
    return company


def found(funds, cause, *columns):
    rows = [row for row in funds.suspects if row["cause"] == cause]
    return sorted((row["share_class"], *(str(row[column]) for column in columns)) for row in rows)


def test_a_distribution_that_came_in_a_steady_rhythm_is_missed_once(funds):
    assert found(funds, "missed_distribution", "date", "first_day", "last_day") == [
        ("FALLS-UNPAID", "2024-12-15", "2024-10-15", "9999-12-01"),
        ("FOUR-QUARTERS", "2024-09-30", "2024-07-30", "9999-12-01"),
        ("HOLE", "2022-04-30", "2022-02-28", "2023-04-29"),
        ("LONG-STOPPED", "2022-04-30", "2022-02-28", "9999-12-01"),
        ("MISSING", "2024-04-30", "2024-02-29", "9999-12-01"),
        ("MONTH-HOLE", "2024-09-30", "2024-09-01", "2024-10-30"),
        ("MONTH-LOST", "2024-12-30", "2024-12-01", "9999-12-01"),
        ("MONTHS-STOP", "2024-07-30", "2024-07-01", "9999-12-01"),
        ("QUARTERS-STOP", "2023-12-31", "2023-10-31", "9999-12-01"),
    ]


def test_a_distribution_off_the_rhythm_at_which_the_price_does_not_fall(funds):
    assert found(funds, "doubled_distribution", "first_day", "date") == [
        ("FIXED-MENDED", "2024-06-17", "2024-06-28"),
        ("MENDED", "2024-06-14", "2024-07-15"),
    ]


def test_a_monthly_class_that_closes_earlier_than_ever(funds):
    """After 24 December, the 27th and the 30th are business days."""
    assert found(funds, "early_monthly_closing", "date") == [("EARLY", "2024-12-24"), ("LAUNCHED", "2024-12-24")]
    assert all("with 2 business days to go" in words for _, words in found(funds, "early_monthly_closing", "message"))


def test_costs_that_came_in_a_steady_rhythm_and_stop(funds):
    assert found(funds, "stopped_costs", "first_day", "last_day") == [
        ("COSTS-HOLE", "2024-07-01", "2024-08-30"),
        ("COSTS-QUARTERS", "2024-12-01", "9999-12-01"),
        ("COSTS-STOP", "2024-10-01", "9999-12-01"),
        ("FEE-GAINED", "2024-12-01", "9999-12-01"),
        ("FEE-STOPS", "2024-10-01", "9999-12-01"),
    ]
    assert funds.query("from finding_details where cause = 'no_transaction_costs'") == []


@pytest.mark.parametrize(
    ("cause", "series"),
    [
        ("shifted_weeks", ["CHF/NOK", "SHIFTED", "SHIFTED-INDEX"]),
        ("rates_as_fractions", ["GBP", "USD"]),
        ("coarse_rates", ["CHF/JPY", "CHF/KRW", "CHF/PLN"]),
    ],
)
def test_a_reading_that_the_values_call_into_question_is_one_suspect_for_each_series(funds, cause, series):
    assert [name for (name,) in found(funds, cause)] == series


def test_the_figures_that_rest_on_them_are_suspect(funds):
    query = "select distinct share_class from figures where caution is not null and as_of = '2024-12-31'"
    assert {row["share_class"] for row in funds.query(query)} == {
        *("HOLE", "LONG-STOPPED", "MISSING", "QUARTERS-STOP", "MENDED", "FIXED-MENDED", "EARLY", "LAUNCHED"),
        *("COSTS-HOLE", "COSTS-STOP", "FEE-STOPS", "SHIFTED", "SHIFTED-INDEX", "FALLS-UNPAID"),
        *("MONTH-LOST", "MONTH-HOLE", "MONTHS-STOP", "FOUR-QUARTERS", "COSTS-QUARTERS", "FEE-GAINED"),
    }
