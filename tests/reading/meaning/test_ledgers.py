"""Accounting files as they come: the rules map, add_up and ignore."""

import io
import re
import tomllib
import zipfile

import pytest

from fundperf_pipeline.reading.layout import stacking

HEADER = "Anteilsklasse;Buchungsdatum;Konto;Betrag\n"
ACCOUNTS = {"Verwaltung": "operating", "Depotbank": "operating", "Courtage": "transaction", "Sollzinsen": ""}
LEDGER = {"feed": "costs", "columns": {"type": "Konto"}, "map": {"type": ACCOUNTS}, "add_up": True, "decimal": "."}
SUM = ("line", "share_class", "date", "type", "amount")


def ledger(*lines):
    return HEADER + "".join(f"{line}\n" for line in lines)


def notes(found):
    return [problem.value for problem in found.problems if problem.severity == "note"]


@pytest.mark.parametrize("rows_a_part", [1, 2, 1000])
def test_bookings_are_added_exactly_across_the_parts_of_a_file(read, monkeypatch, rows_a_part):
    monkeypatch.setattr(stacking, "_ROWS", rows_a_part)
    text = ledger(
        "A;31.01.2024;Verwaltung;0.1",
        "A;31.01.2024;Verwaltung;0.1",
        "A;31.01.2024;Sollzinsen;unreadable",
        "A;31.01.2024;Courtage;7",
        "B;31.01.2024;Depotbank;5",
        "A;31.01.2024; DEPOTBANK ;0.1",
    )
    found = read(text, **LEDGER)
    assert found.table(*SUM) == [
        (2, "A", "2024-01-31", "operating", 0.3),
        (5, "A", "2024-01-31", "transaction", 7),
        (6, "B", "2024-01-31", "operating", 5),
    ]
    assert (notes(found), found.refused, found.warnings) == (["lines 2–3, 7"], {}, "")


def test_bookings_are_added_across_sheets(read):
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("one.csv", ledger("A;31.01.2024;Verwaltung;800"))
        archive.writestr("two.csv", "Konto;Betrag;Datum;Klasse;deleted\nDepotbank;200;31.01.2024;A;false\n")
    found = read(packed.getvalue(), sheet="*", **LEDGER)
    assert (found.column("amount"), notes(found)) == ([1000], ['lines 2 of "one.csv"; 2 of "two.csv"'])


@pytest.mark.parametrize(
    ("line", "left"),
    [
        ("A;31.01.2024;Depotbank;2O0", {"A February", "B January"}),
        ("A;31.01.2024;Revision;200", {"A February", "B January"}),
        ("A;31.01.2024;Depotbank;2;00", {"A February", "B January"}),
        ("A;32.01.2024;Depotbank;200", {"B January"}),
        ("A;31.01.2042;Depotbank;200", {"B January"}),
        (";31.01.2024;Depotbank;200", {"A February"}),
        ("A,31.01.2024,Depotbank,200", set()),
    ],
)
def test_a_refused_line_refuses_each_sum_that_it_may_belong_to(read, line, left):
    good = ["A;31.01.2024;Verwaltung;800", "A;29.02.2024;Verwaltung;800", "B;31.01.2024;Verwaltung;800"]
    found = read(ledger(*good, line), **LEDGER)
    refused = [problem.cells for problem in found.problems if problem.cells.get("type") == "operating"]
    named = {f"{row.get('share_class')} {row['date']:%B}" for row in refused if "date" in row}
    assert {f"{row['share_class']} {row['date']:%B}" for row in found.rows} == left
    assert {"A January", "A February", "B January"} - left <= named


@pytest.mark.parametrize(("column", "cells"), [("currency", ("CHF", "EUR")), ("months", (1, 12)), ("deleted", ("", 1))])
def test_unlike_amounts_are_not_added(read, column, cells):
    text = f"share_class,date,type,amount,{column}\n" + "".join(f"A,2024-01-31,operating,5,{c}\n" for c in cells)
    found = read(text, "costs", add_up=True)
    assert (found.rows, list(found.refused)) == ([], [3, 2])
    assert f"differs in {column}" in found.refused[2]


