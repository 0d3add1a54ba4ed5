"""A suspect value reaches each figure that rests on it, by whichever link, and no other."""

import pytest

from tests.company import month_ends
from tests.sql.calculation import Calculation
from tests.sql.calm_prices import calm

DAYS = calm(270)
MONTHS = {str(day): 100 + number / 10 for number, day in enumerate(month_ends("2023-12", 13))}
SPIKED = DAYS | {"2024-06-11": 1.2 * DAYS["2024-06-11"]}
MISTYPED = {"2024-12-31": 131.2}
MONTHLY = {"pricing": "monthly", "standards": "sfama"}


@pytest.fixture(scope="module")
def funds():
    company = Calculation()
    for name in ("LINKED", "UNLINKED", "PAYING"):
        company.add_class(name, DAYS, "CHF", standards="bvi")
    company.levels("CALM", DAYS, "CHF")
    company.levels("SPIKED", SPIKED, "CHF")
    legs = "LINKED,2020-01-01,CALM\nLINKED,2024-06-12,SPIKED\nUNLINKED,2020-01-01,SPIKED"
    company.send("benchmarks", f"share_class,valid_from,index\n{legs}")
    company.send("fx", [{"date": day, "base": "USD", "quote": "CHF", "rate": at / 100} for day, at in SPIKED.items()])
    company.send("corporate_actions", "share_class,ex_date,type,amount,currency\nPAYING,2024-06-11,income,0.1,USD")
    for number in range(5):
        company.add_class(f"PEER-{number}", MONTHS, category="Bonds", **MONTHLY)
    ended = dict(list(MONTHS.items())[:6]) | {"2024-06-30": 131.2}
    company.add_class("ENDED", ended, category="Bonds", termination_date="2024-06-30", **MONTHLY)
    company.add_class("LEFT", MONTHS | MISTYPED, category="Bonds", **MONTHLY)
    company.send("share_classes", "share_class,valid_from,currency,category\nLEFT,2024-10-01,EUR,Other")
    return company


def test_a_spike_stays_in_what_is_linked_on_its_day(funds):
    query = """select distinct share_class, subject from figures
               where status = 'suspect' and as_of = '2024-12-31' and period = '1Y' and metric = 'return'
               and subject != 'index'"""
    found = {tuple(row.values()) for row in funds.query(query)}
    assert found == {("LINKED", "benchmark"), ("PAYING", "fund"), ("LEFT", "fund")}


def test_a_class_makes_its_category_suspect_only_while_it_counts_in_it(funds):
    query = "select distinct as_of from figures where status = 'suspect' and share_class = 'PEER-0'"
    assert [str(row["as_of"]) for row in funds.query(query)] == ["2024-06-30"]


def test_a_class_that_has_ended_holds_no_release(funds):
    holding = {row["share_class"] for row in funds.query("from open_cases where holds_release")}
    assert holding == {"SPIKED", "USD/CHF", "LEFT"}
