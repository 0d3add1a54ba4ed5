"""The IRR of closed groups, against pyxirr."""

import datetime

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from pyxirr import xirr

from fundperf_pipeline.capabilities.irr.kernels import internal_rates
from tests.company import month_ends
from tests.sql.calculation import Calculation
from tests.sql.groups import FLOWS, add_closed

DAYS = month_ends("2020-12", 25)


@pytest.fixture(scope="module")
def groups():
    company = Calculation()
    add_closed(company, "A", other_currencies="EUR")
    rates = dict.fromkeys(map(str, DAYS), 0.9) | {"2021-03-15": 0.88, "2022-02-01": 0.92, "2022-12-31": 0.93}
    company.send("fx", [{"date": day, "base": "CHF", "quote": "EUR", "rate": rate} for day, rate in rates.items()])
    add_closed(company, "NO-FLOWS", flows={})
    add_closed(company, "LOST", closing=1, flows={"2021-03-15": 500, "2022-12-31": 1})
    add_closed(company, "TWO-RATES", closing=1, flows={"2021-12-31": -2300, "2022-12-31": 1321})
    add_closed(company, "ZERO", closing=0)
    add_closed(company, "NO-ASSETS", closing=None)
    return company


def irr(company, share_class="A", period="SI", as_of="2022-12-31", currency="CHF"):
    return company.figure(as_of, "oak", "irr", period, share_class, currency=currency)


def test_opening_assets_later_flows_and_closing_assets_balance(groups):
    assert irr(groups)["value"] == approx(100 * xirr(list(FLOWS), [-1000, -500, 200, 1600]))
    assert irr(groups, period="1Y")["value"] == approx(
        100 * xirr(["2021-12-31", "2022-02-01", "2022-12-31"], [-1600, 200, 1600])
    )


def test_each_amount_is_converted_on_its_own_day(groups):
    figure = irr(groups, currency="EUR")
    assert figure["value"] == approx(100 * xirr(list(FLOWS), [-900, -500 * 0.88, 200 * 0.92, 1600 * 0.93]))
    assert figure["converted_from"] == "CHF"


def test_nothing_below_a_year_is_annualised(groups):
    assert irr(groups, as_of="2021-11-30") is None
    assert irr(groups, as_of="2021-12-31")["value"] is not None


@pytest.mark.parametrize(
    ("share_class", "words"),
    [
        ("NO-FLOWS", "cash_flows has no payment"),
        ("LOST", "No rate"),
        ("TWO-RATES", "Several rates"),  # 10 % and 20 %
        ("NO-ASSETS", "no net_assets of the class on 2022-12-31"),
        ("ZERO", "no net_assets of the class on 2022-12-31"),
    ],
)
def test_no_single_rate_has_a_reason(groups, share_class, words):
    figure = irr(groups, share_class)
    assert figure["value"] is None
    assert words in figure["reason"]


def test_three_rates_are_told_from_one():
    """The roots are 10 %, 20 % and 30 %. The second run has only one, though its balance turns negative."""
    amounts = np.concatenate([np.poly([1.1, 1.2, 1.3]), np.polymul([1, -1.1], [1, -1, 1])])
    rates, roots = internal_rates(amounts, np.tile(np.arange(4.0), 2), np.array([0, 4]))
    assert roots.tolist() == [3, 1]
    assert rates[1] == approx(0.1)


@given(st.lists(st.tuples(st.integers(30, 400), st.floats(1, 1e6)), min_size=1, max_size=8), st.floats(0.5, 3))
def test_the_solver_agrees_with_pyxirr(payments, multiple):
    days = np.cumsum([0, *(gap + 365 for gap, _ in payments)])
    amounts = np.array([*(paid for _, paid in payments), -multiple * sum(paid for _, paid in payments)])
    [rate], _ = internal_rates(amounts, days / 365, np.array([0]))
    dates = [DAYS[0] + datetime.timedelta(int(day)) for day in days]
    assert rate == approx(xirr(dates, amounts), abs=1e-7)
