"""Rules that rest on how a file is read, and commands that need a workspace. One run serves them all."""

import csv
import datetime
from itertools import pairwise
from math import prod

import pytest
from pytest import approx

from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.currencies import MINOR_UNITS
from fundperf_pipeline.tracing.explain import FigureKey, explain
from tests.company import month_ends
from tests.sql.feed_rows import FeedRows
from tests.sql.groups import FLOWS, PAR, add_closed, add_group, hold
from tests.sql.results import WithoutCautions

AS_OF = "2023-12-31"
CLOSINGS = [end.replace(day=15) for end in month_ends("2023-12", 14)]


def send_month_only_rates(rows, company):
    prices = {datetime.date(2023, 12, 11): 99} | {day: 100 + n for n, day in enumerate(CLOSINGS)}
    rows.add_class("MID-MONTH", prices, "GBP", other_currencies="CHF USD", pricing="monthly", standards="oak")
    for quote, spelling in (("CHF", "%Y-%m"), ("USD", "%Y-%m-%d")):
        ends = enumerate(month_ends("2023-12", 14))
        company.send(
            "fx", [{"date": f"{d:{spelling}}", "base": "GBP", "quote": quote, "rate": 1 + n / 100} for n, d in ends]
        )
    rows.send("rates", [{"currency": "GBP", "date": f"{d:%Y-%m}", "rate_pct": 4 + n} for n, d in enumerate(CLOSINGS)])


def send_category(rows):
    for name, price in {"OLD": 130, "P1": 110, "P2": 110, "P3": 110, "P4": 110}.items():
        rows.add_class(name, {"2022-12-30": 100, "2023-12-29": price}, category="Equities")
    rows.add_class("HEIR", {"2024-01-03": 13}, category="Equities")
    merger = {"share_class": "HEIR", "date": "2024-01-02", "type": "merger", "absorbed_class": "OLD"}
    link = {"track_record": "absorbed", "exchange_ratio": 10, "absorbed_was_larger": True, "policy_unchanged": True}
    rows.send("fund_events", [merger | link])


@pytest.fixture(scope="module")
def funds(tmp_path_factory):
    company, rows = WithoutCautions(tmp_path_factory.mktemp("files")), FeedRows()
    for code, unit in MINOR_UNITS.items():
        rows.add_class(code, {"2023-10-31": 100, "2023-11-30": 100}, unit.currency, pricing="monthly", standards="bvi")
        rows.prices({AS_OF: 102 * unit.per_main_unit}, code, currency=code)
    send_month_only_rates(rows, company)
    for name, label in (("LABELLED-COSTS", "CHF"), ("FOREIGN-COSTS", "EUR")):
        add_group(rows, name, month_ends("2022-12", 13))
        company.send("costs", f"share_class,date,type,Amount ({label}),months\n{name},2023-12-31,operating,9000,12")
    add_closed(rows, "REFUSED-FLOW", flows=FLOWS | {"2021-06-01": "a lot"})
    for name, flow in (("FOREIGN-FLOW", "USD 500"), ("PENCE-FLOW", "GBX 500")):
        add_closed(rows, name, flows={})
        flows = FLOWS | {"2021-03-15": flow}
        company.send("cash_flows", [{"share_class": name, "date": day, "amount": a} for day, a in flows.items()])
    rows.add_class("UNDATED", {"2024-04-30": 100, "2024-05-31": 100})
    rows.send("corporate_actions", [{"share_class": "UNDATED", "ex_date": "soon", "type": "income", "amount": 1}])
    rows.send("corporate_actions", [{"share_class": "P1", "ex_date": "2022-12-30", "type": "income", "amount": 1}])
    hold(rows, "WITH-CASH", [PAR | {"accrued_interest": 20}, {"name": "=1+1, Cash", "market_value": 80}])
    hold(rows, "REFUSED-BOND", [PAR, PAR | {"market_value": "?!"}])
    send_category(rows)
    return rows.deliver_to(company).run()


@pytest.mark.parametrize("code", MINOR_UNITS)
def test_a_price_in_a_minor_unit_is_one_in_its_currency(funds, code):
    assert funds.value(AS_OF, "bvi", "return", "1M", code) == approx(2)


