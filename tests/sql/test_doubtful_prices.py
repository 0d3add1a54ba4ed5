"""Nothing is repaired by guessing."""

import datetime

import pytest
from pytest import approx

from tests.company import month_ends
from tests.sql.calculation import Calculation

DAYS = ["2024-04-30", "2024-05-13", "2024-05-14", "2024-05-15", "2024-05-16", "2024-05-17", "2024-05-31"]
PRICES = {
    "LONE": [100, 100, 1, 100, 100, 100, 102],
    "LONE-ON-EX-DATE": [100, 100, 0.95, 95, 95, 95, 95],
    "LONE-THEN-STEP": [100, 100, 1, 50, 50, 50, 50],
    "CONFIRMED-LONE": [100, 100, 50, 100, 100, 100, 102],
    "TWO-WRONG": [100, 100, 1, 1, 100, 100, 102],
    "FLIPPING": [100, 100, 1, 100, 1, 100, 102],
    "MISSING-SPLIT": [100, 100, 10, 10, 10, 10, 10],
    "DOUBLED-SPLIT": [100, 100, 100, 100, 100, 100, 100],
    "JUST-BELOW": [100, 100, 139, 139, 139, 139, 139],
    "SENT-TWICE": [100, 100, 98, 98, 96, 96, 96],
    "LOW-NAV-EX": [100, 100, 98, 98, 98, 98, 98],
    "HIGH-NAV-EX": [100, 100, 98, 98, 98, 98, 98],
    "LARGE-PAYOUT": [100, 100, 20, 20, 20, 20, 20],
    "PAID-AT-WILD-RATE": [100, 100, 98, 98, 98, 98, 98],
}


@pytest.fixture(scope="module")
def funds():
    company = Calculation()
    company.send("share_classes", [{"share_class": name, "currency": "EUR"} for name in [*PRICES, "STUCK"]])
    company.send(
        "nav",
        [
            {"share_class": name, "date": day, "nav": price, "confirmed": (name, price) == ("CONFIRMED-LONE", 50)}
            for name, prices in PRICES.items()
            for day, price in zip(DAYS, prices, strict=True)
        ],
    )
    company.send(
        "corporate_actions",
        """share_class,ex_date,type,amount,old_units,new_units
        LONE-ON-EX-DATE,2024-05-14,income,5,,
        DOUBLED-SPLIT,2024-05-14,split,,1,2
        SENT-TWICE,2024-05-14,income,2,,
        SENT-TWICE,2024-05-16,income,2,,""",
    )
    company.send(
        "corporate_actions",
        """share_class,ex_date,type,amount,currency,reinvestment_nav
        LOW-NAV-EX,2024-05-14,income,2,,0.98
        HIGH-NAV-EX,2024-05-14,income,2,,9800
        LARGE-PAYOUT,2024-05-14,income,40,,20
        LARGE-PAYOUT,2024-05-14,capital_gain,40,,
        PAID-AT-WILD-RATE,2024-05-14,income,22,SEK,""",
    )
    company.send("fx", "date,base,quote,rate\n2024-05-13,EUR,SEK,11\n2024-05-14,EUR,SEK,1100")
    company.add_class("UNQUOTED", dict.fromkeys(DAYS, 100), basis="market")
    days = [datetime.date(2024, 1, 1) + datetime.timedelta(n) for n in range(400)]
    company.prices(
        {day: 100 if n < 30 else (100 + n % 2 / 100) * (1.1 if n > 200 else 1) for n, day in enumerate(days)}, "STUCK"
    )

    months = month_ends("2023-04", 14)
    company.add_class("MARKETS", dict.fromkeys(months, 100), other_currencies="CHF USD", pricing="monthly")
    company.send("benchmarks", "share_class,valid_from,index\nMARKETS,2023-01-01,REBASED")
    company.levels("REBASED", {day: 100 if day > months[-3] else 2500 for day in months})
    chf = {"2024-04-30": 0.93, "2024-05-30": 0.94, "2024-05-31": 1 / 0.94, "2024-06-03": 0.94}
    usd = {"2024-04-30": 1.25, "2024-05-31": 0.8}
    company.send(
        "fx",
        [
            {"date": d, "base": "EUR", "quote": q, "rate": r}
            for q, at in (("CHF", chf), ("USD", usd))
            for d, r in at.items()
        ],
    )
    company.send("rates", [{"currency": "EUR", "date": d, "rate_pct": 0.035 if d > months[8] else 3.5} for d in months])

    months = month_ends("2021-12", 28)
    company.add_class("INVERTED", dict.fromkeys(months, 100), "NOK", other_currencies="CAD")
    dollars = [1.25, 1.25, 1 / 1.25, 1 / 1.3, 1 / 1.35, 1.35, 1.377]
    company.send(
        "fx", [{"date": d, "base": "NOK", "quote": "CAD", "rate": r} for d, r in zip(months, dollars, strict=False)]
    )
    company.send("rates", [{"currency": "NOK", "date": d, "rate_pct": 3 if d > months[13] else 0.03} for d in months])

    months = month_ends("2021-12", 17)
    company.add_class("NEAR-ZERO", dict.fromkeys(months, 100), "DKK")
    rates = [-0.5, -0.005, 0.1] + [0.5] * 13 + [0.1]
    company.send("rates", [{"currency": "DKK", "date": d, "rate_pct": r} for d, r in zip(months, rates, strict=True)])
    return company


