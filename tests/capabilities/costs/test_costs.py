"""Cost ratios. The expected values are worked out from OAK 2's formula."""

import pytest
from pytest import approx

from tests.company import month_ends
from tests.sql.calculation import Calculation
from tests.sql.groups import add_group, book


@pytest.fixture(scope="module")
def books():
    company = Calculation()
    two_years = month_ends("2021-12", 25)
    add_group(company, "MONTHLY", two_years, [1e6] * 19 + [3e6] * 6)
    book(company, "MONTHLY", dict.fromkeys(two_years[1:], 1000))
    book(company, "MONTHLY", {"2023-12-31": 4000}, "performance_fee")
    book(company, "MONTHLY", dict.fromkeys(two_years[7:], 50), "transaction")
    add_group(company, "YEARLY", month_ends("2018-06", 64), financial_year_end="06-30")
    book(company, "YEARLY", {f"{2018 + year}-06-30": 1000 * year for year in range(1, 6)})
    add_group(company, "YOUNG", month_ends("2023-06", 19), launch_date="2023-06-30")
    book(company, "YOUNG", {"2023-12-31": 5000, "2024-12-31": 16000})
    book(company, "YOUNG", {"2023-12-31": 2000}, "performance_fee")
    add_group(company, "HOLE", two_years)
    book(company, "HOLE", {day: 1000 for day in two_years[1:] if day != two_years[15]})
    add_group(company, "NO-ASSETS", two_years, [1e6] * 20 + [None] * 5)
    book(company, "NO-ASSETS", dict.fromkeys(two_years[1:], 1000))
    add_group(company, "QUARTERS", two_years[::3], pricing="quarterly")
    book(company, "QUARTERS", dict.fromkeys(two_years[3::3], 2500), months=3)
    add_group(company, "TWICE", two_years)
    book(company, "TWICE", dict.fromkeys(two_years[13:24], 1000))
    book(company, "TWICE", {"2023-12-31": 12000}, months=12)
    add_group(company, "FROM-DECEMBER", two_years)
    book(company, "FROM-DECEMBER", dict.fromkeys(two_years[12:], 1000))
    book(company, "FROM-DECEMBER", {two_years[15]: 300, two_years[19]: 400}, "transaction")
    add_group(company, "UNSTATED-QUARTERS", two_years)
    book(company, "UNSTATED-QUARTERS", dict.fromkeys(two_years[12::3], 3000))
    add_group(company, "LONG-HOLE", two_years)
    book(company, "LONG-HOLE", dict.fromkeys(two_years[1:16] + two_years[18:], 1000))
    add_group(company, "UNCLEAR", two_years)
    book(company, "UNCLEAR", dict.fromkeys(two_years[12::2], 2000))
    add_group(company, "JUNE", two_years)
    book(company, "JUNE", {"2022-06-30": 6000, "2023-06-30": 7000})
    book(company, "JUNE", {"2023-06-30": 500}, "transaction")
    add_group(company, "FIRST-MONTH", two_years)
    book(company, "FIRST-MONTH", {"2023-06-30": 1000})
    add_group(company, "SPARSE", two_years[12::6], [1e6, 1e6, 3e6])
    book(company, "SPARSE", {"2023-12-31": 10000}, months=12)
    add_group(company, "THEN-MONTHLY", two_years)
    for kind in ("operating", "transaction"):
        book(company, "THEN-MONTHLY", {two_years[12]: 12000} | dict.fromkeys(two_years[13:], 1000), kind)
    for name in ("RESTARTED", "RESTARTED-YEARLY"):
        add_group(company, name, sorted([*map(str, two_years), "2023-06-20"]), launch_date="2021-12-31")
        merger = {"date": "2023-06-20", "type": "merger", "absorbed_class": "OTHER", "policy_unchanged": False}
        company.send("fund_events", [{"share_class": name} | merger])
    book(company, "RESTARTED", dict.fromkeys(two_years[18:], 1000))
    book(company, "RESTARTED-YEARLY", {"2023-12-31": 12000}, months=12)
    add_group(company, "NO-LAUNCH", two_years[18:])
    book(company, "NO-LAUNCH", {"2023-12-31": 12000, "2024-12-31": 24000})
    for name, months in (("LONE", None), ("STATED", 12)):
        add_group(company, name, two_years)
        book(company, name, {"2023-12-31": 12000}, months=months)
        book(company, name, {"2023-12-31": 600}, "transaction")
    add_group(company, "LONE-TRADE", two_years)
    book(company, "LONE-TRADE", dict.fromkeys(two_years[1:], 1000))
    book(company, "LONE-TRADE", {"2023-12-31": 600}, "transaction")
    add_group(company, "LONG-YEAR", two_years[10:], launch_date="2022-10-31")
    book(company, "LONG-YEAR", {"2023-12-31": 14000})
    add_group(company, "THOUSANDS", two_years, 1000)
    book(company, "THOUSANDS", {"2023-12-31": 10000}, months=12)
    add_group(company, "NO-COSTS", two_years)
    company.add_class("PENCE", currency="GBP", pricing="monthly")
    company.prices(dict.fromkeys(two_years, 100), "PENCE", currency="GBp", net_assets=1e6)
    book(company, "PENCE", {"2023-12-31": 10000}, months=12)
    company.add_class("EURO", pricing="monthly")
    change = {"share_class": "EURO", "date": "2023-07-01", "type": "currency_change", "old_currency": "HRK"}
    company.send("fund_events", [change | {"rate": 0.125}])
    company.prices(dict.fromkeys(two_years[:19], 800), "EURO", net_assets=8e6)
    company.prices(dict.fromkeys(two_years[19:], 100), "EURO", net_assets=1e6)
    book(company, "EURO", dict.fromkeys(two_years[13:19], 8000) | dict.fromkeys(two_years[19:], 1000))
    return company


