"""The demo, through the real command."""

import datetime
import json

import pikepdf
import pytest
from pytest import approx

from fundperf_pipeline.demo.folder import closed_month_of, write_demo
from fundperf_pipeline.errors import UsageError
from fundperf_pipeline.standards.catalogue import SUBJECTS
from fundperf_pipeline.standards.definitions import BUILT_IN
from tests.clock import TODAY
from tests.tracing.checks import check_all
from tests.tracing.connection import held_open


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_every_metric_of_every_standard_and_every_subject_has_a_value(demo):
    found = demo.query("select distinct metric, standard, subject from bare_figures where value is not null")
    prescribed = {(metric, name) for name, standard in BUILT_IN.items() for metric in standard.metrics}
    assert {(row["metric"], row["standard"]) for row in found} == prescribed
    assert {row["subject"] for row in found} == set(SUBJECTS)


@pytest.mark.parametrize(
    ("as_of", "metric", "period", "fund", "benchmark"),
    [
        ("2004-12-31", "return", "2004", 7.2759, 7.1),
        ("2005-12-31", "return", "2005", -2.4875, -2.9),
        ("2006-12-31", "return", "2006", 18.4397, 18.9),
        ("2007-06-30", "return", "YTD", 2.5316, 2.6),
        ("2006-12-31", "return_pa", "3CY", 7.4038, 7.3),
    ],
)
def test_the_sfama_annex(demo, as_of, metric, period, fund, benchmark):
    assert demo.value(as_of, "sfama", metric, period, "SFAMA-XYZ") == approx(fund, abs=3e-4)
    assert demo.value(as_of, "sfama", metric, period, "SFAMA-XYZ", "benchmark") == approx(benchmark, abs=0.05)


def test_every_figure_is_explained(demo):
    with held_open(demo):
        found = check_all(demo, datetime.date(TODAY.year - 1, 12, 31), in_full=True)
    assert {each.metric for each in found} == {metric for standard in BUILT_IN.values() for metric in standard.metrics}
    assert {each.subject for each in found} == set(SUBJECTS)


def test_the_bvi_example(demo):
    assert demo.value("2009-12-31", "bvi", "return", "1Y", "BVI-EXAMPLE") == approx(15.14, abs=0.005)


def test_it_ends_with_a_release_that_holds_nothing_back(demo):
    release = demo.root / "published" / str(closed_month_of(demo.root)) / "r1"
    manifest = json.loads((release / "manifest.json").read_text(encoding="utf-8"))
    assert manifest["held_back"] == []
    assert len(manifest["released"]) >= 12
    assert demo.findings() == []
    assert [path.stem for name in ("ept", "gaps") for path in release.glob(f"tables/*_{name}.csv")] == ["priips_ept"]
    sheets = [release / "factsheets" / f"{name}.{tag}.pdf" for name in manifest["released"] for tag in ("en", "de-CH")]
    assert all(pikepdf.open(sheet).pages for sheet in sheets)


def test_it_has_a_cash_plus_group_a_hedged_class_and_a_relaunched_one(demo):
    as_of = closed_month_of(demo.root)
    assert demo.figure(as_of, "oak", "beta", "5Y", "CASH-PLUS")["reason_code"] == "cash_benchmark"
    fund, benchmark = (demo.value(as_of, "sfama", "return_pa", "3Y", "US-HEDGED", of) for of in ("fund", "benchmark"))
    assert fund == approx(benchmark, abs=1)
    since = demo.figure(as_of, "sfama", "return", "SI", "EURO-RELAUNCHED")["start_date"]
    assert [{"date": since}] == demo.query("select date from fund_events where type = 'relaunch'")


def test_the_files_depend_on_the_day_alone_and_a_second_call_writes_nothing_over(demo, tmp_path):
    assert write_demo(tmp_path, TODAY) == closed_month_of(demo.root)
    assert contents(tmp_path / "inbox") == contents(demo.root / "inbox")
    (tmp_path / "inbox" / "nav" / "swiss-eq-a.csv").write_text("mine")
    before = contents(tmp_path)
    assert write_demo(tmp_path, TODAY + datetime.timedelta(40)) == closed_month_of(demo.root)
    assert contents(tmp_path) == before


def test_another_folder_is_left_alone(tmp_path):
    (tmp_path / "README.md").write_text("mine")
    with pytest.raises(UsageError, match="is not a demo"):
        write_demo(tmp_path, datetime.date(2024, 3, 1))
    assert list(contents(tmp_path).values()) == [b"mine"]
