"""Risk, benchmarks and categories, against the formulas worked out with Python's `statistics`."""

import datetime
import math
import statistics

import pytest
from pytest import approx

from tests.sql.calculation import Calculation
from tests.sql.three_years import (
    BONDS,
    DOLLAR,
    END,
    EQUITIES,
    EURIBOR,
    FUND,
    MONTHS,
    drawdown,
    money_market,
    oak_risk,
    returns,
    send_markets,
)

PEERS = {"P1a": 10, "P1b": 20, "P2": 15, "P3": 30, "P4": -5, "P5": 5}


@pytest.fixture(scope="module")
def funds():
    company = Calculation()
    prices = {
        name: dict(zip(MONTHS, FUND, strict=True)) for name in ["A", "BLEND", "CHANGE", "LATER", "WEIGHTS", "UNKNOWN"]
    }
    prices["HOLE"] = {day: price for day, price in prices["A"].items() if day != MONTHS[5]}
    prices["HEDGE"] = dict(zip(MONTHS[::3], FUND[::3], strict=True))
    prices["CALM"] = dict(zip(MONTHS, FUND[:20] + [FUND[20]] * 17, strict=True))
    prices["LAGGED"] = {"2024-03-28": 100, "2024-04-02": 100, "2024-04-30": 100, "2024-05-02": 100}
    prices |= {name: {"2022-12-30": 100, "2023-12-29": 100 + gain} for name, gain in PEERS.items()}
    master = {"HEDGE": {"kind": "alternative", "pricing": "quarterly"}, "LAGGED": {"benchmark_lag_days": 1}}
    master |= {name: {"category": "peers", "fund": name[:2]} for name in PEERS}
    company.send("share_classes", [{"share_class": c, "currency": "CHF"} | master.get(c, {}) for c in prices])
    company.send(
        "nav", [{"share_class": c, "date": d, "nav": p} for c, days in prices.items() for d, p in days.items()]
    )
    send_markets(company)
    company.levels("BONDS", zip(MONTHS, BONDS, strict=True), "USD")
    daily = {"2024-03-27": 100, "2024-03-28": 101, "2024-04-02": 102, "2024-04-29": 103, "2024-04-30": 104}
    company.levels("DAILY", daily, "CHF")
    company.send(
        "fx", [{"date": d, "base": "USD", "quote": "CHF", "rate": r} for d, r in zip(MONTHS, DOLLAR, strict=True)]
    )
    company.send(
        "benchmarks",
        """share_class,valid_from,index,weight
        A,2020-01-01,EQUITIES,
        BLEND,2020-01-01,EQUITIES,0.7
        BLEND,2020-01-01,BONDS,0.3
        CHANGE,2020-01-01,EQUITIES,
        CHANGE,2023-07-01,BONDS,
        LATER,2023-01-01,EQUITIES,
        WEIGHTS,2020-01-01,EQUITIES,0.7
        UNKNOWN,2020-01-01,EQUITY,
        LAGGED,2020-01-01,DAILY,""",
    )
    return company


def values(funds, name, standard, period, subject="fund"):
    rows = funds.figures(share_class=name, as_of=END, standard=standard, period=period, subject=subject)
    return {row["metric"]: row["value"] for row in rows}


@pytest.mark.parametrize(("name", "subject", "path"), [("A", "fund", FUND), ("EQUITIES", "index", EQUITIES)])
def test_oekb_risk_uses_log_returns_and_euribor_whatever_the_currency(funds, name, subject, path):
    logs, years = [math.log1p(r) for r in returns(path)], (END - MONTHS[0]).days / 365
    volatility, growth = statistics.stdev(logs) * math.sqrt(12), (path[-1] / path[0]) ** (1 / years) - 1
    euribor = money_market(EURIBOR) ** (1 / years) - 1
    assert values(funds, name, "oekb", "3Y", subject) == approx(
        {
            "return": 100 * (path[-1] / path[0] - 1),
            "return_pa": 100 * growth,
            "expected_return": 100 * statistics.mean(logs),
            "expected_return_pa": 1200 * statistics.mean(logs),
            "volatility": 100 * volatility,
            "max_drawdown": drawdown(path),
            "positive_months": 100 * sum(log > 0 for log in logs) / 36,
            "risk_adjusted_return": growth / volatility,
            "risk_free_pa": 100 * euribor,
            "sharpe": (growth - euribor) / volatility,
        }
    )


