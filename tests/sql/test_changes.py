"""Later deliveries and settings reach the stored figures and findings. Expected values are worked out by hand.

One workspace has three runs: `first`, `second` and `third`. Each story has classes and indices of its own, and
nothing that one story changes makes stale what another one reads.
"""

import datetime
import os

import pytest
from pytest import approx

from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.calculation.ledger import request_day
from fundperf_pipeline.tracing.explain import FigureKey, explain
from tests.company import month_ends
from tests.publish.releases import wavy
from tests.sql import calm_prices, three_years
from tests.sql.dated_classes import MAY, change
from tests.sql.feed_rows import FeedRows
from tests.sql.groups import add_group, book
from tests.sql.results import WithoutCautions, read_ahead, without_cautions

NEXT_BOOKINGS = {"THEN-JANUARY": "2024-01-31", "THEN-MARCH": "2024-03-31"}
MERGER = {"type": "merger", "absorbed_class": "OTHER"}
YEAR = ("2023-12-31", "sfama", "return", "2023")
INCOME = "share_class,ex_date,type,amount\nMOVED,{},income,0.1"


def send_costs(rows):
    for name in NEXT_BOOKINGS:
        add_group(rows, name, month_ends("2022-12", 16), standards="oak")
        book(rows, name, {"2023-12-31": 1000})
    for name in ("REFUSED-FEE", "WITHDRAWN-COSTS"):
        add_group(rows, name, month_ends("2022-12", 13), standards="oak")
        book(rows, name, {"2023-12-31": 10000}, months=12)
    book(rows, "WITHDRAWN-COSTS", {"2023-06-30": "some"}, "performance_fee")


def send_events(rows):
    rows.add_class("WAITING", {"2022-12-30": 100, "2023-12-29": 110}, pricing="monthly", standards="sfama")
    rows.send("fund_events", [MERGER | {"share_class": "WAITING", "date": "2024-01-10", "policy_unchanged": False}])

    rows.add_class("MERGED", {"2022-12-30": 100, "2023-11-30": 100, "2023-12-29": 110}, standards="sfama oekb")
    repositioning = {"date": "2023-12-15", "type": "repositioning", "policy_unchanged": "perhaps"}
    events = [MERGER | {"date": "2023-06-30"}, repositioning]
    rows.send("fund_events", [event | {"share_class": "MERGED"} for event in events])

    prices = {"2024-01-31": 950, "2024-02-29": 960, "2024-03-08": 970, "2024-03-18": 100, "2024-03-29": 101}
    master = {"standards": "bvi", "launch_date": "2024-03-18", "pricing": "monthly"}
    rows.add_class("RELAUNCHED", prices | {"2024-04-30": 103}, **master)


def send_benchmarks(rows):
    prices = {"2024-03-28": 100, "2024-04-30": 100, "2024-05-31": 100}
    for name in ("LATE", "MONTHLY", "REFUSED"):
        rows.add_class(name, prices, other_currencies="USD", standards="oekb")
    rows.levels("DAILY", {"2024-04-30": 100, "2024-05-02": 101, "2024-05-03": 102})
    rows.levels("MID-MONTH", {"2024-03-15": 100, "2024-04-15": 102, "2024-05-15": 107.1})
    rows.add_class("RISK", zip(three_years.MONTHS, three_years.FUND, strict=True), "CHF", standards="oak")
    three_years.send_markets(rows)
    rows.send(
        "benchmarks",
        """share_class,valid_from,index,weight
        LATE,2024-01-01,DAILY,1
        MONTHLY,2024-01-01,MID-MONTH,1
        REFUSED,2024-01-01,MID-MONTH,1
        REFUSED,2024-05-15,DAILY,x
        RISK,2020-01-01,EQUITIES,1""",
    )


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    company, rows = WithoutCautions(tmp_path_factory.mktemp("first")), FeedRows()
    days = ["2024-04-30", "2024-05-13", "2024-05-14", "2024-05-15", "2024-05-16", "2024-05-17", "2024-05-31"]
    rows.add_class("SPLIT", zip(days, [100, 100, 10, 10, 10, 10, 10], strict=True), standards="oekb")
    send_costs(rows)
    send_events(rows)
    send_benchmarks(rows)
    for name in ("MOVED", "DISPUTED"):
        rows.add_class(name, calm_prices.calm(60), standards="bvi")
    company.send("corporate_actions", INCOME.format("2024-12-10"), "events.csv")
    rows.add_class("UNDATABLE", wavy("2022-12"), "CHF", standards="sfama bvi", pricing="monthly", front_load_pct=3)
    rows.prices(wavy("2022-12"), "LOADED")
    change(rows, "2024-06-01", "LOADED", front_load_pct=5, standards="bvi")
    prices = {"2024-10-28": 100, "2024-10-29": 101, "2024-10-31": 102, "2024-11-28": 103, "2024-11-29": 104}
    rows.add_class("ASKED", prices, standards="oekb")
    return rows.deliver_to(company).run()


