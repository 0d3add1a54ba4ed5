"""A short history is chained onto the first benchmark, also before that one is valid."""

from pytest import approx

from tests.capabilities.priips.funds import TERMS
from tests.company import month_ends


def test_a_first_benchmark_that_is_sent_later_reaches_the_months_before_it(company):
    decade, terms = month_ends("2013-12", 133), TERMS | {"holding_period_years": 1, "management_fee_pct": 0}
    company.add_class("A", dict.fromkeys(decade[-25:], 100), pricing="monthly", **terms)
    company.levels("FALLING", {day: 100 * 0.99**number for number, day in enumerate(decade)})
    june = "2024-06-30", "priips", "scenario_unfavourable", "1Y"
    assert company.run().figure(*june)["reason_code"] == "short_history"
    company.send("benchmarks", "share_class,valid_from,index\nA,2024-12-01,FALLING")
    assert company.run().value(*june) == approx(10000 * 0.99**12)
