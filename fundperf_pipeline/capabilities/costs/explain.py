"""Cost ratios: each year's costs over its mean net assets."""

import datetime
from collections.abc import Iterator

from fundperf_pipeline.tracing.explain.calculation import Calculation, shared
from fundperf_pipeline.tracing.explain.explanation import FigureKey, Input
from fundperf_pipeline.tracing.explain.working import Working, numbered
from fundperf_pipeline.warehouse.connection import Row
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)

COST_TYPES = {
    "ter": ("operating",),
    "performance_fee": ("performance_fee",),
    "ter_with_fee": ("operating", "performance_fee"),
    "ttc": ("transaction",),
}
# For each type of cost: its metric, the symbols of its ratio and amounts, and its column in cost_years.
_RATIOS = {
    "operating": ("ter", "TER", "K", "operating_costs"),
    "performance_fee": ("performance_fee", "PF", "P", "fee"),
    "transaction": ("ttc", "TTC", "T", "transaction_costs"),
}


def explain(calculation: Calculation, key: FigureKey) -> Working:
    terms = {name: getattr(key, name) for name in ("share_class", "as_of", "standard", "period")}
    result = calculation.result("cost_figures", key)
    months = sorted(row["last_month"] for row in calculation.where("cost_periods", **terms))
    years = [calculation.one("cost_years", share_class=key.share_class, last_month=month) for month in months]
    working, span = Working(), (key.share_class, years[0]["first_month"], years[-1]["last_month"])
    for number, year in enumerate(years, 1):
        working.number("mean_net_assets", numbered("N", number), year["mean_net_assets"], year["end_date"])
    working.inputs += net_assets(calculation, *span)
    for kind in COST_TYPES[key.metric]:
        ratio = calculation.one("cost_ratios", **terms, type=kind)
        _ratio(calculation, working, years, ratio)
        working.inputs += calculation.listed(
            calculation.cite(row, "costs", "amount", key.share_class, row["date"], row["delivered_amount"], kind)
            for row in calculation.where("cost_rows", share_class=key.share_class, type=kind)
            if span[1] <= row["month"] <= span[2]
        )
    if key.metric == "ter_with_fee":
        working.percent(key.metric, "TER₊", "{TER} + {PF}", result["value"])
    return working


def why_absent(calculation: Calculation, key: FigureKey, profile: Row) -> Iterator[str]:
    kind = "transaction" if "transaction" in COST_TYPES[key.metric] else "operating"
    if not calculation.where("cost_rows", share_class=key.share_class, type=kind):
        yield f"{key.share_class} has no {kind} costs in the feed costs."
    first = min(row["date"] for row in calculation.where("cost_rows", share_class=key.share_class))
    yield f"The history of costs is too short for this period. The first are of {first}."


def _ratio(calculation: Calculation, working: Working, years: list[Row], ratio: Row) -> None:
    metric, symbol, letter, column = _RATIOS[ratio["type"]]
    terms = []
    for number, year in enumerate(years, 1):
        working.number(column, numbered(letter, number), year[column], year["end_date"])
        terms.append(f"{{{numbered(letter, number)}}} / {{{numbered('N', number)}}}")
    formula = " + ".join(terms)
    # A young class's performance fee is not scaled up to a year.
    if ratio["years"] > 1 or (ratio["years"] < 1 and metric != "performance_fee"):
        working.number("years", "n", ratio["years"])
        formula = f"({formula}) / {{n}}"
    if ratio["target_pct"] is not None:
        weighed = []
        for number, year in enumerate(years, 1):
            held = calculation.one("target_costs", share_class=year["share_class"], month=year["last_month"])
            working.take(target_costs(calculation, year["share_class"], held["date"], numbered("F", number)))
            working.symbols[numbered("y", number)] = year["length"] / 12
            weighed.append(f"{{{numbered('F', number)}}} × {{{numbered('y', number)}}}")
        formula += f" + ({' + '.join(weighed)}) / {{n}}" if len(years) > 1 else " + {F₁}"
    working.percent(metric, symbol, formula, ratio["value"])


@shared
def target_costs(calculation: Calculation, share_class: str, day: datetime.date, symbol: str) -> Working:
    """Work out the target funds' costs in the portfolio of a day: each one's weight times its costs."""
    working, terms = Working(), []
    positions = calculation.where(SQL.target_positions, share_class=share_class, date=day)
    for number, row in enumerate((row for row in positions if row["ongoing_costs_pct"]), 1):
        weight, costs = numbered("w", number), numbered("o", number)
        working.symbols |= {weight: row["share"], costs: row["ongoing_costs_pct"] / 100}
        terms.append(f"{{{weight}}} × {{{costs}}}")
    total = calculation.where("target_costs", share_class=share_class, date=day)[0]["ongoing_pct"]
    working.step("target_costs", symbol, " + ".join(terms), total / 100, day)
    working.inputs += calculation.listed(
        calculation.cite(row, "holdings", field, share_class, day, row[field], row["position"])
        for row in positions
        for field in ("ongoing_costs_pct", *(("market_value", "accrued_interest") if row["by_value"] else ("weight",)))
        if row[field] is not None
    )
    return working


@shared
def net_assets(calculation: Calculation, share_class: str, first_month: int, last_month: int) -> list[Input]:
    inputs = []
    for row in calculation.where(SQL.net_assets, share_class=share_class):
        if first_month <= row["month"] <= last_month:
            cited = calculation.cite(row, "nav", "net_assets", share_class, row["date"], row["delivered"])
            if row["days"] > 1:
                ends = {"last_day": row["last_date"], "last_file": cited.file, "last_line": row["last_line"]}
                cited = cited._replace(value=None, rows=row["days"], **ends)
            inputs.append(cited)
    return calculation.listed(inputs)
