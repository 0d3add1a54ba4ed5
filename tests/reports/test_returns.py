"""Returns between any two days. Expected values are the stored figures, or plain arithmetic on the delivered rows."""

import csv
import datetime
import io
import math
import os
import random
import subprocess
import sys
from itertools import pairwise

import pytest
from pytest import approx

import fundperf
from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.reports.queries import parse_day
from fundperf_pipeline.reports.returns import Question, any_returns
from tests.company import Company, month_ends
from tests.traced_funds import FIRST, LAST, day, nav_rows, walk

# Calm prices, of which that of 15 November is a fifth too high.
TYPO = walk(1, 100, day("2023-01-04"), day("2023-12-29"), move=0.002)
TYPO[day("2023-11-15")] *= 1.2

# Classes with prices on these days of 2023 alone, and why each has no return from 31 January to 17 March.
SPARSE = {
    "STARTS_LATER": ("02-01 03-17", "before_first_price"),
    "SEVEN_DAYS_OLD": ("01-31 03-10 04-28", None),
    "EIGHT_DAYS_OLD": ("01-31 03-09 04-28", "price_too_old"),
    "STOPPED": ("01-31 02-28", "price_awaited"),
    "ENDED": ("01-31 02-28 03-14", "after_termination"),
    "RELAUNCHED_AFTER": ("01-31 03-17 06-15 06-30", None),
    "DORMANT": ("01-31 02-28 06-15 06-30", "price_too_old"),
    "RELAUNCHED_INSIDE": ("01-31 02-15 03-17", "across_relaunch"),
    "RELAUNCHED_BEFORE": ("01-02 01-31 03-17", None),
    "UNPRICED": ("", "no_prices"),
}


def asked(company, names, start, end, **options):
    with open_warehouse(company.workspace) as warehouse:
        return any_returns(warehouse, names, Question(parse_day(start), parse_day(end), **options))


def one(company, name, start, end, subject="fund", **options):
    [row] = [row for row in asked(company, name, start, end, **options) if row["subject"] == subject]
    return row


def random_days(seed, count, first=FIRST, last=LAST):
    return [
        first + datetime.timedelta(n) for n in sorted(random.Random(seed).sample(range((last - first).days), count))
    ]


def class_names(company):
    return [row["share_class"] for row in company.query("from classes")]


@pytest.fixture(scope="module")
def funds(traced):
    """The questions share one connection."""
    with open_warehouse(traced.workspace):
        yield traced


@pytest.mark.parametrize(("currency", "half"), [(None, 0), ("USD", 1)])
def test_over_a_standard_s_period_it_is_the_stored_figure(funds, currency, half):
    """Of every class: with splits, mergers, a doubted price, a changed currency, and blended or lagged benchmarks."""
    stored = funds.query(
        """select * from bare_figures where metric = 'return' and subject in ('fund', 'benchmark')
        and start_date is not null and end_date is not null and (share_class != 'LISTED' or standard = 'sfama')
        and case when ? is null then converted_from is null else currency = 'USD' end""",
        currency,
    )
    spans = sorted({(row["start_date"], row["end_date"]) for row in stored if row["share_class"] == "EVENTS"})
    names, compared = class_names(funds), []
    for span in [*random.Random(1).sample(spans, 4)[half::2], (day("2021-12-31"), day("2024-12-31"))]:
        ours = {(row["share_class"], row["subject"]): row for row in asked(funds, names, *span, currency=currency)}
        for figure in (row for row in stored if (row["start_date"], row["end_date"]) == span):
            row = ours[figure["share_class"], figure["subject"]]
            assert (row["return"], row["reason"]) == (approx(figure["value"], abs=1e-9), figure["reason"]), figure
            compared.append((figure["subject"], figure["value"] is None))
    assert {("fund", False), ("benchmark", False), *[("fund", True)] * (not currency)} <= set(compared)


def test_every_month_is_the_stored_one_month_figure(funds):
    rows = asked(funds, class_names(funds), "2020-11-30", "2024-12-31", every="month", basis="nav")
    ours = {(row["share_class"], row["subject"], row["to_day"]): row["return"] for row in rows}
    stored = funds.query(
        """from bare_figures where standard = 'bvi' and metric = 'return' and period = '1M' and converted_from is null
        and subject != 'category' and as_of = last_day(as_of)"""
    )
    assert len(stored) > 700
    for figure in stored:
        assert ours[figure["share_class"], figure["subject"], figure["as_of"]] == approx(figure["value"], abs=1e-9)


