"""Rows under a name that is no class's, and the remedies that their warning gives."""

import pytest

from fundperf_pipeline import clock
from fundperf_pipeline.findings.reader import acknowledge
from tests.intake.steps import opened, stored, take_in

pytestmark = pytest.mark.usefixtures("open_throughout")

SHARED, OWN, DAY = "CH0000000015", "CH0000000023", "2024-05-31"
EVENT = "share_class,ex_date,type,amount"


def test_rows_that_may_mean_a_class_by_its_isin_are_suspect_for_it(company):
    company.send("share_classes", f"share_class,currency,isin\nA,CHF,{SHARED}\nB,CHF,{SHARED}\nC,CHF,{OWN}")
    names = SHARED, "ch 0000 0000 23"
    company.send("corporate_actions", "\n".join([EVENT, *(f"{name},{DAY},income,5" for name in names)]))
    take_in(company)
    shared, mistyped = company.query("select series, message from suspects order by series")
    assert (shared["series"], mistyped["series"]) == (["A", "B"], ["C"])
    assert f"{SHARED} is the ISIN of A and of B, so its row waits. Give each class its own isin" in shared["message"]
    assert f"was not taken for C, whose ISIN is {OWN}" in mistyped["message"]
    company.send("share_classes", "share_class,currency,isin\nB,CHF,")
    take_in(company)
    assert stored(company, "corporate_actions", "share_class") == [("A",), (names[1],)]


def test_a_mistyped_class_is_mended_in_its_file_and_undoes_no_correction(company):
    def save(name):
        company.send("nav", f"share_class,date,nav\nA,{DAY},114\n{name},{DAY},112", "a.csv")
        company.send("corporate_actions", f"{EVENT}\n{name},{DAY},income,5", "a.csv")
        take_in(company)

    company.send("share_classes", "share_class,currency\nA,CHF\nB,CHF")
    save("BB")
    company.send("nav", f"share_class,date,nav\nA,{DAY},112", "b.csv")
    event, price = stored(company, "finding_details where cause = 'unknown_class'", "feed", "message")
    assert event[1].endswith("correct the identifier in its file and send each misnamed row with deleted = true.")
    assert price[1].endswith("correct the identifier in its file and then acknowledge this warning.")
    take_in(company)
    save("B")
    company.send("corporate_actions", f"{EVENT},deleted\nBB,{DAY},income,,true")
    take_in(company)
    [left] = company.query("select finding, feed from findings where share_class = 'BB' or severity = 'error'")
    with opened(company) as warehouse:
        assert (left["feed"], acknowledge(warehouse, left["finding"], "mended", clock.today())) == ("nav", 1)
    assert stored(company, "nav", "share_class", "nav")[:2] == [("A", 112), ("B", 112)]
    assert stored(company, "corporate_actions", "share_class", "amount") == [("B", 5)]