@pytest.mark.parametrize(("subject", "expected"), oak_risk("simple").items())
def test_oak_risk_against_the_benchmark(funds, subject, expected):
    ours = values(funds, "A", "oak", "SI", subject)
    assert {metric: ours[metric] for metric in expected} == approx(expected)


def test_every_monthly_return_must_exist(funds):
    assert funds.figure(END, "oekb", "volatility", "3Y", "HOLE")["reason"] == "May 2021 has no price."
    assert values(funds, "HOLE", "oak", "1Y")["volatility"] == approx(values(funds, "A", "oak", "1Y")["volatility"])


def test_a_flat_year_after_lively_ones_has_no_volatility_and_no_sharpe_ratio(funds):
    flat = values(funds, "CALM", "oak", "1Y")
    assert (flat["volatility"], flat["sharpe"], flat["recovery_days"]) == (0, None, 0)


def test_a_quarterly_alternative_group_uses_quarterly_returns(funds):
    figure = funds.figure(END, "oak", "volatility", "SI", "HEDGE")
    assert figure["value"] == approx(100 * statistics.stdev(returns(FUND[::3])) * 2)
    assert figure["note"] == "simple quarterly returns"
    assert values(funds, "HEDGE", "oak", "SI")["max_drawdown"] == approx(drawdown(FUND[::3]))
    assert values(funds, "HEDGE", "oekb", "3Y")["volatility"] is None


def test_a_blend_is_valued_in_the_class_s_currency_and_rebalanced_monthly(funds):
    in_francs = [level * rate for level, rate in zip(BONDS, DOLLAR, strict=True)]
    growth = math.prod(1 + 0.7 * x + 0.3 * y for x, y in zip(returns(EQUITIES), returns(in_francs), strict=True))
    assert values(funds, "BLEND", "sfama", "3CY", "benchmark")["return"] == approx(100 * (growth - 1))


def test_a_change_is_chained_at_the_day_before(funds):
    growth = EQUITIES[30] / EQUITIES[24] * BONDS[36] * DOLLAR[36] / (BONDS[30] * DOLLAR[30])
    assert values(funds, "CHANGE", "sfama", "2023", "benchmark")["return"] == approx(100 * (growth - 1))


def test_the_first_benchmark_serves_no_period_that_starts_before_it(funds):
    assert values(funds, "LATER", "sfama", "1Y", "benchmark")["return"] == approx(
        100 * (EQUITIES[36] / EQUITIES[24] - 1)
    )
    assert values(funds, "LATER", "sfama", "3Y", "benchmark") == {}


def test_the_lag_counts_business_days(funds):
    """Easter lies between 28 March and 2 April 2024, and 1 May is a holiday."""
    month = {str(r["as_of"]): r["value"] for r in funds.figures(share_class="LAGGED", subject="benchmark", period="1M")}
    assert month == approx({"2024-04-30": 3, "2024-05-02": 100 * (104 / 101 - 1)})


@pytest.mark.parametrize(("name", "words"), [("WEIGHTS", "add up to 0.7"), ("UNKNOWN", "EQUITY")])
def test_an_unusable_benchmark_is_withheld_and_reported(funds, name, words):
    assert words in funds.figure(END, "oak", "beta", "1Y", name)["reason"]
    [finding] = [row for row in funds.findings("error") if row["share_class"] == name]
    assert words in finding["message"]


def test_each_fund_counts_once_in_its_category_and_ties_share_the_better_rank(funds):
    places = {name: values(funds, name, "sfama", "2023", "category") for name in PEERS}
    assert places["P1a"] == approx({"return": (15 + 15 + 30 - 5 + 5) / 5, "count": 5, "rank": 2, "quartile": 2})
    assert [(places[name]["rank"], places[name]["quartile"]) for name in ("P3", "P2", "P5", "P4")] == [
        (1, 1),
        (2, 2),
        (4, 4),
        (5, 4),
    ]
    assert funds.figures(subject="category", period="SI") == []
    assert max(row["as_of"] for row in funds.figures(subject="category")) == datetime.date(2023, 12, 31)
