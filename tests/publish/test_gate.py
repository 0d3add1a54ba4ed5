"""Which classes are held back, under which standard, and by which rule."""

import datetime

import pytest

from fundperf_pipeline.publish.gate.rules import lapsed
from fundperf_pipeline.standards.definitions import BUILT_IN


@pytest.mark.parametrize(
    ("share_class", "held", "released"),
    [
        ("BARE", {("sfama", "SFAMA margin no. 44")}, {"oekb", "bvi", "oak"}),
        ("NO-DECEMBER", {("sfama", "SFAMA margin nos. 26-33")}, set()),
        ("PART-HISTORY", {("sfama", "SFAMA margin no. 27"), ("sfama", "SFAMA margin nos. 28-30")}, set()),
        ("NO-JUNE", {("sfama", "Figures need the month's closing price")}, set()),
        ("OLD-GAP", {("oekb", "OeKB 1.1")}, {"sfama"}),
        ("CHANGED", {("oak", "OAK 6")}, {"sfama"}),
        ("PRIVATE", {("sfama", "SFAMA margin no. 43, OAK 6")}, set()),
        ("OTHER-INDEX", {("sfama", "SFAMA margin no. 37")}, set()),
        ("NO-LEVELS", {("sfama", "SFAMA margin no. 38")}, {"bvi"}),
        ("PEER-UNSOURCED", {("sfama", "SFAMA margin no. 49")}, set()),
        ("PROMISE", {("sfama", "SFAMA margin no. 54"), ("bvi", "SFAMA margin no. 54")}, set()),
        ("FEE-UNSAID", {("oak", "OAK 2")}, set()),
    ],
)
def test_a_breach_holds_a_class_back_under_that_standard_alone(ruled, share_class, held, released):
    assert ruled.held(share_class) == held
    assert ruled.standards(share_class) == released
    assert (ruled.folder / "factsheets" / f"{share_class}.en.pdf").exists() == bool(released)
    assert all(row["remedy"] for row in ruled.rows("held_back.csv", share_class=share_class))


@pytest.mark.parametrize("share_class", ["YOUNG", "FLAT", "FALLING", "DENIAL", "EARLY", "BLEND", "NEW", "FEE"])
def test_what_is_absent_by_nature_or_optional_is_no_breach(ruled, share_class):
    assert not ruled.held(share_class)
    assert ruled.standards(share_class)


def test_classes_that_are_not_due_are_left_out_and_not_held_back(ruled):
    assert {left.share_class: left.why for left in ruled.outcome.left_out} == {
        "ABSORBED": "absorbed on 2022-06-30",
        "ENDED": "terminated on 2023-05-31",
        "FUTURE": "not yet launched",
        "QUARTERLY": "priced quarterly, and not in this month",
    }
    assert not any(ruled.held(left.share_class) for left in ruled.outcome.left_out)


def test_a_quarterly_class_is_released_in_its_month(assorted):
    assert "QUARTERLY" in assorted.manifest["released"]
    assert not assorted.outcome.held_back


@pytest.mark.parametrize(
    ("warning", "classes"),
    [
        ("OAK 4 asks for the ex-ante tracking error", "GAPS."),
        ("OAK 4 asks for the modified duration", "GAPS."),
        ("OAK 4 asks for the Sharpe ratio", "BARE, FALLING, FEE, FLAT, GAPS."),
        ("The PDFs' fonts lack characters", "GAPS."),
    ],
)
def test_what_a_release_lacks_is_a_warning(ruled, warning, classes):
    assert [text.rpartition(": ")[2] for text in ruled.outcome.warnings if text.startswith(warning)] == [classes]


def test_the_standards_tables_hold_only_what_is_released(ruled):
    for standard in ("sfama", "oekb", "bvi", "oak"):
        released = {name for name, standards in ruled.manifest["released"].items() if standard in standards}
        assert {row["share_class"] for row in ruled.rows(f"tables/{standard}.csv")} == released


def test_a_simulated_series_is_not_released_as_an_index(ruled):
    assert {row["share_class"] for row in ruled.rows(subject="index")} == {"OLD", "NEWER"}


@pytest.mark.parametrize(
    ("as_of", "on", "rule"),
    [
        ("2024-06-30", "2024-08-29", None),
        ("2024-06-30", "2024-08-30", ("late", 61)),
        ("2023-12-31", "2024-12-31", None),
        ("2023-12-31", "2025-01-01", ("former_year", 2024)),
    ],
)
def test_the_current_year_lasts_60_days_and_a_calendar_year_until_the_next_is_over(as_of, on, rule):
    assert lapsed(BUILT_IN["sfama"], *map(datetime.date.fromisoformat, (as_of, on))) == rule
