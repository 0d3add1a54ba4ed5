"""Single models, given the rows of those that they read."""

import datetime
import math

from pytest import approx

from tests.sql.calculation import Calculation

DAY = datetime.date(2024, 12, 31)


def test_an_active_weight_is_the_fund_s_less_the_benchmark_s_and_needs_both_portfolios():
    weights = [
        ("A", "fund", "BONDS", 0.3),
        ("A", "fund", "SHARES", 0.7),
        ("A", "benchmark", "BONDS", 0.9),
        ("A", "benchmark", "GOLD", 0.1),
        ("ALONE", "fund", "BONDS", 1.0),
    ]
    models, columns = Calculation(), ("share_class", "portfolio", "index", "weight")
    models.give("segment_weights", [dict(zip(columns, row, strict=True), as_of=DAY, reason=None) for row in weights])
    active = {(row["share_class"], row["index"]): row["active_weight"] for row in models.query("from active_weights")}
    assert active == approx({("A", "BONDS"): -0.6, ("A", "SHARES"): 0.7, ("A", "GOLD"): -0.1})


def test_running_sums_pass_over_a_gap_and_count_no_gain_in_the_last_bit():
    month = {"series": 1, "phase": 0, "day": DAY, "price_date": DAY, "value": 100.0, "reason": None}
    growths = [1.5, None, 1 + 1e-15, 0.5]
    models = Calculation()
    models.give(
        "monthly_returns",
        [
            month | {"slot": n, "position": n, "growth": growth, "gap": None if growth else "no price"}
            for n, growth in enumerate(growths)
        ],
    )
    rows = models.query("select last_gap, gains, between_sums(logs, 0) as logs from running_sums order by slot")
    assert [(row["last_gap"], row["gains"]) for row in rows] == [(None, 1), (1, 1), (1, 1), (1, 1)]
    assert [row["logs"] for row in rows] == approx([math.log(1.5)] * 3 + [math.log(0.75)])
