"""From delivered prices and events to the adjusted prices at a period's ends."""

import datetime
import math
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

from fundperf_pipeline.tracing.explain.calculation import Calculation, shared
from fundperf_pipeline.tracing.explain.explanation import Input
from fundperf_pipeline.tracing.explain.working import Working, numbered
from fundperf_pipeline.warehouse.connection import Row
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)


class Event(NamedTuple):
    """A factor that the prices from `day` on are multiplied by, and the rows of `SQL.events` that form it."""

    day: datetime.date
    factor: float
    actions: list[Row]
    working: Working


@shared
def fund_growth(calculation: Calculation, start_point: int, end_point: int) -> Working:
    """Derive the adjusted prices A₀ and A₁."""
    start, end = (calculation.one(SQL.points, point=point) for point in (start_point, end_point))
    working, events = Working(), events_between(calculation, start, end)
    if start["cumulative_factor"] != 1:
        working.number("earlier_factor", "C₀", start["cumulative_factor"], start["price_date"])
    _adjusted(calculation, working, start, 0)
    working.take(*(event.working for event in events))
    if len(events) > 1:
        working.number("period_factor", "Πf", math.prod(event.factor for event in events))
    factors = [f"{{{name}}}" for name in ("C₀", "Πf" if len(events) > 1 else "f") if name in working.symbols]
    if factors:
        working.step("cumulative_factor", "C₁", " × ".join(factors), end["cumulative_factor"], end["price_date"])
    _adjusted(calculation, working, end, 1)
    working.inputs = list(dict.fromkeys(working.inputs + record_inputs(calculation, start)))
    return working


@shared
def fund_inputs(calculation: Calculation, points: tuple[int, ...]) -> list[Input]:
    """Cite what a run of closing prices rests on."""
    between = [each for point in points[1:-1] for each in _point_inputs(calculation, point)]
    return fund_growth(calculation, points[0], points[-1]).inputs + calculation.listed(between)


def events_between(calculation: Calculation, start: Row, end: Row) -> list[Event]:
    series = calculation.one("series", series=start["series"])
    events = _events(calculation, series["share_class"], series["basis"])
    return [event for event in events if start["price_date"] < event.day <= end["price_date"]]


def _adjusted(calculation: Calculation, working: Working, point: Row, end: int) -> None:
    series, day = calculation.one("series", series=point["series"]), point["price_date"]
    price = _price(calculation, series["share_class"], series["basis"], day)
    p, u, c, x, a = (numbered(symbol, end) for symbol in "PuCXA")
    working.number("price", p, price["delivered"], day)
    if not math.isclose(unit_factor := price["to_class_units"] * point["unlinking"], 1, rel_tol=1e-14):
        working.number("unit_factor", u, unit_factor, day)
    if point["quotes"]:
        working.number("exchange_rate", x, point["exchange_rate"], point["rate_date"])
    formula = " × ".join(f"{{{symbol}}}" for symbol in (p, u, c, x) if symbol in working.symbols)
    working.step("adjusted", a, formula, point["value"], day)
    working.inputs += _point_inputs(calculation, point["point"])


@shared
def _point_inputs(calculation: Calculation, number: int) -> list[Input]:
    point = calculation.one(SQL.points, point=number)
    series = calculation.one("series", series=point["series"])
    price = _price(calculation, series["share_class"], series["basis"], point["price_date"])
    return [_cited(calculation, price), *calculation.quotes(point)]


def _price(calculation: Calculation, share_class: str, basis: str, day: datetime.date) -> Row:
    return calculation.one(SQL.delivered_prices, share_class=share_class, basis=basis, date=day)


def _cited(calculation: Calculation, price: Row) -> Input:
    cell = itemgetter("feed", "field", "source", "date", "delivered", "label")
    return calculation.cite(price, *cell(price))


