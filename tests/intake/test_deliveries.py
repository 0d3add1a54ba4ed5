"""Deliveries: what counts as one, what replaces what, and what closes a finding."""

import hashlib

import pytest

from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.errors import UsageError
from fundperf_pipeline.intake import deliveries as intake
from fundperf_pipeline.intake.contents import read_content
from fundperf_pipeline.reading import read_file
from tests.intake.steps import revoke_delivery, stored, take_in

pytestmark = pytest.mark.usefixtures("open_throughout")

DAY = "2024-05-31"
ACTIONS = "share_class,ex_date,type,amount,deleted\n"


def current(company):
    return [(row["nav"], row["delivery_id"]) for row in company.query("from nav order by share_class, date")]


def problems(company):
    return [(row["cause"], row["line"]) for row in company.query("from open_problems order by delivery_id, line")]


def test_a_later_row_corrects_and_a_deleted_one_withdraws_and_nothing_is_lost(company):
    company.prices({DAY: 1, "2024-06-03": 2})
    company.prices({DAY: 3, "2024-06-03": 2})
    company.send("nav", "share_class,date,deleted\nA,2024-06-03,true")
    counts = [(row["rows_new"], row["rows_corrected"], row["rows_withdrawn"]) for row in take_in(company)]
    assert counts == [(2, 0, 0), (0, 1, 0), (0, 0, 1)]
    assert current(company) == [(3, 2)]
    assert [row["nav"] for row in company.query("from history.nav order by delivery_id, line")] == [1, 2, 3, None]


def test_the_bytes_are_kept_and_deleting_the_file_deletes_no_data(company):
    path = company.prices({DAY: 1})
    delivered, [delivery] = path.read_bytes(), take_in(company)
    path.unlink()
    assert take_in(company) == []
    assert current(company) == [(1, 1)]
    assert delivery["sha256"] == hashlib.sha256(delivered).hexdigest()
    with open_warehouse(company.workspace) as warehouse:
        assert b"".join(read_content(warehouse, delivery["sha256"])) == delivered


def test_a_moved_file_is_no_delivery_but_a_copy_undoes_corrections_with_a_warning(company):
    first = company.prices({DAY: 1})
    take_in(company)
    (first.parent / "archive").mkdir()
    moved = first.rename(first.parent / "archive" / "may.csv")
    company.send("nav", f"share_class,date,nav\nA,{DAY},2", first.name)
    assert len(take_in(company)) == 1
    assert current(company) == [(2, 2)]
    (first.parent / "copy.csv").write_bytes(moved.read_bytes())
    take_in(company)
    assert (current(company), problems(company)) == ([(2, 2)], [])
    company.send("nav", f"share_class,date,nav\nA,{DAY},3", first.name)
    take_in(company)
    company.send("nav", f"share_class,date,nav\nA,{DAY},2", "restored.csv")
    take_in(company)
    assert (current(company), problems(company)) == ([(2, 5)], [("correction_undone", None)])


def test_files_named_after_their_class_may_be_alike_and_a_misnamed_one_may_be_renamed(company):
    company.send("share_classes", "share_class,currency\nA,EUR\nB,EUR")
    known, misnamed = (company.send("nav", f"date,nav\n{DAY},1", name) for name in ("A.csv", "export.csv"))
    take_in(company)
    assert problems(company) == []
    misnamed.rename(misnamed.with_name("B.csv"))
    assert len(take_in(company)) == 1
    known.rename(known.with_name("May.csv"))
    assert take_in(company) == []
    assert [row["share_class"] for row in company.query("from nav order by all")] == ["A", "B"]


def test_an_older_issue_never_replaces_a_newer_one(company):
    company.prices({DAY: 2}, issued_at="2024-06-02T10:00:00")
    company.prices({DAY: 1}, issued_at="2024-06-01T10:00:00")
    take_in(company)
    assert current(company) == [(2, 1)]
    revoke_delivery(company, 1)
    assert current(company) == [(1, 2)]


def test_equal_rows_count_once_and_different_ones_are_both_refused(company):
    company.send("nav", f"share_class,date,nav\nA,{DAY},1\nB,{DAY},2\nA,{DAY},1\nB,{DAY},3")
    take_in(company)
    assert current(company) == [(1, 1)]
    assert problems(company) == [("conflicting_rows", 3), ("conflicting_rows", 5)]
    company.prices({DAY: 3}, "B")
    take_in(company)
    assert problems(company) == []


