"""Explaining stored figures: running the calculation again for their classes, and reading its steps off."""

import datetime
import json
import math
from collections.abc import Iterator, Sequence
from contextlib import nullcontext

from fundperf_pipeline.calculation.batch import Scope, open_batch
from fundperf_pipeline.tracing.explain.accounts import PROPERTY_FORMULAS, explain_irr, explain_property_ratio
from fundperf_pipeline.tracing.explain.calculation import Calculation, NotComputed
from fundperf_pipeline.tracing.explain.categories import explain_category
from fundperf_pipeline.tracing.explain.costs import COST_TYPES, explain_costs
from fundperf_pipeline.tracing.explain.explanation import Cause, Explanation, FigureKey, Input
from fundperf_pipeline.tracing.explain.indices import explain_indicative
from fundperf_pipeline.tracing.explain.portfolios import DURATIONS, explain_duration, explain_ex_ante
from fundperf_pipeline.tracing.explain.returns import RETURN_METRICS, explain_return
from fundperf_pipeline.tracing.explain.risk import RISK_METRICS, explain_risk
from fundperf_pipeline.tracing.explain.working import Working
from fundperf_pipeline.warehouse.connection import Row, Warehouse

_BY_METRIC = {
    **dict.fromkeys(RETURN_METRICS, explain_return),
    **dict.fromkeys(RISK_METRICS, explain_risk),
    **dict.fromkeys(COST_TYPES, explain_costs),
    **dict.fromkeys(PROPERTY_FORMULAS, explain_property_ratio),
    **dict.fromkeys(DURATIONS, explain_duration),
    "tracking_error_ex_ante": explain_ex_ante,
    "irr": explain_irr,
}
# Most figures need none of the relations that NumPy computes, and are spared its import.
_KERNELS = {
    "savings_plan_rates": ("savings_plan_value", "savings_plan_return_pa"),
    "fund_drawdowns": ("max_drawdown", "recovery_days"),
    "benchmark_drawdowns": ("max_drawdown", "recovery_days"),
}


def stored_figures(warehouse: Warehouse, share_classes: Sequence[str], as_of: datetime.date) -> list[Row]:
    names = {"classes": json.dumps(share_classes), "first": min(share_classes), "last": max(share_classes)}
    return warehouse.rows("explain/stored_figures", **names, as_of=as_of)


def key_of(figure: Row) -> FigureKey:
    return FigureKey._make(map(figure.__getitem__, FigureKey._fields))


def stale_months(warehouse: Warehouse) -> dict[str, datetime.date]:
    """For each class with figures that wait to be computed, the first month of them."""
    rows = warehouse.run("explain/stale_months").fetchall()
    if warehouse.value("explain/has_touches"):
        rows += warehouse.run("explain/touched_months").fetchall()
    return dict(sorted(rows, reverse=True))


def calculations(
    warehouse: Warehouse, figures: Sequence[Row], *, in_full: bool
) -> Iterator[tuple[Calculation, list[Row], bool]]:
    """The calculations that gave these figures, each with its figures and whether those are stale.

    The inputs of a stale figure have changed since, so it is computed as of the revision that wrote it.
    """
    stale, by_revision = stale_months(warehouse), dict[int | None, list[Row]]()
    for figure in figures:
        is_stale = figure["as_of"] >= stale.get(figure["share_class"], datetime.date.max)
        by_revision.setdefault(figure["revision"] if is_stale else None, []).append(figure)
    for revision, rows in by_revision.items():
        months: dict[str, set[datetime.date]] = {}
        for row in rows:
            months.setdefault(row["share_class"], set()).add(row["as_of"])
        scope = [Scope(name, min(days).replace(day=1), max(days).replace(day=1)) for name, days in months.items()]
        with nullcontext() if revision is None else warehouse.known_at(revision), open_batch(warehouse, scope) as batch:
            metrics = {row["metric"] for row in rows}
            for relation, needed_by in _KERNELS.items():
                if metrics.isdisjoint(needed_by):
                    batch.leave_empty(relation)
            yield Calculation(batch, in_full=in_full), rows, revision is not None


def explain_stored(warehouse: Warehouse, figures: Sequence[Row], *, in_full: bool) -> list[Explanation]:
    explanations = []
    for calculation, rows, stale in calculations(warehouse, figures, in_full=in_full):
        causes = _causes(calculation, rows)
        for row in rows:
            explanations.append(_explain(calculation, row, causes.get((row["share_class"], row["reason"]), []), stale))
    return explanations


def _explain(calculation: Calculation, figure: Row, causes: list[Cause], stale: bool) -> Explanation:
    key, value, working = key_of(figure), figure["value"], Working()
    agrees, code = value is None, figure.get("reason_code")
    # A drawdown that lasts is worth showing, though it gives no recovery period.
    if value is not None or code == "not_recovered":
        try:
            working = _work_out(calculation, key)
        except NotComputed:
            agrees = False
        else:
            agrees = agrees or math.isclose(working.steps[-1].value, value, rel_tol=1e-9, abs_tol=1e-9)
    return Explanation(
        key,
        calculation.standards[key.standard].rule(key.metric, key.subject),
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
        tuple(sorted(dict.fromkeys(working.inputs), key=_in_order) if calculation.in_full else working.inputs),
        working.table,
        figure["revision"],
        stale,
        agrees,
    )


def _work_out(calculation: Calculation, key: FigureKey) -> Working:
    if key.subject == "category":
        return explain_category(calculation, key)
    if key.subject == "indicative":
        return explain_indicative(calculation, key)
    return _BY_METRIC[key.metric](calculation, key)


def _in_order(each: Input) -> tuple[bool, str, datetime.date, int]:
    return each.feed != "nav", each.feed, each.day or datetime.date.min, each.line


def _causes(calculation: Calculation, figures: Sequence[Row]) -> dict[tuple[str, str], list[Cause]]:
    reasons = {(row["share_class"], row["reason"]) for row in figures if row["reason"]}
    causes: dict[tuple[str, str], list[Cause]] = {}
    if reasons:
        asked = json.dumps([{"share_class": name, "reason": reason} for name, reason in reasons])
        for row in calculation.batch.warehouse.rows("explain/causes", reasons=asked):
            cause = Cause(calculation.files.get(row["delivery_id"], ""), row["line"], row["message"])
            causes.setdefault((row["share_class"], row["reason"]), []).append(cause)
    return causes
