"""What a new version of a file means: each line of the manual's table, and the answers to an unclear one."""

import json
import shutil

import pytest

from tests.intake.steps import assert_replay_agrees, causes, revoke_delivery, stored, take_in

pytestmark = pytest.mark.usefixtures("open_throughout")

PRICE, EVENT = "share_class,date,nav", "share_class,ex_date,type,amount"
MARCH, MAY, JUNE, JULY = "2024-03-28", "2024-05-31", "2024-06-28", "2024-07-31"


def save(company, file, *lines):
    feed, _, name = file.partition("/")
    company.send(feed, "\n".join(lines), name)
    return take_in(company)[-1]


def rule(company, text):
    company.configure(f"[[files]]\n{text}")
    take_in(company)


def prices(company, *columns):
    return stored(company, "nav", "date", "nav", *columns)


def events(company):
    return stored(company, "corporate_actions", "ex_date", "amount")


def test_a_correction_outlasts_an_edit_a_gap_and_a_new_column_but_not_a_change_of_its_row(company):
    save(company, "nav/a.csv", PRICE, f"A,{MAY},114", f"A,{JUNE},1")
    correction = save(company, "nav/b.csv", PRICE, f"A,{MAY},112")
    edit = save(company, "nav/a.csv", PRICE, f"A,{MAY},114", f"A,{JUNE},2")
    assert (prices(company), edit["rows_read"], edit["rows_corrected"]) == ([(MAY, 112), (JUNE, 2)], 2, 1)
    save(company, "nav/a.csv", PRICE, f"A,{JULY},3")
    save(company, "nav/a.csv", PRICE, f"A,{MAY},114")
    save(company, "nav/a.csv", f"{PRICE},net_assets", f"A,{MAY},114,500")
    assert prices(company, "net_assets") == [(MAY, 112, 500), (JUNE, 2, None), (JULY, 3, None)]
    revoke_delivery(company, correction["delivery_id"])
    assert prices(company, "net_assets")[0] == (MAY, 114, 500)
    save(company, "nav/c.csv", PRICE, f"A,{MAY},112")
    save(company, "nav/a.csv", f"{PRICE},net_assets", f"A,{MAY},113,500")
    assert (prices(company)[0], causes(company)) == ((MAY, 113), [])
    assert_replay_agrees(company, "nav")


def test_a_price_is_withdrawn_only_from_between_unchanged_ones_of_its_class(company):
    ends = f"A,{MARCH},1", f"A,{JULY},4"
    save(company, "nav/a.csv", PRICE, f"A,{MAY},7")
    save(company, "nav/b.csv", PRICE, *ends, f"A,{MAY},2", f"A,{JUNE},3", f"LEFT,{MAY},9")
    edit = save(company, "nav/b.csv", PRICE, *ends)
    assert prices(company) == [(MARCH, 1), (MAY, 7), (MAY, 9), (JULY, 4)]
    assert (edit["rows_corrected"], edit["rows_withdrawn"], causes(company)) == (1, 1, [])
    revoke_delivery(company, edit["delivery_id"])
    assert prices(company) == [(MARCH, 1), (MAY, 2), (MAY, 9), (JUNE, 3), (JULY, 4)]


def test_a_distribution_that_is_gone_from_the_end_is_asked_about_until_a_row_or_rule_answers(company):
    def outcome():
        return stored(company, "corporate_actions", "share_class", "ex_date", "amount"), causes(company)

    save(company, "corporate_actions/a.csv", EVENT, f"A,{MAY},income,5.05", f"B,{MAY},income,7.07")
    save(company, "corporate_actions/a.csv", EVENT, f"A,{JUNE},income,5", f"B,{JUNE},income,7")
    questions = stored(company, "open_problems", "series", "severity", "cause", "file", "message")
    assert [each[:4] for each in questions] == [(name, "error", "gone_row", "corporate_actions/a.csv") for name in "AB"]
    assert questions[0][4].startswith(f"Does the row of A on {MAY} (income 5.05) still count? It has left this file.")
    answers = f"A,{MAY},income,,true", f"B,{MAY},income,7.07,"
    sent = save(company, "corporate_actions/b.csv", f"{EVENT},deleted", *answers)
    assert outcome() == ([("A", JUNE, 5), ("B", MAY, 7.07), ("B", JUNE, 7)], [])
    revoke_delivery(company, sent["delivery_id"])
    assert causes(company) == ["gone_row", "gone_row"]
    rule(company, "snapshot = true")
    assert outcome() == ([("A", JUNE, 5), ("B", JUNE, 7)], [])
    rule(company, "snapshot = false")
    assert outcome() == ([("A", MAY, 5.05), ("A", JUNE, 5), ("B", MAY, 7.07), ("B", JUNE, 7)], [])


