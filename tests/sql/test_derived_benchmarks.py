"""Cash, cash-plus and hedged benchmarks, against QuantLib's compounding."""

import csv
import datetime
import itertools
import math
import shutil
from bisect import bisect_right

import pytest
import QuantLib as ql
from pytest import approx

from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.tracing.audit import audit_workbook
from tests.company import Company, assert_same_figures, month_ends
from tests.publish.releases import AS_OF, Release, send_classes, wavy
from tests.tracing.checks import check_all, recalculate, records

Day = datetime.date
MONTHS = month_ends("2022-12", 19)
YEAR, LATEST = MONTHS[-13:], Day(2024, 7, 12)
DAYS = [day for n in range(-10, 565) if (day := MONTHS[0] + datetime.timedelta(n)).weekday() < 5 or day in MONTHS]
RATES = {
    currency: {day: round(middle + math.sin(n / 90), 3) for n, day in enumerate(DAYS)}
    for currency, middle in (("CHF", 1.5), ("USD", 4.5), ("GBP", 4))
}
FRANCS = {
    currency: {day: round(middle + 0.04 * math.sin(n / 40 + middle), 4) for n, day in enumerate(DAYS)}
    for currency, middle in (("USD", 0.9), ("GBP", 1.15))
}
WORLD = {day: round(1000 * 1.0004**n * (1 + 0.05 * math.sin(n / 17)), 2) for n, day in enumerate(DAYS)}
STEADY = {day: round(100 * 1.00004**n + 0.01 * math.sin(n), 4) for n, day in enumerate(DAYS)}
BENCHMARKS = """share_class,valid_from,index,weight,spread_pct,hedged,change_reason
    PLUS,2023-01-01,cash:CHF,,2,,
    STERLING,2023-01-01,cash:GBP,,,,
    HEDGED,2023-01-01,WORLD,,,true,
    BLEND,2023-01-01,WORLD,0.6,-0.5,true,
    BLEND,2023-01-01,cash:CHF,0.4,1,,
    CHANGED,2023-01-01,WORLD,,,true,
    CHANGED,2023-04-13,cash:CHF,,,,A new policy
    DELIVERED,2023-01-01,cash:EUR,,,,"""


def on(series, day):
    days = sorted(series)
    return series[days[bisect_right(days, day) - 1]]


def interest(rate_pct, start, end, currency):
    count = ql.Actual365Fixed() if currency == "GBP" else ql.Actual360()
    rate = ql.InterestRate(rate_pct / 100, count, ql.Simple, ql.Annual)
    return rate.compoundFactor(ql.Date.from_date(start), ql.Date.from_date(end))


def spread(percent, start, end):
    rate = ql.InterestRate(percent / 100, ql.Actual365Fixed(), ql.Compounded, ql.Annual)
    return rate.compoundFactor(ql.Date.from_date(start), ql.Date.from_date(end))


def cash(rates, start, end, currency):
    def level(day):
        steps = itertools.pairwise([*(each for each in sorted(rates) if each < day), day])
        return math.prod(interest(rates[since], since, until, currency) for since, until in steps)

    return level(end) / level(start)


def hedged(levels, francs, rates, start, end):
    """A franc buys the index, and its dollars are sold forward at interest parity."""
    dollars = 1 / on(francs, start)
    own, foreign = (interest(on(rates[code], start), start, end, code) for code in ("CHF", "USD"))
    forward = on(francs, start) * own / foreign
    return dollars * on(levels, end) / on(levels, start) * on(francs, end) + dollars * (forward - on(francs, end))


def chained(link, days):
    return math.prod(itertools.starmap(link, itertools.pairwise(days)))


def hedged_world(start, end):
    return hedged(WORLD, FRANCS["USD"], RATES, start, end)


def send_markets(company):
    company.send("rates", [{"currency": c, "date": d, "rate_pct": r} for c in RATES for d, r in RATES[c].items()])
    company.send(
        "fx", [{"date": d, "base": c, "quote": "CHF", "rate": r} for c in FRANCS for d, r in FRANCS[c].items()]
    )
    company.levels("WORLD", WORLD, "USD")


@pytest.fixture(scope="module")
def funds(tmp_path_factory):
    company = Company(tmp_path_factory.mktemp("derived"))
    master = {"standards": "bvi oak", "pricing": "monthly", "nav": wavy("2022-12") | {LATEST: 108}}
    classes = dict.fromkeys(("PLUS", "STERLING", "BLEND", "CHANGED", "DELIVERED"), master)
    send_classes(company, classes | {"HEDGED": master | {"other_currencies": "GBP"}})
    send_markets(company)
    company.levels("cash:EUR", STEADY, "CHF")
    company.send("benchmarks", BENCHMARKS)
    return company.run()


