"""The rows of the PRIIPs models that `explain` and the audit workbook read, and the lines that those rest on."""

import datetime

from fundperf_pipeline.tracing.explain.calculation import Calculation, shared
from fundperf_pipeline.tracing.explain.explanation import FigureKey, Input
from fundperf_pipeline.tracing.explain.legs import accrual_inputs, rate_input, term_inputs
from fundperf_pipeline.tracing.explain.prices import events_between, record_inputs
from fundperf_pipeline.tracing.explain.working import NotComputed
from fundperf_pipeline.warehouse.connection import Row
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)


def row_of(calculation: Calculation, model: str, key: FigureKey, **more: object) -> Row:
    return calculation.one(model, share_class=key.share_class, as_of=key.as_of, **more)


def steps_of(calculation: Calculation, span: Row) -> list[Row]:
    """List the steps of a span or of a chained sample."""
    steps = calculation.where(SQL.steps, path=span["path"])
    return [step for step in steps if span["first_step"] <= step["position"] <= span["last_step"]]


def levels_of(calculation: Calculation, step: Row) -> list[Row]:
    """List each index's level at the start and at the end of a step on the benchmark."""
    return calculation.where(SQL.proxy_levels, **{name: step[name] for name in ("class_number", "grid", "position")})


def held_classes(calculation: Calculation, key: FigureKey) -> list[Row]:
    """List an indicator's rows of priips_classes, up to the figure's."""
    number = row_of(calculation, "priips_months", key)["class_number"]
    rows = calculation.where(SQL.classes, class_number=number, indicator=key.metric)
    return [row for row in rows if row["as_of"] <= key.as_of]


def srri_points(calculation: Calculation, held: Row) -> list[Row]:
    """List the points of the four months that a row of priips_classes rests on."""
    points = calculation.where(SQL.srri_points, class_number=held["class_number"])
    return [point for point in points if 0 <= held["month"] - point["month"] < 4]


def step_years(step: Row) -> float:
    """Give the part of a year that a step of the scenarios bears costs for."""
    return 1 / 12 if step["grid"] == "month" else float((step["day"] - step["from_day"]).days / 365)


def share_in(year: Row, cost: Row) -> float:
    """Give the part of a cost that counts in a row of priips_cost_years."""
    if cost["type"] == "performance_fee":
        return float(year["opens"] < cost["month"] + 1 <= year["last_month"] + 1)
    covered = min(cost["month"], year["last_month"]) + 1 - max(cost["opens"], year["opens"])
    return float(max(covered, 0) / (cost["month"] + 1 - cost["opens"]))


@shared
def prices_of(calculation: Calculation, class_number: int, start: datetime.date, end: datetime.date) -> list[Row]:
    rows = calculation.where(SQL.prices, class_number=class_number)
    if prices := [row for row in rows if start <= row["date"] <= end]:
        return prices
    raise NotComputed("priips_prices")


def price_inputs(calculation: Calculation, key: FigureKey, prices: list[Row]) -> list[Input]:
    series = calculation.series_of(key)["series"]
    start, end = ({"series": series, "role": "", "price_date": row["date"]} for row in (prices[0], prices[-1]))
    cited = (calculation.cite(p, "nav", "nav", p["share_class"], p["date"], p["nav"], p["currency"]) for p in prices)
    events = (each for event in events_between(calculation, start, end) for each in event.working.inputs)
    return calculation.listed([*cited, *events]) + record_inputs(calculation, start)


def step_inputs(calculation: Calculation, key: FigureKey, steps: list[Row]) -> list[Input]:
    """Cite the prices and levels that these steps run between."""
    inputs = proxy_inputs(calculation, key, steps)
    if days := {step[end] for step in steps if not step["is_proxy"] for end in ("start_date", "end_date")}:
        prices = prices_of(calculation, steps[0]["class_number"], min(days), max(days))
        return price_inputs(calculation, key, [price for price in prices if price["date"] in days]) + inputs
    return inputs


def proxy_inputs(calculation: Calculation, key: FigureKey, steps: list[Row]) -> list[Input]:
    levels = [level for step in steps if step["is_proxy"] for level in levels_of(calculation, step)]
    inputs = []
    for row in levels:
        if not row["cash_date"]:
            cell = row["index"], row["level_date"], row["delivered"], row["label"]
            inputs.append(calculation.cite(row, "index_levels", "level", *cell))
        inputs += calculation.quotes(row) + [rate_input(calculation, rate) for rate in row["hedge_rates"]]
    for first in {row["index"]: row for row in reversed(levels)}.values():
        inputs += accrual_inputs(calculation, first, levels[-1]["day"])
    days = sorted({row["valid_from"] for row in levels})
    return calculation.listed(inputs) + [
        each for day in days for each in term_inputs(calculation, key.share_class, day)
    ]


def terms(calculation: Calculation, key: FigureKey, *fields: str) -> list[Input]:
    """Cite those of these fields that the class's master data has."""
    found = (calculation.term_on(key.share_class, field, key.as_of) for field in fields)
    return [term for term in found if term.value]