@pytest.mark.parametrize(
    ("seed", "options"), [(1, {}), (2, {"currency": "GBP"}), (3, {"gross": True}), (4, {"every": "quarter"})]
)
def test_adjoining_periods_chain(funds, seed, options):
    names = ["BOND"] if options.get("gross") else ["EVENTS", "MERGED", "RECOINED", "LISTED"]
    first, middle, last = random_days(seed, 3, day("2023-01-04") if "currency" in options else FIRST, day("2024-12-31"))
    parts = asked(funds, names, first, middle, **options) + asked(funds, names, middle, last, **options)
    wholes = [
        row for row in asked(funds, names, first, last, **options | {"every": None}) if row["subject"] != "excess"
    ]
    assert len(wholes) > len(names)
    for whole in wholes:
        own = [row for row in parts if (row["share_class"], row["subject"]) == (whole["share_class"], whole["subject"])]
        assert math.prod(1 + row["return"] / 100 for row in own) == approx(1 + whole["return"] / 100, rel=1e-12)


def test_gross_is_never_below_net_while_costs_are_positive(funds):
    for seed, cut in enumerate([{"every": "month", "with_years": True}, {}]):
        days = random_days(seed, 2, last=day("2024-12-31"))
        net, gross = (asked(funds, "BOND", *days, **cut, gross=is_gross) for is_gross in (False, True))
        for before, after in zip(net, gross, strict=True):
            assert after["gross"] == (after["subject"] != "benchmark")
            assert after["return"] > before["return"] if after["gross"] else after["return"] == before["return"]


def test_any_days_in_any_currency_beside_the_benchmark(traced):
    """A Sunday takes Wednesday's price. CHF is not among the class's other_currencies."""
    prices, francs = walk(10, 100), walk(21, 1.05, first=day("2020-11-02"), move=0.004)
    levels, start, end = walk(41, 200, first=day("2020-11-02"), move=0.004), day("2023-03-08"), day("2024-09-18")
    rate = francs[end] / francs[start]
    fund = prices[end] / prices[start] * (1 + 2 / prices[day("2024-06-12")]) * rate
    benchmark, years = levels[end] / levels[start] * rate, (end - start).days / 365
    frame = fundperf.Workspace(traced.root).returns("plain", "2023-03-12", end, currency="chf")
    assert list(frame["subject"]) == ["fund", "benchmark", "excess"]
    assert set(frame["currency"]) == {"CHF"} and set(frame["start_date"].dt.date) == {start}
    assert list(frame["return"] / 100) == approx([fund - 1, benchmark - 1, fund - benchmark])
    annual = [fund ** (1 / years) - 1, benchmark ** (1 / years) - 1]
    assert list(frame["return_pa"] / 100) == approx([*annual, annual[0] - annual[1]])


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    company, ends = Company(tmp_path_factory.mktemp("small")), month_ends("2022-12", 13)
    classes = {name: {} for name in ("GAP", "TYPO", *SPARSE)} | {
        "FLAT": {"pricing": "monthly"},
        "YOUNG": {"launch_date": "2023-05-21"},
        "ENDED": {"termination_date": "2023-03-14"},
        "SWUNG": {"swing_pricing": True},
        "HEDGED": {"other_currencies": "USD"},
        "CALM": {"standards": "priips sfama"},
    }
    company.send("share_classes", [{"share_class": name, "currency": "EUR", **more} for name, more in classes.items()])
    prices = {
        "FLAT": dict.fromkeys(ends, 100),
        "YOUNG": dict.fromkeys([day("2023-05-21"), *ends[5:]], 100),
    }
    company.send("nav", [row | {"net_assets": 1_000_000} for row in nav_rows(prices)])
    prices = {
        "GAP": {"2023-01-31": 100, "2023-02-10": 101, "2023-03-31": 102, "2023-04-28": 103},
        "TYPO": TYPO,
        "CALM": dict.fromkeys(TYPO, 100),
        "HEDGED": dict.fromkeys(TYPO, 100),
        "SWUNG": {"2023-03-31": 104},
        **{name: {f"2023-{each}": 100 for each in days.split()} for name, (days, _) in SPARSE.items()},
    }
    company.send("nav", nav_rows(prices))
    company.send(
        "costs",
        """share_class,date,type,amount,months
        FLAT,2023-03-31,operating,9000,3
        FLAT,2023-04-30,operating,1000,1
        FLAT,2023-04-30,performance_fee,500,
        FLAT,2023-04-30,transaction,700,1
        YOUNG,2023-12-31,operating,22400,8""",
    )
    company.send(
        "fund_events",
        """share_class,date,type
        RELAUNCHED_AFTER,2023-06-14,relaunch
        DORMANT,2023-06-14,relaunch
        RELAUNCHED_INSIDE,2023-02-14,relaunch
        RELAUNCHED_BEFORE,2023-01-30,relaunch""",
    )
    company.send("fx", [{"date": day, "base": "EUR", "quote": "USD", "rate": rate / 100} for day, rate in TYPO.items()])
    company.send(
        "nav",
        """share_class,date,nav,unswung_nav
        SWUNG,2022-12-30,99,
        SWUNG,2023-01-31,101,100
        SWUNG,2023-02-15,97,98
        SWUNG,2023-02-28,102,103""",
    )
    company.send("corporate_actions", "share_class,ex_date,type,amount\nSWUNG,2023-02-15,income,2")
    company.levels("INDEX", dict.fromkeys(ends, 100))
    company.send("benchmarks", "share_class,valid_from,index\nFLAT,2023-07-01,INDEX\nCALM,2023-01-01,TYPO TR")
    company.levels("TYPO TR", TYPO)
    company.levels("ABROAD", walk(2, 100, min(TYPO), max(TYPO)), "USD")
    rates = {"EUR": 3, "USD": 5}
    company.send("rates", [{"currency": code, "date": day, "rate_pct": rates[code]} for code in rates for day in TYPO])
    company.send(
        "benchmarks",
        """share_class,valid_from,index,weight,hedged,spread_pct
        HEDGED,2023-01-05,ABROAD,0.7,true,
        HEDGED,2023-01-05,cash:EUR,0.3,,2""",
    )
    with open_warehouse(company.run().workspace):
        yield company


