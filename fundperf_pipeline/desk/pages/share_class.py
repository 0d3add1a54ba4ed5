"""A class's page, and the derivation of one of its figures."""

from starlette.exceptions import HTTPException
from starlette.responses import Response

from fundperf_pipeline.calculation.ledger import stale_warning
from fundperf_pipeline.desk.cases import recall_cases
from fundperf_pipeline.desk.chart import Chart, Line, draw
from fundperf_pipeline.desk.figure_tables import figure_tables
from fundperf_pipeline.desk.visit import Visit
from fundperf_pipeline.publish.release.profiles import growth_of
from fundperf_pipeline.reports.figures import (
    figure_days,
    figure_parameters,
    restatement_summary,
    select_deliveries,
    select_figures,
)
from fundperf_pipeline.standards.reasons import BY_NATURE
from fundperf_pipeline.tracing.explain import TERMS, explain
from fundperf_pipeline.tracing.explain.request import profile_of, requested_key
from fundperf_pipeline.warehouse.connection import Row
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)


def show(visit: Visit) -> Response:
    name = visit.asked("id")
    with visit.reading() as warehouse:
        if not (profile := profile_of(warehouse, name))["share_class"]:
            raise HTTPException(404, f"{name} is not in share_classes.")
        as_of = visit.asked_day("month") or figure_days(warehouse, [name])["last_month_end"]
        parameters = figure_parameters(warehouse, as_of, None, share_class=name)
        figures = [row for row in select_figures(warehouse, parameters).rows() if row["reason_code"] not in BY_NATURE]
        standards = [each for each in profile["standards"] if any(row["standard"] == each for row in figures)]
        standard = visit.asked("standard") if visit.asked("standard") in standards else next(iter(standards), None)
        shown = [row for row in figures if row["standard"] == standard]
        numbers = set(warehouse.column(SQL.deliveries, share_class=name))
        deliveries = [row for row in select_deliveries(warehouse).rows() if row["delivery"] in numbers]
        return visit.page(
            "share_class",
            profile=profile,
            as_of=as_of or (figures[0]["as_of"] if figures else None),
            standards=standards,
            standard=standard,
            chart=_growth(growth_of(warehouse, name, profile["basis"], as_of)) if as_of else None,
            tables=figure_tables(shown),
            notes=list(
                dict.fromkeys((r["status"], r["caution"] or r["reason"]) for r in shown if r["status"] != "final")
            ),
            is_stale=bool(stale_warning(warehouse, [name])),
            findings=[
                each for each in recall_cases(visit).each.values() if each.share_class == name and not each.acknowledged
            ],
            deliveries=visit.paged(deliveries[::-1], size=10),
            restatements=visit.paged(restatement_summary(warehouse, 0, [name])[::-1], "restatements", 10),
        )


def show_derivation(visit: Visit) -> Response:
    asked = {name: visit.asked(name) or None for name in ("standard", "subject", "currency", "metric", "period")}
    with visit.reading() as warehouse:
        key = requested_key(warehouse, visit.asked_day("as_of"), share_class=visit.asked("share_class"), **asked)
        filters = {name: value for name, value in key._asdict().items() if name != "as_of"}
        rows = select_figures(warehouse, figure_parameters(warehouse, key.as_of, None, **filters)).rows()
        name = profile_of(warehouse, key.share_class)["name"] or key.share_class
        return visit.page(
            "derivation", explained=explain(warehouse, key), caution=rows and rows[0]["caution"], name=name, terms=TERMS
        )


def _growth(growth: Row | None) -> Chart | None:
    if not growth or len(growth["days"]) < 2:
        return None
    lines = []
    for name, kind in (("fund", "own"), ("benchmark", "benchmark")):
        if values := [(day, level) for day, level in zip(growth["days"], growth[name] or (), strict=False) if level]:
            lines.append(Line(name.capitalize(), kind, values))
    return draw(lines)
