"""Master data with a valid_from holds from that day on, and restates nothing before it."""

import datetime
import tempfile
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from tests.company import assert_same_figures
from tests.publish.releases import AS_OF
from tests.sql.dated_classes import CLASSES, MAY, PRICES, change


def of_dated_classes(figures):
    return {key: row for key, row in figures.items() if key[0] in CLASSES}


@pytest.mark.slow
@settings(max_examples=3)
@given(
    day=st.dates(datetime.date(2023, 2, 1), datetime.date(2024, 6, 30)),
    load=st.sampled_from([0, 1.5, 5]),
    category=st.sampled_from([None, "equity", "other"]),
)
def test_a_dated_change_alters_nothing_before_its_day(built, built_figures, day, load, category):
    def split(figures):
        return [{key: row for key, row in figures.items() if (key[1] >= day) == late} for late in (False, True)]

    with tempfile.TemporaryDirectory() as folder:
        company = built.copy(Path(folder))
        change(company, day, front_load_pct=load, category=category)
        company.run()
        (before, after), (former_before, former_after) = split(company.by_key()), split(built_figures)
        assert before == former_before
        assert after != former_after
        *_, ledger = company.query("select min(from_month) as month from history.cleared group by cause order by cause")
        assert ledger["month"] == day.replace(day=1)


def test_each_figure_has_the_load_of_its_day(changed):
    for day, load in ((MAY, 1.03), (AS_OF, 1.05)):
        *paid_at, end = [price for priced, price in PRICES.items() if priced <= day][-13:]
        assert changed.value(day, "bvi", "return_after_load", "1Y") == approx(100 * (end / paid_at[0] / load - 1))
        plan = sum(100 / (price * load) for price in paid_at) * end
        assert changed.value(day, "bvi", "savings_plan_value", "1Y") == approx(plan)
    assert changed.findings("error") == []
    assert len(changed.query("from classes where share_class = 'A'")) == 1


def test_a_class_counts_in_the_category_of_the_day(changed):
    def funds(day, name):
        return changed.value(day, "sfama", "count", "1Y", name, "category")

    assert [funds(MAY, "M1"), funds(MAY, "E1"), funds(AS_OF, "M1"), funds(AS_OF, "E1")] == [6, 5, 5, 6]


def test_raising_a_load_sends_no_correction_notice(releases):
    may_again, june = releases
    assert not may_again.outcome.is_new
    assert not list(june.folder.rglob("*notice*"))
    assert all(words in june.text("A") for words in ("New Name", "front load of 5%", "applies swing pricing"))
    assert {row["name"] for row in june.rows("tables/bvi.csv", share_class="A")} == {"New Name"}


def test_explain_and_the_workbook_cite_the_line_that_gave_the_load(explained, workbooks):
    [load] = [
        each for each in explained["A", AS_OF, "bvi", "fund", "CHF", "return_after_load", "1Y"].inputs
        if each.feed == "share_classes"
    ]  # fmt: skip
    assert (load.value, str(load.day)) == (5, "2024-06-01")
    assert {row["Check"] for row in workbooks["A", AS_OF] if row["Standard"] == "bvi"} == {"agrees"}


def test_withdrawing_the_dated_rows_gives_the_former_figures(built_figures, corrected_figures):
    assert_same_figures(of_dated_classes(corrected_figures), of_dated_classes(built_figures))