def test_what_is_not_read_is_named_and_what_is_unfinished_is_left(company):
    for name in (
        ".hidden.csv",
        "~$open.xlsx",
        "a.tmp",
        "b.part",
        "c.csv.filepart",
        "d.crdownload",
        "e.csv.1a2b.partial",
        "f~",
    ):
        company.send("nav", "junk", name)
    company.send("navs", "junk")
    company.send("nav", "share_class,nav\nA,1", "undated.csv")
    (company.root / "inbox" / "loose.csv").write_text("junk")
    (company.root / "inbox" / "nav" / "scan.pdf").write_bytes(b"%PDF-1.7\n\x00\x01\x02")
    take_in(company)
    found = {row["file"]: row["message"] for row in company.findings("error")}
    assert set(found) == {"inbox/navs", "inbox/loose.csv", "inbox/nav/undated.csv", "inbox/nav/scan.pdf"}
    assert "Did you mean nav?" in found["inbox/navs"]
    (company.root / "inbox" / "nav" / "scan.pdf").unlink()
    company.send("nav", f"share_class,date,nav\nA,{DAY},1", "undated.csv")
    take_in(company)
    assert {row["file"] for row in company.findings("error")} == {"inbox/navs", "inbox/loose.csv"}


def test_a_file_that_changes_while_it_is_read_is_left_for_the_next_run(company, monkeypatch):
    path = company.prices({DAY: 1})
    longer = path.read_text() + "A,2024-06-03,2\n"

    def read_and_append(*arguments, **options):
        yield from read_file(*arguments, **options)
        path.write_text(longer)

    with monkeypatch.context() as patch:
        patch.setattr("fundperf_pipeline.intake.small_files.read_file", read_and_append)
        assert take_in(company) == []
    take_in(company)
    assert current(company) == [(1, 1), (2, 1)]


def test_a_changed_rule_reads_the_file_again_without_undoing_later_corrections(company):
    company.send("nav", f"date,nav\n{DAY},1\n2024-06-03,2", "1-vendor.csv")
    company.send("nav", f"share_class,date,nav\nA,{DAY},5", "2-fix.csv")
    take_in(company)
    company.configure('[[files]]\npattern = "nav/*vendor*"\nid = "A"')
    take_in(company)
    assert current(company) == [(5, 2), (2, 3)]
    assert take_in(company) == []


def test_a_changed_rule_brings_back_no_revoked_file_and_renames_no_class(company):
    company.add_class()
    named = company.send("nav", f"date,nav\n{DAY},1", "A.csv")
    company.send("nav", f"share_class,date,nav\nA,{DAY},9", "wrong.csv")
    take_in(company)
    revoke_delivery(company, 3)
    named.rename(named.with_name("May.csv"))
    take_in(company)
    company.configure('[[files]]\npattern = "nav/*"\ndate_order = "ymd"')
    take_in(company)
    assert [(row["share_class"], row["nav"]) for row in company.query("from nav")] == [("A", 1)]


def test_a_rule_that_refuses_a_file_takes_away_none_of_its_rows(company):
    company.prices({DAY: 1})
    take_in(company)
    company.configure('[[files]]\npattern = "*"\ncolumns = { nav = "Kurs B" }')
    take_in(company)
    assert (current(company), problems(company)) == ([(1, 1)], [("file_refused", 1)])
    company.configure("")
    take_in(company)
    assert (current(company), problems(company)) == ([(1, 3)], [])
    assert len(company.query("from live_deliveries")) == 1


def test_a_file_that_is_read_again_keeps_its_place_among_the_findings(company):
    company.send("corporate_actions", ACTIONS + "A,2024-01-15,income,unknown,")
    company.send(
        "corporate_actions", ACTIONS + "A,2024-01-15,income,1,\nA,2024-02-15,income,tba,\nA,2024-03-15,income,1,"
    )
    company.send("corporate_actions", ACTIONS + "A,2024-02-15,income,1,\nA,2024-03-15,income,2.5O,")
    take_in(company)
    company.configure('[[files]]\npattern = "0002.csv"\ndecimal = "."')
    assert len(take_in(company)) == 1
    assert [row["value"] for row in company.query("from open_problems")] == ["2.5O"]


