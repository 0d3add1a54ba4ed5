"""Returns between any two days. Expected values are the stored figures, or plain arithmetic on the delivered rows."""

import csv
import datetime
import io
import math
import os
import random
import subprocess
import sys
from dataclasses import dataclass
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


@dataclass(frozen=True)
class Together(Question):
    """Questions that differ only in their days. Planning the models costs far more than another period does."""

    parts: tuple[Question, ...] = ()

    def periods(self):
        return [period | {"span": str(number)} for number, part in enumerate(self.parts) for period in part.periods()]


def asked_together(company, names, periods, **options):
    """The rows of each period, which is a start, an end, and perhaps its `every`."""
    parts = tuple(Question(parse_day(start), parse_day(end), *every) for start, end, *every in periods)
    with open_warehouse(company.workspace) as warehouse:
        rows = any_returns(warehouse, names, Together(parts[0].from_day, parts[0].to_day, parts=parts, **options))
    return {period: [row for row in rows if row["span"] == str(number)] for number, period in enumerate(periods)}


def rows_of(rows, name, subject="fund"):
    return [row for row in rows if (row["share_class"], row["subject"]) == (name, subject)]


def one(rows, name, subject="fund"):
    [row] = rows_of(rows, name, subject)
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
    spans, compared = [*random.Random(1).sample(spans, 4)[half::2], (day("2021-12-31"), day("2024-12-31"))], []
    for span, rows in asked_together(funds, class_names(funds), spans, currency=currency).items():
        for figure in (row for row in stored if (row["start_date"], row["end_date"]) == span):
            row = one(rows, figure["share_class"], figure["subject"])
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


CHAINED = ["EVENTS", "MERGED", "RECOINED", "LISTED"]
DAYS = random_days(1, 3, last=day("2024-12-31"))


def halves(every=None, days=DAYS):
    return [(*span, every) for span in pairwise(days)]


@pytest.fixture(scope="module")
def net_and_gross(funds):
    """The returns before and after the middle one of `DAYS`, whole and cut in each way."""
    periods = [period for every in (None, "month", "quarter", "year") for period in halves(every)]
    return asked_together(funds, [*CHAINED, "BOND"], periods), asked_together(funds, "BOND", periods, gross=True)


def assert_chain(wholes, answers, periods):
    assert {"fund", "benchmark"} <= {whole["subject"] for whole in wholes}
    for whole in (row for row in wholes if row["subject"] != "excess"):
        own = [row for period in periods for row in rows_of(answers[period], whole["share_class"], whole["subject"])]
        assert math.prod(1 + row["return"] / 100 for row in own) == approx(1 + whole["return"] / 100, rel=1e-12)


def test_adjoining_periods_chain(funds, net_and_gross):
    wholes = asked(funds, CHAINED, *DAYS[::2])
    assert {whole["share_class"] for whole in wholes} == set(CHAINED)
    for every in (None, "quarter"):
        assert_chain(wholes, net_and_gross[0], halves(every))


def test_adjoining_gross_periods_chain(funds, net_and_gross):
    assert_chain(asked(funds, "BOND", *DAYS[::2], gross=True), net_and_gross[1], halves())


def test_adjoining_periods_chain_in_another_currency(funds):
    days = random_days(2, 3, day("2023-01-04"), day("2024-12-31"))
    parts = asked_together(funds, CHAINED, halves(days=days), currency="GBP")
    assert_chain(asked(funds, CHAINED, *days[::2], currency="GBP"), parts, halves(days=days))


def test_gross_is_never_below_net_while_costs_are_positive(net_and_gross):
    net, gross = net_and_gross
    for period in gross:
        for before, after in zip(
            [row for row in net[period] if row["share_class"] == "BOND"], gross[period], strict=True
        ):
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


BLENDED = list(pairwise([min(TYPO), "2023-05-10", "2023-10-31"]))
TO_THE_TYPO, BEYOND_THE_TYPO = ("2023-10-31", "2023-11-16"), ("2023-10-31", "2023-11-30")
SWINGING, SPARSE_DAYS = ("2023-01", "2023-02"), ("2023-01-31", "2023-03-17")
# A class, a subject and a period, and why there is no return.
UNCOVERED = [
    ("GAP", "fund", ("2023-02-11", "2023-02-12"), "no_new_price"),
    ("FLAT", "fund", ("2023-01-20", "2024-01-20"), None),
    ("FLAT", "fund", ("2023-01-20", "2024-01-31"), "price_too_old"),
    ("FLAT", "excess", ("2023-05-31", "2023-12-31"), "before_benchmark"),
    *((name, "fund", SPARSE_DAYS, code) for name, (_, code) in SPARSE.items()),
]
UNCOVERED_UNSWUNG = {("2022-12-31", "2023-02-28"): None, ("2022-12-31", "2023-03-31"): "no_unswung_nav"}


