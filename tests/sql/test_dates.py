"""Which day's price and rate a month closes on."""

import datetime
from itertools import pairwise
from math import prod

import pytest
from pytest import approx

from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.calculation.ledger import request_day
from fundperf_pipeline.feeds.calendars import business_days
from tests.company import month_ends


@pytest.mark.parametrize(
    ("calendar", "day", "is_open"),
    [
        ("CH", "2024-03-29", False),
        ("CH", "2024-12-31", False),
        ("DE", "2024-12-31", False),
        ("DE", "2010-12-31", False),
        ("DE", "2024-10-03", False),
        ("AT", "2024-03-29", False),
        ("LU", "2024-12-31", False),
        ("FR", "2024-03-29", False),
        ("US", "2024-03-29", False),
        ("US", "2024-12-31", True),
        ("GB", "2020-08-31", False),
        ("GB", "2024-12-31", True),
        ("SE", "2024-12-30", True),
        ("XETR", "2024-10-03", True),
        ("XETR", "2010-04-02", False),
    ],
)
@pytest.mark.filterwarnings("error::DeprecationWarning", "error::UserWarning", "default::pytest.PytestWarning")
def test_a_calendar_closes_when_the_banks_or_the_exchange_do(calendar, day, is_open):
    day = datetime.date.fromisoformat(day)
    assert (day in business_days(calendar, day.year, day.year)) == is_open


def test_a_rate_that_names_only_its_month_serves_the_closing_price_alone(company):
    closings = [end.replace(day=15) for end in month_ends("2023-12", 14)]
    prices = {datetime.date(2023, 12, 11): 99} | {day: 100 + n for n, day in enumerate(closings)}
    company.add_class(nav=prices, currency="GBP", other_currencies="CHF USD", pricing="monthly", standards="oak")
    for quote, spelling in (("CHF", "%Y-%m"), ("USD", "%Y-%m-%d")):
        ends = enumerate(month_ends("2023-12", 14))
        company.send(
            "fx", [{"date": f"{d:{spelling}}", "base": "GBP", "quote": quote, "rate": 1 + n / 100} for n, d in ends]
        )
    company.send(
        "rates", [{"currency": "GBP", "date": f"{d:%Y-%m}", "rate_pct": 4 + n} for n, d in enumerate(closings)]
    )
    year = ("2024-12-31", "oak")
    assert company.run().value(*year, "return", "1Y", currency="CHF") == approx(100 * (1.12 * 1.12 - 1))
    assert company.figure(*year, "return", "SI", currency="CHF")["reason_code"] == "no_exchange_rate"
    assert company.figure(*year, "return", "1Y", currency="USD")["reason_code"] == "no_exchange_rate"
    # Sterling accrues act/365.
    earned = prod(1 + (4 + n) * (b - a).days / 36500 for n, (a, b) in enumerate(pairwise(closings[:13])))
    assert company.value(*year, "risk_free_pa", "1Y", currency="GBP") == approx(100 * (earned - 1))


def test_a_requested_day_that_closes_its_month_runs_from_ultimo_to_ultimo(company):
    """OeKB 1.1. Friday 29 November closes the month, and the day before does not."""
    prices = {"2024-10-28": 100, "2024-10-29": 101, "2024-10-31": 102, "2024-11-28": 103, "2024-11-29": 104}
    company.add_class(nav=prices, standards="oekb")
    with open_warehouse(company.run().workspace, write=True) as warehouse:
        for day in (28, 29):
            request_day(warehouse, datetime.date(2024, 11, day))
    assert company.run().value("2024-11-29", "oekb", "return", "1M") == approx(100 * (104 / 102 - 1))
    assert company.value("2024-11-28", "oekb", "return", "1M") == approx(3)
