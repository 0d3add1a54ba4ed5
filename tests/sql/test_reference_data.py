"""Worked cases, and real funds against what their managers published and what R's PerformanceAnalytics gives."""

import csv
import datetime
import shutil

import pytest
from pytest import approx

from fundperf_pipeline import clock
from fundperf_pipeline.findings.reader import acknowledge, open_findings
from tests.company import KEY, Company
from tests.intake.steps import opened
from tests.publish.verdicts import verdict


def computed(data_set, folder):
    shutil.copytree(data_set / "inbox", folder / "inbox", copy_function=shutil.copyfile)
    return Company(folder).run()


@pytest.fixture(scope="module")
def cases(reference_data, tmp_path_factory):
    return computed(reference_data / "cases", tmp_path_factory.mktemp("cases"))


@pytest.fixture(scope="module")
def real(reference_data, tmp_path_factory):
    return computed(reference_data / "real", tmp_path_factory.mktemp("real"))


@pytest.mark.parametrize("data_set", ["cases", "real"])
def test_figures_agree_with_those_of_others(reference_data, request, data_set):
    ours = request.getfixturevalue(data_set).by_key()
    with (reference_data / data_set / "expected.csv").open(encoding="utf-8") as stream:
        for row in csv.DictReader(stream):
            row["as_of"] = datetime.date.fromisoformat(row["as_of"])
            value = ours.get(tuple(row[name] for name in KEY), [None])[0]
            assert value == (
                None if row["value"] == "none" else approx(float(row["value"]), abs=float(row["tolerance"]))
            )


def test_the_real_funds_have_no_error_and_few_warnings(real):
    assert real.findings("error") == []
    assert len(real.findings("warning")) <= 20


def test_the_real_funds_need_three_acknowledgements_at_their_last_year_end(real, tmp_path):
    """The franc's unpegging in 2015, two funds that stopped paying that year, and March 2020."""
    rows = real.query("select share_class, last_date from prepared.track_ranges where basis = 'nav'")
    year_ends = {row["share_class"]: datetime.date(row["last_date"].year - 1, 12, 31) for row in rows}
    assert len(year_ends) == 11
    with opened(company := real.copy(tmp_path)) as warehouse:
        findings = [each for each in open_findings(warehouse) if each.holds_release and each.way_out]
        assert sorted(each.date.year for each in findings) == [2015, 2015, 2020]
        for each in findings:
            acknowledge(warehouse, each.finding, "It is right", clock.today())
        passed = {(name, day) for day in set(year_ends.values()) for name, _ in verdict(company, day).passed}
    assert set(year_ends.items()) <= passed
