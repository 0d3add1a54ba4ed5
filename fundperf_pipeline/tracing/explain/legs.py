"""A benchmark's legs: the rows that their levels rest on, and the growth of those that we derive."""

import datetime

from fundperf_pipeline.tracing.explain.calculation import SQL, Calculation
from fundperf_pipeline.tracing.explain.explanation import Input
from fundperf_pipeline.tracing.explain.working import Working
from fundperf_pipeline.warehouse.connection import Row


def is_derived(leg: Row) -> bool:
    """Say whether a leg's growth is more than the ratio of two levels."""
    return bool(leg["is_hedged"] or leg["spread_pct"] or leg["onward"] not in (None, 1))


def cash_step(working: Working, leg: Row) -> None:
    """Work out a money market's level on a day, from that of its latest rate's day."""
    days = (leg["level_date"] - leg["cash_date"]).days
    working.symbols |= {"C′": leg["cash_level"], "i": leg["cash_rate_pct"] / 100, "d": days}
    formula = f"{{C′}} × (1 + {{i}} × {{d}} / {leg['index_year']})"
    working.step("cash_level", "C", formula, leg["index_level"], leg["level_date"])


def derived_step(working: Working, symbol: str, earlier: Row, later: Row, growth: float) -> None:
    day, formula = later["day"], "{I} / {I′}"
    working.symbols |= {"I": later["level"], "I′": earlier["level"], "d": (day - earlier["day"]).days}
    if earlier["is_hedged"]:
        working.symbols |= {"I": later["index_level"], "I′": earlier["index_level"]}
        working.symbols |= {"X": later["level"] / later["index_level"], "X′": earlier["level"] / earlier["index_level"]}
        working.symbols |= {"i₁": earlier["own_rate_pct"] / 100, "i₂": earlier["index_rate_pct"] / 100}
        carry = f"(1 + {{i₁}} × {{d}} / {earlier['own_year']}) / (1 + {{i₂}} × {{d}} / {earlier['index_year']})"
        formula = f"(({{I}} / {{I′}} − 1) × {{X}} / {{X′}} + {carry})"
    if later["onward"] != earlier["onward"]:
        working.symbols |= {"Y": later["onward"], "Y′": earlier["onward"]}
        formula += " × {Y} / {Y′}"
    if later["spread_pct"]:
        working.symbols["s"] = later["spread_pct"] / 100
        formula += " × (1 + {s})^({d} / 365)"
    working.step("hedged_leg" if earlier["is_hedged"] else "leg", symbol, formula, growth, day)


def level_inputs(calculation: Calculation, leg: Row) -> list[Input]:
    """Cite a leg's level. That of a money market has no row of its own: its rates are `accrual_inputs`."""
    if leg["level"] is None:
        return []
    quotes = calculation.quotes(leg) + calculation.quotes(onward_of(leg))
    if leg["cash_date"]:
        return quotes
    cell = leg["index"], leg["level_date"], leg["delivered"], leg["label"]
    return [calculation.cite(leg, "index_levels", "level", *cell), *quotes]


def onward_of(leg: Row) -> Row:
    """Give the rate from a hedged leg's currency into the figure's, as a row with quotes."""
    return {"rate_date": leg["onward_date"], "quotes": leg["onward_quotes"]}


def hedge_rates(calculation: Calculation, leg: Row) -> list[Row]:
    """Find the rates of the class's currency and the index's, for the hedge that starts on the leg's day."""
    currencies = (leg["own_currency"], leg["index_currency"]) if leg["is_hedged"] else ()
    return [calculation.one(SQL.hedge_rates, currency=currency, day=leg["day"]) for currency in currencies]


def rate_input(calculation: Calculation, rate: Row) -> Input:
    return calculation.cite(rate, "rates", "rate_pct", rate["currency"], rate["rate_date"], rate["rate_pct"])


def accrual_inputs(calculation: Calculation, leg: Row, until: datetime.date) -> list[Input]:
    """Cite the rates that a money market earns from the leg's day on."""
    rates = calculation.where(SQL.cash_rates, index=leg["index"]) if leg["cash_date"] else []
    return [rate_input(calculation, rate) for rate in rates if leg["cash_date"] <= rate["rate_date"] < until]


def term_inputs(calculation: Calculation, share_class: str, valid_from: datetime.date) -> list[Input]:
    rows = calculation.where("benchmarks", share_class=share_class, valid_from=valid_from)
    return calculation.weights(share_class, valid_from) + [
        calculation.cite(row, "benchmarks", field, share_class, valid_from, row[field], row["index"])
        for row in rows
        for field in ("spread_pct", "hedged")
        if row[field]
    ]
