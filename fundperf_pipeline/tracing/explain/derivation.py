"""Explaining stored figures: running the calculation again for their classes, and reading its steps off."""

import datetime
import json
import math
from collections.abc import Collection, Iterator, Sequence
from contextlib import nullcontext

from fundperf_pipeline.calculation.batch import Scope, open_batch
from fundperf_pipeline.calculation.ledger import stale_classes
from fundperf_pipeline.standards.catalogue import METRICS, metrics_of
from fundperf_pipeline.standards.reasons import REASONS
from fundperf_pipeline.tracing.explain.calculation import Calculation, hook_of
from fundperf_pipeline.tracing.explain.explanation import Cause, Explanation, FigureKey, Input
from fundperf_pipeline.tracing.explain.indices import explain_indicative
from fundperf_pipeline.tracing.explain.returns import explain_return
from fundperf_pipeline.tracing.explain.risk import DRAWDOWNS, RISK_METRICS, explain_risk
from fundperf_pipeline.tracing.explain.working import NotComputed, Working
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)

# Most figures need none of the relations that NumPy computes, and are spared its import.
_KERNELS = {
    "savings_plan_rates": metrics_of("savings_plan"),
    "fund_drawdowns": DRAWDOWNS,
    "benchmark_drawdowns": DRAWDOWNS,
}


def stored_figures(warehouse: Warehouse, share_classes: Sequence[str], as_of: datetime.date) -> list[Row]:
    warehouse.cache_views("figures")
    return warehouse.rows(SQL.stored_figures, **among(share_classes), as_of=as_of)


def among(share_classes: Collection[str]) -> Row:
    """Give the parameters of a statement on some classes. The range lets DuckDB skip the blocks of the others."""
    return {"classes": json.dumps(list(share_classes)), "first": min(share_classes), "last": max(share_classes)}


def key_of(figure: Row) -> FigureKey:
    return FigureKey._make(map(figure.__getitem__, FigureKey._fields))


def calculations(
    warehouse: Warehouse, figures: Sequence[Row], *, in_full: bool
) -> Iterator[tuple[Calculation, list[Row], bool]]:
    """Open the calculations that gave these figures, each with its figures and whether those are stale.

    The inputs of a stale figure have changed since, so it is computed as of the revision that wrote it.
    """
    stale, by_revision = stale_classes(warehouse), dict[int | None, list[Row]]()
    for figure in figures:
        is_stale = figure["as_of"] >= stale.get(figure["share_class"], datetime.date.max)
        by_revision.setdefault(figure["revision"] if is_stale else None, []).append(figure)
    for revision, rows in by_revision.items():
        months: dict[str, set[datetime.date]] = {}
        for row in rows:
            months.setdefault(row["share_class"], set()).add(row["as_of"])
        scope = [Scope(name, min(days).replace(day=1), max(days).replace(day=1)) for name, days in months.items()]
        with (
            nullcontext() if revision is None else warehouse.known_at(revision),
            open_batch(warehouse, scope) as batch,
        ):
            metrics = {row["metric"] for row in rows}
            for relation, needed_by in _KERNELS.items():
                if metrics.isdisjoint(needed_by):
                    batch.leave_empty(relation)
            calculation = Calculation(batch, in_full=in_full, days={row["as_of"] for row in rows})
            yield calculation, rows, revision is not None
            # What it remembers refers back to it, and would keep its rows in memory until the next collection.
            calculation.remembered.clear()


def explain_stored(warehouse: Warehouse, figures: Sequence[Row], *, in_full: bool) -> list[Explanation]:
    explanations = []
    for calculation, rows, stale in calculations(warehouse, figures, in_full=in_full):
        causes = _causes(calculation, rows)
        explanations += [_explain(calculation, row, causes.get(key_of(row), []), stale) for row in rows]
    return explanations


def _explain(calculation: Calculation, figure: Row, causes: list[Cause], stale: bool) -> Explanation:
    key, value, working = key_of(figure), figure["value"], Working()
    standard = calculation.standards[key.standard]
    agrees, code = value is None, figure["reason_code"]
    # A drawdown that lasts is worth showing, though it gives no recovery period.
    if value is not None or code == "not_recovered":
        try:
            working = _work_out(calculation, key)
        except NotComputed:
            agrees = False
        else:
            agrees = agrees or math.isclose(working.steps[-1].value, value, rel_tol=1e-9, abs_tol=1e-9)
    inputs = calculation.with_currencies(working.inputs)
    return Explanation(
        key,
        standard.title,
        standard.rule(key.metric, key.subject),
        figure["unit"],
        value,
        figure["start_date"],
        figure["end_date"],
        figure["converted_from"],
        figure["note"],
        figure["reason"],
        code,
        tuple(causes),
        tuple(working.steps),
        tuple(sorted(dict.fromkeys(inputs), key=in_order) if calculation.in_full else inputs),
        working.table,
        figure["revision"],
        stale,
        agrees,
    )


def _work_out(calculation: Calculation, key: FigureKey) -> Working:
    if explain := hook_of(key, "explain", "explain"):
        working: Working = explain(calculation, key)
        return working
    if key.subject == "indicative":
        return explain_indicative(calculation, key)
    if (model := METRICS[key.metric].model) and key.metric not in RISK_METRICS:
        # A capability that does not explain its figure is still asked to compute it again.
        (working := Working()).number(key.metric, key.metric, calculation.result(model, key)["value"])
        return working
    return (explain_risk if key.metric in RISK_METRICS else explain_return)(calculation, key)


def in_order(each: Input) -> tuple[bool, str, datetime.date, int]:
    return each.feed != "nav", each.feed, each.day or datetime.date.min, each.line


def _causes(calculation: Calculation, figures: Sequence[Row]) -> dict[FigureKey, list[Cause]]:
    causes: dict[FigureKey, list[Cause]] = {}
    if withheld := [row for row in figures if (reason := REASONS.get(row["reason_code"])) and not reason.by_nature]:
        days, classes = [row["as_of"] for row in withheld], among({row["share_class"] for row in withheld})
        for row in calculation.batch.warehouse.rows(SQL.causes, **classes, first_day=min(days), last_day=max(days)):
            cause = Cause(calculation.files.get(row["delivery_id"], ""), row["line"], row["message"])
            causes.setdefault(key_of(row), []).append(cause)
    return causes
