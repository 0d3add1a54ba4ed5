"""Plausible but wrong data keeps its figures, cautions them, and holds their release."""

import math
import random

import numpy as np
import pytest
from pytest import approx

from tests.company import month_ends
from tests.sql.calculation import Calculation
from tests.sql.calm_prices import END, calm


def stepped(prices, day, factor):
    return {each: round(price * factor, 4) if each >= day else price for each, price in prices.items()}


PRICES = {
    "TYPO": calm(60) | {"2024-12-31": 110},
    "YOUNG": calm(5) | {"2024-12-31": 104},
    "YOUNG-EQUITIES": calm(5) | {"2024-12-31": 108},
    "SPIKE": calm(60) | {"2024-12-11": 110},
    "CLOSING-SPIKE": calm(60) | {"2024-11-29": 110},
    "OPENING-SPIKE": calm(300) | {"2023-12-29": 110},
    "AFTER-LONE": stepped(calm(60), "2024-12-12", 1.1) | {"2024-12-11": 1},
    "OLD": stepped(calm(400), "2023-09-12", 1.1),
    "GAP": {day: at for day, at in stepped(calm(400), "2024-07", 0.5).items() if not "2024-07" < day < "2024-07-20"},
    "SPLIT": stepped(calm(30), "2024-12-16", 1 / 1.1),
    "PENCE": stepped(calm(30, 5), "2024-12-16", 0.997),
    "FOLLOWER": stepped(calm(60), "2024-12-10", 0.9),
    "LAGGING": stepped(calm(60), "2024-12-11", 0.9),
    "BENCHMARKED": calm(60),
    "CONVERTED": calm(60),
    "EARLY": calm(60),
    "WAITING": calm(60),
    "ABSORBING": calm(60),
    "ABSORBED": {day: at / 2 for day, at in calm(60).items() if day <= "2024-11-29"},
}
MASTER = {
    "YOUNG": {"asset_class": "bonds"},
    "YOUNG-EQUITIES": {"asset_class": "equities"},
    "PENCE": {"currency": "GBP"},
    "LAGGING": {"benchmark_lag_days": 1},
    "CONVERTED": {"other_currencies": "USD"},
    "EARLY": {"launch_date": "2024-11-29"},
}


@pytest.fixture(scope="module")
def funds():
    company = Calculation()
    master = {"currency": "CHF", "standards": "oekb"}
    company.send("share_classes", [{"share_class": name} | master | MASTER.get(name, {}) for name in PRICES])
    company.send(
        "nav", [{"share_class": name, "date": day, "nav": at} for name in PRICES for day, at in PRICES[name].items()]
    )
    company.send(
        "corporate_actions",
        """share_class,ex_date,type,amount,old_units,new_units
        SPLIT,2024-12-16,split,,11,10
        PENCE,2024-12-16,income,1.5,,
        Waiting,2024-12-16,income,1,,
        TYPO,2099-06-30,income,1,,""",
    )
    company.send(
        "fund_events",
        """share_class,date,type,absorbed_class,exchange_ratio,track_record,absorbed_was_larger,policy_unchanged
        ABSORBING,2024-11-29,merger,ABSORBED,0.505,absorbed,true,true""",
    )
    company.levels("CRASH", stepped(calm(60, seed=2), "2024-12-10", 0.903), "CHF")
    company.levels("SLIP", calm(60, seed=2) | {"2024-12-31": 110}, "CHF")
    company.send(
        "benchmarks",
        """share_class,valid_from,index
        FOLLOWER,2024-01-01,CRASH
        LAGGING,2024-01-01,CRASH
        BENCHMARKED,2024-01-01,SLIP""",
    )
    dollars = calm(60, 1.1) | {"2024-12-31": 1.19}
    company.send("fx", [{"date": day, "base": "CHF", "quote": "USD", "rate": at} for day, at in dollars.items()])
    company.details = company.query("from open_cases where cause not in ('gap', 'early_closing') order by date")
    company.cautioned = company.query("from figures where caution is not null and metric = 'return'")
    return company


@pytest.mark.parametrize(
    ("name", "cause", "day", "holds", "words"),
    [
        ("TYPO", "suspect_move", "2024-12-31", True, "to 110 on 2024-12-31"),
        ("TYPO", "distant_ex_date", "2099-06-30", True, "more than a year"),
        ("YOUNG", "suspect_move", "2024-12-31", True, "more than 1.61 % is suspect"),
        ("SPIKE", "suspect_move", "2024-12-11", False, "taken back on 2024-12-12"),
        ("CLOSING-SPIKE", "suspect_move", "2024-11-29", True, "taken back on 2024-12-02"),
        ("OPENING-SPIKE", "suspect_move", "2023-12-29", True, "taken back on 2024-01-01"),
        ("AFTER-LONE", "suspect_move", "2024-12-12", True, "on 2024-12-10 to"),
        ("OLD", "suspect_move", "2023-09-12", True, "missing split or distribution"),
        ("GAP", "suspect_move", "2024-07-22", True, "on 2024-06-28 to 51"),
        ("SPLIT", "suspect_move", "2024-12-16", True, "wrong way round"),
        ("PENCE", "suspect_move", "2024-12-16", True, "in pence, not pounds"),
        ("SLIP", "suspect_move", "2024-12-31", True, "level of SLIP"),
        ("CHF/USD", "suspect_move", "2024-12-31", True, "rate of CHF/USD"),
        ("EARLY", "before_launch", "2024-10-09", True, "before its launch"),
        ("Waiting", "unknown_class", "None", True, "differs from WAITING only in case"),
        ("ABSORBING", "exchange_ratio", "2024-11-29", True, "prices of that day give 0.5."),
    ],
)
def test_a_suspect_is_named_with_its_likely_cause(funds, name, cause, day, holds, words):
    [found] = [row for row in funds.details if (row["share_class"], row["cause"]) == (name, cause)]
    assert (found["severity"], str(found["date"]), found["holds_release"]) == ("warning", day, holds)
    assert words in found["message"]