@pytest.fixture(scope="module")
def second(first, tmp_path_factory):
    company, rows = first.copy(tmp_path_factory.mktemp("second")), FeedRows()
    rows.send("corporate_actions", "share_class,ex_date,type,old_units,new_units\nSPLIT,2024-05-14,split,1,10")
    for name, day in NEXT_BOOKINGS.items():
        book(rows, name, {day: 1000})
    book(rows, "REFUSED-FEE", {"2023-06-30": "some"}, "performance_fee")
    book(rows, "WITHDRAWN-COSTS", {"2023-06-30": 1000}, "performance_fee")
    rows.prices({"2024-01-31": 120, "2024-02-29": 126}, "WAITING")
    rows.send("fund_events", [MERGER | {"share_class": "MERGED", "date": "2023-06-30", "policy_unchanged": True}])
    rows.send("fund_events", "share_class,date,type\nRELAUNCHED,2024-03-18,relaunch")
    rows.send("benchmarks", "share_class,valid_from,index,deleted\nREFUSED,2024-05-15,DAILY,true")
    rows.levels("DAILY", {"2024-06-03": 110})
    company.send("corporate_actions", INCOME.format("2024-12-11"), "events.csv")
    for name, price, saved in (("y.csv", 100, 1.1e9), ("z.csv", 100.1, 1e9)):
        os.utime(company.send("nav", f"share_class,date,nav\nDISPUTED,2024-12-31,{price}", name), (saved, saved))
    undatable = {"currency": "EUR", "pricing": "daily", "basis": "nav", "standards": "sfama bvi", "hurdle": "2 %"}
    change(company, "2024-01-01", "UNDATABLE", **undatable)
    change(company, None, "LOADED", front_load_pct=2, standards="bvi")
    company.configure('[method]\noak_returns = "log"')
    return read_ahead(rows.deliver_to(company).run())


@pytest.fixture(scope="module")
def third(second, tmp_path_factory):
    company, rows = second.copy(tmp_path_factory.mktemp("third")), FeedRows()
    for name, day in NEXT_BOOKINGS.items():
        book(rows, name, {day: ""}, deleted=True)
    book(rows, "REFUSED-FEE", {"2023-06-30": 1000}, "performance_fee")
    book(rows, "WITHDRAWN-COSTS", {"2023-06-30": ""}, "performance_fee", deleted=True)
    book(rows, "WITHDRAWN-COSTS", {"2023-12-31": ""}, deleted=True)
    company.configure("")
    with open_warehouse(company.workspace, write=True) as warehouse:
        for day in (28, 29):
            request_day(warehouse, datetime.date(2024, 11, day))
        rows.deliver_to(company).run()
    return without_cautions(company)


def findings_of(company, name, severity=None):
    return [row for row in company.findings(severity) if row["share_class"] == name]


def test_a_finding_closes_when_its_cause_is_corrected(first, second):
    assert [row["line"] for row in findings_of(first, "SPLIT", "error")] == [4]
    assert findings_of(second, "SPLIT", "error") == []
    assert second.value("2024-05-31", "oekb", "return", "1M", "SPLIT") == approx(0, abs=1e-9)


@pytest.mark.parametrize("name", NEXT_BOOKINGS)
def test_the_next_booking_settles_the_months_of_a_lone_row(first, second, third, name):
    reasons = [each.figure("2023-12-31", "oak", "ter", "1Y", name)["reason"] for each in (first, second, third)]
    assert ["Give their months" in reason for reason in reasons] == [True, False, True]


def test_a_refused_cost_withholds_until_it_is_sent_again(first, second, third):
    key = ("2023-12-31", "oak", "ter_with_fee", "1Y", "REFUSED-FEE")
    assert first.value(*key) == approx(1)
    assert "costs for 2023-06-30 was refused" in second.figure(*key)["reason"]
    assert third.value(*key) == approx(1.1)


def test_withdrawing_the_costs_ends_their_figures(second, third):
    key = ("2023-12-31", "oak", "ter_with_fee", "1Y", "WITHDRAWN-COSTS")
    assert second.value(*key) == approx(1.1)
    assert third.figure(*key) is None


def test_a_merger_waits_for_its_price_and_a_new_policy_then_ends_the_history_with_a_reason(first, second):
    assert first.value(*YEAR, "WAITING") == approx(10)
    assert second.figure(*YEAR, "WAITING") is None
    assert second.value("2024-02-29", "sfama", "return", "SI", "WAITING") == approx(5)
    assert "track_record_restarts" in [row["cause"] for row in findings_of(second, "WAITING", "warning")]
    key = FigureKey("WAITING", datetime.date(2023, 12, 31), "sfama", "fund", "EUR", "return", "2023")
    with open_warehouse(second.workspace) as warehouse:
        assert "Prices before the merger of 2024-01-10 do not count" in explain(warehouse, key).reason


