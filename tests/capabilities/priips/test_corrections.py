"""What a delivery makes stale, and what stays as it was known."""

import datetime
from collections import Counter

import pytest
from pytest import approx

from fundperf import Workspace
from fundperf_pipeline.calculation.installation import open_warehouse
from tests.capabilities.priips.funds import DECEMBER, OLD, TERMS, log_returns, send_classes, stress, vev, weekdays
from tests.company import Company, assert_same_figures, figures_by_key, month_ends
from tests.sql.results import without_cautions

WRONG_DAY, SPIKE = datetime.date(2020, 12, 15), datetime.date(2024, 3, 13)
EARLY = datetime.date(2013, 6, 12)
CORRECTED = OLD | {WRONG_DAY: OLD[WRONG_DAY] * 1.02}
LAST_DAYS = list(OLD)[-4:]
MONTHS = month_ends("2013-12", 133)


@pytest.fixture(scope="module")
def before(tmp_path_factory):
    company = Company(tmp_path_factory.mktemp("before"))
    loaded = TERMS | {"front_load_pct": 3, "exit_load_pct": 1}
    monthly = TERMS | {"pricing": "monthly", "holding_period_years": 1, "management_fee_pct": 0}
    send_classes(
        company,
        {
            "PLAIN": TERMS | {"nav": OLD},
            "SHORTER": TERMS | {"nav": OLD, "holding_period_years": 3},
            "RIGHT": TERMS | {"nav": CORRECTED},
            "OPEN": TERMS | {"nav": {day: OLD[day] for day in weekdays("2024-01-01")[:-4]}},
            "OLD": loaded | {"nav": dict(list(OLD.items())[:-2])},
            "WHOLE": loaded | {"nav": OLD},
            "OTHER": {"nav": {"2024-11-29": 100, "2024-12-31": 101}},
            "SPLIT": TERMS | {"nav": {day: price / 10 ** (str(day) >= "2018-05-15") for day, price in OLD.items()}},
            "DATED": TERMS | {"nav": OLD | {SPIKE: OLD[SPIKE] * 1.15}},
            "LONG": TERMS | {"nav": OLD | {EARLY: OLD[EARLY] * 1.15}, "holding_period_years": 7},
            "USUAL": TERMS | {"nav": OLD | {EARLY: OLD[EARLY] * 1.15}},
            "LATE": TERMS | {"nav": OLD, "net_assets": 1e6},
            "SHORT": monthly | {"nav": dict.fromkeys(MONTHS[-25:], 100)},
            "AGAIN": TERMS | {"nav": {day: price for day, price in OLD.items() if day.year != 2021}},
        },
    )
    company.add_class("DATED", valid_from="2024-07-01", exit_load_pct=10, holding_period_years=3)
    late = {"share_class": "LATE", "date": "2022-12-31", "amount": 900, "months": 12}
    company.send("costs", [late | {"type": kind} for kind in ("operating", "transaction")])
    company.send("fund_events", "share_class,date,type\nAGAIN,2022-01-01,relaunch")
    company.levels("FALLING", {day: 100 * 0.99**number for number, day in enumerate(MONTHS)})
    with open_warehouse(company.run().workspace) as warehouse:
        company.revision, company.known = warehouse.last_revision(), figures_by_key(warehouse)
        company.computations = computations(company)
        company.holds = company.query("from holds order by share_class")
        company.figures(share_class="")
    return company


@pytest.fixture(scope="module")
def after(before, tmp_path_factory):
    """PLAIN has a price corrected, SPLIT has left the standard, and SHORT has its first benchmark.

    Two more days close OLD's month, but not OPEN's.
    """
    company = without_cautions(before.copy(tmp_path_factory.mktemp("after")))
    prices = [("PLAIN", WRONG_DAY), *zip(("OPEN", "OPEN", "OLD", "OLD"), LAST_DAYS, strict=True)]
    company.send("nav", [{"share_class": name, "date": day, "nav": CORRECTED[day]} for name, day in prices])
    company.add_class("SPLIT", standards="bvi")
    company.send("benchmarks", "share_class,valid_from,index\nSHORT,2024-12-01,FALLING")
    with open_warehouse(company.run().workspace) as warehouse:
        company.known, company.computations = figures_by_key(warehouse), computations(company)
    return company


def computations(company):
    rows = company.query("select distinct share_class, written_in from history.cleared where step = 'priips'")
    return Counter(row["share_class"] for row in rows)


def of_class(figures, share_class):
    return {key[1:]: row for key, row in figures.items() if key[0] == share_class}