@pytest.mark.parametrize(
    ("share_class", "as_of", "standard", "metric", "period", "expected"),
    [
        ("MONTHLY", "2023-12-31", "oak", "ter", "1Y", 12_000 / 2e6),
        ("MONTHLY", "2023-12-31", "oak", "performance_fee", "1Y", 4000 / 2e6),
        ("MONTHLY", "2023-12-31", "oak", "ter_with_fee", "1Y", 16_000 / 2e6),
        ("MONTHLY", "2023-12-31", "oak", "ttc", "1Y", 600 / 2e6),
        ("MONTHLY", "2023-09-30", "oak", "ter", "1Y", 12_000 / 1.5e6),
        ("MONTHLY", "2023-09-30", "oak", "performance_fee", "1Y", 0),
        ("MONTHLY", "2023-09-30", "bvi", "ter", "1Y", 12_000 / 1e6),
        ("MONTHLY", "2023-12-31", "bvi", "performance_fee", "1Y", 4000 / 2e6),
        ("YEARLY", "2023-06-30", "oak", "ter", "1Y", 0.005),
        ("YEARLY", "2023-06-30", "oak", "ter", "5Y", 0.003),
        ("YEARLY", "2023-09-30", "bvi", "ter", "1Y", 0.005),
        ("YOUNG", "2023-12-31", "oak", "ter", "1Y", 2 * 5000 / 1e6),
        ("YOUNG", "2023-12-31", "oak", "performance_fee", "1Y", 2000 / 1e6),
        ("YOUNG", "2024-12-31", "oak", "ter", "SI", (0.005 + 0.016) / 1.5),
        ("HOLE", "2023-02-28", "oak", "ter", "1Y", 0.012),
        ("QUARTERS", "2023-09-30", "oak", "ter", "1Y", 0.01),
        ("FROM-DECEMBER", "2023-11-30", "oak", "ter", "1Y", 0.012),
        ("FROM-DECEMBER", "2023-12-31", "oak", "ttc", "1Y", 700 / 1e6),
        ("UNSTATED-QUARTERS", "2023-09-30", "oak", "ter", "1Y", 0.012),
        ("JUNE", "2023-06-30", "oak", "ttc", "1Y", 500 / 1e6),
        ("JUNE", "2023-12-31", "bvi", "ter", "1Y", 0.007),
        ("SPARSE", "2023-12-31", "oak", "ter", "1Y", 10_000 / 2e6),
        ("NO-LAUNCH", "2023-12-31", "oak", "ter", "1Y", 2 * 12_000 / 1e6),
        ("THEN-MONTHLY", "2022-12-31", "oak", "ttc", "1Y", 0.012),
        ("THEN-MONTHLY", "2022-12-31", "oak", "ter", "1Y", 0.012),
        ("RESTARTED", "2023-12-31", "oak", "ter", "1Y", 0.012),
        ("STATED", "2023-12-31", "oak", "ttc", "1Y", 600 / 1e6),
        ("LONE-TRADE", "2023-12-31", "oak", "ter", "1Y", 0.012),
        ("PENCE", "2023-12-31", "oak", "ter", "1Y", 0.01),
        ("EURO", "2023-12-31", "oak", "ter", "1Y", 0.012),
    ],
)
def test_costs_over_mean_net_assets(books, share_class, as_of, standard, metric, period, expected):
    assert books.value(as_of, standard, metric, period, share_class) == approx(100 * expected)


