"""The adjusted NAV and closing prices. Expected values are worked out by hand."""

import datetime

import pytest
from pytest import approx

from tests.sql.calculation import Calculation


@pytest.fixture(scope="module")
def funds():
    company = Calculation()
    company.send(
        "share_classes",
        """share_class,currency,pricing,calendar,basis,reinvest_at_nav,launch_date,termination_date
        ANNEX,CHF,,,,,,
        GIVEN,EUR,,,,,,
        SHARED,EUR,,,,,,
        FOREIGN,EUR,,,,,,
        NO-RATE,EUR,,,,,,
        EDGES,EUR,,,,,,
        PENCE,GBP,,,,,,
        LISTED,CHF,,,market,true,,
        STATED,CHF,,,market,,,
        STATED-AT-NAV,CHF,,,market,true,,
        BACKTEST,EUR,,,,,2024-05-31,
        LATE,EUR,,,,,,
        EARLY,EUR,,,,,,
        HOLE,EUR,,,,,,
        MONTHLY,EUR,monthly,,,,,
        QUARTERLY,EUR,quarterly,,,,,
        NEW-YORK,USD,,XNYS,,,,
        INCOMPLETE,EUR,,,,,2020-01-01,
        ENDED,EUR,,,,,,2024-05-15""",
    )
    prices = {
        "ANNEX": {"2003-12-31": 350, "2004-04-15": 348, "2004-12-31": 357},
        "GIVEN": {"2024-04-30": 100, "2024-05-31": 99},
        "SHARED": {"2024-04-30": 100, "2024-05-31": 48},
        "FOREIGN": {"2024-04-30": 100, "2024-05-31": 98},
        "NO-RATE": {"2024-04-30": 100, "2024-05-31": 98, "2024-06-28": 99.96},
        "EDGES": {"2024-04-30": 100, "2024-05-31": 101},
        "BACKTEST": {"2024-04-30": 100, "2024-05-31": 101},
        "LATE": {"2024-04-30": 100, "2024-05-30": 101},
        "EARLY": {"2024-04-30": 100, "2024-05-24": 101, "2024-06-03": 102},
        "HOLE": {"2024-04-30": 100, "2024-05-23": 101, "2024-07-31": 102},
        "MONTHLY": {"2024-04-15": 100, "2024-05-15": 101, "2024-06-25": 102.01},
        "QUARTERLY": {"2023-06-30": 100, "2023-09-30": 101, "2024-03-31": 103, "2024-05-16": 99, "2024-06-30": 110},
        "NEW-YORK": {"2021-04-30": 100, "2021-05-28": 101},
        "INCOMPLETE": {"2024-04-30": 100, "2024-05-31": 101},
        "ENDED": {"2024-03-28": 100, "2024-04-30": 101, "2024-05-15": 102, "2024-05-31": 103},
    }
    company.send(
        "nav",
        """share_class,date,nav,currency,market_price
        PENCE,2024-04-30,2.5,GBP,
        PENCE,2024-05-15,3.1,EUR,
        PENCE,2024-05-31,255,GBp,
        STATED,2024-04-30,100,,120
        STATED,2024-05-31,98,,121
        STATED-AT-NAV,2024-04-30,100,,120
        STATED-AT-NAV,2024-05-31,98,,121
        LISTED,2024-04-30,100,,120
        LISTED,2024-05-15,,,118
        LISTED,2024-05-31,98,,121""",
    )
    company.send(
        "nav", [{"share_class": c, "date": d, "nav": p} for c, days in prices.items() for d, p in days.items()]
    )
    company.send(
        "corporate_actions",
        """share_class,ex_date,type,amount,currency,reinvestment_nav,old_units,new_units
        ANNEX,2004-04-15,income,8,,,,
        ANNEX,2004-04-15,capital_gain,10,,,,
        GIVEN,2024-05-10,income,2,,80,,
        GIVEN,2024-05-10,capital_gain,2,,,,
        SHARED,2024-05-06,income,2,,,,
        SHARED,2024-05-10,split,,,,1,2
        SHARED,2024-05-20,income,3,,,,
        FOREIGN,2024-05-31,income,5,USD,,,
        NO-RATE,2024-05-31,income,5,SEK,,,
        STATED,2024-05-31,income,3,,96,,
        STATED-AT-NAV,2024-05-31,income,3,,96,,
        EDGES,2024-04-30,income,5,,,,
        EDGES,2024-06-14,income,5,,,,
        LISTED,2024-05-15,income,3,,,,""",
    )
    company.send("fx", "date,base,quote,rate\n2024-05-30,EUR,USD,1.25")
    return company