def test_waiting_rows_find_their_class_when_their_file_is_renamed_into_a_rule(company):
    company.add_class()
    company.configure('[[files]]\npattern = "alpha-*"\nid = "A"')
    unnamed = company.send("nav", f"date,nav\n{DAY},1", "export.csv")
    take_in(company)
    unnamed.rename(unnamed.with_name("alpha-1.csv"))
    with open_warehouse(company.workspace, write=True) as warehouse:
        assert list(intake.take_in(warehouse, "share_classes")) == []
    take_in(company)
    assert [row["share_class"] for row in company.query("from nav")] == ["A"]


def test_a_row_whose_key_was_wrong_is_answered_by_the_mended_one(company):
    files = [
        ("corporate_actions", "share_class,ex_date,type,amount", f"A,{DAY},incom,1", f"A,{DAY},income,1"),
        (
            "corporate_actions",
            "share_class,ex_date,type,amount,event_id",
            f"B,{DAY},income,1,\nB,{DAY},income,2,",
            f"B,{DAY},income,1,regular\nB,{DAY},income,2,special",
        ),
        ("costs", "share_class,date,type,amount", "C,soon,operating,1", f"C,{DAY},operating,1"),
        (
            "fund_events",
            "share_class,date,type,policy_unchanged,absorbed_class",
            f"D,{DAY},repositionning,,\nE,{DAY},merger,true,",
            f"D,{DAY},repositioning,,\nE,{DAY},merger,true,F",
        ),
    ]
    for feed, header, wrong, _ in files:
        company.send(feed, f"{header}\n{wrong}")
    take_in(company)
    assert {row["series"] for row in company.query("from open_problems")} == set("ABCDE")
    for feed, header, _, mended in files:
        company.send(feed, f"{header}\n{mended}")
    take_in(company)
    assert problems(company) == []


def test_a_key_that_cannot_be_right_is_mended_in_its_file(company):
    company.send("fx", f"date,base,quote,rate\n{DAY},EUR,CHFF,0.9\n2204-05-31,EUR,USD,1.1", "rates.csv")
    take_in(company)
    assert [line for _, line in problems(company)] == [2, 3]
    company.send("fx", f"date,base,quote,rate\n{DAY},EUR,CHF,0.9\n{DAY},EUR,USD,1.1", "rates.csv")
    take_in(company)
    assert problems(company) == []


def test_a_class_may_be_called_total(company):
    company.send("share_classes", "share_class,currency,front_load_pct\nTotal,CHF,1\nA,CHF,2\nTotal,,3")
    take_in(company)
    assert [row["front_load_pct"] for row in company.query("from share_classes order by line")] == [1, 2]


def test_revoking_brings_back_what_other_deliveries_said_even_as_a_repeat(company):
    company.prices({DAY: 1})
    company.prices({DAY: 2, "2024-06-03": 7})
    company.prices({"2024-06-03": 7, "2024-06-04": 8})
    take_in(company)
    revoke_delivery(company, 2)
    assert current(company) == [(1, 1), (7, 3), (8, 3)]
    with pytest.raises(UsageError, match="already revoked"):
        revoke_delivery(company, 2)
    assert take_in(company) == []


def test_a_refused_action_stays_open_until_it_is_sent_again_or_withdrawn(company):
    """The file keeps its name, as a daily export's does. Each class has a refused row, and then another."""
    rows = {
        "RESENT": (f"{DAY},income,see letter,", f"{DAY},income,2,"),
        "WITHDRAWN": (f"{DAY},income,see letter,", f"{DAY},income,,true"),
        "OTHER_DAY": (f"{DAY},income,see letter,", "2024-06-28,income,2,"),
        "UNDATED_RESENT": ("soon,income,2,", f"{DAY},income,2,"),
        "UNDATED_WITHDRAWN": ("soon,income,2,", f"{DAY},income,,true"),
        "UNDATED_OTHER_AMOUNT": ("soon,income,2,", "2024-06-28,income,3,"),
    }
    for version in (0, 1):
        lines = ["B,2024-01-15,income,1,", *(f"{name},{versions[version]}" for name, versions in rows.items())]
        company.send("corporate_actions", ACTIONS + "\n".join(lines), "actions.csv")
        take_in(company)
    assert stored(company, "open_problems", "line", "series") == [(5, "OTHER_DAY"), (8, "UNDATED_OTHER_AMOUNT")]
    revoke_delivery(company, 2)
    assert stored(company, "open_problems", "line", "series") == list(enumerate(rows, 3))
