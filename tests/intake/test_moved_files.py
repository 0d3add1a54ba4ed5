"""Files that are renamed, cut, read again or taken in together."""

import os

import pytest

from tests.intake.steps import assert_replay_agrees, causes, revoke_delivery, stored, take_in

pytestmark = pytest.mark.usefixtures("open_throughout")

EVENT, MAY, JUNE = "share_class,ex_date,type,amount\n", "2024-05-31", "2024-06-28"


def rule(company, text, pattern="*"):
    company.configure(f'[[files]]\npattern = "{pattern}"\n{text}')
    return take_in(company)


def overwrite(company, *rows, name="d.csv"):
    path = company.send("corporate_actions", EVENT + "\n".join(rows), name)
    take_in(company)
    return path


def events(company):
    return stored(company, "corporate_actions", "ex_date", "amount")


def test_a_new_name_counts_where_it_gives_a_class_or_fits_a_rule(company):
    company.send("share_classes", "share_class,currency\nA,EUR\nB,EUR")
    path = company.send("corporate_actions", f"ex_date,type,amount\n{MAY},income,25", "A.csv")
    rule(company, "scale = { amount = 0.01 }", "corporate_actions/cents/*")
    for name, expected in (("B.csv", ("B", 25)), ("cents/B.csv", ("B", 0.25)), ("C.csv", ("B", 25))):
        (target := company.root / "inbox/corporate_actions" / name).parent.mkdir(exist_ok=True)
        path = path.rename(target)
        take_in(company)
        assert stored(company, "corporate_actions", "share_class", "amount") == [expected]
    assert take_in(company) == []
    company.add_class("C")
    take_in(company)
    assert stored(company, "corporate_actions", "share_class", "amount") == [("C", 25)]


def test_a_file_that_was_cut_leaves_nothing_behind_once_it_is_completed(company):
    whole = f"share_class,type,amount,ex_date\nA,income,1,{MAY}\nA,income,5,{JUNE}\n"
    path = company.send("corporate_actions", "", "d.csv")
    for end in (-16, -2, None):
        path.write_text(whole[:end])
        take_in(company)
    assert (events(company), causes(company)) == ([(MAY, 1), (JUNE, 5)], [])
    assert_replay_agrees(company, "corporate_actions")


def test_a_corrected_rule_reaches_files_that_are_gone(company):
    rule(company, 'date_order = "mdy"')
    overwrite(company, "A,03/09/2024,income,5")
    overwrite(company, "A,02/12/2024,income,1").unlink()
    assert len(rule(company, 'date_order = "dmy"')) == 2
    assert events(company) == [("2024-09-03", 5), ("2024-12-02", 1)]
    assert take_in(company) == []


def test_files_of_one_run_that_disagree_are_suspect_if_the_older_one_wins(company):
    company.send("nav", f"share_class,date,nav\nA,{MAY},1\nA,{JUNE},7", "x-corrected.csv")
    os.utime(company.send("nav", f"share_class,date,nav\nA,{MAY},2\nA,{JUNE},7", "x.csv"), (0, 0))
    take_in(company)
    rule(company, 'decimal = "."')
    assert stored(company, "open_problems", "cause", "series", "day") == [("disagreeing_files", "A", MAY)]
    company.prices({MAY: 1})
    take_in(company)
    assert causes(company) == []


def test_a_refusal_that_was_answered_twice_stays_answered(company):
    for amount in ("1o0", 999, 100):
        company.send("costs", f"share_class,date,type,amount\nA,{MAY},operating,{amount}")
    for base in ("E", "EUR", "USD"):
        company.send("fx", f"date,base,quote,rate\n{MAY},{base},CHF,1", "rates.csv")
        take_in(company)
    for number in (3, 5):
        revoke_delivery(company, number)
    assert causes(company) == []
