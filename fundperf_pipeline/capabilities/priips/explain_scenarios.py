"""The derivation of a scenario's window, and of the loads on the example amount."""

import math
from itertools import accumulate
from operator import mul

from fundperf_pipeline.capabilities.costs.explain import net_assets
from fundperf_pipeline.capabilities.priips import sources
from fundperf_pipeline.tracing.explain.calculation import Calculation
from fundperf_pipeline.tracing.explain.explanation import FigureKey, Input, SeriesTable
from fundperf_pipeline.tracing.explain.prices import fund_growth, fund_inputs
from fundperf_pipeline.tracing.explain.returns import front_load
from fundperf_pipeline.tracing.explain.working import Working
from fundperf_pipeline.warehouse.connection import Row


def investment(calculation: Calculation, key: FigureKey) -> Working:
    """Give the example amount A, the share e of it that the front load takes, and the exit load x."""
    month, working = sources.row_of(calculation, "priips_months", key), front_load(calculation, key)
    working.percent("entry_share", "e", "{load} / (1 + {load})", 100 * month["entry_share"])
    working.percent("exit_load", "x", "", month["exit_load_pct"])
    working.number("example_amount", "A", month["example_amount"])
    working.inputs += sources.terms(calculation, key, "holding_period_years", "example_amount", "exit_load_pct")
    return working


def window(calculation: Calculation, key: FigureKey, scenario: Row) -> Working:
    """Work out G, the growth in the scenario's window. Its rank rests on all the months, so all are cited."""
    span, working = sources.row_of(calculation, "priips_spans", key, purpose="scenarios"), Working()
    steps, costs = sources.steps_of(calculation, span), 0.0
    if span["is_chained"]:
        booked = calculation.one("priips_proxy_costs", class_number=span["class_number"], month=span["month"])
        costs = booked["yearly_costs"] or 0.0
        working.percent("yearly_costs", "c_b", "", 100 * costs)
        working.inputs += sources.proxy_inputs(calculation, key, steps) + _cost_inputs(calculation, key, booked)
    net = {step["position"]: step["growth"] - step["is_proxy"] * costs * sources.step_years(step) for step in steps}
    inside = [step for step in steps if scenario["first_step"] <= step["position"] <= scenario["last_step"]]
    factors = []
    if proxies := [step for step in inside if step["is_proxy"]]:
        growth = math.prod(net[step["position"]] for step in proxies)
        working.number("proxy_growth", "G_b", growth, proxies[-1]["end_date"])
        factors.append("{G_b}")
    if len(proxies) < len(inside):
        working.take(_own_growth(calculation, key, inside[len(proxies) :]))
        factors.append("{A₁} / {A₀}")
    working.step("window_growth", "G", " × ".join(factors), scenario["window_growth"])
    if span["holding_days"]:
        working.inputs += sources.step_inputs(calculation, key, [step for step in steps if not step["is_proxy"]])
    elif closings := _points(calculation, key, steps):
        working.inputs += fund_inputs(calculation, closings)
    if calculation.in_full:
        working.table = _ranked_windows(steps, list(net.values()), scenario)
    return working


def _own_growth(calculation: Calculation, key: FigureKey, steps: list[Row]) -> Working:
    """Derive A₀ and A₁. A window of days does not start on a closing price."""
    if steps[0]["grid"] == "month":
        points = _points(calculation, key, steps)
        return fund_growth(calculation, points[0], points[-1])
    working, [step] = Working(), steps
    prices = sources.prices_of(calculation, step["class_number"], step["start_date"], step["end_date"])
    working.number("adjusted", "A₀", prices[0]["adjusted"], prices[0]["date"])
    working.number("adjusted", "A₁", prices[-1]["adjusted"], prices[-1]["date"])
    return working


def _ranked_windows(steps: list[Row], growth: list[float], scenario: Row) -> SeriesTable:
    values, count, length = [1.0, *accumulate(growth, mul)], len(steps), scenario["length"]
    full = count - length + 1
    firsts = range(max(full, count - 11) if scenario["scenario"] in ("stress", "unfavourable") else full)
    rows = [
        (steps[first]["start_date"], steps[last - 1]["end_date"], last - first, values[last] / values[first])
        for first, last in ((first, min(first + length, count)) for first in firsts)
    ]
    unit = "months" if steps[0]["grid"] == "month" else "periods"
    return SeriesTable(("from", "to", unit, "growth"), [*sorted(rows, key=lambda row: row[-1])])


def _points(calculation: Calculation, key: FigureKey, steps: list[Row]) -> tuple[int, ...]:
    """Cite the closing prices that the class's own months among these run between."""
    own, series = [step for step in steps if not step["is_proxy"]], calculation.series_of(key)["series"]
    days = [step["from_day"] for step in own[:1]] + [step["day"] for step in own]
    return tuple(calculation.one("points", series=series, role="month_end", day=day)["point"] for day in days)


def _cost_inputs(calculation: Calculation, key: FigureKey, booked: Row) -> list[Input]:
    if booked["last_cost_month"] is None:
        return sources.terms(calculation, key, "management_fee_pct")
    months = booked["first_cost_month"], booked["last_cost_month"]
    amounts = calculation.listed(
        calculation.cite(row, "costs", "amount", key.share_class, row["date"], row["delivered_amount"], row["type"])
        for row in calculation.where("cost_rows", share_class=key.share_class)
        if months[0] <= row["month"] <= months[1]
    )
    return amounts + net_assets(calculation, key.share_class, *months)