def growth(company, name, period="1Y", as_of=AS_OF, currency="CHF"):
    return 1 + company.value(as_of, "bvi", "return", period, name, "benchmark", currency=currency) / 100


def test_cash_is_compounded_and_a_spread_multiplies_it(funds):
    start, end = YEAR[0], YEAR[-1]
    assert growth(funds, "PLUS") == approx(cash(RATES["CHF"], start, end, "CHF") * spread(2, start, end), rel=1e-12)
    pound = FRANCS["GBP"][end] / FRANCS["GBP"][start]
    assert growth(funds, "STERLING") == approx(cash(RATES["GBP"], start, end, "GBP") * pound, rel=1e-12)
    assert growth(funds, "DELIVERED") == approx(STEADY[end] / STEADY[start], rel=1e-12)
    assert funds.findings("error") == []


def test_a_hedge_is_renewed_at_each_closing_price_and_converted_as_the_fund_is(funds):
    assert growth(funds, "HEDGED") == approx(chained(hedged_world, YEAR), rel=1e-12)
    assert growth(funds, "HEDGED", "YTD", LATEST) == approx(chained(hedged_world, [*MONTHS[12:], LATEST]), rel=1e-12)
    in_pounds = growth(funds, "HEDGED") * FRANCS["GBP"][YEAR[0]] / FRANCS["GBP"][AS_OF]
    assert growth(funds, "HEDGED", currency="GBP") == approx(in_pounds, rel=1e-12)


def test_they_blend_and_chain(funds):
    def blend(*days):
        return 0.6 * hedged_world(*days) * spread(-0.5, *days) + 0.4 * cash(RATES["CHF"], *days, "CHF") * spread(
            1, *days
        )

    assert growth(funds, "BLEND") == approx(chained(blend, YEAR), rel=1e-12)
    eve = Day(2023, 4, 12)
    expected = chained(hedged_world, [*MONTHS[:4], eve]) * cash(RATES["CHF"], eve, AS_OF, "CHF")
    assert growth(funds, "CHANGED", "SI") == approx(expected, rel=1e-12)


def test_against_cash_alone_there_is_no_beta_alpha_or_benchmark_sharpe(funds):
    def lacking(name, period):
        rows = funds.figures(share_class=name, as_of=AS_OF, period=period, reason_code="cash_benchmark")
        return {(row["subject"], row["metric"]) for row in rows}

    three = {("fund", "beta"), ("fund", "jensen_alpha"), ("benchmark", "sharpe")}
    assert lacking("PLUS", "SI") == lacking("CHANGED", "1Y") == three
    assert lacking("CHANGED", "SI") == lacking("BLEND", "1Y") == lacking("DELIVERED", "1Y") == set()
    assert funds.value(AS_OF, "oak", "tracking_error", "1Y", "PLUS") > 0


@pytest.mark.slow
def test_publications_say_what_is_derived_and_leave_out_what_means_nothing(funds):
    release = Release(funds)
    assert release.outcome.held_back == []
    assert "Benchmark: CHF money market + 2% p.a." in release.text("PLUS")
    assert "as the benchmark is a money-market rate" in release.text("PLUS")
    assert "WORLD is hedged from USD into CHF" in release.text("HEDGED")
    assert "GBP money market is converted from GBP into CHF" in release.text("STERLING")
    assert "volatility is below 0.5%" in release.text("DELIVERED")
    assert {row["value"] for row in release.rows(share_class="DELIVERED", metric="beta")} == {""}
    assert funds.value(AS_OF, "oak", "beta", "1Y", "DELIVERED") is not None
    assert funds.cli("verify", release.folder).returncode == 0


@pytest.mark.slow
def test_they_are_explained_and_the_workbook_recomputes_them(funds, tmp_path):
    check_all(funds, LATEST, in_full=False)
    found = check_all(funds, AS_OF, in_full=True)
    cited = found["PLUS", AS_OF, "bvi", "benchmark", "CHF", "return", "1M"].inputs
    assert [each.day for each in cited if each.feed == "rates"] == [d for d in DAYS if MONTHS[-2] <= d < AS_OF]
    with open_warehouse(funds.workspace) as warehouse:
        for name in ("STERLING", "HEDGED", "BLEND", "CHANGED"):
            (tmp_path / f"{name}.xlsx").write_bytes(audit_workbook(warehouse, name, AS_OF))
    for workbook in recalculate(tmp_path).values():
        rows = [row for row in records(workbook["Figures"]) if row["Ours"] is not None]
        assert {row["Check"] for row in rows} == {"agrees"}
        assert "benchmark" in {row["Subject"] for row in rows}


