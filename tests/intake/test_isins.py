"""A feed may name a class by its ISIN, where only one class has it."""

import pytest

from tests.intake.steps import assert_replay_agrees, causes, stored, take_in

pytestmark = pytest.mark.usefixtures("open_throughout")

FIRST, SECOND, DAY = "CH0000000015", "CH0000000023", "2024-05-31"


def master(company, **isins):
    company.send("share_classes", [{"share_class": at, "currency": "CHF", "isin": isin} for at, isin in isins.items()])
    take_in(company)


def prices(company):
    return stored(company, "nav", "share_class", "nav")


def test_rows_and_refusals_go_to_the_class_and_a_correction_may_name_it_either_way(company):
    company.prices({DAY: 1}, FIRST)
    company.prices({DAY: 2}, "A")
    company.send("corporate_actions", f"isin,ex_date,type,amount\n{FIRST},{DAY},income,see letter")
    master(company, A=FIRST)
    assert (prices(company), stored(company, "open_problems", "series")) == ([("A", 2)], [("A",)])


def test_rows_wait_while_no_class_or_several_have_the_isin_and_follow_its_correction(company):
    master(company, A=FIRST, B=FIRST)
    company.send("nav", f"share_class,date,nav\n{FIRST},{DAY},1\n{SECOND},{DAY},2")
    take_in(company)
    assert prices(company) == [(FIRST, 1), (SECOND, 2)]
    master(company, B=SECOND)
    assert prices(company) == [("A", 1), ("B", 2)]
    master(company, A=SECOND, B=FIRST)
    assert prices(company) == [("A", 2), ("B", 1)]
    # A class that gets a new ISIN keeps the prices of its old one.
    master(company, A="CH0000000031")
    assert (prices(company), causes(company), take_in(company)) == ([("A", 2), ("B", 1)], [], [])
    assert_replay_agrees(company, "nav")