@pytest.fixture(scope="module")
def in_euros(small):
    """It is the currency of every class."""
    periods = dict.fromkeys([*BLENDED, TO_THE_TYPO, BEYOND_THE_TYPO, SWINGING, *(case[2] for case in UNCOVERED)])
    return asked_together(small, class_names(small), periods, currency="EUR")


@pytest.fixture(scope="module")
def in_dollars(small):
    return asked_together(small, ["HEDGED", "CALM"], [*BLENDED, TO_THE_TYPO], currency="USD")


@pytest.fixture(scope="module")
def unswung(small):
    return asked_together(small, "SWUNG", [SWINGING, *UNCOVERED_UNSWUNG], unswung=True)


def test_a_blend_of_cash_and_a_hedged_index_is_the_stored_one(small, in_euros, in_dollars):
    stored = small.by_key()
    for currency, answers in {"EUR": in_euros, "USD": in_dollars}.items():
        whole, *_ = stored["HEDGED", day("2023-10-31"), "bvi", "benchmark", currency, "return", "SI"]
        parts = [one(answers[period], "HEDGED", "benchmark")["return"] for period in BLENDED]
        assert math.prod(1 + part / 100 for part in parts) == approx(1 + whole / 100, rel=1e-12), currency


def test_gross_spreads_a_longer_booking_by_days_and_needs_costs_for_every_month(small):
    """The quarter's 9,000 are 100 a day, and so are the young class's. Transaction costs stay in."""
    periods = [("2022-12-31", "2023-05-31", "month"), ("2022-12", "2023-05"), ("2023-05-21", "2023-06-30", "month")]
    months, whole, young = asked_together(small, ["FLAT", "YOUNG"], periods, gross=True).values()
    assert [row["return"] for row in rows_of(months, "FLAT")] == approx([0.31, 0.28, 0.31, 0.15, None])
    assert rows_of(months, "FLAT")[-1]["reason_code"] == one(whole, "FLAT")["reason_code"] == "no_costs"
    assert [row["return"] for row in rows_of(young, "YOUNG")] == approx([0.1, 0.3])


def test_a_return_that_rests_on_a_suspect_price_rate_or_level_has_a_caution(in_euros, in_dollars):
    assert "nav for TYPO on 2023-11-15" in one(in_euros[TO_THE_TYPO], "TYPO")["caution"]
    assert "TYPO TR on 2023-11-15" in one(in_euros[TO_THE_TYPO], "CALM", "benchmark")["caution"]
    assert one(in_euros[BEYOND_THE_TYPO], "TYPO")["caution"] is None
    assert "fx for EUR/USD on 2023-11-15" in one(in_dollars[TO_THE_TYPO], "CALM")["caution"]


def test_unswung_returns_also_reinvest_at_the_unswung_nav(in_euros, unswung):
    assert one(in_euros[SWINGING], "SWUNG")["return"] == approx(100 * (102 / 101 * 99 / 97 - 1))
    row = one(unswung[SWINGING], "SWUNG")
    assert (row["return"], row["basis"]) == (approx(100 * (103 / 100 * 100 / 98 - 1)), "unswung_nav")


def assert_reason(row, code):
    assert (row["reason_code"], row["return"] is None, bool(row["reason"])) == (code, bool(code), bool(code))


@pytest.mark.parametrize(("name", "subject", "period", "code"), UNCOVERED)
def test_a_period_that_the_data_does_not_cover_says_why(in_euros, name, subject, period, code):
    assert_reason(one(in_euros[period], name, subject), code)


@pytest.mark.parametrize(("period", "code"), UNCOVERED_UNSWUNG.items())
def test_a_delivery_without_unswung_prices_says_so(unswung, period, code):
    assert_reason(one(unswung[period], "SWUNG"), code)


def test_a_currency_without_a_rate_says_so(small):
    assert_reason(one(asked(small, "GAP", "2023-01-31", "2023-03-31", currency="JPY"), "GAP"), "no_exchange_rate")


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
