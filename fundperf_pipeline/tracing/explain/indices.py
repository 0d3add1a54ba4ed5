"""Indices that stand for something else: a segment of the holdings, or a class's indicative history."""

import datetime
import math

from fundperf_pipeline.tracing.explain.calculation import SQL, Calculation
from fundperf_pipeline.tracing.explain.explanation import FigureKey, Input
from fundperf_pipeline.tracing.explain.working import Working, numbered
from fundperf_pipeline.warehouse.connection import Row


def explain_indicative(calculation: Calculation, key: FigureKey) -> Working:
    result, series = calculation.result("indicative_figures", key), calculation.series_of(key)["series"]
    year, working = calculation.one("indicative_years", series=series, year=int(key.period)), Working()
    december = 12 * year["year"] + 11
    for end, month in enumerate((december - 12, december)):
        row = calculation.one(SQL.index_closings, series=series, index=year["index"], month=month)
        level_step(working, end, row["value"], row["level"], row["exchange_rate"], row["price_date"])
        working.inputs += closing_inputs(calculation, [row])
    working.percent("return", "R", "{L₁} / {L₀} − 1", result["value"])
    cell = ("index", key.share_class, year["date"], year["index"], year["history_kind"])
    working.inputs.append(calculation.cite(year, "fund_events", *cell))
    return working


def why_not_indicative(calculation: Calculation, key: FigureKey, profile: Row) -> str:
    series = calculation.series_of(key)
    launch = profile["launch_date"] or series["first_date"]
    if any(str(row["year"]) == key.period for row in calculation.where("indicative_years", series=series["series"])):
        return f"An indicative history is shown from the launch on {launch}, and drops out two years after it."
    if not (events := calculation.where("fund_events", share_class=key.share_class, type="indicative_history")):
        return f"{key.share_class} has no indicative_history in fund_events."
    return (
        f"An indicative history has only the calendar years between its start on {min(e['date'] for e in events)} and"
        f" the launch on {launch} for which its index has closing levels. Another portfolio's needs complies_with."
    )


def level_step(
    working: Working, end: int, value: float, delivered: float, exchange_rate: float, day: datetime.date
) -> None:
    """Derive L₀ or L₁: an index's level in the figure's currency."""
    working.symbols |= {"I": delivered, "u": value / delivered / exchange_rate, "X": exchange_rate}
    factors = [f"{{{name}}}" for name in "uX" if not math.isclose(working.symbols[name], 1, rel_tol=1e-14)]
    formula = " × ".join(["{I}", *factors]) if factors else ""
    working.step("level", numbered("L", end), formula, value, day)


def closing_inputs(calculation: Calculation, rows: list[Row]) -> list[Input]:
    """Cite the levels and quotes of rows of `SQL.index_closings`."""
    levels = [calculation.cite(r, "index_levels", "level", r["index"], r["price_date"], r["level"]) for r in rows]
    return levels + [quote for row in rows for quote in calculation.quotes(row)]