def test_a_refused_merger_withholds_the_figures_across_it_until_it_is_sent_again(first, second):
    assert "fund_events for 2023-06-30 was refused" in first.figure(*YEAR, "MERGED")["reason"]
    assert first.value("2023-12-31", "oekb", "return", "1M", "MERGED") == approx(10)
    assert second.value(*YEAR, "MERGED") == approx(10)


def test_a_relaunch_that_is_told_late_and_within_a_month_mends_the_step(first, second):
    assert findings_of(first, "RELAUNCHED", "error")
    assert findings_of(second, "RELAUNCHED") == []
    assert second.value("2024-02-29", "bvi", "return", "SI", "RELAUNCHED") == approx(100 * (960 / 950 - 1))
    assert second.figure("2024-03-31", "bvi", "return", "1M", "RELAUNCHED") is None
    assert second.value("2024-04-30", "bvi", "return", "SI", "RELAUNCHED") == approx(3)


def test_a_benchmark_waits_for_late_levels_and_never_runs_past_a_refused_change(first, second):
    def month(company, name, as_of="2024-05-31"):
        return company.figure(as_of, "oekb", "return", "1M", name, "benchmark", currency="EUR")

    assert month(first, "LATE")["reason"] == "DAILY has no level on 2024-05-31 or in the 7 days before."
    assert month(first, "MONTHLY")["value"] == approx(5)
    assert "refused" in month(first, "REFUSED")["reason"]
    assert month(first, "REFUSED", "2024-04-30")["value"] == approx(2)
    assert [row["value"] for row in first.findings() if row["cause"] == "no_exchange_rate"] == ["USD"] * 3
    assert month(second, "REFUSED")["value"] == approx(5)
    # Once the index has moved on, the month's last level closes it, as after an exchange's long holiday.
    assert month(second, "LATE")["value"] == approx(2)
    assert [row["share_class"] for row in second.findings() if row["cause"] == "early_last_level"] == ["DAILY"]


def test_oak_risk_follows_the_setting_for_its_kind_of_returns(first, second, third):
    for company, kind in ((first, "simple"), (second, "log"), (third, "simple")):
        for subject, expected in three_years.oak_risk(kind).items():
            ours = {metric: company.value(three_years.END, "oak", metric, "SI", "RISK", subject) for metric in expected}
            assert ours == approx(expected)


def test_a_moved_event_withholds_the_figures_that_it_enters(second):
    december, november = (second.figure(day, "bvi", "return", "1M", "MOVED") for day in (calm_prices.END, "2024-11-30"))
    assert (december["value"], november["reason"]) == (None, None)
    assert december["reason"].startswith("A row of corporate_actions for MOVED on 2024-12-10 has left its file.")


def test_files_that_disagree_hold_their_class(second):
    holding = {(row["share_class"], row["cause"]) for row in second.findings() if row["holds_release"]}
    others = {("MOVED", "repeated_distribution"), ("UNDATABLE", "undatable_change")}
    assert holding == {("DISPUTED", "disagreeing_files"), *others}
    cautioned = {(row["share_class"], row["as_of"]) for row in second.figures() if row["caution"] is not None}
    assert {name for name, _ in cautioned} == {"DISPUTED", "UNDATABLE"}
    assert {day for name, day in cautioned if name == "DISPUTED"} == {calm_prices.END}


def test_a_column_that_cannot_be_dated_is_ignored_with_a_finding(first, second):
    [finding] = findings_of(second, "UNDATABLE", "error")
    assert "of UNDATABLE from 2024-01-01 changes currency and pricing, which cannot be dated" in finding["message"]
    before, after = (each.figures(share_class="UNDATABLE") for each in (first, without_cautions(second)))
    assert after == before != []


def test_a_row_without_a_date_corrects_and_the_earliest_row_holds_from_the_start(first, second):
    growth = 1 + first.value(MAY, "bvi", "return", "1Y", "LOADED") / 100
    assert first.value(MAY, "bvi", "return_after_load", "1Y", "LOADED") == approx(100 * (growth / 1.05 - 1))
    assert second.value(MAY, "bvi", "return_after_load", "1Y", "LOADED") == approx(100 * (growth / 1.02 - 1))


def test_a_requested_day_that_closes_its_month_runs_from_ultimo_to_ultimo(third):
    """OeKB 1.1. Friday 29 November closes the month, and the day before does not."""
    assert third.value("2024-11-29", "oekb", "return", "1M", "ASKED") == approx(100 * (104 / 102 - 1))
    assert third.value("2024-11-28", "oekb", "return", "1M", "ASKED") == approx(3)
