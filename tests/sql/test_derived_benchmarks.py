"""Cash, cash-plus and hedged benchmarks, against QuantLib's compounding."""

import csv
import itertools
import math
from bisect import bisect_right

import pytest
import QuantLib as ql
from pytest import approx

from tests.company import assert_same_figures, month_ends
from tests.publish.releases import AS_OF, send_classes, wavy
from tests.sql.calculation import Calculation
from tests.sql.derived_benchmarks import (
    CORRECTED_FRANCS,
    CORRECTED_RATE,
    DAYS,
    FRANCS,
    HOLE,
    LATEST,
    MONTHS,
    RATES,
    STEADY,
    WORLD,
    YEAR,
    Day,
    send_derived,
)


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


def growth(company, name, period="1Y", as_of=AS_OF, currency="CHF"):
    return 1 + company.value(as_of, "bvi", "return", period, name, "benchmark", currency=currency) / 100


def test_cash_is_compounded_and_a_spread_multiplies_it(changed):
    start, end = YEAR[0], YEAR[-1]
    assert growth(changed, "PLUS") == approx(cash(RATES["CHF"], start, end, "CHF") * spread(2, start, end), rel=1e-12)
    pound = FRANCS["GBP"][end] / FRANCS["GBP"][start]
    assert growth(changed, "STERLING") == approx(cash(RATES["GBP"], start, end, "GBP") * pound, rel=1e-12)
    assert growth(changed, "DELIVERED") == approx(STEADY[end] / STEADY[start], rel=1e-12)
    assert changed.findings("error") == []


def test_a_hedge_is_renewed_at_each_closing_price_and_converted_as_the_fund_is(changed):
    assert growth(changed, "HEDGED") == approx(chained(hedged_world, YEAR), rel=1e-12)
    assert growth(changed, "HEDGED", "YTD", LATEST) == approx(chained(hedged_world, [*MONTHS[12:], LATEST]), rel=1e-12)
    in_pounds = growth(changed, "HEDGED") * FRANCS["GBP"][YEAR[0]] / FRANCS["GBP"][AS_OF]
    assert growth(changed, "HEDGED", currency="GBP") == approx(in_pounds, rel=1e-12)


def test_they_blend_and_chain(changed):
    def blend(*days):
        return 0.6 * hedged_world(*days) * spread(-0.5, *days) + 0.4 * cash(RATES["CHF"], *days, "CHF") * spread(
            1, *days
        )

    assert growth(changed, "BLEND") == approx(chained(blend, YEAR), rel=1e-12)
    eve = Day(2023, 4, 12)
    expected = chained(hedged_world, [*MONTHS[:4], eve]) * cash(RATES["CHF"], eve, AS_OF, "CHF")
    assert growth(changed, "CHANGED", "SI") == approx(expected, rel=1e-12)


def test_against_cash_alone_there_is_no_beta_alpha_or_benchmark_sharpe(changed):
    def lacking(name, period):
        rows = changed.figures(share_class=name, as_of=AS_OF, period=period, reason_code="cash_benchmark")
        return {(row["subject"], row["metric"]) for row in rows}

    three = {("fund", "beta"), ("fund", "jensen_alpha"), ("benchmark", "sharpe")}
    assert lacking("PLUS", "SI") == lacking("CHANGED", "1Y") == three
    assert lacking("CHANGED", "SI") == lacking("BLEND", "1Y") == lacking("DELIVERED", "1Y") == set()
    assert changed.value(AS_OF, "oak", "tracking_error", "1Y", "PLUS") > 0


