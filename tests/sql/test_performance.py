"""Returns, conversions, savings plans and track records. Expected values are worked out by hand."""

import pytest
from pytest import approx

from tests.company import month_ends
from tests.sql.calculation import Calculation

YEAR = month_ends("2022-12", 13)
YEAR_PRICES = [100, 104, 99, 101, 108, 103, 107, 111, 106, 109, 115, 112, 118]
MERGER = {"date": "2023-06-30", "type": "merger", "exchange_ratio": 4, "track_record": "absorbed"}
SOUND = {"absorbed_was_larger": True, "policy_unchanged": True}


@pytest.fixture(scope="module")
def funds():
    company = Calculation(requested_days=["2024-03-15", "2024-03-30", "2024-04-06"])
    absorbing = {"2023-03-31": 30, "2023-06-30": 27.5, "2023-12-29": 33}
    prices = {
        "ANNEX": {"2003-12-31": 350, "2004-04-15": 348, "2004-12-31": 357, "2005-04-15": 335, "2005-12-30": 340}
        | {"2006-03-15": 74, "2006-04-18": 77, "2006-12-29": 79, "2007-06-29": 81},
        "BVI": {"2008-12-31": 100, "2009-10-23": 107, "2009-12-31": 112},
        "LONG": {"1988-12-30": 10, "1998-12-31": 20, "2023-12-29": 80},
        "ONE-YEAR": {"2023-01-31": 100, "2024-01-31": 110, "2024-02-29": 111},
        "MID": {"2024-02-01": 90, "2024-02-29": 100, "2024-03-15": 102, "2024-03-30": 104, "2024-04-10": 105},
        "SAVER": dict(zip(YEAR, YEAR_PRICES, strict=True)),
        "DOLLAR": {"2024-04-30": 100, "2024-05-31": 110},
        "OLDEST": {"2021-12-31": 40, "2022-06-30": 45},
        "OLD": {"2022-06-30": 90, "2022-12-30": 100, "2023-06-30": 110},
        "AFTER": {"2023-07-03": 28, "2023-12-29": 33},
        "CHANGED": {"2022-12-30": 100, "2023-06-30": 110, "2023-12-29": 96.8},
    } | dict.fromkeys(["LINKED", "SMALLER", "NEW-POLICY", "LOOP-1", "LOOP-2"], absorbing)
    master = {
        "BVI": {"front_load_pct": 5},
        "SAVER": {"front_load_pct": 4},
        "DOLLAR": {"currency": "USD", "other_currencies": "CHF EUR SEK"},
        "CHANGED": {"other_currencies": "USD"},
    }
    company.send("share_classes", [{"share_class": c, "currency": "EUR"} | master.get(c, {}) for c in prices])
    company.send(
        "nav", [{"share_class": c, "date": d, "nav": p} for c, days in prices.items() for d, p in days.items()]
    )
    company.send(
        "corporate_actions",
        """share_class,ex_date,type,amount,old_units,new_units
        ANNEX,2004-04-15,income,8,,
        ANNEX,2004-04-15,capital_gain,10,,
        ANNEX,2005-04-15,income,8,,
        ANNEX,2006-03-15,split,,1,5
        ANNEX,2006-04-18,income,1.5,,
        BVI,2009-10-23,income,3,,
        OLD,2023-06-30,income,2.2,,
        LINKED,2023-06-30,income,9,,""",
    )
    company.send(
        "fx",
        """date,base,quote,rate
        2023-12-29,EUR,USD,1.1
        2024-04-30,EUR,USD,1.25
        2024-04-30,EUR,CHF,1
        2024-05-24,EUR,USD,1.1
        2024-05-24,EUR,CHF,0.99
        2024-05-31,EUR,CHF,0.95
        2024-04-30,USD,SEK,10
        2024-05-23,USD,SEK,11""",
    )
    company.send(
        "fund_events",
        [
            MERGER
            | SOUND
            | {"share_class": "OLD", "absorbed_class": "OLDEST", "date": "2022-06-30", "exchange_ratio": 0.5},
            MERGER | SOUND | {"share_class": "LINKED", "absorbed_class": "OLD"},
            MERGER | SOUND | {"share_class": "AFTER", "absorbed_class": "OLD"},
            MERGER | SOUND | {"share_class": "SMALLER", "absorbed_class": "OLD", "absorbed_was_larger": False},
            MERGER | {"share_class": "NEW-POLICY", "absorbed_class": "OLD", "policy_unchanged": False},
            MERGER | SOUND | {"share_class": "LOOP-1", "absorbed_class": "LOOP-2"},
            MERGER | SOUND | {"share_class": "LOOP-2", "absorbed_class": "LOOP-1"},
            {
                "share_class": "CHANGED",
                "date": "2023-07-01",
                "type": "currency_change",
                "old_currency": "USD",
                "rate": 0.8,
            },
        ],
    )
    return company


@pytest.mark.parametrize(
    ("as_of", "metric", "period", "printed"),
    [
        ("2004-12-31", "return", "2004", 7.2759),
        ("2005-12-31", "return", "2005", -2.4875),
        ("2006-12-31", "return", "2006", 18.4397),
        ("2007-06-30", "return", "YTD", 2.5316),
        ("2006-12-31", "return", "3CY", 23.8965),
        ("2006-12-31", "return_pa", "3CY", 7.4038),
    ],
)
def test_the_sfama_annex(funds, as_of, metric, period, printed):
    assert funds.value(as_of, "sfama", metric, period, "ANNEX") == approx(printed, abs=3e-4)