def record_inputs(calculation: Calculation, start: Row) -> list[Input]:
    """Cite the master data and fund events that decide which prices count, and in which unit."""
    series = calculation.one("series", series=start["series"])
    if series["basis"] == "index":
        return []
    name = series["share_class"]
    master = calculation.one("classes", share_class=name)
    decisive = {
        "basis": series["basis"] == "market",
        "reinvest_at_nav": series["basis"] == "market" and master["reinvest_at_nav"],
        "launch_date": start["role"] == "first" and master["launch_date"],
    }
    terms = [calculation.master_data(name, field) for field, counts in decisive.items() if counts]
    if calculation.rows(SQL.fund_events):
        cell = itemgetter("field", "series", "date", "value", "detail")
        links = calculation.where(SQL.links, share_class=name)
        terms += [
            calculation.cite(row, "fund_events", *cell(row))
            for row in links
            if row["date"] >= start["price_date"]
            and (series["basis"] != "own" or (row["field"], row["series"]) == ("rate", name))
        ]
    return terms


@shared
def _events(calculation: Calculation, share_class: str, basis: str) -> list[Event]:
    rows = calculation.where(SQL.events, share_class=share_class, basis=basis)
    events = []
    for _, group in groupby(rows, itemgetter("price_date", "kind", "factor_date", "nav_ex")):
        actions = list(group)
        gather = _split if actions[0]["kind"] == "split" else _reinvestment
        events.append(Event(actions[0]["price_date"], actions[0]["factor"], actions, gather(calculation, actions)))
    return events


def _action(calculation: Calculation, row: Row, field: str, value: object, detail: str | None) -> Input:
    return calculation.cite(row, "corporate_actions", field, row["source_class"], row["ex_date"], value, detail)


def _split(calculation: Calculation, actions: list[Row]) -> Working:
    working, ratios = Working(), []
    for number, row in enumerate(actions, 1):
        new, old = (numbered(name, number) if len(actions) > 1 else name for name in ("new", "old"))
        working.symbols |= {new: row["new_units"], old: row["old_units"]}
        ratios.append(f"{{{new}}} / {{{old}}}")
        working.inputs += [
            _action(calculation, row, field, row[field], "split") for field in ("old_units", "new_units")
        ]
    working.step("split", "f", " × ".join(ratios), actions[0]["factor"], actions[0]["ex_date"])
    return working


def _reinvestment(calculation: Calculation, actions: list[Row]) -> Working:
    working, first, amounts = Working(), actions[0], []
    for number, row in enumerate(actions, 1):
        amount, factor = numbered("D", number), numbered("k", number)
        working.symbols[amount] = row["amount"]
        if math.isclose(row["amount_at_nav_ex"], row["amount"], rel_tol=1e-14):
            amounts.append(f"{{{amount}}}")
        else:
            working.number("amount_factor", factor, row["amount_at_nav_ex"] / row["amount"], row["ex_date"])
            amounts.append(f"{{{amount}}} × {{{factor}}}")
        detail = " ".join(filter(None, (row["type"], row["currency"])))
        working.inputs += [_action(calculation, row, "amount", row["amount"], detail), *calculation.quotes(row)]
        if row["per"] == "old_unit":
            working.inputs.append(_action(calculation, row, "per", row["per"], row["type"]))
        if row["delivered_nav"] is not None:
            working.inputs.append(_action(calculation, row, "reinvestment_nav", row["delivered_nav"], row["type"]))
    if amounts != ["{D₁}"]:
        working.step("distribution", "D", " + ".join(amounts), first["total"], first["ex_date"])
    if first["given_nav"] is None:
        prices = [(first["basis"], first["price_date"]), ("nav", first["latest_nav_date"])]
        rows = [_price(calculation, first["share_class"], basis, day) for basis, day in prices if day]
        working.inputs += [_cited(calculation, row) for row in rows]
    working.symbols |= {"D": first["total"], "NAV_ex": first["nav_ex"]}
    working.step("reinvestment", "f", "({NAV_ex} + {D}) / {NAV_ex}", first["factor"], first["ex_date"])
    return working