@pytest.mark.parametrize("currency", ["EUR", "USD"])
def test_a_blend_of_cash_and_a_hedged_index_is_the_stored_one(small, currency):
    stored = small.value("2023-10-31", "bvi", "return", "SI", "HEDGED", "benchmark", currency=currency)
    days = [min(TYPO), "2023-05-10", "2023-10-31"]
    parts = [one(small, "HEDGED", *span, "benchmark", currency=currency)["return"] for span in pairwise(days)]
    assert math.prod(1 + part / 100 for part in parts) == approx(1 + stored / 100, rel=1e-12)


def test_gross_spreads_a_longer_booking_by_days_and_needs_costs_for_every_month(small):
    """The quarter's 9,000 are 100 a day, and so are the young class's. Transaction costs stay in."""
    rows = asked(small, "FLAT", "2022-12-31", "2023-05-31", every="month", gross=True)[::3]
    assert [row["return"] for row in rows] == approx([0.31, 0.28, 0.31, 0.15, None])
    assert rows[-1]["reason_code"] == "no_costs"
    assert one(small, "FLAT", "2022-12", "2023-05", gross=True)["reason_code"] == "no_costs"
    young = asked(small, "YOUNG", "2023-05-21", "2023-06-30", every="month", gross=True)
    assert [row["return"] for row in young] == approx([0.1, 0.3])


def test_a_return_that_rests_on_a_suspect_price_rate_or_level_has_a_caution(small):
    rows = asked(small, ["TYPO", "CALM"], "2023-10-31", "2023-11-16")
    cautions = {(row["share_class"], row["subject"]): row["caution"] for row in rows}
    assert "nav for TYPO on 2023-11-15" in cautions["TYPO", "fund"]
    assert "TYPO TR on 2023-11-15" in cautions["CALM", "benchmark"]
    assert one(small, "TYPO", "2023-10-31", "2023-11-30")["caution"] is None
    assert "fx for EUR/USD on 2023-11-15" in one(small, "CALM", "2023-10-31", "2023-11-16", currency="USD")["caution"]


