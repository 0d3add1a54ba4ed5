"""Master data with a valid_from holds from that day on, and restates nothing before it."""

import datetime
import shutil
import tempfile
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.tracing.audit import audit_workbook
from tests.company import Company, assert_same_figures
from tests.publish.releases import AS_OF, NO_BENCHMARK, Release, send_classes, wavy
from tests.tracing.checks import check_all, recalculate, records

MAY = datetime.date(2024, 5, 31)
PRICES = wavy("2022-12")
COMMON = {"standards": "sfama bvi", "pricing": "monthly", "category_source": "Our own", **NO_BENCHMARK}
OWN = {"name": "Old Name", "category": "mixed", "front_load_pct": 3, "nav": PRICES}
PEERS = {
    f"{category[0].upper()}{n}": {"category": category, "nav": wavy("2022-12", phase=n + len(category))}
    for category in ("mixed", "equity")
    for n in range(1, 6)
}


def change(company, day, **terms):
    company.send("share_classes", [{"share_class": "A", "currency": "CHF", "valid_from": day, **terms}])
    return company


def copy_of(company, folder):
    copy = Company(shutil.copytree(company.root, Path(folder) / "copy"))
    copy.numbers = company.numbers
    return copy


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    company = Company(tmp_path_factory.mktemp("dated"))
    send_classes(company, {name: COMMON | master for name, master in {"A": OWN, **PEERS}.items()})
    return company.run()


@pytest.fixture(scope="module")
def changed(built, tmp_path_factory):
    company = copy_of(built, tmp_path_factory.mktemp("changed"))
    Release(company, MAY)
    change(company, "2024-06-01", front_load_pct=5, category="equity")
    change(company, "2024-06-15", name="New Name", swing_pricing=True)
    return change(company, "2099-01-01", front_load_pct=9).run()


@pytest.mark.slow
@settings(max_examples=3)
@given(
    day=st.dates(datetime.date(2023, 2, 1), datetime.date(2024, 6, 30)),
    load=st.sampled_from([0, 1.5, 5]),
    category=st.sampled_from([None, "equity", "other"]),
)
def test_a_dated_change_alters_nothing_before_its_day(built, day, load, category):
    def split(figures):
        return [{key: row for key, row in figures.items() if (key[1] >= day) == late} for late in (False, True)]

    with tempfile.TemporaryDirectory() as folder:
        company = change(copy_of(built, folder), day, front_load_pct=load, category=category).run()
        (before, after), (former_before, former_after) = split(company.by_key()), split(built.by_key())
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


@pytest.mark.slow
def test_raising_a_load_sends_no_correction_notice(changed):
    assert not Release(changed, MAY).outcome.is_new
    june = Release(changed)
    assert not list(june.folder.rglob("*notice*"))
    assert all(words in june.text("A") for words in ("New Name", "front load of 5%", "applies swing pricing"))
    assert {row["name"] for row in june.rows("tables/bvi.csv", share_class="A")} == {"New Name"}


def test_explain_and_the_workbook_cite_the_line_that_gave_the_load(changed, tmp_path):
    found = check_all(changed, AS_OF, in_full=True)
    [load] = [
        each for each in found["A", AS_OF, "bvi", "fund", "CHF", "return_after_load", "1Y"].inputs
        if each.feed == "share_classes"
    ]  # fmt: skip
    assert (load.value, str(load.day)) == (5, "2024-06-01")
    with open_warehouse(changed.workspace) as warehouse:
        (tmp_path / "A.xlsx").write_bytes(audit_workbook(warehouse, "A", AS_OF))
    rows = records(recalculate(tmp_path)["A"]["Figures"])
    assert {row["Check"] for row in rows if row["Standard"] == "bvi"} == {"agrees"}


def test_withdrawing_the_dated_rows_gives_the_former_figures(built, changed, tmp_path):
    company = change(copy_of(changed, tmp_path), "2024-06-01", deleted=True)
    assert_same_figures(company.run().by_key(), built.by_key())


def test_a_column_that_cannot_be_dated_is_ignored_with_a_finding(built, tmp_path):
    company = copy_of(built, tmp_path)
    change(company, "2024-01-01", currency="EUR", pricing="daily", basis="nav", standards="sfama bvi", hurdle="2 %")
    [finding] = company.run().findings("error")
    assert "The row of A from 2024-01-01 changes currency and pricing, which cannot be dated" in finding["message"]
    assert company.by_key() == built.by_key()


def test_a_row_without_a_date_corrects_and_the_earliest_row_holds_from_the_start(company):
    company.prices(PRICES)
    change(company, "2024-06-01", front_load_pct=5, standards="bvi").run()
    growth = 1 + company.value(MAY, "bvi", "return", "1Y") / 100
    assert company.value(MAY, "bvi", "return_after_load", "1Y") == approx(100 * (growth / 1.05 - 1))
    change(company, None, front_load_pct=2, standards="bvi").run()
    assert company.value(MAY, "bvi", "return_after_load", "1Y") == approx(100 * (growth / 1.02 - 1))
