"""Worked cases, and real funds against what their managers published and what R's PerformanceAnalytics gives."""

import csv
import datetime
import shutil

from pytest import approx

from fundperf_pipeline import clock
from fundperf_pipeline.findings.reader import acknowledge, open_findings
from tests.company import KEY
from tests.intake.steps import opened
from tests.publish.verdicts import verdict


def compute(company, data_set):
    shutil.copytree(data_set / "inbox", company.root / "inbox", copy_function=shutil.copyfile, dirs_exist_ok=True)
    company.run()


def assert_figures_agree(company, data_set):
    with (data_set / "expected.csv").open(encoding="utf-8") as stream:
        expected = list(csv.DictReader(stream))
    query = f"select {', '.join(KEY)}, value from bare_figures where as_of::text in ?"
    rows = company.query(query, sorted({row["as_of"] for row in expected}))
    ours = {tuple(str(row[name]) for name in KEY): row["value"] for row in rows}
    assert len(ours) == len(rows)
    for row in expected:
        value = ours.get(tuple(row[name] for name in KEY))
        assert value == (None if row["value"] == "none" else approx(float(row["value"]), abs=float(row["tolerance"])))


def test_the_worked_cases_have_their_figures(reference_data, company):
    with opened(company):
        compute(company, reference_data / "cases")
        assert_figures_agree(company, reference_data / "cases")


def test_the_real_funds_agree_with_others_have_few_warnings_and_need_three_acknowledgements(reference_data, company):
    """Those are for the franc's unpegging in 2015, two funds that stopped paying that year, and March 2020."""
    with opened(company) as warehouse:
        compute(company, reference_data / "real")
        assert_figures_agree(company, reference_data / "real")
        assert company.findings("error") == []
        assert len(company.findings("warning")) <= 20

        rows = company.query("select share_class, last_date from prepared.track_ranges where basis = 'nav'")
        year_ends = {row["share_class"]: datetime.date(row["last_date"].year - 1, 12, 31) for row in rows}
        assert len(year_ends) == 11
        findings = [each for each in open_findings(warehouse) if each.holds_release and each.way_out]
        assert sorted(each.date.year for each in findings) == [2015, 2015, 2020]
        for each in findings:
            acknowledge(warehouse, each.finding, "It is right", clock.today())
        passed = {(name, day) for day in set(year_ends.values()) for name, _ in verdict(company, day).passed}
    assert set(year_ends.items()) <= passed
