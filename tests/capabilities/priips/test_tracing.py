"""Every PRIIPs figure can be followed to its lines, and a spreadsheet comes to the same value."""

import datetime

import pytest

from fundperf_pipeline.standards.definitions import BUILT_IN
from fundperf_pipeline.tracing.audit.workbook import audit_workbook
from fundperf_pipeline.tracing.explain import FigureKey
from fundperf_pipeline.tracing.explain.absence import why_absent
from fundperf_pipeline.tracing.explain.request import requested_key
from tests.capabilities.priips.funds import DECEMBER, OLD
from tests.tracing.checks import check_all, recalculate, records
from tests.tracing.connection import held_open


@pytest.fixture(scope="module", autouse=True)
def warehouse(funds):
    with held_open(funds) as warehouse:
        yield warehouse


def test_every_figure_is_explained_down_to_its_lines(funds):
    found = {key: each for key, each in check_all(funds, DECEMBER, in_full=True).items() if key.standard == "priips"}
    assert {key.metric for key, each in found.items() if each.value is not None} == set(BUILT_IN["priips"].metrics)
    risk = found["OLD", DECEMBER, "priips", "fund", "EUR", "vev", "5Y"]
    assert [each.day for each in risk.inputs if each.feed == "nav"] == [d for d in OLD if str(d) >= "2019-12-31"]
    chained = found["YOUNG", DECEMBER, "priips", "fund", "EUR", "scenario_moderate", "5Y"]
    assert {each.field for each in chained.inputs} >= {"nav", "level", "rate", "weight", "management_fee_pct"}
    assert len(chained.table.rows) == 61
    hedged = found["HEDGED", DECEMBER, "priips", "fund", "EUR", "vev", "7D"]
    assert {each.field for each in hedged.inputs} >= {"nav", "level", "rate", "rate_pct", "hedged"}
    costs = found["MERGED", DECEMBER, "priips", "fund", "EUR", "cost_total", "5Y"]
    assert {each.field for each in costs.inputs} >= {"amount", "net_assets", "ongoing_costs_pct", "front_load_basis"}
    assert {each.series for each in costs.inputs} == {"MERGED"}


def test_a_figure_that_does_not_exist_has_a_reason(warehouse):
    def key(share_class, as_of=DECEMBER, period="5Y"):
        return FigureKey(share_class, as_of, "priips", "fund", "EUR", "scenario_stress", period)

    reasons = {
        key("UNSET"): "UNSET has no holding_period_years",
        key("OLD", datetime.date(2022, 11, 30)): "These figures begin with 2022-12.",
        key("OLD", period="3Y"): "only for the period 1Y and 5Y",
        key("OTHER"): "Add priips in share_classes.",
    }
    found = why_absent(warehouse, list(reasons))
    for each, words in reasons.items():
        assert words in found[each]


def test_the_indicator_is_found_without_its_period(warehouse):
    assert requested_key(warehouse, None, share_class="CASH", metric="sri").period == "3M"


def test_the_audit_workbook_recomputes_every_figure(warehouse, tmp_path):
    for name in ("OLD", "YOUNG", "WEEKLY", "CASH", "HEDGED", "MERGED"):
        (tmp_path / f"{name}.xlsx").write_bytes(audit_workbook(warehouse, name, DECEMBER))
    for name, book in recalculate(tmp_path, only_figures=True).items():
        checks = [row["Check"] for row in records(book["Figures"]) if row["Standard"] == "priips"]
        agreeing = {"YOUNG": 23, "WEEKLY": 31, "CASH": 25, "HEDGED": 17}.get(name, 30)
        assert [check for check in checks if check != "no figure"] == ["agrees"] * agreeing, name
        assert "DIFFERS" not in [row["Check"] for row in records(book["Figures"])], name
