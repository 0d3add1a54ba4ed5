"""A change to a feed reaches exactly those who declare that they read it.

There is one class for each input, and each has every kind of figure. Two files then disagree on a row of that input,
which changes it and makes it suspect.
"""

import math
import os

import pytest

from fundperf_pipeline.calculation.compute import compute_steps
from fundperf_pipeline.calculation.grid import choose_rectangle, read_grid
from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.calculation.steps import ASSET_STEPS, FIGURE_STEPS, tables_of
from fundperf_pipeline.defs.checks.health import Health
from fundperf_pipeline.findings.reader import read_findings
from fundperf_pipeline.registry import declared
from fundperf_pipeline.standards.catalogue import METRICS, reader_of
from fundperf_pipeline.warehouse.readers import DATING, READERS, inputs_of
from tests.company import Company, month_ends
from tests.intake.steps import opened
from tests.sql.feed_rows import FeedRows

MARKET_DAYS, DAYS = month_ends("2014-06", 128), month_ends("2020-01", 61)
FIRST, JUNE, DECEMBER = "2020-01-31", "2024-06-30", "2024-12-31"
MASTER = {"currency": "EUR", "pricing": "monthly", "standards": "sfama oak oekb bvi priips", "holding_period_years": 1}
MASTER |= {"closed": True, "kind": "real_estate", "front_load_pct": 1}
BOND = {"position": "B", "market_value": 100, "maturity": "2030-06-30", "coupon_pct": 2, "yield_pct": 3}
TARGET = BOND | {"index": "BONDS", "ongoing_costs_pct": 1}
ACCOUNTS = {"target_net_rent": 100, "vacancy_losses": 3, "collection_losses": 1, "distribution_per_unit": 2}


def level(day, seed):
    month = [str(each) for each in MARKET_DAYS].index(str(day))
    return round(100 * 1.003**month * (1 + 0.006 * math.sin(month * seed)), 4)


def rate(currency, day):
    return {"base": "EUR", "quote": currency, "date": day, "rate": level(day, 4) / 100}


# By class: its inputs, the row that changes, and the column in which it does. A row of a class is that class's.
BENCHMARK = "index_levels for benchmarks"
CHANGES = {
    "nav": (["nav"], {"date": DECEMBER, "nav": level(DECEMBER, 1), "net_assets": 1e6}, "nav"),
    "master": (["share_classes"], MASTER | {"category": "master"}, "front_load_pct"),
    "event": (["fund_events"], {"date": JUNE, "type": "repositioning", "note": "New"}, "note"),
    "paid": (["corporate_actions"], {"ex_date": JUNE, "type": "income", "amount": 0.5}, "amount"),
    "blend": (["benchmarks"], {"valid_from": "2019-01-01", "index": "STOCKS", "spread_pct": 1}, "spread_pct"),
    "costs": (["costs"], {"date": DECEMBER, "type": "operating", "amount": 9000, "months": 12}, "amount"),
    "flows": (["cash_flows"], {"date": JUNE, "amount": 5000}, "amount"),
    "bonds": (["holdings"], BOND | {"date": DECEMBER, "index": "BONDS"}, "yield_pct"),
    "targets": (["holdings for target funds", "holdings"], TARGET | {"date": DECEMBER}, "ongoing_costs_pct"),
    "rents": (["property_accounts"], ACCOUNTS | {"date": DECEMBER}, "vacancy_losses"),
    "supplied": (["supplied_figures"], {"date": DECEMBER, "metric": "modified_duration", "value": 4}, "value"),
    "yen": (["fx for prices"], rate("JPY", DECEMBER), "rate"),
    "pounds": (["fx for distributions"], rate("GBP", JUNE), "rate"),
    "dollars": (["fx for indices"], rate("USD", FIRST), "rate"),
    "crowns": (["rates for risk"], {"currency": "SEK", "date": JUNE, "rate_pct": 1}, "rate_pct"),
    "cash": (["rates for benchmarks"], {"currency": "NOK", "date": FIRST, "rate_pct": 1}, "rate_pct"),
    "compared": ([BENCHMARK, f"{BENCHMARK} at any time"], {"index": "OWN", "date": FIRST}, "level"),
    "segment": (["index_levels for holdings"], {"index": "SEGMENT", "date": JUNE}, "level"),
    "young": (["index_levels for fund_events"], {"index": "MODEL", "date": "2022-12-31"}, "level"),
    "ALONE": (["index_levels"], {"index": "ALONE", "date": JUNE}, "level"),
}
CLASSES = [name for name in CHANGES if name != "ALONE"]


def feed_and_row(name):
    inputs, row, column = CHANGES[name]
    feed = inputs[0].split()[0]
    if feed == "index_levels":
        return feed, row | {"level": level(row["date"], 2), "currency": "EUR"}, column
    return feed, row if feed in ("fx", "rates") else {"share_class": name, **row}, column


def has(name, feed):
    """The class that is converted has no indices, whose conversion would use the same rates."""
    return name != "yen" or feed not in ("benchmarks", "holdings")