def test_a_rate_that_names_only_its_month_serves_the_closing_price_alone(funds):
    def figure(metric, period, currency):
        return funds.figure("2024-12-31", "oak", metric, period, "MID-MONTH", currency=currency)

    assert figure("return", "1Y", "CHF")["value"] == approx(100 * (1.12 * 1.12 - 1))
    assert figure("return", "SI", "CHF")["reason_code"] == "no_exchange_rate"
    assert figure("return", "1Y", "USD")["reason_code"] == "no_exchange_rate"
    # Sterling accrues act/365.
    earned = prod(1 + (4 + n) * (b - a).days / 36500 for n, (a, b) in enumerate(pairwise(CLOSINGS[:13])))
    assert figure("risk_free_pa", "1Y", "GBP")["value"] == approx(100 * (earned - 1))


def test_costs_count_only_if_their_heading_names_the_class_s_currency(funds):
    assert funds.value(AS_OF, "oak", "ter", "1Y", "LABELLED-COSTS") == approx(0.9)
    found = {(row["share_class"], row["cause"]) for row in funds.findings() if row["feed"] == "costs"}
    assert found == {("FOREIGN-COSTS", "foreign_currency")}


@pytest.mark.parametrize(
    ("name", "key", "words"),
    [
        ("FOREIGN-COSTS", (AS_OF, "oak", "ter", "1Y"), "another currency"),
        ("REFUSED-FLOW", ("2022-12-31", "oak", "irr", "SI"), "cash_flows for 2021-06-01 was refused"),
        (
            "FOREIGN-FLOW",
            ("2022-12-31", "oak", "irr", "SI"),
            "The flow of 2021-03-15 lies before a merger, or came under another currency",
        ),
        ("PENCE-FLOW", ("2022-12-31", "oak", "irr", "SI"), "cash_flows for 2021-03-15 was refused"),
        ("UNDATED", ("2024-05-31", "oekb", "return", "1M"), "its ex-date is not known"),
        ("REFUSED-BOND", (AS_OF, "oak", "modified_duration", "SPOT"), "was refused"),
    ],
)
def test_a_row_that_is_refused_or_in_another_currency_withholds_what_rests_on_it(funds, name, key, words):
    figure = funds.figure(*key, name)
    assert figure["value"] is None
    assert words in figure["reason"]


def test_a_refused_position_is_a_finding(funds):
    [found] = [row for row in funds.findings("error") if row["share_class"] == "REFUSED-BOND"]
    assert "market_value" in found["message"]
    assert found["file"].startswith("inbox/holdings/")


def test_the_export_of_holdings_lists_the_positions(funds):
    done = funds.cli("holdings", "WITH-CASH", "--as-of", "2024-03", "--format", "csv")
    rows = [(row["date"], row["name"], float(row["weight_pct"])) for row in csv.DictReader(done.stdout.splitlines())]
    assert rows == [(AS_OF, "", 60), (AS_OF, "'=1+1, Cash", 40)]


def test_the_export_of_holdings_says_what_is_amiss(funds):
    incomplete = funds.cli("holdings", "REFUSED-BOND")
    early = funds.cli("holdings", "WITH-CASH", "--as-of", "2020-01-01")
    assert (incomplete.returncode, early.returncode) == (3, 2)
    assert "may be incomplete" in incomplete.stderr
    assert "Its first are of 2023-12-31" in early.stderr


def test_a_history_that_is_carried_on_counts_once_in_its_category(funds):
    for name in ("HEIR", "OLD", "P1"):
        assert funds.value(AS_OF, "sfama", "return", "2023", name, "category") == approx((30 + 4 * 10) / 5)
        assert funds.value(AS_OF, "sfama", "count", "2023", name, "category") == 5
    key = FigureKey("HEIR", datetime.date(2023, 12, 31), "sfama", "category", "EUR", "rank", "2023")
    with open_warehouse(funds.workspace) as warehouse:
        rank = explain(warehouse, key)
    assert (rank.value, rank.agrees, rank.steps[1].value) == (1, True, approx(30))