def test_flows_distributions_and_lots_are_added_and_prices_never(read, refusal):
    flows = "share_class,date,amount\nA,2024-01-31,500\nA,2024-01-31,-200\n"
    paid = "share_class,ex_date,dividend,pay date\nA,2024-01-31,0.5,2024-02-05\nA,2024-01-31,0.5,2024-02-09\n"
    lots = "share_class,date,position,quantity,market_value\nA,2024-01-31,X,1,10\nA,2024-01-31,X,2,20\n"
    assert read(flows, "cash_flows", add_up=True).column("amount") == [300]
    assert read(paid, "corporate_actions", add_up=True).column("amount") == [1]
    assert read(lots, "holdings", add_up=True).table("quantity", "market_value") == [(3, 30)]
    assert read(HEADER, **LEDGER).rows == []
    assert "add_up" in refusal("share_class,date,nav\nA,2024-01-31,5\n", add_up=True)


@pytest.mark.parametrize("account", ['Revision "A"', "4010"])
def test_an_account_that_the_map_lacks_names_the_entry_that_mends_it(read, account):
    text = ledger("A;31.01.2024;Verwaltung;800", f"A;31.01.2024;{account};50")
    entry = tomllib.loads(re.search(r"map = \{.*\}", read(text, **LEDGER).refused[3])[0])["map"]["type"]
    assert read(text, **LEDGER | {"map": {"type": ACCOUNTS | entry}}).column("amount") == [850]


def test_a_map_with_a_word_that_is_not_ours_is_refused(refusal):
    text = ledger("A;31.01.2024;Verwaltung;800")
    assert '"operting"' in refusal(text, **LEDGER | {"map": {"type": {"Verwaltung": "operting"}}})
    assert "Did you mean type?" in refusal(text, **LEDGER | {"map": {"typ": {}}})


def test_a_map_renames_and_leaves_out_the_classes_of_a_wide_table(read):
    found = read("date,Fund One,Fund Two,C\n2024-03-13,1,2,3\n", map={"share_class": {"Fund One": "A", "Fund Two": ""}})
    assert found.table("share_class", "nav") == [("A", 1), ("C", 3)]


@pytest.mark.parametrize(
    ("text", "ignore"),
    [
        ("share_class,date,nav,Visum\nA,2024-03-13,1.5,ab\n", ["visum", "absent"]),
        ("share_class,date,nav,net_assets\nA,2024-03-13,1.5,see annex\n", ["Net Assets"]),
        ("share_class,date,nav,nav\nA,2024-03-13,1.5,2\n", [4]),
        ("share_class,Date,NAV Date,NAV,NAV %\nA,2024-03-14,2024-03-13,1.5,2\n", ["Date", "NAV %"]),
        ("date,A,Visum\n2024-03-13,1.5,500\ndate,A,Visum\n", ["Visum"]),
        ("share_class,Visum,2024-03-13,2024-03-14\nA,ab,1.5,2\n", ["Visum", "2024-03-14"]),
    ],
)
def test_an_ignored_column_is_not_read(read, text, ignore):
    found = read(text, ignore=ignore)
    assert found.table("share_class", "date", "nav", "net_assets") == [("A", "2024-03-13", 1.5, None)]
    assert found.problems == []


def test_an_unknown_asset_class_counts_as_other_until_it_is_mapped(read):
    text = "share_class,currency,asset_class\nA,CHF,Equity Developed\nB,CHF,Balanced\nC,CHF,\n"
    found = read(text, "share_classes")
    assert (found.column("asset_class"), found.refused) == (["other", "mixed", None], {})
    mended = read(text, "share_classes", **tomllib.loads(re.search(r"map = \{.*\}", found.warnings)[0]))
    assert (mended.column("asset_class"), mended.problems) == (["equities", "mixed", None], [])
