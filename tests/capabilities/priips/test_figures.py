"""The risk indicator, the scenarios and the SRRI, against the formulas in plain Python."""

import datetime
import math
from itertools import accumulate, pairwise
from operator import mul

import pytest
from pytest import approx

from fundperf_pipeline.errors import FundperfError
from tests.capabilities.priips import funds as made
from tests.capabilities.priips.funds import BONDS, DECEMBER, DOLLAR, INDEX, OLD, YOUNG, closings, log_returns


def figures(company, share_class, as_of=DECEMBER):
    rows = company.figures(share_class=share_class, as_of=str(as_of), standard="priips")
    return {(row["metric"], row["period"]): row for row in rows}


def test_an_old_class_has_the_regulations_figures_after_its_loads(funds):
    found, returns = figures(funds, "OLD"), log_returns(OLD, datetime.date(2019, 12, 31))
    assert found["vev", "5Y"]["value"] == approx(made.vev(returns, len(returns), 5))
    assert (found["market_risk_class", "5Y"]["value"], found["sri", "5Y"]["value"]) == (4, 4)
    for years, run, percentile in ((1, 21, 99), (5, 63, 95)):
        growth = made.scenarios(closings(OLD, 121), 12 * years)
        growth["stress"] = made.stress(returns, math.ceil(len(returns) * years / 5), run, percentile)
        for name, factor in growth.items():
            assert found[f"scenario_{name}", f"{years}Y"]["value"] == approx(10000 * factor / 1.03 * 0.99)
            yearly = 100 * ((factor / 1.03 * 0.99) ** (1 / years) - 1)
            assert found[f"scenario_{name}_pa", f"{years}Y"]["value"] == approx(yearly)
    best = found["scenario_favourable", "5Y"]
    assert best["value"] == approx(10000 * OLD[best["end_date"]] / OLD[best["start_date"]] / 1.03 * 0.99)
    assert found["srri_volatility", "5Y"]["value"] == approx(made.volatility(made.fridays(OLD), 52))
    assert found["srri", "5Y"]["value"] == 5


def test_the_holding_periods_follow_the_recommended_one(funds):
    def periods(name):
        return {period for metric, period in figures(funds, name) if metric == "scenario_stress"}

    assert (periods("WEEKLY"), periods("CASH")) == ({"1Y", "5Y", "10Y"}, {"3M"})
    # Annex IV point 45.
    best = made.scenarios(closings(BONDS, 121), 3)["favourable"]
    assert figures(funds, "CASH")["scenario_favourable_pa", "3M"]["value"] == approx(100 * (best - 1))


def test_a_young_class_is_chained_onto_its_benchmark_less_its_costs(funds):
    def blend(pick):
        stocks = [level * rate for level, rate in zip(pick(INDEX), pick(DOLLAR), strict=True)]
        both = zip(pairwise(stocks), pairwise(pick(BONDS)), strict=True)
        return [0.6 * s1 / s0 + 0.4 * b1 / b0 for (s0, s1), (b0, b1) in both]

    found, own = figures(funds, "YOUNG"), [new / old for old, new in pairwise(closings(YOUNG, 43))]
    before = [growth - 0.012 / 12 for growth in blend(lambda prices: closings(prices, 121))[:-42]]
    for name, factor in made.scenarios([1, *accumulate(before + own, mul)], 60).items():
        assert found[f"scenario_{name}", "5Y"]["value"] == approx(10000 * factor)
    note = "chained onto the benchmark before 2021-06-30, less costs of 1.20 % a year"
    assert found["scenario_moderate", "5Y"]["note"] == note
    # CESR box 4 takes no costs off. The first Friday with a price of the class is 2021-06-18.
    weeks = blend(made.fridays)[:-184] + [new / old for old, new in pairwise(made.fridays(YOUNG, 185))]
    assert found["srri_volatility", "5Y"]["value"] == approx(made.volatility([1, *accumulate(weeks, mul)], 52))
    returns = log_returns(YOUNG, min(YOUNG))
    assert found["vev", "5Y"]["value"] == approx(
        made.vev(returns, math.ceil(len(returns) * 5 / (3.5 + 15 / 365.25)), 5)
    )


def test_what_is_outside_category_2_or_too_short_gets_a_reason(funds):
    def codes(name):
        return {metric: row["reason_code"] for (metric, _), row in figures(funds, name).items()}

    assert set(codes("QUARTERS").values()) == {"outside_category_2"}
    assert codes("ALONE").items() >= {"vev": None, "scenario_stress": "short_history", "srri": "short_history"}.items()
    assert codes("NEW").items() >= dict.fromkeys(("sri", "scenario_stress", "scenario_moderate")).items()
    assert codes("SPARSE").items() >= {"sri": "sparse_prices", "srri": "sparse_prices"}.items()


def test_credit_risk_raises_the_indicator(funds):
    found = figures(funds, "ALONE")
    assert (found["market_risk_class", "5Y"]["value"], found["sri", "5Y"]["value"]) == (4, 5)


def test_only_a_class_that_lists_it_and_has_a_holding_period_has_figures(funds):
    assert figures(funds, "OTHER") == figures(funds, "UNSET") == {}
    assert min(row["as_of"] for row in funds.figures(standard="priips")) == datetime.date(2022, 12, 31)
    found = {(row["cause"], row["share_class"]) for row in funds.findings()}
    assert found >= {("no_holding_period", "UNSET"), ("no_proxy_costs", "NEW")}
    assert ("no_proxy_costs", "YOUNG") not in found


def test_a_companys_own_standard_cannot_take_its_figures(company):
    company.configure('[standards.house]\nlike = "bvi"\nmetrics = ["vev"]')
    with pytest.raises(FundperfError, match=r"Only priips has vev\. List priips beside house"):
        company.run()