@pytest.mark.slow
def test_corrected_rates_reach_them_and_a_hole_withholds_what_spans_it(funds, tmp_path):
    company = Company(shutil.copytree(funds.root, tmp_path / "copy"))
    company.numbers, day = funds.numbers, Day(2024, 3, 31)
    company.send("rates", [{"currency": "USD", "date": day, "rate_pct": 5.5}])
    company.send("fx", [{"date": MONTHS[-2], "base": "USD", "quote": "CHF", "rate": FRANCS["USD"][MONTHS[-2]] + 0.005}])
    hole = [each for each in DAYS if Day(2023, 7, 10) < each < Day(2023, 9, 10)]
    company.send("rates", [{"currency": "GBP", "date": each, "deleted": True} for each in hole])
    rates = RATES | {"USD": RATES["USD"] | {day: 5.5}}
    francs = FRANCS["USD"] | {MONTHS[-2]: FRANCS["USD"][MONTHS[-2]] + 0.005}
    expected = chained(lambda *days: hedged(WORLD, francs, rates, *days), YEAR)
    assert growth(company.run(), "HEDGED") == approx(expected, rel=1e-12)
    withheld = company.figure(AS_OF, "bvi", "return", "1Y", "STERLING", "benchmark")
    assert (withheld["value"], withheld["reason_code"]) == (None, "no_money_market_rate")
    assert growth(company, "STERLING", "YTD") == approx(growth(funds, "STERLING", "YTD"), rel=1e-12)
    afresh = Company(shutil.copytree(company.root / "inbox", tmp_path / "afresh" / "inbox").parent)
    assert_same_figures(company.by_key(), afresh.run().by_key())


def test_a_money_market_without_rates_is_a_finding(company):
    company.add_class(nav=wavy("2023-12"), standards="bvi", pricing="monthly")
    company.send("benchmarks", "share_class,valid_from,index\nA,2023-01-01,cash:EUR")
    [finding] = company.run().findings("error")
    assert "needs the EUR money market, which has no rates" in finding["message"]


def test_the_real_saron_t_bill_and_ecb_series(company, reference_data):
    def read(feed, file, column, **only):
        shutil.copytree(inbox / feed, company.root / "inbox" / feed, dirs_exist_ok=True)
        rows = csv.DictReader((inbox / feed / file).read_text(encoding="utf-8").splitlines())
        return {Day.fromisoformat(row["date"]): float(row[column]) for row in rows if only.items() <= row.items()}

    inbox, days = reference_data / "real" / "inbox", month_ends("2009-12", 121)
    rates = {code: read("rates", f"{code.lower()}.csv", "rate_pct") for code in ("CHF", "USD")}
    euro = {code: read("fx", "ecb.csv", "rate", quote=code) for code in ("CHF", "USD")}
    francs = {day: euro["CHF"][day] / dollars for day, dollars in euro["USD"].items()}
    levels = read("index_levels", "sp.csv", "level")
    master = {"standards": "bvi", "pricing": "monthly", "nav": wavy("2009-12", last=days[-1])}
    send_classes(company, dict.fromkeys(("SARON", "BILLS", "HEDGED"), master))
    company.send(
        "benchmarks",
        """share_class,valid_from,index,spread_pct,hedged
        SARON,2010-01-01,cash:CHF,2,
        BILLS,2010-01-01,cash:USD,,
        HEDGED,2010-01-01,S&P 500 TR,,true""",
    )
    company.run()
    for period, months in (("1Y", days[-13:]), ("10Y", days)):
        ends = months[0], months[-1]
        expected = {
            "SARON": cash(rates["CHF"], *ends, "CHF") * spread(2, *ends),
            "BILLS": cash(rates["USD"], *ends, "USD") * on(francs, ends[1]) / on(francs, ends[0]),
            "HEDGED": chained(lambda *link: hedged(levels, francs, rates, *link), months),
        }
        assert {name: growth(company, name, period, days[-1]) for name in expected} == approx(expected, rel=1e-10)