def send_funds(company):
    own = {"yen": {"other_currencies": "JPY"}, "crowns": {"other_currencies": "SEK"}}
    own["young"] = {"launch_date": "2023-12-31"}
    peers = {f"{name}-{number}": name for name in CLASSES for number in range(4)}
    company.send(
        "share_classes",
        [{"share_class": name, **MASTER, "category": name, **own.get(name, {})} for name in CLASSES]
        + [
            {"share_class": name, "currency": "EUR", "pricing": "monthly", "standards": "sfama", "category": category}
            | (own["yen"] if category == "yen" else {})
            for name, category in peers.items()
        ],
    )
    days = {name: DAYS[-14:] if name in (*peers, "young") else DAYS for name in (*CLASSES, *peers)}
    prices = ((name, day) for name in days for day in days[name])
    company.send("nav", [{"share_class": name, "date": d, "nav": level(d, 1), "net_assets": 1e6} for name, d in prices])
    indices = dict.fromkeys(["STOCKS", "BONDS", "OWN", "SEGMENT", "MODEL", "ALONE"], "EUR") | {"ABROAD": "USD"}
    levels = ((index, day, level(day, 3 if index == "BONDS" else 2)) for index in indices for day in MARKET_DAYS)
    company.send("index_levels", [{"index": i, "date": d, "level": at, "currency": indices[i]} for i, d, at in levels])
    company.send("fx", [rate(quote, day) for quote in ("JPY", "GBP", "USD", "SEK", "NOK") for day in MARKET_DAYS])
    markets = ((currency, day) for currency in ("EUR", "SEK", "NOK") for day in MARKET_DAYS)
    company.send("rates", [{"currency": currency, "date": day, "rate_pct": 1} for currency, day in markets])
    benchmarks = {"dollars": "ABROAD", "compared": "OWN", "cash": "cash:NOK"}
    for feed, rows in {
        "benchmarks": lambda name: [{"valid_from": "2019-01-01", "index": benchmarks.get(name, "STOCKS")}],
        "costs": lambda name: [CHANGES["costs"][1], CHANGES["costs"][1] | {"type": "transaction"}],
        "cash_flows": lambda name: [CHANGES["flows"][1]],
        "property_accounts": lambda name: [CHANGES["rents"][1]],
        "holdings": lambda name: [
            (TARGET if name == "targets" else BOND)
            | {"date": day, "index": "SEGMENT" if name == "segment" else "BONDS"}
            for day in ("2020-06-30", DECEMBER)
        ],
    }.items():
        company.send(feed, [{"share_class": name, **row} for name in CLASSES for row in rows(name) if has(name, feed)])
    company.send("corporate_actions", f"share_class,ex_date,type,amount,currency\npounds,{JUNE},income,0.5,GBP")
    company.send(
        "fund_events", "share_class,date,type,index,history_kind\nyoung,2021-01-01,indicative_history,MODEL,simulated"
    )


def send_a_class_whose_rate_jumps(company):
    company.add_class("APART", {day: level(day, 1) for day in DAYS}, pricing="monthly", other_currencies="CAD GBP")
    company.send("benchmarks", "share_class,valid_from,index\nAPART,2019-01-01,STOCKS")
    rates = [rate("CAD", str(day)) for day in MARKET_DAYS]
    company.send("fx", [row | {"rate": row["rate"] * 1.2} if row["date"] == DECEMBER else row for row in rates])


def read_figures(company):
    """By class, those of a few month ends, between which every kind of figure spans every change."""
    days, found = ["2020-06-30", "2023-12-31", DECEMBER, "2025-01-31"], {}
    query = "from figures where value is not null and share_class not like '%-%' and as_of::text in ?"
    for row in company.query(query, days):
        found.setdefault(row["share_class"], []).append(row)
    return found


def failing_assets(warehouse):
    """By feed and series, the assets whose check fails for its suspect."""
    health, found = Health(warehouse, lambda: read_findings(warehouse)), {}
    for asset in ASSET_STEPS:
        for fault in health.nothing_withheld_or_suspect(asset).faults:
            if fault["cause"] == "disagreeing_files":
                found.setdefault((fault["feed"], fault["share_class"]), set()).add(asset)
    return found


@pytest.fixture(scope="module")
def funds(tmp_path_factory):
    company, rows = Company(tmp_path_factory.mktemp("reads")), FeedRows()
    company.configure('[operation]\noverdue_days = 100000\n[method]\npriips_first_month = "2024-12"')
    send_funds(rows)
    send_a_class_whose_rate_jumps(rows)
    with opened(company):
        company.figures_by_class = read_figures(rows.deliver_to(company).run())
        company.cautioned = company.query(
            "select distinct share_class, currency, subject from figures where caution is not null"
        )
    return company


