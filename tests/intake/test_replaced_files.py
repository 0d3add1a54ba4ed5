"""Files that are renamed, overwritten, cut or read again."""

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


def test_a_mended_ex_date_is_suspect_until_it_is_settled(company):
    overwrite(company, f"A,{MAY},income,5")
    overwrite(company, f"A,{JUNE},income,5")
    assert stored(company, "open_problems", "cause", "series", "day") == [("moved_row", "A", MAY)]
    rule(company, 'decimal = "."')
    assert causes(company) == ["moved_row"]
    company.send("corporate_actions", f"share_class,ex_date,type,deleted\nA,{MAY},income,true")
    [withdrawal] = take_in(company)
    assert causes(company) == []
    revoke_delivery(company, withdrawal["delivery_id"])
    assert causes(company) == ["moved_row"]
    rule(company, "snapshot = true")
    assert (events(company), causes(company)) == ([(JUNE, 5)], [])
    rule(company, "snapshot = false")
    assert (events(company), causes(company)) == ([(MAY, 5), (JUNE, 5)], [])


def test_a_row_that_has_left_is_warned_of_where_the_file_covers_its_day_or_another_brings_it(company):
    others = "A,2024-01-31,income,1", "A,2024-12-31,income,2"
    overwrite(company, *others, f"A,{MAY},income,5")
    overwrite(company, *others)
    assert causes(company) == ["rows_left"]
    overwrite(company, f"A,{JUNE},income,5", name="e.csv")
    assert causes(company) == ["moved_row"]
    overwrite(company, *others, f"A,{MAY},income,5")
    assert causes(company) == []
    overwrite(company, "A,2025-01-31,income,3", name="e.csv")
    assert causes(company) == []


def test_a_snapshot_withdraws_only_what_no_other_file_has(company):
    rule(company, "snapshot = true", "d.csv")
    overwrite(company, f"A,{MAY},income,1", name="c.csv")
    overwrite(company, f"A,{MAY},income,2", f"A,{JUNE},income,3", "A,soon,income,4")
    overwrite(company, "A,2024-12-31,income,5")
    assert (events(company), causes(company)) == ([(MAY, 1), ("2024-12-31", 5)], [])
    assert stored(company, "deliveries", "delivery_id", "rows_withdrawn")[-1] == (3, 1)
    assert_replay_agrees(company, "corporate_actions")
    revoke_delivery(company, 3)
    assert (events(company), causes(company)) == ([(MAY, 2), (JUNE, 3)], ["ex_date is not readable"])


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


def test_erased_values_are_warned_of_and_merge_keeps_them(company):
    company.prices({MAY: 1}, net_assets=500, confirmed=True)
    company.prices({MAY: 2})
    take_in(company)
    assert stored(company, "open_problems", "cause", "value") == [("values_erased", "net_assets")]
    rule(company, "merge = true")
    assert (stored(company, "nav", "nav", "net_assets", "confirmed"), causes(company)) == ([(2, 500, None)], [])
    company.send("nav", f"share_class,date,net_assets\nA,{MAY},700\nA,{JUNE},800")
    company.prices({MAY: 3})
    assets, _ = take_in(company)
    assert (stored(company, "nav", "nav", "net_assets"), causes(company)) == ([(3, 700)], ["nothing_to_keep"])
    revoke_delivery(company, assets["delivery_id"])
    assert stored(company, "nav", "nav", "net_assets") == [(3, 500)]
    assert_replay_agrees(company, "nav")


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
