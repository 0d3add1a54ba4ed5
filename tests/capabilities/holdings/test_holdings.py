"""Durations against QuantLib, the ex-ante tracking error against NumPy's covariance, and the export."""

import datetime

import numpy as np
import pytest
import QuantLib as ql
from pytest import approx

from tests.company import month_ends
from tests.sql.calculation import Calculation
from tests.sql.groups import PAR, hold

DAYS = month_ends("2020-12", 37)
AS_OF = "2023-12-31"
RETURNS = dict(zip(("BONDS", "SHARES", "DOLLAR"), np.random.default_rng(7).normal(0.003, 0.03, (3, 36)), strict=True))
BONDS = [
    {"maturity": "2031-04-15", "coupon_pct": 3.25, "coupons_per_year": 2, "yield_pct": 4.1},
    {"maturity": "2024-02-20", "coupon_pct": 1, "coupons_per_year": 4, "yield_pct": -0.4},
    {"maturity": "2053-12-10", "coupon_pct": 0, "coupons_per_year": 1, "yield_pct": 2},
    {"maturity": "2027-08-31", "coupon_pct": 6, "coupons_per_year": 12, "yield_pct": 7},
]
MIX = [{"index": "BONDS", "market_value": 300}, {"index": "SHARES", "market_value": 700}]


def path(name):
    return 100 * np.cumprod([1, *(1 + RETURNS[name])])


@pytest.fixture(scope="module")
def groups():
    company = Calculation()
    company.levels("BONDS", zip(DAYS, path("BONDS"), strict=True))
    company.levels("SHARES", zip(DAYS, path("SHARES"), strict=True), "USD")
    company.levels("SHORT", dict.fromkeys(DAYS[1:], 100))
    dollars = zip(DAYS, path("DOLLAR") / 200, strict=True)
    company.send("fx", [{"date": day, "base": "USD", "quote": "EUR", "rate": rate} for day, rate in dollars])
    hold(company, "PAR", [PAR])
    hold(company, "WITH-CASH", [PAR | {"accrued_interest": 20}, {"name": "=1+1, Cash", "market_value": 80}])
    for number, bond in enumerate(BONDS):
        hold(company, f"BOND{number}", [bond | {"weight": 1}])
    hold(company, "NO-YIELD", [PAR, PAR | {"yield_pct": ""}])
    hold(company, "OWN-WEIGHTS", [*MIX, {"portfolio": "benchmark", "index": "BONDS", "weight": 1}])
    hold(company, "PERCENT", [*MIX, {"portfolio": "benchmark", "index": "BONDS", "weight": 100}])
    hold(company, "BLEND", MIX)
    hold(company, "TOO-SHORT", [*MIX, {"index": "SHORT", "market_value": 1}])
    hold(company, "UNKNOWN", [*MIX, {"index": "GOLD", "market_value": 1}])
    hold(company, "UNMAPPED", [*MIX, {"market_value": 1}])
    hold(company, "SUPPLIED", [MIX[0] | PAR, MIX[1]])
    company.send(
        "benchmarks",
        [
            {"share_class": name, "valid_from": "2020-01-01", "index": index, "weight": 0.5}
            for name in ("OWN-WEIGHTS", "BLEND", "TOO-SHORT", "UNKNOWN", "UNMAPPED", "SUPPLIED")
            for index in ("BONDS", "SHARES")
        ],
    )
    company.send(
        "supplied_figures",
        """share_class,date,metric,value,source
        SUPPLIED,2023-12-29,modified_duration,4.5,the risk system
        SUPPLIED,2023-12-29,tracking_error_ex_ante,1.25,""",
    )
    return company


def figure(company, share_class, metric):
    return company.figure(AS_OF, "oak", metric, "SPOT" if "duration" in metric else "1Y", share_class)


def test_a_three_year_bond_at_par(groups):
    assert figure(groups, "PAR", "modified_duration")["value"] == approx(2.7232, abs=5e-5)
    assert figure(groups, "PAR", "macaulay_duration")["value"] == approx(2.8594, abs=5e-5)