@pytest.fixture(scope="module")
def changed(funds, tmp_path_factory):
    """The workspace after the changes. `stale` are the steps that they made stale for each class."""
    company = funds.copy(tmp_path_factory.mktemp("changed"))
    for name in CHANGES:
        feed, row, column = feed_and_row(name)
        for factor in (1.001, 1.002):
            path = company.send(feed, [row | {column: f"By {factor}" if column == "note" else row[column] * factor}])
        # The file that counts was saved before the other one.
        os.utime(path, (0, path.stat().st_mtime - 3600))
    with opened(company) as warehouse:
        query = "select share_class, list(distinct step) as steps from history.stale group by 1"
        company.stale = {row["share_class"]: set(row["steps"]) for row in company.run("prices").query(query)}
        compute_steps(warehouse, FIGURE_STEPS)
        company.figures_by_class, company.failed = read_figures(company), failing_assets(warehouse)
    return company


def declared_readers(name):
    return {reader for reader in READERS if inputs_of(reader).intersection(CHANGES[name][0])}


def readers_of(figure):
    """The risk-free rate is the money market's alone, and some ratios rest on it too."""
    own = {reader_of(figure["metric"], figure["subject"])} if figure["metric"] != "risk_free_pa" else set()
    return own | ({"risk_free"} if "rates" in METRICS[figure["metric"]].cites else set())


def figures_of(company, *names):
    return [figure for name in names for figure in company.figures_by_class.get(name, ())]


def test_every_input_and_every_reader_is_tried(funds):
    # The ledger's own tests cover these, which are no rows of a feed. No figure reads the texts.
    others = {"settings for risk", "settings for savings_plan", "categories", "price_sources", "texts"}
    # The categories' own tests cover this one.
    others.add("fund_events for peers")
    assert {name for inputs, *_ in CHANGES.values() for name in inputs} | others == {
        *declared("feeds").keys() - {"fx", "rates"},
        *declared("inputs"),
    }
    having = {
        reader for name in ("nav", "young", "ALONE") for each in figures_of(funds, name) for reader in readers_of(each)
    }
    assert having == READERS.keys() - {"prices", "price_findings"}


@pytest.mark.parametrize("name", CHANGES)
def test_the_steps_of_the_declared_readers_go_stale(changed, name):
    readers = READERS if CHANGES[name][0][0] in DATING else declared_readers(name)
    assert changed.stale[name] == {step for reader in readers for step in READERS[reader]["steps"]} - {"prices"}


@pytest.mark.parametrize("name", CHANGES)
def test_the_declared_readers_get_a_caution(changed, name):
    figures, declaring = figures_of(changed, name), declared_readers(name)
    cautioned = [readers_of(figure) for figure in figures if figure["caution"]]
    assert [readers for readers in cautioned if not readers & declaring] == []
    assert cautioned
    having = set().union(*map(readers_of, figures))
    assert set().union(*cautioned) & declaring == having & declaring


@pytest.mark.parametrize("name", CHANGES)
def test_the_declared_readers_fail_their_check(changed, name):
    feed, row, _ = feed_and_row(name)
    series = "/".join(row[column] for column in declared("feeds")[feed].get("series", ["share_class"]))
    having = set().union(*map(readers_of, figures_of(changed, name, series)))
    readers = declared_readers(name) | ({"index"} if feed == "index_levels" else set())
    steps = {step for reader in readers & having for step in READERS[reader]["steps"]}
    assert changed.failed[feed, series] == {asset for asset, own in ASSET_STEPS.items() if steps.intersection(own)}


@pytest.mark.parametrize("name", CHANGES)
def test_each_figure_that_changes_has_a_caution(funds, changed, name):
    """This is what shows that the declarations are true."""

    def by_key(company):
        return {tuple(figure.values())[:7]: figure for figure in figures_of(company, name)}

    before = by_key(funds)
    assert [
        key
        for key, figure in by_key(changed).items()
        if key in before
        and not math.isclose(figure["value"], before[key]["value"], abs_tol=1e-9)
        and not figure["caution"]
    ] == []


def test_computing_all_again_changes_nothing(changed, tmp_path):
    with open_warehouse(changed.copy(tmp_path).workspace, write=True) as warehouse:
        before = warehouse.last_revision()
        assert compute_steps(warehouse, FIGURE_STEPS, choose_rectangle(read_grid(warehouse), (), None, None))
        for table in tables_of(*FIGURE_STEPS):
            assert not warehouse.rows(f"from {table} where greatest(written_in, replaced_in) > {before}")


@pytest.mark.parametrize("name", ["dollars", "costs"])
def test_a_suspect_exchange_rate_or_cost_reaches_the_scenarios_but_not_all_that_is_beside_them(changed, name):
    """The risk sample of a class that is young reads the rate, but no cost."""
    figures = {figure["metric"]: figure for figure in figures_of(changed, name) if figure["standard"] == "priips"}
    assert "Suspect row of" in figures["scenario_moderate"]["caution"]
    assert figures["sri" if name == "costs" else "cost_ongoing"]["caution"] is None


def test_a_rate_that_only_another_currency_needs_gives_no_caution_in_the_class_s_own(funds):
    cautioned = sorted(tuple(row.values()) for row in funds.cautioned)
    assert cautioned == [("APART", "CAD", "benchmark"), ("APART", "CAD", "fund")]