def test_a_distribution_that_is_withdrawn_from_one_file_and_stands_in_another_is_asked_about(company):
    ends = f"A,{MARCH},income,1", f"A,{JULY},income,1"
    save(company, "corporate_actions/b.csv", EVENT, f"A,{MAY},income,2")
    save(company, "corporate_actions/a.csv", EVENT, *ends, f"A,{MAY},income,2", f"A,{JUNE},income,see letter")
    save(company, "corporate_actions/a.csv", EVENT, *ends)
    # Saving the other file again says nothing of a row that it had before.
    save(company, "corporate_actions/b.csv", EVENT, f"A,{MAY},income,2", f"B,{MAY},income,2")
    [(message,)] = stored(company, "open_problems", "message")
    assert f"A on {MAY}" in message
    assert "but inbox/corporate_actions/b.csv has it too" in message
    assert_replay_agrees(company, "corporate_actions")


def test_an_unchanged_row_does_not_answer_the_refusal_of_its_correction(company):
    save(company, "corporate_actions/a.csv", EVENT, f"A,{MAY},income,2")
    slip = save(company, "corporate_actions/a.csv", EVENT, f"A,{MAY},income,3")
    save(company, "corporate_actions/b.csv", EVENT, f"A,{MAY},income,2.5o")
    save(company, "corporate_actions/a.csv", EVENT, f"A,{MAY},income,2")
    assert causes(company) == []
    revoke_delivery(company, slip["delivery_id"])
    assert causes(company) == ["amount is not readable"]
    assert_replay_agrees(company, "corporate_actions")


def test_a_blend_or_portfolio_that_comes_again_replaces_the_whole(company):
    blend, held = "share_class,valid_from,index", "share_class,date,position,market_value"
    save(company, "benchmarks/a.csv", f"{blend},weight", f"A,{MAY},World,0.6", f"A,{MAY},Bonds,0.4")
    save(company, "benchmarks/a.csv", blend, f"A,{MAY},World")
    assert stored(company, "benchmarks", '"index"', "weight") == [("World", None)]
    save(company, "holdings/today.csv", held, f"A,{MAY},x,1", f"A,{MAY},y,2")
    save(company, "holdings/today.csv", held, f"A,{JUNE},x,3")
    save(company, "holdings/today.csv", held, f"A,{MAY},z,4")
    assert (stored(company, "holdings", "date", "position"), causes(company)) == ([(MAY, "z"), (JUNE, "x")], [])


def test_a_correction_keeps_the_columns_that_it_lacks_and_an_empty_cell_erases(company):
    save(company, "nav/a.csv", f"{PRICE},net_assets,currency,confirmed", f"A,{MAY},1,500,CHF,true")
    save(company, "nav/b.csv", f"{PRICE},currency", f"A,{MAY},2,")
    assert (prices(company, "net_assets", "currency", "confirmed"), causes(company)) == (
        [(MAY, 2, 500, None, None)],
        [],
    )
    rule(company, "merge = false")
    assert prices(company, "net_assets") == [(MAY, 2, None)]


