"""A category's average, and a fund's place in it."""

import datetime
from collections.abc import Iterator
from statistics import fmean

from fundperf_pipeline.tracing.explain.calculation import Calculation, shared, span_of
from fundperf_pipeline.tracing.explain.explanation import FigureKey, Input, SeriesTable
from fundperf_pipeline.tracing.explain.returns import annualise, period_of
from fundperf_pipeline.tracing.explain.working import Working, numbered, summed_up
from fundperf_pipeline.warehouse.connection import Row
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)

# A short explanation sums up the prices of a category that has more classes.
_MOST_CITED = 50


def explain(calculation: Calculation, key: FigureKey) -> Working:
    span = span_of(key.period)
    own = {"share_class": key.share_class, "currency": key.currency, "as_of": key.as_of, "span": span}
    own["standards"] = definition = calculation.standards[key.standard].definition
    result = calculation.one("category_returns", **own)
    peers, returns = _peers(calculation, definition, result["category"], key.currency, key.as_of, span)
    working = Working(peers)
    working.number("count", "N", result["funds"])
    if key.metric in ("rank", "quartile"):
        classes = returns[calculation.one(SQL.peers, **own)["fund"]]
        symbols = [numbered("R", number + 1) for number in range(len(classes))] if len(classes) > 1 else []
        for symbol, value in zip(symbols, classes, strict=False):
            working.percent("class_return", symbol, "", value)
        mean = f"({' + '.join(f'{{{symbol}}}' for symbol in symbols)}) / {len(symbols)}" if symbols else ""
        working.percent("own_return", "R", mean, fmean(classes))
        working.number("higher", "h", result["fund_rank"] - 1)
        working.step("rank", "rank", "1 + {h}", result["fund_rank"])
    if key.metric == "quartile":
        working.step("quartile", "quartile", "ceil(4 × {rank} / {N})", result["quartile"])
    if key.metric in ("return", "return_pa"):
        working.percent("category_sum", "ΣR", "", sum(map(fmean, returns.values())))
        working.percent("return", "R", "{ΣR} / {N}", result["cumulative"])
    if key.metric == "return_pa":
        annualise(calculation, working, key, period_of(calculation, key), result["return_pa"])
    return working


def why_absent(calculation: Calculation, key: FigureKey, profile: Row) -> Iterator[str]:
    definition = calculation.standards[key.standard].definition
    terms = {"standards": definition, "currency": key.currency, "as_of": key.as_of, "span": span_of(key.period)}
    if calculation.where("category_returns", share_class=key.share_class, **terms):
        return
    if not (category := profile["category"]):
        yield f"{key.share_class} has no category in share_classes."
    peers = calculation.where(SQL.peers, category=category, **terms)
    if not any(row["share_class"] == key.share_class for row in peers):
        yield f"The class's own return is withheld, so it has no place in the category {category}."
    yield (
        f"Too few peers: {len({row['fund'] for row in peers}) - 1} other funds of the category {category} have this"
        f" return in {key.currency}, and an average needs {calculation.setting('category_other_funds')}."
    )


@shared
def _peers(
    calculation: Calculation, definition: str, category: str, currency: str, as_of: datetime.date, span: str
) -> tuple[Working, dict[str, list[float]]]:
    """Cite the peers' prices and their lines of master data, and list the returns of each fund's classes."""
    rows = calculation.where(
        SQL.peers, standards=definition, category=category, currency=currency, as_of=as_of, span=span
    )
    working, by_fund = Working(), dict[str, list[float]]()
    for row in rows:
        by_fund.setdefault(row["fund"], []).append(row["cumulative"])
    returns = {fund: fmean(classes) for fund, classes in by_fund.items()}
    working.inputs = [
        calculation.cite(row, "share_classes", "category", row["share_class"], None, category) for row in rows
    ]
    columns = ("fund", "share class", "class’s return %", "fund’s return %")
    working.table = SeriesTable(
        columns, [(r["fund"], r["share_class"], r["cumulative"], returns[r["fund"]]) for r in rows]
    )
    if (
        not calculation.in_full
        and len(summed := summed_up(each._replace(series=category) for each in working.inputs)) == 1
    ):
        working.inputs = summed
    for end in ("start_date", "end_date"):
        prices = [_price(calculation, row, row[end]) for row in rows]
        if not calculation.in_full and len(rows) > _MOST_CITED:
            prices = summed_up(each._replace(series=category) for each in prices)
        working.inputs += prices
    return working, by_fund


def _price(calculation: Calculation, peer: Row, day: datetime.date) -> Input:
    row = calculation.one(SQL.peer_prices, share_class=peer["share_class"], standards=peer["standards"], date=day)
    return calculation.cite(row, "nav", row["field"], row["source_class"], day, row["delivered"], row["currency"])
