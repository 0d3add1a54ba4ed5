"""What a return would be by the other methods that systems use."""

import datetime
import math
from collections.abc import Callable, Iterator

from fundperf_pipeline.tracing.explain.calculation import Calculation
from fundperf_pipeline.tracing.explain.explanation import FigureKey, plain_number
from fundperf_pipeline.tracing.explain.prices import SQL as PRICES_SQL
from fundperf_pipeline.tracing.explain.prices import Event, events_between
from fundperf_pipeline.tracing.explain.returns import front_load, period_of
from fundperf_pipeline.warehouse.connection import Row
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)

# A value, and what was done differently to get it.
Alternative = tuple[float, str]
ReturnMethod = Callable[[float, int], float]


def other_returns(calculation: Calculation, key: FigureKey) -> Iterator[Alternative]:
    """Yield the returns by other methods, with one thing changed at a time, the likeliest first."""
    period = period_of(calculation, key)
    days, load = (period["end_date"] - period["start_date"]).days, 1.0
    if key.subject != "index":
        load += front_load(calculation, key).symbols["load"]
    if key.subject == "category":
        terms = {"share_class": key.share_class, "currency": key.currency, "as_of": key.as_of, "span": period["span"]}
        terms["standards"] = calculation.standards[key.standard].definition
        growth = 1 + calculation.one("category_returns", **terms)["cumulative"] / 100
    else:
        relation = "benchmark_values" if key.subject == "benchmark" else PRICES_SQL.points
        start, end = (calculation.one(relation, point=period[name]) for name in ("start_point", "end_point"))
        growth = end["value"] / start["value"]
    ours, others = _formulas(calculation, key, period, load)
    for formula, how in others:
        yield 100 * formula(growth, days), how
    if key.subject in ("fund", "index"):
        for factor, how in other_adjustments(events_between(calculation, start, end)):
            yield 100 * ours(growth * factor, days), how
        for other, how in _not_reinvested(calculation, start, end):
            yield 100 * ours(other, days), how
        if load != 1 and key.metric != "return_after_load":
            yield 100 * ours(growth / load, days), "The front load is deducted."
        for other, other_days, how in _other_dates(calculation, start, end):
            yield 100 * ours(other, other_days), how


def _formulas(
    calculation: Calculation, key: FigureKey, period: Row, load: float
) -> tuple[ReturnMethod, list[tuple[ReturnMethod, str]]]:
    """Return our formula from growth and days to the figure, and the others."""

    def cumulative(growth: float, days: int) -> float:
        return growth - 1

    def by_days(year: float) -> ReturnMethod:
        return lambda growth, days: math.pow(growth, year / days) - 1

    def years(days: int) -> float:
        return float(period["months"] / 12 if period["months"] else days / 365)

    def by_root(growth: float, days: int) -> float:
        return math.pow(growth, 1 / years(days)) - 1

    if key.metric == "return_after_load":
        return lambda growth, days: growth / load - 1, [
            (cumulative, "The front load is not deducted."),
            (
                lambda growth, days: growth * (2 - load) - 1,
                "The load is taken off the payment, not added to the price.",
            ),
            (lambda growth, days: growth - load, "The load is subtracted from the return."),
        ]
    if key.metric == "return":
        return cumulative, [
            (lambda growth, days: math.log(growth), "It is a log return; ours is a simple return."),
            (by_root, "It is annualised; ours is cumulative."),
            (by_days(365), "It is annualised by 365/d; ours is cumulative."),
            (lambda growth, days: growth, "It is the end value of 100, without the − 1."),
        ]
    is_by_root = calculation.is_by_root(key)
    rule = f"{key.standard} takes {'the n-th root' if is_by_root else '365/d'}."
    return by_root if is_by_root else by_days(365), [
        (by_root, f"It is annualised by the n-th root; {rule}"),
        *((by_days(year), f"It is annualised by {year}/d; {rule}") for year in (365, 365.25, 360)),
        (lambda growth, days: (growth - 1) / years(days), f"It is the return divided by the years; {rule}"),
        (lambda growth, days: math.log(growth) / years(days), "It is a log return; ours is a simple return."),
        (cumulative, "It is cumulative, not annualised."),
    ]


def other_adjustments(events: list[Event]) -> Iterator[Alternative]:
    """Yield the factors by which other adjustments would change the growth across these events."""
    paid = [event for event in events if event.actions[0]["kind"] != "split"]
    for event in events:
        yield 1 / event.factor, f"It misses {described(event)}."
    if len(paid) > 1:
        yield 1 / math.prod(event.factor for event in paid), "It misses all distributions: it is a price return."
    several = [event for event in paid if len(event.actions) > 1]
    for event in several:
        for row in event.actions:
            without = event.factor - row["amount_at_nav_ex"] / row["nav_ex"]
            yield without / event.factor, f"It misses the {_amount(row)} of {row['ex_date']}."
    if several:
        apart = math.prod(1 + row["amount_at_nav_ex"] / row["nav_ex"] for event in several for row in event.actions)
        how = "Amounts of one day are reinvested one after another; we add them first."
        yield apart / math.prod(event.factor for event in several), how
    for event in paid:
        yield event.factor, f"It counts {described(event)} twice."


def described(event: Event) -> str:
    first = event.actions[0]
    if first["kind"] == "split":
        return f"the split of {first['ex_date']}"
    return f"the distribution of {first['ex_date']} ({', '.join(map(_amount, event.actions))})"


def _amount(row: Row) -> str:
    return f"{row['type'].replace('_', ' ')} {plain_number(row['amount'])}"


def _not_reinvested(calculation: Calculation, start: Row, end: Row) -> Iterator[Alternative]:
    events = events_between(calculation, start, end)
    if start["exchange_rate"] == end["exchange_rate"] == 1:
        units, paid, reinvested = start["cumulative_factor"], 0.0, 1.0
        for event in events:
            if event.actions[0]["kind"] == "split":
                units *= event.factor
            else:
                paid, reinvested = paid + units * event.actions[0]["total"], reinvested * event.factor
        yield (end["value"] / reinvested + paid) / start["value"], "Distributions are added, not reinvested."


def _other_dates(calculation: Calculation, start: Row, end: Row) -> Iterator[tuple[float, int, str]]:
    first: datetime.date = start["price_date"]
    last: datetime.date = end["price_date"]
    moved = []
    prices = {row["date"]: row["value"] for row in calculation.where(SQL.nearby_prices, series=start["series"])}
    closings = calculation.where(PRICES_SQL.points, series=start["series"], role="month_end")
    a_month_off = {
        p["price_date"]: p["value"] for p in closings if p["value"] and abs(p["price_date"] - first).days <= 35
    }
    for day, value in (prices | a_month_off).items():
        if day != first and day < last and (abs(day - first).days <= 10 or day in a_month_off):
            how = f"It starts from the price of {day}; ours from that of {first}."
            moved.append((abs(day - first), (end["value"] / value, (last - day).days, how)))
        if 0 < abs((day - last).days) <= 10 and day > first:
            how = f"It ends on the price of {day}; ours on that of {last}."
            moved.append((abs(day - last), (value / start["value"], (day - first).days, how)))
    return (alternative for _, alternative in sorted(moved, key=lambda each: each[0]))
