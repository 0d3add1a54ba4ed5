"""`explain --from --to`."""

import json

import pytest
from pytest import approx

import fundperf
from fundperf_pipeline.reports.returns import Question
from fundperf_pipeline.tracing.explain.any_period import explain_period
from tests.traced_funds import day
from tests.tracing.checks import check


@pytest.mark.parametrize(("name", "currency", "metric"), [("EVENTS", "GBP", "return_pa"), ("MERGED", None, "return")])
def test_the_steps_and_lines_lead_to_the_excess_that_returns_gives(funds, warehouse, name, currency, metric):
    question = Question(day("2022-01-16"), day("2024-10-20"), currency=currency)
    explanation = explain_period(warehouse, name, question, "excess", metric)
    check(explanation, funds.root)
    frame = fundperf.Workspace(funds.root).returns(name, question.from_day, question.to_day, currency=currency)
    assert explanation.value == approx(frame[metric][2])
    assert {"nav", "corporate_actions", "index_levels"} <= {each.feed for each in explanation.inputs}


def test_a_withheld_period_names_the_line_to_blame(traced):
    done = traced.cli("explain", "DOUBTED", "--from", "2024-05-01", "--to", "2024-05-20", "--format", "json")
    found = json.loads(done.stdout)
    assert (found["value"], found["reason_code"]) == (None, "missing_split")
    [cause] = found["causes"]
    assert "DOUBTED,2024-05-15" in (traced.root / cause["file"]).read_text().splitlines()[cause["line"] - 1]
