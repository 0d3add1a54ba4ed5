"""From index levels and weights to the benchmark's growth over a period."""

import datetime
import math
from itertools import groupby

from fundperf_pipeline.tracing.explain.calculation import Calculation, shared
from fundperf_pipeline.tracing.explain.explanation import Input
from fundperf_pipeline.tracing.explain.indices import level_step
from fundperf_pipeline.tracing.explain.legs import (
    accrual_inputs,
    cash_step,
    derived_step,
    hedge_rates,
    is_derived,
    level_inputs,
    rate_input,
    term_inputs,
)
from fundperf_pipeline.tracing.explain.working import SHORT_SERIES, Working, numbered
from fundperf_pipeline.warehouse.connection import Row
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)

Day = datetime.date


@shared
def benchmark_growth(calculation: Calculation, series: int, start: Day, end: Day, growth: float) -> Working:
    """Derive the `growth`, G_b: the product of the stretches between the benchmark's changes."""
    days, working = _days(calculation, series), Working()
    links = [legs[0] for day, legs in days.items() if start < day <= end and (legs[0]["anchors"] or day == end)]
    stretches = [list(stretch) for _, stretch in groupby(links, lambda link: link["valid_from"])]
    names = [numbered("G", number) for number in range(1, len(stretches) + 1)] if len(stretches) > 1 else ["G_b"]
    for name, stretch in zip(names, stretches, strict=True):
        formula = _stretch(calculation, working, stretch, start)
        value = math.prod(link["growth"] for link in stretch)
        if stretch[0]["anchor"] < start:
            value /= days[start][0]["growth"]
        if len(stretches) > 1:
            working.step("stretch", name, formula, value, stretch[-1]["day"])
        else:
            working.step("benchmark_growth", name, formula, growth)
    if len(stretches) > 1:
        working.step("benchmark_growth", "G_b", " × ".join(f"{{{name}}}" for name in names), growth)
    terms = calculation.one("series", series=series)
    if terms["benchmark_lag_days"]:
        working.inputs.append(calculation.master_data(terms["share_class"], "benchmark_lag_days"))
    working.inputs = list(dict.fromkeys(working.inputs))
    return working


def benchmark_inputs(calculation: Calculation, series: int, closings: list[Day], growth: float) -> list[Input]:
    """Cite what the benchmark's values on a run of closing days rest on."""
    days = _days(calculation, series)
    inputs = benchmark_growth(calculation, series, closings[0], closings[-1], growth).inputs
    summed = {each.series for each in inputs if each.rows > 1}
    between = [each for day in closings[1:-1] for leg in days[day] for each in level_inputs(calculation, leg)]
    return inputs + calculation.listed(each for each in between if each.series not in summed)


@shared
def _days(calculation: Calculation, series: int) -> dict[Day, list[Row]]:
    """List each day's legs. On the day before a change, those of the outgoing benchmark come first."""
    rows = calculation.where(SQL.benchmark_levels, series=series)
    return {day: list(legs) for day, legs in groupby(rows, lambda row: row["day"])}


def _stretch(calculation: Calculation, working: Working, links: list[Row], start: Day) -> str:
    """Add what one benchmark's links rest on, and return the formula of their growth."""
    series, valid_from, anchor = links[0]["series"], links[0]["valid_from"], links[0]["anchor"]
    days = _days(calculation, series)

    def legs(day: Day) -> list[Row]:
        return [leg for leg in days[day] if leg["valid_from"] == valid_from]

    share_class = calculation.one("series", series=series)["share_class"]
    working.inputs += term_inputs(calculation, share_class, valid_from)
    ends = [legs(max(anchor, start)), legs(links[-1]["day"])]
    working.inputs += [each for end in ends for leg in end for each in level_inputs(calculation, leg)]
    hedges = [rate for link in links for leg in legs(link["anchor"]) for rate in hedge_rates(calculation, leg)]
    earned = [each for leg in legs(anchor) for each in accrual_inputs(calculation, leg, ends[1][0]["level_day"])]
    working.inputs += calculation.listed([*(rate_input(calculation, rate) for rate in hedges), *earned])
    for leg in (leg for end in ends for leg in end if leg["cash_date"]):
        cash_step(working, leg)
    if len(ends[0]) == 1 and not any(leg["is_hedged"] or leg["onward"] for end in ends for leg in end):
        for number, [leg] in enumerate(ends):
            level_step(working, number, leg["level"], leg["delivered"], leg["exchange_rate"], leg["level_date"])
        if not (spread := ends[1][0]["spread_pct"]):
            return "{L₁} / {L₀}"
        working.percent("spread", "s", "", spread)
        working.number("days", "d", (ends[1][0]["day"] - ends[0][0]["day"]).days)
        return "{L₁} / {L₀} × (1 + {s})^({d} / 365)"
    between = [anchor] * (anchor < start) + [link["day"] for link in links[:-1]]
    working.inputs += calculation.listed(
        each for day in between for leg in legs(day) for each in level_inputs(calculation, leg)
    )
    if anchor < start:
        _link(working, "g₀", legs(anchor), legs(start))
    # A short explanation of a derived benchmark shows its last link as an example.
    is_whole = calculation.in_full or len(links) <= SHORT_SERIES
    for link in links if is_whole else links[-1:] * any(map(is_derived, ends[1])):
        _link(working, "g", legs(link["anchor"]), legs(link["day"]), link["growth"])
    working.number("link", "Πg", math.prod(link["growth"] for link in links))
    return "{Πg} / {g₀}" if anchor < start else "{Πg}"


def _link(working: Working, symbol: str, before: list[Row], after: list[Row], growth: float | None = None) -> None:
    """Work out a blend's growth since it was last set to its weights, or a hedged index's since its last hedge."""
    terms, total = [], sum(leg["weight"] for leg in after)
    for number, (earlier, later) in enumerate(zip(before, after, strict=True), 1):
        weight, new, old = numbered("w", number), numbered("I", number), numbered("I′", number)
        working.symbols |= {weight: later["weight"] / total, new: later["level"], old: earlier["level"]}
        if is_derived(earlier) or is_derived(later):
            derived_step(working, numbered("h", number), earlier, later, later["leg_growth"])
            terms.append(f"{{{weight}}} × {{{numbered('h', number)}}}")
        else:
            terms.append(f"{{{weight}}} × {{{new}}} / {{{old}}}")
    working.step("link", symbol, " + ".join(terms), growth or after[0]["growth"], after[0]["day"])