@pytest.mark.parametrize(
    ("share_class", "as_of", "standard", "metric", "words"),
    [
        ("YEARLY", "2023-09-30", "oak", "ter", "not yet due to be booked"),
        ("MONTHLY", "2023-03-31", "oak", "ttc", "transaction costs do not cover"),
        ("HOLE", "2023-12-31", "oak", "ter_with_fee", "do not cover exactly the time from 2023-01-01 to 2023-12-31"),
        ("HOLE", "2023-12-31", "bvi", "performance_fee", "operating costs do not cover"),
        ("NO-ASSETS", "2023-12-31", "oak", "ter", "lacks net_assets"),
        ("THOUSANDS", "2023-12-31", "bvi", "ter", "10,000, are over half of the mean net assets, 1,000"),
        ("RESTARTED-YEARLY", "2023-12-31", "oak", "ter", "do not cover exactly the time from 2023-07-01"),
        ("FIRST-MONTH", "2023-06-30", "oak", "ter", "Give their months"),
        ("LONE", "2023-12-31", "bvi", "ter", "Give their months"),
        ("LONE", "2023-12-31", "oak", "ttc", "Give their months"),
        ("LONE-TRADE", "2023-12-31", "oak", "ttc", "Give their months"),
        ("LONG-HOLE", "2023-12-31", "oak", "ter", "operating costs do not cover"),
        ("LONG-YEAR", "2023-12-31", "bvi", "ter", "may not be those of one year"),
        ("TWICE", "2023-12-31", "oak", "ter", "some months twice"),
        ("UNCLEAR", "2022-12-31", "oak", "ter", "costs of 2022-12-31 may not be those of one year"),
        ("UNCLEAR", "2023-01-31", "bvi", "ter", "costs of 2022-12-31 may not be those of one year"),
        ("FROM-DECEMBER", "2022-12-31", "oak", "ter", "operating costs do not cover"),
        ("UNSTATED-QUARTERS", "2022-12-31", "bvi", "ter", "operating costs do not cover"),
        ("THEN-MONTHLY", "2023-06-30", "oak", "ttc", "transaction costs do not cover"),
    ],
)
def test_a_window_that_is_covered_in_part_has_a_reason(books, share_class, as_of, standard, metric, words):
    figure = books.figure(as_of, standard, metric, "1Y", share_class)
    assert figure["value"] is None
    assert words in figure["reason"]


def test_no_rows_without_the_feed_or_the_history(books):
    assert books.figures(share_class="NO-COSTS", metric="ter") == []
    assert books.figures(share_class="YEARLY", metric="ttc") == []
    assert books.figures(share_class="MONTHLY", metric="ter", period="5Y") == []


def test_bookings_that_cannot_be_placed_for_certain_are_findings(books):
    found = {(row["share_class"], row["cause"]) for row in books.findings() if row["feed"] == "costs"}
    assert found == {
        *((name, "cost_months") for name in ("TWICE", "UNCLEAR", "LONG-YEAR", "FIRST-MONTH", "LONE", "LONE-TRADE")),
        *((name, "assumed_cost_months") for name in ("JUNE", "NO-LAUNCH")),
        ("FROM-DECEMBER", "no_transaction_costs"),
    }