def may(funds, name):
    return funds.figure("2024-05-31", "oekb", "return", "1M", name)


def test_amounts_of_one_day_are_added_before_reinvesting(funds):
    """SFAMA annex, 2004."""
    rows = funds.query("select factor, adjusted from adjusted_nav where share_class = 'ANNEX' order by date")
    assert [row["factor"] for row in rows] == approx([1, 1.051724, 1.051724])
    assert rows[-1]["adjusted"] / 350 == approx(1.072759)


@pytest.mark.parametrize(
    ("name", "growth"),
    [
        ("GIVEN", 0.99 * (80 + 2 + 2) / 80),
        ("SHARED", 2 * (48 + 2 / 2 + 3) / 100),
        ("FOREIGN", (98 + 5 / 1.25) / 100),
        ("EDGES", 1.01),
        ("PENCE", 2.55 / 2.5),
        ("EARLY", 1.01),
        ("MONTHLY", 1.01),
    ],
)
def test_the_month_s_return(funds, name, growth):
    assert may(funds, name)["value"] == approx(100 * (growth - 1))


def test_a_distribution_without_its_rate_withholds_only_what_spans_it(funds):
    assert "no usable SEK rate" in may(funds, "NO-RATE")["reason"]
    assert funds.value("2024-06-30", "oekb", "return", "1M", "NO-RATE") == approx(2)


def test_a_price_in_another_currency_is_refused(funds):
    [finding] = [row for row in funds.findings("error") if row["share_class"] == "PENCE"]
    assert (finding["line"], finding["cause"]) == (3, "foreign_currency")


def test_only_sfama_uses_the_market_price_and_reinvests_at_the_lower_nav(funds):
    assert funds.value("2024-05-31", "sfama", "return", "SI", "LISTED") == approx(100 * (121 / 120 * 103 / 100 - 1))
    assert may(funds, "LISTED")["value"] == approx(1)


def test_a_late_price_leaves_the_month_open(funds):
    assert may(funds, "LATE") is None
    assert {row["standard"] for row in funds.figures(share_class="LATE", as_of="2024-05-30")} == {"oekb", "bvi"}


def test_an_early_closing_price_is_named(funds):
    assert may(funds, "EARLY")["end_date"] == datetime.date(2024, 5, 24)
    assert ("EARLY", "early_closing") in {(row["share_class"], row["cause"]) for row in funds.findings("warning")}


def test_a_month_without_a_closing_price_gives_the_reason(funds):
    assert may(funds, "HOLE")["reason"] == "May 2024 has no closing price: its last price is of 2024-05-23."
    assert funds.figure("2024-07-31", "oekb", "return", "1M", "HOLE")["reason"] == "June 2024 has no price."
    assert funds.value("2024-07-31", "oekb", "return", "SI", "HOLE") == approx(2)


def test_a_monthly_class_closes_with_a_price_near_the_month_end(funds):
    assert funds.value("2024-06-30", "oekb", "return", "1M", "MONTHLY") == approx(1)


def test_a_quarterly_class_has_rows_for_its_quarters_alone(funds):
    days = {str(row["as_of"]) for row in funds.figures(share_class="QUARTERLY")}
    assert days == {"2023-09-30", "2023-12-31", "2024-03-31", "2024-06-30"}
    assert funds.value("2024-06-30", "sfama", "return", "1Y", "QUARTERLY") == approx(10)
    assert funds.figures(share_class="QUARTERLY", period="1M") == []


def test_the_calendar_decides_the_last_business_day(funds):
    """31 May 2021 was Memorial Day."""
    assert funds.value("2021-05-31", "oekb", "return", "1M", "NEW-YORK") == approx(1)


def test_an_incomplete_history_has_nothing_since_inception(funds):
    assert may(funds, "INCOMPLETE")["value"] == approx(1)
    assert funds.figures(share_class="INCOMPLETE", period="SI") == []


def test_no_figure_follows_the_termination(funds):
    assert max(row["as_of"] for row in funds.figures(share_class="ENDED")) == datetime.date(2024, 5, 15)


@pytest.mark.parametrize(("name", "nav_ex"), [("STATED", 121), ("STATED-AT-NAV", 96)])
def test_a_stated_nav_serves_a_listed_fund_only_where_investors_can_reinvest_at_it(funds, name, nav_ex):
    """SFAMA margin no. 24."""
    growth = 121 / 120 * (nav_ex + 3) / nav_ex
    assert funds.value("2024-05-31", "sfama", "return", "SI", name) == approx(100 * (growth - 1))


def test_prices_before_the_launch_are_reported(funds):
    assert [row["share_class"] for row in funds.findings() if row["cause"] == "before_launch"] == ["BACKTEST"]
