"""Every stored figure is explained: the steps give its value, and the lines cited hold the numbers quoted."""

import json
import subprocess
import sys

import pytest

from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.cli.terminal.explanation_text import print_explanation
from fundperf_pipeline.standards.catalogue import SUBJECTS
from fundperf_pipeline.standards.definitions import BUILT_IN
from fundperf_pipeline.tracing.explain import FigureKey
from tests.traced_funds import DECEMBER, LAST
from tests.tracing.checks import check_all

BUILT_IN_METRICS = {metric for standard in BUILT_IN.values() if standard.is_default for metric in standard.metrics}


def key(share_class, standard, metric, period, subject="fund", currency="EUR", as_of=DECEMBER):
    return FigureKey(share_class, as_of, standard, subject, currency, metric, period)


@pytest.fixture(scope="module")
def december(funds):
    return check_all(funds, DECEMBER, in_full=True)


def cited(explanation, feed):
    return [(each.field, str(each.day), each.value) for each in explanation.inputs if each.feed == feed]


def test_every_metric_and_subject_is_explained(december):
    with_value = [each for each, explanation in december.items() if explanation.value is not None]
    assert {each.metric for each in with_value} == BUILT_IN_METRICS
    assert {each.subject for each in with_value} == set(SUBJECTS)


def test_figures_inside_a_month_are_explained(funds):
    assert check_all(funds, LAST, in_full=True)


def test_a_short_explanation_sums_up_the_months_and_keeps_the_ends_and_events(funds, december):
    volatility = key("EVENTS", "oekb", "volatility", "3Y")
    short = check_all(funds, DECEMBER, in_full=False)[volatility]
    [months] = [each for each in short.inputs if each.rows > 1]
    assert (months.rows, str(months.day), str(months.last_day)) == (35, "2022-01-31", "2024-11-29")
    assert set(cited(short, "corporate_actions")) == set(cited(december[volatility], "corporate_actions"))


def test_a_return_cites_its_ends_and_the_prices_that_reinvest(december):
    explanation = december[key("EVENTS", "sfama", "return", "2024")]
    assert [day for _, day, _ in cited(explanation, "nav")] == ["2023-12-29", "2024-03-13", "2024-09-04", "2024-12-31"]
    assert [day for _, day, _ in cited(explanation, "fx")] == ["2024-03-13"]
    assert ("reinvestment_nav", "2024-10-16", 61.25) in cited(explanation, "corporate_actions")


def test_what_links_a_history_is_cited(december):
    merged, recoined = (december[key(name, "bvi", "return", "3Y")] for name in ("MERGED", "RECOINED"))
    assert cited(merged, "fund_events") == [("exchange_ratio", "2023-03-15", 0.5)]
    assert {each.series for each in merged.inputs if each.feed == "nav"} == {"GONE", "MERGED"}
    assert cited(recoined, "fund_events") == [("rate", "2023-01-01", 0.1333)]
    assert not cited(december[key("MERGED", "bvi", "return", "1Y")], "fund_events")


def test_a_cross_rate_cites_both_legs_and_a_load_its_master_data(december):
    crossed = december[key("LISTED", "sfama", "return", "1Y", currency="USD")]
    assert sorted(each.series for each in crossed.inputs if each.feed == "fx") == 2 * ["EUR/CHF"] + 2 * ["EUR/USD"]
    loaded = december[key("EVENTS", "bvi", "return_after_load", "1Y")]
    assert cited(loaded, "share_classes") == [("front_load_pct", "None", 4)]


def test_a_withheld_figure_cites_the_line_of_its_finding(funds, december):
    [finding], [cause] = funds.findings("error"), december[key("DOUBTED", "oekb", "volatility", "3Y")].causes
    assert cause == (finding["file"], finding["line"], finding["message"])


def test_a_stored_figure_that_the_calculation_does_not_give_is_reported(traced, tmp_path):
    company = traced.copy(tmp_path)
    with open_warehouse(company.workspace, write=True) as warehouse:
        warehouse.db.execute("update history.returns set cumulative = cumulative + 0.001")
    done = company.cli("explain", "PLAIN", "--period", "2024")
    assert (done.returncode, "does not give the stored figure" in done.stderr) == (3, True)


def test_the_text_has_the_value_the_rule_the_numbers_and_the_lines(december, capsys):
    print_explanation(ours := december[key("EVENTS", "sfama", "return", "2024")])
    text = capsys.readouterr().out
    assert f"{ours.value:.2f} %" in text and "SFAMA margin nos. 9-22" in text and "(61.25 + 1.5) / 61.25" in text
    assert all(each.place() in text for each in ours.inputs)


def test_the_command_prints_json(traced, december):
    ours = december[key("EVENTS", "sfama", "return", "2024")]
    printed = json.loads(traced.cli("explain", "EVENTS", "--period", "2024", "--format", "json").stdout)
    assert printed["reason_code"] is None
    assert printed["value"] == printed["steps"][-1]["value"] == ours.value
    assert [(each["file"], each["line"]) for each in printed["inputs"]] == [(i.file, i.line) for i in ours.inputs]


def test_the_command_imports_no_heavy_library(traced):
    command = ["-X", "importtime", "-m", "fundperf_pipeline", "explain", "EVENTS", "-w", traced.root]
    done = subprocess.run([sys.executable, *command, "--metric=beta", "--period=1Y"], capture_output=True, check=True)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.decode().splitlines()}
    assert "duckdb" in imported
    assert not imported & {"pandas", "pyarrow", "numpy", "dagster", "fundperf_pipeline.settings"}
