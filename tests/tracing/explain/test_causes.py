"""A withheld figure names the delivered row that is to blame."""

import datetime

from fundperf_pipeline.tracing.explain import FigureKey
from fundperf_pipeline.tracing.explain.derivation import explain_stored, stored_figures
from tests.company import Company, month_ends
from tests.traced_funds import nav_rows
from tests.tracing.connection import held_open


def test_a_cause_is_the_row_that_the_reason_names_or_the_refused_row_that_is_missing(tmp_path):
    company, days = Company(tmp_path), month_ends("2023-12", 14)
    december, prices = days[-2], {each: 100 + number % 3 for number, each in enumerate(days)}
    company.send("share_classes", "share_class,currency,other_currencies\nGAP,EUR,USD\nSOUND,EUR,USD\nWEIGHED,EUR,USD")
    company.send("nav", nav_rows({"GAP": prices | {december: "many"}, "SOUND": prices, "WEIGHED": prices}))
    # Errors of the same series on other days, and of other series on the same day, are not the cause.
    company.prices({datetime.date(2024, 6, 14): "few"}, "GAP")
    refused = {december: "none", datetime.date(2024, 6, 14): "none"}
    for quote in ("USD", "CHF"):
        rates = [{"date": d, "base": "EUR", "quote": quote, "rate": r} for d, r in (prices | refused).items()]
        company.send("fx", rates, f"{quote}.csv")
    company.send(
        "rates", [{"currency": "EUR", "date": d, "rate_pct": "high" if d == days[0] else 2} for d in days], "r.csv"
    )
    company.levels("I", prices | refused)
    weights = "share_class,valid_from,index,weight\nSOUND,2024-01-01,I,1\nWEIGHED,2024-01-01,I,0.5"
    company.send("benchmarks", weights, "b.csv")
    expected = {
        ("GAP", "fund", "EUR", "return"): ("no_price_in_month", "inbox/nav/0002.csv", 14),
        ("SOUND", "fund", "USD", "return"): ("no_exchange_rate", "inbox/fx/USD.csv", 14),
        ("SOUND", "fund", "EUR", "sharpe"): ("no_money_market_rate", "inbox/rates/r.csv", 2),
        ("SOUND", "benchmark", "EUR", "return"): ("unusable_level", "inbox/index_levels/0004.csv", 14),
        ("WEIGHED", "benchmark", "EUR", "return"): ("benchmark_weights", "inbox/benchmarks/b.csv", 3),
    }
    with held_open(company.run()) as warehouse:
        figures = stored_figures(warehouse, ["GAP", "SOUND", "WEIGHED"], december)
        withheld = [row for row in figures if row["value"] is None]
        explained = {each.key: each for each in explain_stored(warehouse, withheld, in_full=True)}
    for (name, *rest), (code, *line) in expected.items():
        found = explained[FigureKey(name, december, "oak", *rest, "1Y")]
        assert (found.reason_code, [list(cause[:2]) for cause in found.causes]) == (code, [line])