def test_a_row_without_a_needed_column_corrects_the_stored_one_or_waits_for_it(company):
    save(company, "nav/a.csv", PRICE, f"A,{MAY},1")
    save(company, "nav/b.csv", "share_class,date,net_assets", f"A,{MAY},700", f"A,{JUNE},800")
    assert (prices(company, "net_assets"), causes(company)) == ([(MAY, 1, 700)], ["nothing_to_keep"])
    late = save(company, "nav/c.csv", PRICE, f"A,{JUNE},2")
    assert (prices(company, "net_assets"), causes(company)) == ([(MAY, 1, 700), (JUNE, 2, 800)], [])
    revoke_delivery(company, late["delivery_id"])
    assert causes(company) == ["nothing_to_keep"]
    # The column that is not understood may be the price.
    assert save(company, "nav/d.csv", "share_class,date,net_assets,note", f"A,{MAY},700,n/a")["refused"]


def test_a_snapshot_withdraws_only_what_no_other_file_has(company):
    rule(company, 'pattern = "*/d.csv"\nsnapshot = true')
    save(company, "corporate_actions/c.csv", EVENT, f"A,{MAY},income,1")
    save(company, "corporate_actions/d.csv", EVENT, f"A,{MAY},income,2", f"A,{JUNE},income,3", "A,soon,income,4")
    last = save(company, "corporate_actions/d.csv", EVENT, f"A,{JULY},income,5")
    assert (events(company), causes(company), last["rows_withdrawn"]) == ([(MAY, 1), (JULY, 5)], [], 1)
    assert_replay_agrees(company, "corporate_actions")
    revoke_delivery(company, last["delivery_id"])
    assert (events(company), causes(company)) == ([(MAY, 2), (JUNE, 3)], ["ex_date is not readable"])


def test_a_querys_whole_result_is_compared_with_all_that_it_has_given(company):
    save(company, "nav/books/query.parquet", PRICE, f"A,{MARCH},1", f"A,{MAY},2")
    save(company, "nav/books/20240801T000000000000Z.parquet", PRICE, f"A,{JUNE},3", f"A,{JULY},4")
    save(company, "nav/correction.csv", PRICE, f"A,{JUNE},5")
    save(company, "nav/books/20240802T000000000000Z.parquet", PRICE, f"A,{MARCH},1", f"A,{JUNE},3")
    assert prices(company) == [(MARCH, 1), (MAY, 2), (JUNE, 5), (JULY, 4)]
    save(company, "nav/books/query.parquet", PRICE, f"A,{MARCH},1", f"A,{MAY},2.5", f"A,{JUNE},3")
    assert prices(company) == [(MARCH, 1), (MAY, 2.5), (JUNE, 5)]


@pytest.mark.parametrize("text", ["", "snapshot = true"])
def test_a_file_that_was_cut_off_undoes_no_correction(company, text):
    rule(company, text)
    whole = f"{PRICE}\nA,{MAY},114\nA,{JUNE},115\n"
    save(company, "nav/a.csv", whole)
    save(company, "nav/b.csv", PRICE, f"A,{MAY},112", f"A,{JUNE},113")
    for part in (whole[: whole.index("4\n")], whole):
        (company.root / "inbox/nav/a.csv").write_text(part)
        take_in(company)
    assert (prices(company), causes(company)) == ([(MAY, 112), (JUNE, 113)], [])


def test_a_file_that_is_edited_beside_its_backup_is_still_its_next_version(company):
    save(company, "nav/a.csv", PRICE, f"A,{MAY},114", f"A,{JUNE},1")
    save(company, "nav/b.csv", PRICE, f"A,{MAY},112")
    save(company, "corporate_actions/a.csv", EVENT, f"A,{MAY},income,5.05")
    save(company, "costs/a.csv", "share_class,date,type,amount", f"A,{MAY},operating,1")
    inbox = company.root / "inbox"
    (inbox / "costs/2024").mkdir()
    for file, copy in {"nav": "a - Copy.csv", "corporate_actions": "a_old.csv", "costs": "2024/may.csv"}.items():
        shutil.copy(inbox / file / "a.csv", inbox / file / copy)
    company.send("nav", f"{PRICE}\nA,{MAY},114\nA,{JUNE},2", "a.csv")
    company.send("corporate_actions", f"{EVENT}\nA,{JUNE},income,5", "a.csv")
    save(company, "costs/a.csv", "share_class,date,type,amount", f"A,{JUNE},operating,1")
    assert prices(company) == [(MAY, 112), (JUNE, 2)]
    assert stored(company, "open_problems", "feed", "cause", "day") == [("corporate_actions", "gone_row", MAY)]
    rule(company, 'decimal = "."')
    assert (prices(company), causes(company)) == ([(MAY, 112), (JUNE, 2)], ["gone_row"])
    assert_replay_agrees(company, "nav")