@pytest.mark.parametrize("name", ["YOUNG-EQUITIES", "FOLLOWER", "LAGGING", "CRASH"])
def test_a_move_that_fits_the_kind_of_fund_or_its_benchmark_is_none(funds, name):
    assert [row for row in funds.details if row["share_class"] == name] == []


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("YOUNG", {"fund CHF 12 SI"}),
        # Its mistyped ex-date may be any day.
        ("TYPO", {"fund CHF 10 SI", "fund CHF 11 1M", "fund CHF 11 SI", "fund CHF 12 1M", "fund CHF 12 SI"}),
        ("SPIKE", set()),
        ("CLOSING-SPIKE", {"fund CHF 11 1M", "fund CHF 11 SI", "fund CHF 12 1M"}),
        ("BENCHMARKED", {"benchmark CHF 12 1M", "benchmark CHF 12 SI"}),
        ("CONVERTED", {"fund USD 12 1M", "fund USD 12 SI"}),
        ("WAITING", {"fund CHF 12 1M", "fund CHF 12 SI"}),
        ("EARLY", {"fund CHF 10 SI", "fund CHF 11 1M", "fund CHF 11 SI", "fund CHF 12 SI"}),
        ("ABSORBING", {"fund CHF 11 1M", "fund CHF 11 SI", "fund CHF 12 SI"}),
    ],
)
def test_only_the_figures_that_rest_on_it_carry_its_caution(funds, name, expected):
    rows = [row for row in funds.cautioned if row["share_class"] == name]
    assert {"{subject} {currency} {as_of:%m} {period}".format(**row) for row in rows} == expected
    assert [row for row in rows if row["value"] is None or "inbox/" not in row["caution"]] == []


def test_the_moves_of_one_day_are_one_finding_that_quotes_the_worst(funds):
    [found] = [row for row in funds.findings() if row["date"] == END]
    assert found["cases"] == 4
    worst = max((row for row in funds.details if row["date"] == END), key=lambda row: row["gravity"])
    assert found["message"].startswith(worst["message"])
    assert worst["share_class"] != "YOUNG"


def test_the_rule_is_that_of_the_method_whatever_the_shortcuts():
    """Fat-tailed moves with gaps, in calm and wild stretches, against a plain loop."""
    company = Calculation()
    chance, day, price, prices = random.Random(3), np.datetime64("2019-01-02"), 100.0, {}
    for number in range(1500):
        scale = (0.002, 0.012, 0.004)[number // 170 % 3] * (12 if chance.random() < 0.03 else 1)
        price = round(price * math.exp(max(-0.3, min(0.3, chance.gauss(0, scale)))), 4)
        day = np.busday_offset(day, chance.choice([1] * 30 + [2, 6]))
        prices[str(day)] = price
    days, values = list(prices), list(prices.values())
    spans = np.busday_count(days[:-1], days[1:])
    sizes = np.abs(np.diff(np.log(values)))
    expected = []
    for at in range(10, len(sizes)):
        habit = np.quantile((sizes / np.sqrt(spans))[max(0, at - 250) : at], 0.9)
        if sizes[at] > max(0.0025 + 0.0004 * spans[at], 8 * habit * math.sqrt(spans[at])):
            expected.append(days[at + 1])
    company.add_class(nav=prices, standards="sfama")
    found = company.query("from prepared.suspect_moves where date > ? order by date", days[10])
    taken_back = {str(row["taken_back_on"]) for row in found}
    assert len(found) > 5
    assert [str(row["date"]) for row in found] == [day for day in expected if day not in taken_back]


def test_slips_in_master_data_net_assets_and_rates():
    company = Calculation()
    months = month_ends("2021-12", 37)
    master = {"currency": "EUR", "pricing": "monthly", "isin": "CH0012032048"}
    company.send("share_classes", [{"share_class": name, "standards": "oekb bvi"} | master for name in "AB"])
    company.send(
        "nav",
        [
            {"share_class": "A", "date": day, "nav": 100 + n, "net_assets": 0 if n == 30 else 1e6}
            for n, day in enumerate(months)
        ],
    )
    company.send("costs", "share_class,date,type,amount,months\nA,2024-12-31,operating,10000,12")
    names = ["Euribor 1-month"] * 33 + ["Euribor 1M", "EUR money market", "Euribor 3M", "€STR"]
    rows = zip(months, names, strict=True)
    company.send("rates", [{"currency": "EUR", "date": day, "rate_pct": 3, "name": name} for day, name in rows])
    found = {(row["cause"], row["value"], row["holds_release"]) for row in company.findings()}
    assert found == {
        ("shared_isin", None, False),
        ("zero_net_assets", None, False),
        ("not_euribor", "Euribor 3M", True),
        ("not_euribor", "€STR", True),
    }
    assert company.figure(END, "bvi", "ter", "1Y")["reason_code"] == "net_assets_incomplete"
    cautioned = company.query("select distinct metric from figures where caution is not null order by all")
    assert [row["metric"] for row in cautioned] == ["risk_free_pa", "sharpe"]
    assert company.value(END, "bvi", "return", "3Y") == approx(36)
