"""Worked cases, and real funds against what their managers published and what R's PerformanceAnalytics gives."""

import csv
import datetime
import shutil

import pytest
from pytest import approx

from tests.company import KEY, Company


@pytest.mark.parametrize("data_set", ["cases", "real"])
def test_figures_agree_with_those_of_others(reference_data, tmp_path, data_set):
    shutil.copytree(reference_data / data_set / "inbox", tmp_path / "inbox", copy_function=shutil.copyfile)
    company = Company(tmp_path).run()
    ours = company.by_key()
    with (reference_data / data_set / "expected.csv").open(encoding="utf-8") as stream:
        for row in csv.DictReader(stream):
            row["as_of"] = datetime.date.fromisoformat(row["as_of"])
            value = ours.get(tuple(row[name] for name in KEY), [None])[0]
            assert value == (
                None if row["value"] == "none" else approx(float(row["value"]), abs=float(row["tolerance"]))
            )
    if data_set == "real":
        assert company.findings("error") == []
        assert len(company.findings("warning")) <= 20
