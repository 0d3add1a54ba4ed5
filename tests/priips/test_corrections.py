"""What a delivery makes stale, and what stays as it was known."""

import datetime

import pytest
from pytest import approx

from fundperf_pipeline.calculation.installation import open_warehouse
from tests.company import Company, assert_same_figures, figures_by_key
from tests.priips.funds import DECEMBER, OLD, log_returns, vev

pytestmark = pytest.mark.slow

TERMS = {"standards": "priips", "holding_period_years": 5}


def computations(company):
    return len(company.query("select distinct written_in from history.cleared where step = 'priips'"))


def test_a_price_that_is_corrected_four_years_back_restates_every_month_since(company, tmp_path):
    company.add_class(nav=OLD, **TERMS)
    before = company.run().by_key()
    with open_warehouse(company.workspace) as warehouse:
        revision = warehouse.last_revision()
    day = datetime.date(2020, 12, 15)
    corrected = OLD | {day: OLD[day] * 1.02}
    company.prices({day: corrected[day]})
    returns = log_returns(corrected, datetime.date(2019, 12, 31))
    assert company.run().value(str(DECEMBER), "priips", "vev", "5Y") == approx(vev(returns, len(returns), 5), rel=1e-9)
    restated = company.query("select as_of, metric from restatements where standard = 'priips'")
    assert len({row["as_of"] for row in restated if row["metric"] == "vev"}) == 25
    assert not {row["metric"] for row in restated} & {"scenario_moderate", "srri_volatility"}
    with open_warehouse(company.workspace) as warehouse, warehouse.known_at(revision):
        assert_same_figures(figures_by_key(warehouse), before)
    fresh = Company(tmp_path / "fresh")
    fresh.add_class(nav=corrected, **TERMS)
    assert_same_figures(company.by_key(), fresh.run().by_key())


def test_only_a_day_that_closes_a_month_is_computed_and_comes_out_as_in_one_go(company, funds):
    company.add_class("OLD", {day: OLD[day] for day in list(OLD)[:-4]}, **TERMS, front_load_pct=3, exit_load_pct=1)
    company.add_class("OTHER", {"2024-11-29": 100, "2024-12-31": 101})
    first = computations(company.run())
    for days, expected in ((list(OLD)[-4:-2], 0), (list(OLD)[-2:], 1)):
        company.prices({day: OLD[day] for day in days}, "OLD")
        assert computations(company.run()) - first == expected
    ours, whole = ({key: row for key, row in each.by_key().items() if key[0] == "OLD"} for each in (company, funds))
    assert_same_figures(ours, whole)
    assert company.query("from history.cleared where step = 'priips' and share_class = 'OTHER'") == []


def test_a_doubt_withholds_what_spans_it_and_a_class_that_drops_the_standard_loses_its_figures(company):
    company.add_class(nav={day: price / 10 ** (str(day) >= "2018-05-15") for day, price in OLD.items()}, **TERMS)
    codes = {row["metric"]: row["reason_code"] for row in company.run().figures(as_of=str(DECEMBER))}
    assert (codes["sri"], codes["srri"], codes["scenario_moderate"]) == (None, None, "missing_split")
    assert company.figure("2023-01-31", "priips", "sri", "5Y")["reason_code"] == "missing_split"
    assert company.figure("2023-01-31", "priips", "srri", "5Y")["reason_code"] == "missing_split"
    company.add_class(standards="bvi")
    assert company.run().figures(standard="priips") == []


def test_dated_terms_a_relaunch_and_a_suspect_price_reach_only_their_figures(company):
    spike = datetime.date(2024, 3, 13)
    company.add_class("DATED", OLD | {spike: OLD[spike] * 1.15}, **TERMS)
    company.add_class("DATED", valid_from="2024-07-01", exit_load_pct=10, holding_period_years=3)
    company.add_class("PLAIN", OLD, **TERMS)
    company.add_class("AGAIN", {day: price for day, price in OLD.items() if day.year != 2021}, **TERMS)
    company.send("fund_events", "share_class,date,type\nAGAIN,2022-01-01,relaunch")
    company.run()
    for as_of, share, period in (("2024-06-30", 1, "5Y"), ("2024-07-31", 0.9, "3Y")):
        dated, plain = (company.value(as_of, "priips", "scenario_moderate", "1Y", name) for name in ("DATED", "PLAIN"))
        assert dated == approx(share * plain)
        assert "2024-03-13" in company.figure(as_of, "priips", "sri", period, "DATED")["caution"]
    assert company.figure("2024-02-29", "priips", "sri", "5Y", "DATED")["caution"] is None
    again = {row["metric"]: row for row in company.figures(share_class="AGAIN", as_of=str(DECEMBER))}
    assert (str(again["vev"]["start_date"]), again["scenario_moderate"]["reason_code"]) == (
        "2022-01-03",
        "short_history",
    )