def may(funds, name, **filters):
    return funds.figure("2024-05-31", "oekb", "return", "1M", name, **filters)


def causes(funds, name):
    return [row["cause"] for row in funds.findings() if row["share_class"] == name and row["cause"] != "gap"]


@pytest.mark.parametrize(
    ("name", "expected", "found"),
    [
        ("LONE", 2, ["set_aside"]),
        ("LONE-ON-EX-DATE", 0, ["set_aside", "later_nav_ex"]),
        ("CONFIRMED-LONE", 2, []),
        ("JUST-BELOW", 39, ["suspect_move"]),
        ("LARGE-PAYOUT", 0, []),
        ("HIGH-NAV-EX", -1.98, ["distant_nav_ex"]),
        ("UNQUOTED", 0, ["no_market_price"]),
    ],
)
def test_the_series_goes_on(funds, name, expected, found):
    assert may(funds, name)["value"] == approx(expected, abs=1e-9)
    assert causes(funds, name) == found


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("LONE-THEN-STEP", "falls from 100 to 50 on 2024-05-15. That looks like a 1:2 split"),
        ("TWO-WRONG", "pence for pounds"),
        ("FLIPPING", "pence for pounds"),
        ("MISSING-SPLIT", "a 1:10 split"),
        ("DOUBLED-SPLIT", "a split that is doubled"),
        ("LOW-NAV-EX", "its reinvestment_nav in the wrong unit"),
        ("PAID-AT-WILD-RATE", "no usable SEK rate for that day"),
    ],
)
def test_what_spans_a_step_is_withheld_with_its_likely_cause(funds, name, words):
    figure = may(funds, name)
    assert figure["value"] is None
    assert words in figure["reason"]


def test_a_slipped_decimal_point_is_first_of_all_a_price_to_correct(funds):
    [found] = [row["message"] for row in funds.findings("error") if row["share_class"] == "MISSING-SPLIT"]
    assert "like a slipped decimal point, or else a 1:10 split" in found
    assert "withheld. Correct the price. If the units were split" in found


def test_warnings_withhold_nothing(funds):
    assert causes(funds, "SENT-TWICE") == ["repeated_distribution"]
    assert sorted(causes(funds, "STUCK")) == ["suspect_move", "unchanged_prices"]
    assert [row for row in funds.figures(share_class="STUCK", metric="return") if row["reason"]] == []


def test_a_lone_inverted_quote_near_parity_is_set_aside(funds):
    figure = may(funds, "MARKETS", currency="CHF")
    assert (figure["value"], figure["reason_code"]) == (None, "unusable_rate")
    assert "rate of 2024-05-31 does not count" in figure["reason"]
    assert "an inverted quote" in figure["reason"]


def test_steps_in_market_data_withhold_what_rests_on_them(funds):
    assert "an inverted quote" in may(funds, "MARKETS", currency="USD")["reason"]
    year = ("2024-05-31", "oak")
    assert "a rebasing" in funds.figure(*year, "return", "1Y", "MARKETS", "benchmark", currency="EUR")["reason"]
    assert "no usable EUR" in funds.figure(*year, "risk_free_pa", "1Y", "MARKETS", currency="EUR")["reason"]
    assert may(funds, "MARKETS", subject="benchmark", currency="EUR")["value"] == 0


def test_no_figure_rests_on_rates_that_stay_inverted_or_in_fractions(funds):
    monthly = funds.figures(share_class="INVERTED", standard="oekb", period="1M", currency="CAD")
    assert [row["value"] for row in monthly[:6]] == [0, None, None, None, None, approx(2)]
    yearly = funds.figures(share_class="INVERTED", metric="risk_free_pa", period="1Y", currency="NOK")
    assert [row["value"] for row in yearly] == [None] * 14 + [approx(3.09, abs=0.01)] * 2


def test_rates_count_again_once_they_cannot_be_fractions(funds):
    yearly = funds.figures(share_class="NEAR-ZERO", metric="risk_free_pa", period="1Y")
    assert [row["value"] for row in yearly] == [None] * 3 + [approx(0.508, abs=0.001)] * 2
