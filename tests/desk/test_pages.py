"""What the pages show of a month with problems."""

import datetime
import re
import tomllib

import pytest

from fundperf_pipeline.desk.rendering import at_the_desk
from fundperf_pipeline.desk.rows import typed_row
from fundperf_pipeline.errors import UsageError
from fundperf_pipeline.feeds.registry import FEEDS
from fundperf_pipeline.findings.catalogue import CATALOGUE
from fundperf_pipeline.intake.by_hand import upload_path
from fundperf_pipeline.registry import PACKAGE
from fundperf_pipeline.standards.reasons import REASONS
from tests.desk.client import Person, found_in, open_desk, shared_by_all_threads, text_of, ways_of
from tests.desk.funds import CLOSING, EX_DATE, FEBRUARY, HOSTILE, RIGHT_CLOSING, finding_of, prices


@pytest.fixture(scope="module")
def person(troubled):
    with shared_by_all_threads(troubled, write=False), open_desk(troubled) as desk:
        yield Person(desk)


def test_the_month_counts_the_classes_and_is_searched_without_regard_to_accents(person):
    page = person.get("/")
    assert text_of(page, "//*[contains(@class, 'states')]") == "Held7 Outdated0 Waiting0 Ready2 Released0"
    assert text_of(page, "//h2").startswith("Needs a decision")
    assert "fundperf " not in text_of(page)
    assert all(f"Does the row of {name}" in text_of(page, f"//li[p/b='{name}']") for name in ("KEPT", "DROPPED"))
    found = person.get("/", params={"q": "ZURICH"})
    assert found_in(found, "//a[starts-with(@href, '/class')]/text()") == ["SOUND"]
    assert "Nothing needs a decision." in text_of(found)
    assert "No class matches." in text_of(person.get("/", params={"company": "Zürich Fonds", "state": "held"}))


def test_a_decision_shows_the_sister_the_benchmark_the_line_and_the_figures(person, troubled):
    page = person.get(f"/decisions/{finding_of(troubled, 'DIST')}")
    assert found_in(page, "//*[@class='legend']/span/text()") == [
        "Paying Equities",
        "Growing Equities (sister)",
        "World (benchmark)",
    ]
    fallen = round(prices()[datetime.date.fromisoformat(EX_DATE)] * 0.98, 2)
    [day, line] = found_in(page, "//tr[@aria-current]")
    assert EX_DATE in day.text_content()
    cells = [cell.text_content() for cell in line]
    assert cells[1:3] == ["DIST", EX_DATE] and float(cells[3]) == pytest.approx(fallen, abs=0.011)
    [file] = (troubled.root / "inbox" / "nav").iterdir()
    assert file.read_text().splitlines()[int(cells[0]) - 1] == ",".join(cells[1:])
    assert found_in(page, "//a[@class='figure suspect']")


@pytest.mark.parametrize(
    ("share_class", "expected"),
    [
        ("SLIP", ["Correct the value", "Add a missing distribution or split", "Accept it as it is"]),
        ("KEPT", ["The row still counts", "Withdraw the row"]),
    ],
)
def test_a_decision_offers_what_can_resolve_it(person, troubled, share_class, expected):
    page = person.get(f"/decisions/{finding_of(troubled, share_class)}")
    assert ways_of(page) == [*expected, "Mend it elsewhere"]
    assert found_in(page, "//a[@class='figure withheld']") and not found_in(page, "//form[@id='accept']")


def test_a_class_s_figure_leads_to_its_derivation_and_that_to_its_line(person):
    page = person.get("/class", params={"id": "SOUND"})
    [figure] = found_in(page, "//a[contains(@href, 'metric=return&period=1M')]")
    assert figure.text_content() == f"{FEBRUARY:.2f}%".replace("-", "−")
    source = found_in(person.get(figure.get("href")), f"//tr[td='{CLOSING}']//a/@href")[0]
    assert text_of(person.get(source), "//tr[@aria-current]").endswith(f"SOUND{CLOSING}{RIGHT_CLOSING}")


def test_users_text_stays_text(person, troubled):
    decision = person.get(f"/decisions/{finding_of(troubled, HOSTILE)}")
    own = person.get(found_in(decision, "//h1/a/@href")[0])
    entry = person.get("/entries/share_classes", params={"share_class": HOSTILE})
    assert text_of(own, "//h1") == HOSTILE == found_in(entry, "//input[@name='row.name']/@value")[0]
    for page in (decision, own, entry, person.get("/", params={"q": HOSTILE}), person.get("/findings")):
        assert page.status_code == 200
        assert [script.get("src") for script in found_in(page, "//script")] == ["/assets/desk.js"]


@pytest.mark.parametrize(
    "path",
    [
        *("/assets/..%2Fapp.py", "/assets/accounts.json", "/warehouse.duckdb", "/fundperf.toml", "/deliveries/99/file"),
        *("/releases/2027-02-28/draft/manifest.json", "/releases/..%2F..%2Finbox/r1/x", "/entries/history", "/jobs/1"),
        *("/?month=2027-02-27", "/?month=9999-12-31", "/class?id=NONE", "/derivation", "/months/2027-02-28/items/1"),
    ],
)
def test_nothing_is_served_that_the_desk_does_not_show(person, path):
    assert person.get(path).status_code == 404


@pytest.mark.parametrize(
    ("typed", "number"),
    [
        ("101.25", 101.25),
        ("101,25", 101.25),
        ("101.250", 101.25),
        ("1'204.10", 1204.1),
        ("1,204.10", 1204.1),
        ("1.204,10", 1204.1),
        (" 1 204 ", 1204),
    ],
)
def test_a_number_is_read_as_people_type_it(typed, number):
    assert typed_row(FEEDS["nav"], {"row.nav": typed})["nav"] == number


@pytest.mark.parametrize("typed", ["1,204", "1O1", "5 %", "nan", "1e999", "-"])
def test_an_unclear_number_is_refused(typed):
    with pytest.raises(UsageError, match="Write"):
        typed_row(FEEDS["nav"], {"row.nav": typed})


def test_no_message_sends_a_person_to_a_terminal_or_to_a_column_that_a_button_stands_for():
    rules = tomllib.loads((PACKAGE / "publish" / "gate" / "rules.toml").read_text(encoding="utf-8"))
    messages = [
        *(each.wording for each in CATALOGUE.values() if each.sentence),
        *(each.sentence for each in REASONS.values()),
        *(each["remedy"] for each in rules.values()),
    ]
    assert [
        text for text in map(at_the_desk, messages) if re.search(r"fundperf [a-z]|(deleted|confirmed) = true", text)
    ] == []


def test_a_delivery_s_lines_are_leafed_through(person):
    pages = [person.get("/deliveries/2")]
    for label in ("Later lines", "Later lines", "Earlier lines"):
        pages.append(person.get(found_in(pages[-1], f"//a[.='{label}']/@href")[0]))
    lines = [list(map(int, found_in(page, "//table/tr/th/text()"))) for page in pages]
    assert lines[0] + lines[1] + lines[2] == list(range(2, 65)) and lines[3] == lines[1]


def test_an_upload_s_name_cannot_lead_out_of_its_feed_s_folder():
    assert {upload_path(FEEDS["nav"], name) for name in ("../../a.csv", "C:\\Data\\a.csv")} == {"nav/a.csv"}
    for name in ("..", ".hidden.csv", "a.csv.part", "a\n.csv", "a" * 300, ""):
        with pytest.raises(UsageError):
            upload_path(FEEDS["nav"], name)