def test_weights_are_of_the_whole_portfolio_with_accrued_interest(groups):
    assert figure(groups, "WITH-CASH", "modified_duration")["value"] == approx(0.6 * 2.7232, abs=5e-5)


@pytest.mark.parametrize("number", range(len(BONDS)))
def test_durations_agree_with_quantlib(groups, number):
    terms, today = BONDS[number], ql.Date(31, 12, 2023)
    maturity = ql.Date.from_date(datetime.date.fromisoformat(terms["maturity"]))
    schedule = ql.MakeSchedule(ql.Date(1, 1, 2020), maturity, ql.Period(terms["coupons_per_year"]), backwards=True)
    count = ql.ActualActual(ql.ActualActual.ISMA, schedule)
    bond = ql.FixedRateBond(0, 100, schedule, [terms["coupon_pct"] / 100], count, ql.Unadjusted)
    rate = ql.InterestRate(terms["yield_pct"] / 100, count, ql.Compounded, terms["coupons_per_year"])
    for metric, kind in (("modified_duration", ql.Duration.Modified), ("macaulay_duration", ql.Duration.Macaulay)):
        expected = ql.BondFunctions.duration(bond, rate, kind, today)
        assert figure(groups, f"BOND{number}", metric)["value"] == approx(expected)


@pytest.mark.parametrize(("share_class", "active"), [("OWN-WEIGHTS", [-0.7, 0.7]), ("BLEND", [-0.2, 0.2])])
def test_ex_ante_tracking_error_in_the_classs_currency(groups, share_class, active):
    covariance = np.cov([RETURNS["BONDS"], (1 + RETURNS["SHARES"]) * (1 + RETURNS["DOLLAR"]) - 1])
    expected = 100 * np.sqrt(12 * np.array(active) @ covariance @ active)
    assert figure(groups, share_class, "tracking_error_ex_ante")["value"] == approx(expected)


def test_a_supplied_figure_is_taken_instead_and_marked(groups):
    taken = [figure(groups, "SUPPLIED", metric) for metric in ("modified_duration", "tracking_error_ex_ante")]
    assert [(row["value"], row["note"]) for row in taken] == [(4.5, "supplied by the risk system"), (1.25, "supplied")]
    assert figure(groups, "SUPPLIED", "macaulay_duration")["note"] is None


@pytest.mark.parametrize(
    ("share_class", "metric", "reason", "finding"),
    [
        ("NO-YIELD", "modified_duration", "P1 in the holdings of 2023-12-31 lacks yield_pct", "lacks yield_pct"),
        ("PERCENT", "tracking_error_ex_ante", "add up to 100, not 1", "0.6, not 60"),
        ("UNKNOWN", "tracking_error_ex_ante", "GOLD has no closing level", "GOLD in UNKNOWN's holdings has no levels"),
        ("UNMAPPED", "tracking_error_ex_ante", "P2 in the holdings of 2023-12-31 has no index", "while others have"),
    ],
)
def test_faulty_holdings_give_a_reason_and_a_finding(groups, share_class, metric, reason, finding):
    assert reason in figure(groups, share_class, metric)["reason"]
    [found] = [row for row in groups.findings("error") if row["share_class"] == share_class]
    assert finding in found["message"]
    assert found["file"].startswith("inbox/holdings/")


def test_the_covariance_needs_every_month(groups):
    reason = figure(groups, "TOO-SHORT", "tracking_error_ex_ante")["reason"]
    assert reason == "SHORT has no closing level for December 2020."


def test_no_rows_without_bonds_or_segments(groups):
    assert figure(groups, "BLEND", "modified_duration") is None
    assert figure(groups, "PAR", "tracking_error_ex_ante") is None


def test_the_export_has_no_positions_of_the_benchmark(groups):
    assert len(groups.query("from holdings_export where share_class = 'OWN-WEIGHTS'")) == 2