def test_a_price_that_is_corrected_four_years_back_restates_every_month_since(before, after):
    returns = log_returns(CORRECTED, datetime.date(2019, 12, 31))
    assert after.value(DECEMBER, "priips", "vev", "5Y", "PLAIN") == approx(vev(returns, len(returns), 5), rel=1e-9)
    restated = after.query("select as_of, metric from restatements where standard = 'priips' and share_class = 'PLAIN'")
    assert len({row["as_of"] for row in restated if row["metric"] == "vev"}) == 25
    assert not {row["metric"] for row in restated} & {"scenario_moderate", "srri_volatility"}
    with open_warehouse(after.workspace) as warehouse, warehouse.known_at(before.revision):
        assert_same_figures(figures_by_key(warehouse), before.known)
    assert_same_figures(of_class(after.known, "PLAIN"), of_class(before.known, "RIGHT"))


def test_only_a_day_that_closes_a_month_is_computed_and_comes_out_as_in_one_go(before, after):
    assert before.figures(share_class="OPEN", standard="priips")
    assert [after.computations[name] - before.computations[name] for name in ("OPEN", "OLD")] == [0, 1]
    assert_same_figures(of_class(after.known, "OLD"), of_class(before.known, "WHOLE"))
    assert after.computations["OTHER"] == 0


def test_a_first_benchmark_that_is_sent_later_reaches_the_months_before_it(before, after):
    """A short history is chained onto it, also before it is valid."""
    june = "2024-06-30", "priips", "scenario_unfavourable", "1Y", "SHORT"
    assert before.figure(*june)["reason_code"] == "short_history"
    assert after.value(*june) == approx(10000 * 0.99**12)


def test_a_doubt_withholds_what_spans_it_and_a_class_that_drops_the_standard_loses_its_figures(before, after):
    codes = {row["metric"]: row["reason_code"] for row in before.figures(share_class="SPLIT", as_of=DECEMBER)}
    assert (codes["sri"], codes["srri"], codes["scenario_moderate"]) == (None, None, "missing_split")
    assert before.figure("2023-01-31", "priips", "sri", "5Y", "SPLIT")["reason_code"] == "missing_split"
    assert before.figure("2023-01-31", "priips", "srri", "5Y", "SPLIT")["reason_code"] == "missing_split"
    assert after.figures(share_class="SPLIT", standard="priips") == []


def test_dated_terms_a_relaunch_and_a_suspect_price_reach_only_their_figures(before):
    for as_of, share, period in (("2024-06-30", 1, "5Y"), ("2024-07-31", 0.9, "3Y")):
        dated, plain = (before.value(as_of, "priips", "scenario_moderate", "1Y", name) for name in ("DATED", "PLAIN"))
        assert dated == approx(share * plain)
        assert "2024-03-13" in before.figure(as_of, "priips", "sri", period, "DATED")["caution"]
    assert before.figure("2024-02-29", "priips", "sri", "5Y", "DATED")["caution"] is None
    again = {row["metric"]: row for row in before.figures(share_class="AGAIN", as_of=DECEMBER)}
    assert str(again["vev"]["start_date"]) == "2022-01-03"
    assert again["scenario_moderate"]["reason_code"] == "short_history"


def test_a_caution_looks_back_as_far_as_the_scenarios_sample(before):
    """For seven years that is twelve (Annex IV point 6)."""
    long, usual = (before.figure(DECEMBER, "priips", "scenario_moderate", "1Y", name) for name in ("LONG", "USUAL"))
    assert ("2013-06-12" in long["caution"], usual["caution"]) == (True, None)
    assert before.figure("2023-06-30", "priips", "scenario_moderate", "1Y", "USUAL")["status"] == "suspect"
    held = [row for row in before.holds if row["share_class"] in ("LONG", "USUAL")]
    assert [f"{row['until_day']:%F}" for row in held] == ["2025-07-01", "2023-07-01"]


def test_the_month_waits_for_costs_that_are_out_of_date(before):
    items = Workspace(before.root).close(DECEMBER).to_dict("records")
    [item] = [row for row in items if (row["share_class"], row["feed"]) == ("LATE", "costs")]
    assert (item["state"], item["cause"]) == ("waiting", "not_arrived")


def test_the_settings_fix_the_periods_a_year_the_stress_sample_and_the_first_month(before, tmp_path):
    company = without_cautions(before.copy(tmp_path))
    company.configure(
        '[method]\npriips_days_per_year = 256\npriips_stress_sample = "scenarios"\npriips_first_month = "2024-12"'
    )
    assert {row["as_of"] for row in company.run().figures(standard="priips")} == {DECEMBER}
    five_years, ten_years = (log_returns(OLD, datetime.date(year, 12, 31)) for year in (2019, 2014))
    assert company.value(DECEMBER, "priips", "vev", "3Y", "SHORTER") == approx(vev(five_years, 768, 3))
    stressed = company.value(DECEMBER, "priips", "scenario_stress", "1Y", "SHORTER")
    assert stressed == approx(10000 * stress(ten_years, 256, 21, 99))
