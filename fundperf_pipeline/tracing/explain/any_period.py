"""The return between any two days, as `fundperf returns` computes it."""

import dataclasses
import json

from fundperf_pipeline.errors import UsageError
from fundperf_pipeline.reports.queries import check_filters
from fundperf_pipeline.reports.returns import Question, asked_batch
from fundperf_pipeline.standards.definitions import Rule
from fundperf_pipeline.tracing.explain.calculation import Calculation
from fundperf_pipeline.tracing.explain.derivation import in_order
from fundperf_pipeline.tracing.explain.explanation import Cause, Explanation, FigureKey
from fundperf_pipeline.tracing.explain.returns import annualise_by_days, benchmark_return, fund_return
from fundperf_pipeline.tracing.explain.working import Working
from fundperf_pipeline.warehouse.connection import Row, Warehouse

_SUBJECTS = ("fund", "benchmark", "excess")
_RULE = Rule("Our method", "from the last price on or before the first day to the last on or before the second")


def explain_period(
    warehouse: Warehouse, share_class: str, question: Question, subject: str, metric: str
) -> Explanation:
    """Derive a return between two days. Its key names no standard, and its period is as 2024-03-15/2024-09-30."""
    if subject not in _SUBJECTS or metric not in ("return", "return_pa"):
        raise UsageError(f"--from and --to give return or return_pa, of one of the subjects {', '.join(_SUBJECTS)}.")
    [name] = check_filters(warehouse, share_class=share_class)["share_class"]
    with asked_batch(warehouse, [name], question) as (batch, answer):
        rows, period = {row["subject"]: row for row in answer}, f"{question.from_day}/{question.to_day}"
        key = FigureKey(name, question.to_day, "", subject, answer[0]["currency"], metric, period)
        row, calculation = rows.get(subject, answer[0]), Calculation(batch, in_full=True)
        facts = {part: row[part] for part in ("start_date", "end_date", "converted_from")}
        found = Explanation(key, "None: this is no standard's figure", _RULE, "pct", **facts)
        if row["reason"]:
            causes = _causes(calculation, row)
            return dataclasses.replace(found, reason=row["reason"], reason_code=row["reason_code"], causes=causes)
        if subject not in rows:
            return dataclasses.replace(found, reason=f"{name} has no row in benchmarks.")
        if row[metric] is None:
            return dataclasses.replace(found, reason="Less than 365 days are not annualised.")
        working = _work_out(calculation, rows, subject, metric)
    inputs = tuple(sorted(dict.fromkeys(working.inputs), key=in_order))
    return dataclasses.replace(found, value=row[metric], steps=tuple(working.steps), inputs=inputs)


def _work_out(calculation: Calculation, rows: dict[str, Row], subject: str, metric: str) -> Working:
    row = rows[subject]
    if subject == "excess":
        working = Working(*(_work_out(calculation, rows, each, metric) for each in ("fund", "benchmark")))
        working.symbols |= {"R_fund": rows["fund"][metric] / 100, "R_benchmark": rows["benchmark"][metric] / 100}
        working.percent("excess", "E", "{R_fund} − {R_benchmark}", row[metric])
        return working
    working = (fund_return if subject == "fund" else benchmark_return)(calculation, row, row["return"])
    if metric == "return_pa":
        annualise_by_days(working, row, row["return_pa"])
    return working


def _causes(calculation: Calculation, row: Row) -> tuple[Cause, ...]:
    cited = (part for part in map(json.loads, row["why"].splitlines()) if part.get("delivery_id"))
    return tuple(Cause(calculation.files[part["delivery_id"]], part["line"], row["reason"]) for part in cited)