def test_unswung_returns_also_reinvest_at_the_unswung_nav(small):
    assert one(small, "SWUNG", "2023-01", "2023-02")["return"] == approx(100 * (102 / 101 * 99 / 97 - 1))
    row = one(small, "SWUNG", "2023-01", "2023-02", unswung=True)
    assert (row["return"], row["basis"]) == (approx(100 * (103 / 100 * 100 / 98 - 1)), "unswung_nav")


def assert_reason(row, code):
    assert (row["reason_code"], row["return"] is None, bool(row["reason"])) == (code, bool(code), bool(code))


@pytest.fixture(scope="module")
def sparse(small):
    return asked(small, list(SPARSE), "2023-01-31", "2023-03-17")


@pytest.mark.parametrize("name", SPARSE)
def test_a_class_whose_prices_do_not_cover_the_period_says_why(sparse, name):
    [row] = [row for row in sparse if row["share_class"] == name]
    assert_reason(row, SPARSE[name][1])


@pytest.mark.parametrize(
    ("name", "start", "end", "options", "code"),
    [
        ("GAP", "2023-02-11", "2023-02-12", {}, "no_new_price"),
        ("GAP", "2023-01-31", "2023-03-31", {"currency": "JPY"}, "no_exchange_rate"),
        ("FLAT", "2023-01-20", "2024-01-20", {}, None),
        ("FLAT", "2023-01-20", "2024-01-31", {}, "price_too_old"),
        ("FLAT", "2023-05-31", "2023-12-31", {"subject": "excess"}, "before_benchmark"),
        ("SWUNG", "2022-12-31", "2023-02-28", {"unswung": True}, None),
        ("SWUNG", "2022-12-31", "2023-03-31", {"unswung": True}, "no_unswung_nav"),
    ],
)
def test_a_period_that_the_data_does_not_cover_says_why(small, name, start, end, options, code):
    assert_reason(one(small, name, start, end, **options), code)


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("FLAT", {"end": "2022-12-31"}, "must end after it starts"),
        ("FLAT", {"currency": "dollars"}, "is no currency"),
        ("FLAT", {"every": "week"}, "month, quarter, year"),
        ("FLAX", {}, "Did you mean FLAT"),
        ("INDEX", {}, "not in share_classes"),
    ],
)
def test_a_question_that_cannot_be_meant_is_refused(small, name, options, message):
    with pytest.raises(fundperf.FundperfError, match=message):
        fundperf.Workspace(small.root).returns(name, **{"start": "2023-01-31", "end": "2023-06-30"} | options)


def test_the_grid_has_years_by_months_and_the_year_s_total(traced):
    """2023-12-29 is that year's closing price, so the weekend after it is no period."""
    prices = walk(12, 100)
    done = traced.cli("returns", "P2", "--from", "2023-12-29", "--to", "2025-01-15", "--every", "month")
    _, header, whole, begun, note = done.stdout.splitlines()
    assert header.split()[2::6] == ["Jan", "Jul", "total"]
    assert whole.split()[:3] == [
        "2024",
        "fund",
        f"{100 * (prices[day('2024-01-31')] / prices[day('2023-12-29')] - 1):.2f}",
    ]
    assert whole.split()[14:] == [f"{100 * (prices[day('2024-12-31')] / prices[day('2023-12-29')] - 1):.2f}"]
    assert begun.split()[2:] == [f"*{100 * (prices[LAST] / prices[day('2024-12-31')] - 1):.2f}"] * 2
    assert note.startswith("* Only part")


def test_the_command_labels_gross_changes_nothing_and_imports_no_pandas(small):
    stored = small.workspace.warehouse.read_bytes()
    arguments = ["returns", "FLAT", "--from", "2022-12", "--to", "2023-03", "--gross", "-w", small.root]
    command = [sys.executable, "-X", "importtime", "-m", "fundperf_pipeline", *arguments]
    done = subprocess.run(command, capture_output=True, text=True, env=os.environ | {"PYTHONUTF8": "1"})
    assert "fund, gross" in done.stdout
    assert {"pandas", "pandera", "dagster"}.isdisjoint(line.split("|")[-1].strip() for line in done.stderr.splitlines())
    [row, *_] = csv.DictReader(io.StringIO(small.cli(*arguments[:-2], "--format", "csv").stdout))
    assert (row["gross"], float(row["return"])) == ("true", approx(100 * (1.0031**2 * 1.0028 - 1)))
    assert small.workspace.warehouse.read_bytes() == stored