def test_publications_say_what_is_derived_and_leave_out_what_means_nothing(changed, june_release):
    release = june_release
    # The one class that lacks its prices has no derived benchmark.
    assert {held.share_class for held in release.outcome.held_back} == {"SLEEPER"}
    assert "Benchmark: CHF money market + 2% p.a." in release.text("PLUS")
    assert "as the benchmark is a money-market rate" in release.text("PLUS")
    assert "WORLD is hedged from USD into CHF" in release.text("HEDGED")
    assert "GBP money market is converted from GBP into CHF" in release.text("STERLING")
    assert "volatility is below 0.5%" in release.text("DELIVERED")
    assert {row["value"] for row in release.rows(share_class="DELIVERED", metric="beta")} == {""}
    assert changed.value(AS_OF, "oak", "beta", "1Y", "DELIVERED") is not None


def test_they_are_explained(explained):
    assert ("HEDGED", LATEST, "bvi", "benchmark", "CHF", "return", "YTD") in explained
    cited = explained["PLUS", AS_OF, "bvi", "benchmark", "CHF", "return", "1M"].inputs
    assert [each.day for each in cited if each.feed == "rates"] == [d for d in DAYS if MONTHS[-2] <= d < AS_OF]


@pytest.mark.parametrize("name", ["STERLING", "HEDGED", "BLEND", "CHANGED"])
def test_the_workbook_recomputes_them(workbooks, name):
    rows = [row for row in workbooks[name, AS_OF] if row["Ours"] is not None]
    assert {row["Check"] for row in rows} == {"agrees"}
    assert "benchmark" in {row["Subject"] for row in rows}


def test_corrected_rates_reach_them_and_a_hole_withholds_what_spans_it(changed, corrected, corrected_figures):
    rates, francs = RATES | {"USD": RATES["USD"] | CORRECTED_RATE}, FRANCS["USD"] | CORRECTED_FRANCS
    expected = chained(lambda *days: hedged(WORLD, francs, rates, *days), YEAR)
    assert growth(corrected, "HEDGED") == approx(expected, rel=1e-12)
    withheld = corrected.figure(AS_OF, "bvi", "return", "1Y", "STERLING", "benchmark")
    assert (withheld["value"], withheld["reason_code"]) == (None, "no_money_market_rate")
    assert growth(corrected, "STERLING", "YTD") == approx(growth(changed, "STERLING", "YTD"), rel=1e-12)
    rates["GBP"] = {day: rate for day, rate in RATES["GBP"].items() if day not in HOLE}
    afresh = Calculation()
    send_derived(afresh, rates, FRANCS | {"USD": francs})
    expected = {key: row for key, row in afresh.by_key().items() if key[3] != "index"}
    names = {"PLUS", "STERLING", "HEDGED", "BLEND", "CHANGED", "DELIVERED"}
    assert_same_figures({key: row for key, row in corrected_figures.items() if key[0] in names}, expected)


def test_a_money_market_without_rates_is_a_finding():
    company = Calculation()
    company.add_class(nav=wavy("2023-12"), standards="bvi", pricing="monthly")
    company.send("benchmarks", "share_class,valid_from,index\nA,2023-01-01,cash:EUR")
    [finding] = company.findings("error")
    assert "needs the EUR money market, which has no rates" in finding["message"]


def test_the_real_saron_t_bill_and_ecb_series(reference_data):
    def read(feed, file, column, **only):
        rows = list(csv.DictReader((inbox / feed / file).read_text(encoding="utf-8").splitlines()))
        rows = [row for row in rows if only.items() <= row.items() and "2009-06" < row["date"] < "2020-06"]
        company.send(feed, rows)
        return {Day.fromisoformat(row["date"]): float(row[column]) for row in rows}

    company = Calculation()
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
    for period, months in (("1Y", days[-13:]), ("10Y", days)):
        ends = months[0], months[-1]
        expected = {
            "SARON": cash(rates["CHF"], *ends, "CHF") * spread(2, *ends),
            "BILLS": cash(rates["USD"], *ends, "USD") * on(francs, ends[1]) / on(francs, ends[0]),
            "HEDGED": chained(lambda *link: hedged(levels, francs, rates, *link), months),
        }
        assert {name: growth(company, name, period, days[-1]) for name in expected} == approx(expected, rel=1e-10)
