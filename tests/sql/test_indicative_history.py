"""SFAMA margin nos. 55-57."""

import pytest
from pytest import approx

from tests.company import month_ends
from tests.sql.calculation import Calculation


@pytest.fixture(scope="module")
def young():
    company = Calculation()
    company.levels("MODEL", {"2017-12-29": 90, "2018-12-31": 100, "2019-12-31": 110, "2020-12-31": 99})
    company.levels("MODEL", {"2021-12-31": 120})
    histories = {
        "A": {"history_kind": "simulated"},
        "GIPS": {"history_kind": "other_portfolio", "complies_with": "GIPS"},
        "NO-STANDARD": {"history_kind": "other_portfolio"},
        "UNKNOWN": {"history_kind": "market", "index": "MODLE"},
    }
    for name, history in histories.items():
        prices = dict.fromkeys(month_ends("2021-03", 30), 100)
        company.add_class(name, prices, pricing="monthly", launch_date="2021-03-31")
        event = {"share_class": name, "date": "2019-01-01", "type": "indicative_history", "index": "MODEL"}
        company.send("fund_events", [event | history])
    return company


@pytest.mark.parametrize("share_class", ["A", "GIPS"])
def test_whole_years_between_its_start_and_the_launch(young, share_class):
    rows = young.figures(share_class=share_class, subject="indicative", as_of="2022-06-30")
    assert [(row["period"], row["value"], row["note"]) for row in rows] == [
        ("2019", approx(10), "MODEL"),
        ("2020", approx(-10), "MODEL"),
    ]


def test_it_drops_out_two_years_after_the_launch(young):
    days = [row["as_of"] for row in young.figures(share_class="A", subject="indicative", period="2020")]
    assert days == month_ends("2021-03", 24)


def test_it_is_never_linked_to_the_class(young):
    assert young.value("2022-06-30", "sfama", "return", "SI") == 0
    assert young.figures(share_class="A", subject="fund", period="3Y") == []


@pytest.mark.parametrize(
    ("share_class", "words"), [("NO-STANDARD", "again with complies_with"), ("UNKNOWN", "no levels")]
)
def test_a_history_that_does_not_count_is_a_finding(young, share_class, words):
    assert young.figures(share_class=share_class, subject="indicative") == []
    [finding] = [row for row in young.findings() if row["share_class"] == share_class]
    assert words in finding["message"]