def test_the_bvi_example(funds):
    assert funds.value("2009-12-31", "bvi", "return", "1Y", "BVI") == approx(15.14, abs=0.005)
    assert funds.value("2009-12-31", "bvi", "return_after_load", "1Y", "BVI") == approx(
        100 * (1.1514 / 1.05 - 1), abs=1e-3
    )
    assert funds.figures(share_class="LONG", metric="return_after_load") == []


def test_each_standard_has_its_own_periods(funds):
    rows = funds.figures(share_class="LONG", as_of="2023-12-31", metric="return")
    periods = {
        standard: {r["period"] for r in rows if r["standard"] == standard}
        for standard in ("sfama", "oekb", "bvi", "oak")
    }
    assert periods["sfama"] == {"YTD", "2023", "3CY", "5CY", "SI", "1Y", "3Y", "5Y", "10Y"}
    assert periods["oekb"] == {"1M", "YTD", "1Y", "3Y", "5Y", "10Y", "15Y", "20Y", "SI"}
    assert periods["bvi"] == periods["oekb"] | {"25Y", "30Y", "35Y"}
    assert periods["oak"] == {"1Y", "5Y", "10Y", "SI"}
    assert funds.value("2023-12-31", "bvi", "return_pa", "25Y", "LONG") == approx(100 * (4 ** (1 / 25) - 1))


def test_since_inception_is_annualised_from_the_anniversary_and_by_oekb_a_day_later(funds):
    on_the_day = {
        row["standard"]: row["value"]
        for row in funds.figures(share_class="ONE-YEAR", as_of="2024-01-31", metric="return_pa", period="SI")
    }
    assert on_the_day == approx({"sfama": 10, "bvi": 10, "oak": 10})
    assert funds.value("2024-02-29", "oekb", "return_pa", "SI", "ONE-YEAR") == approx(100 * (1.11 ** (365 / 394) - 1))


def test_periods_inside_a_month(funds):
    assert funds.value("2024-03-30", "oekb", "return", "1M", "MID") == approx(4)
    assert funds.value("2024-04-10", "oekb", "return", "1M", "MID") == approx(100 * (105 / 102 - 1))
    assert (
        "no price on 2024-02-15 or in the 7 days" in funds.figure("2024-03-15", "oekb", "return", "1M", "MID")["reason"]
    )
    assert funds.figure("2024-04-06", "oekb", "return", "SI", "MID")["reason"] == "There is no price on 2024-04-06."
    assert funds.figure("2024-04-10", "oekb", "return", "1Y", "MID") is None


def test_a_savings_plan_buys_at_the_price_plus_the_load(funds):
    units = sum(100 / (price * 1.04) for price in YEAR_PRICES[:-1])
    value = funds.value("2023-12-31", "bvi", "savings_plan_value", "1Y", "SAVER")
    assert value == approx(units * 118)
    rate = funds.value("2023-12-31", "bvi", "savings_plan_return_pa", "1Y", "SAVER") / 100
    assert sum(100 * (1 + rate) ** (months / 12) for months in range(1, 13)) == approx(value)
    assert "every month" in funds.figure("2009-12-31", "bvi", "savings_plan_value", "1Y", "BVI")["reason"]


def test_rates_are_inverse_or_crossed_on_one_day_and_at_most_a_week_old(funds):
    month = {row["currency"]: row for row in funds.figures(share_class="DOLLAR", standard="oekb", period="1M")}
    assert month["EUR"]["value"] == approx(100 * (1.1 * 1.25 / 1.1 - 1))
    assert month["CHF"]["value"] == approx(100 * (1.1 * (0.99 / 1.1) / (1 / 1.25) - 1))
    assert month["SEK"]["reason"] == "There is no usable USD/SEK rate on 2024-05-31 or in the 7 days before."
    assert [month[code]["converted_from"] for code in ("USD", "CHF")] == [None, "USD"]


@pytest.mark.parametrize("name", ["LINKED", "AFTER"])
def test_an_absorbed_history_goes_on_at_the_exchange_ratio(funds, name):
    """One OLDEST became half an OLD, which reinvested 2 % and became 4 units at 33."""
    assert funds.value("2023-12-31", "sfama", "return", "2023", name) == approx(100 * (1.02 * 4 * 33 / 100 - 1))
    assert funds.value("2023-12-31", "sfama", "return", "SI", name) == approx(100 * (0.5 * 1.02 * 4 * 33 / 40 - 1))


@pytest.mark.parametrize(
    ("name", "first_price", "words"),
    [("SMALLER", 30, "larger"), ("LOOP-1", 30, "loop"), ("NEW-POLICY", 27.5, "policy and costs")],
)
def test_a_merger_that_may_not_link_says_why(funds, name, first_price, words):
    assert funds.value("2023-12-31", "sfama", "return", "SI", name) == approx(100 * (33 / first_price - 1))
    [finding] = [row for row in funds.findings("error") if row["share_class"] == name]
    assert words in finding["message"]


def test_a_change_of_currency_links_at_its_rate_and_converts_from_the_currency_of_the_day(funds):
    year = ("2023-12-31", "sfama", "return", "2023", "CHANGED")
    assert funds.value(*year, currency="EUR") == approx(100 * (96.8 / (100 * 0.8) - 1))
    assert funds.value(*year, currency="USD") == approx(100 * (96.8 * 1.1 / 100 - 1))