def test_an_empty_new_column_or_a_later_export_time_undoes_no_correction(company):
    save(company, "corporate_actions/a.csv", f"{EVENT},issued_at", f"A,{MAY},income,5,2024-06-01 08:00")
    correction = save(company, "corporate_actions/b.csv", f"{EVENT},currency", f"A,{MAY},income,5.5,USD")
    save(company, "corporate_actions/a.csv", f"{EVENT},issued_at", f"A,{MAY},income,5,2024-06-02 08:00")
    save(company, "corporate_actions/a.csv", f"{EVENT},currency,reinvestment_nav", f"A,{MAY},income,5,,99")
    [(*values, kept_from)] = stored(company, "corporate_actions", "amount", "currency", "reinvestment_nav", "kept_from")
    assert values == [5.5, "USD", 99]
    assert json.loads(kept_from) == {name: [correction["delivery_id"], 2] for name in ("amount", "currency")}


def test_a_row_that_is_put_back_undoes_only_what_was_said_while_it_was_gone(company):
    ends, middle = (f"A,{MARCH},income,1", f"A,{JULY},income,1"), (f"A,{MAY},income,9", f"A,{JUNE},income,3")
    save(company, "corporate_actions/a.csv", EVENT, *ends, *middle)
    save(company, "corporate_actions/b.csv", EVENT, f"A,{MAY},income,2")
    save(company, "corporate_actions/a.csv", EVENT, *ends)
    save(company, "corporate_actions/c.csv", EVENT, f"A,{JUNE},income,7")
    save(company, "corporate_actions/a.csv", EVENT, *ends, *middle)
    assert (events(company), causes(company)) == ([(MARCH, 1), (MAY, 2), (JUNE, 3), (JULY, 1)], [])


def test_a_position_that_leaves_its_portfolio_takes_its_correction_along(company):
    held = "share_class,date,position,market_value"
    save(company, "holdings/a.csv", held, f"A,{MAY},x,1", f"A,{MAY},y,2")
    save(company, "holdings/b.csv", held, f"A,{MAY},y,3", f"A,{MAY},cash,5")
    save(company, "holdings/a.csv", held, f"A,{MAY},x,1", f"A,{MAY},z,4")
    assert stored(company, "holdings", "position") == [("cash",), ("x",), ("z",)]


def test_a_line_with_no_readable_date_is_mended_between_others_and_else_names_the_rule(company):
    ends = f"A,{MARCH},income,1", f"A,{JULY},income,1"
    save(company, "corporate_actions/a.csv", EVENT, ends[0], "A,2024-06-31,income,5.05", ends[1], "B,soon,income,2")
    save(company, "corporate_actions/a.csv", EVENT, ends[0], f"A,{JUNE},income,5", ends[1], f"B,{JUNE},income,3")
    [(series, message)] = stored(company, "finding_details where severity = 'error'", "share_class", "message")
    assert (series, message.endswith("set snapshot = true for it in a [[files]] rule.")) == ("B", True)


def test_a_sum_that_replaces_another_files_is_suspect_until_they_are_one(company):
    costs = "share_class,date,type,amount"
    save(company, "costs/audit.csv", costs, f"A,{MAY},operating,8000")
    save(company, "costs/bank.csv", costs, f"A,{MAY},operating,2000")
    rule(company, "add_up = true")
    assert stored(company, "suspects", "cause", "date") == [("replaced_sum", MAY)]
    save(company, "costs/bank.csv", costs, f"A,{MAY},operating,2000", f"A,{MAY},operating,8000")
    assert (stored(company, "costs", "amount"), causes(company)) == ([(10_000,)], [])
    save(company, "costs/tax.csv", costs, f"A,{MAY},operating,1")
    assert causes(company) == ["replaced_sum"]
