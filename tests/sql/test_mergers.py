"""What a merger does as its rows and prices arrive. Expected values are worked out by hand."""

import datetime

from pytest import approx

from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.tracing.explain import explain
from fundperf_pipeline.tracing.explain.explanation import FigureKey

MERGER = {"share_class": "A", "type": "merger", "absorbed_class": "OLD"}
YEAR = ("2023-12-31", "sfama", "return", "2023")


def explained(company, subject, metric):
    with open_warehouse(company.workspace) as warehouse:
        return explain(warehouse, FigureKey("A", datetime.date(2023, 12, 31), "sfama", subject, "EUR", metric, "2023"))


def test_a_merger_waits_for_its_price_and_a_new_policy_then_ends_the_history_with_a_reason(company):
    company.add_class(nav={"2022-12-30": 100, "2023-12-29": 110}, pricing="monthly")
    company.send("fund_events", [MERGER | {"date": "2024-01-10", "policy_unchanged": False}])
    assert company.run().value(*YEAR) == approx(10)

    company.prices({"2024-01-31": 120, "2024-02-29": 126})
    assert company.run().figure(*YEAR) is None
    assert company.value("2024-02-29", "sfama", "return", "SI") == approx(5)
    assert "track_record_restarts" in [row["cause"] for row in company.findings("warning")]
    assert "Prices before the merger of 2024-01-10 do not count" in explained(company, "fund", "return").reason


def test_a_refused_merger_withholds_the_figures_across_it_until_it_is_sent_again(company):
    company.add_class(nav={"2022-12-30": 100, "2023-11-30": 100, "2023-12-29": 110})
    repositioning = {"share_class": "A", "date": "2023-12-15", "type": "repositioning", "policy_unchanged": "perhaps"}
    company.send("fund_events", [MERGER | {"date": "2023-06-30"}, repositioning])
    assert "fund_events for 2023-06-30 was refused" in company.run().figure(*YEAR)["reason"]
    assert company.value("2023-12-31", "oekb", "return", "1M") == approx(10)

    company.send("fund_events", [MERGER | {"date": "2023-06-30", "policy_unchanged": True}])
    assert company.run().value(*YEAR) == approx(10)


def test_a_history_that_is_carried_on_counts_once_in_its_category(company):
    ends = {"OLD": 130, "P1": 110, "P2": 110, "P3": 110, "P4": 110}
    company.send("share_classes", [{"share_class": c, "currency": "EUR", "category": "Equities"} for c in [*ends, "A"]])
    for name, price in ends.items():
        company.prices({"2022-12-30": 100, "2023-12-29": price}, name)
    company.prices({"2024-01-03": 13})
    link = {"track_record": "absorbed", "exchange_ratio": 10, "absorbed_was_larger": True, "policy_unchanged": True}
    company.send("fund_events", [MERGER | link | {"date": "2024-01-02"}])
    company.run()
    for name in ("A", "OLD", "P1"):
        assert company.value(*YEAR, name, "category") == approx((30 + 4 * 10) / 5)
        assert company.value("2023-12-31", "sfama", "count", "2023", name, "category") == 5
    rank = explained(company, "category", "rank")
    assert (rank.value, rank.agrees, rank.steps[1].value) == (1, True, approx(30))
