"""What is entered at the desk is a delivery like any other."""

import csv
import io
from unittest.mock import patch

from pytest import approx

from fundperf_pipeline.desk.memory import Memory
from fundperf_pipeline.desk.pages import runs
from fundperf_pipeline.runs.summary import RunSummary
from tests.desk.client import ALERT, Person, found_in, open_desk, shared_by_all_threads, text_of
from tests.desk.funds import AS_OF, CLOSING, FEBRUARY, RIGHT_CLOSING, finding_of, from_day, prices, with_accounts


def test_an_entry_is_explained_and_revoked_and_overwrites_no_other(troubled, tmp_path, quick_hashes):
    company = with_accounts(troubled.copy(tmp_path / "funds"))
    # A rule for a sender's files must not reach the entry.
    company.configure('[[files]]\npattern = "nav/*.parquet"\nscale = { nav = 100 }')
    with shared_by_all_threads(company), open_desk(company) as desk:
        decision = f"/decisions/{finding_of(company, 'SLIP')}"
        first, second = Person(desk, "preparer"), Person(desk, "approver")
        page, same = first.get(decision), second.get(decision)
        row = second.get("/entries/nav", params={"share_class": "SLIP", "date": CLOSING})

        page = first.submit(page, "row", **{"row.nav": "-3"}, reason="Typed twice")
        assert "positive number" in text_of(page, ALERT)
        assert found_in(page, "//form[@id='row']//input[@name='row.nav' or @name='reason']/@value") == [
            "-3",
            "Typed twice",
        ]
        assert "It is saved" in text_of(first.submit(page, "row", **{"row.nav": str(RIGHT_CLOSING)}))

        late = text_of(second.submit(same, "confirm", action="confirm", reason="It is right"), ALERT)
        assert "has been decided" in late and "preparer: nav, SLIP" in late and "It is right" in late
        assert "The row has changed" in text_of(second.submit(row, "row", **{"row.nav": "99"}, reason="Mine"), ALERT)
        assert company.value(AS_OF, "bvi", "return", "1M", "SLIP") == approx(FEBRUARY)
        entry = list(csv.DictReader(io.StringIO(company.cli("deliveries", "--format", "csv").stdout)))[-1]
        assert (entry["author"], entry["reason"], entry["rows_corrected"]) == ("preparer", "Typed twice", "1")
        assert entry["file"] in company.cli("explain", "SLIP", "--period", "1M", "--as-of", AS_OF).stdout

        first.submit(first.get(f"/deliveries/{entry['delivery']}"), "revoke", reason="Wrong class")
        assert company.value(AS_OF, "bvi", "return", "1M", "SLIP") is None
        log = [
            [cell.text_content().split()[0] for cell in row[1:3]] for row in found_in(first.get("/log"), "//table/tr")
        ]
    assert log == [["preparer", "Revoked"], ["preparer", "Entered"]]


def test_a_market_shock_is_accepted_for_one_class_or_for_all_that_were_shown(company):
    shaken = prices(from_day("2027-02-17", 0.9))
    company.send("share_classes", [{"share_class": name, "currency": "EUR", "standards": "bvi"} for name in "ABC"])
    company.send("nav", [{"share_class": n, "date": day, "nav": nav} for n in "ABC" for day, nav in shaken.items()])
    # Accepting changes no figure, so the run after it is left out.
    with open_desk(company.run()) as desk, patch.object(runs, "run_pipeline", return_value=RunSummary()):
        person = Person(desk)

        def decision():
            return person.get(found_in(person.get("/findings"), "//a[starts-with(@href, '/decisions')]/@href")[0])

        first = decision()
        assert "2 more cases" in text_of(first)
        outdated = person.get(found_in(first, "//ul[@class='cases']//a/@href")[0])
        person.submit(first, "accept", action="accept", reason="A crash")
        assert "This has changed" in text_of(
            person.submit(outdated, "accept", action="accept", all="true", reason="?"), ALERT
        )
        person.submit(decision(), "accept", action="accept", all="true", reason="The same crash")
        with patch("fundperf_pipeline.desk.cases.queried_findings", return_value=[]):
            desk.memory = Memory()
            # What was accepted is still told once its finding has ended.
            assert text_of(person.get("/log")).count("on 2027-02-17. That is") == 2
    notes = company.query("select note from history.acknowledgements order by note")
    assert [row["note"] for row in notes] == ["A crash", "The same crash", "The same crash"]
