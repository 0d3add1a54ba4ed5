"""The IRR of a closed group: the amounts that it balances."""

from collections.abc import Iterator

from fundperf_pipeline.tracing.explain.calculation import Calculation, span_of
from fundperf_pipeline.tracing.explain.explanation import FigureKey, SeriesTable
from fundperf_pipeline.tracing.explain.working import Working
from fundperf_pipeline.warehouse.connection import Row
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)


def explain(calculation: Calculation, key: FigureKey) -> Working:
    result, name = calculation.result("irr_figures", key), key.share_class
    window = calculation.one(
        "irr_windows", share_class=name, currency=key.currency, as_of=key.as_of, span=span_of(key.period)
    )
    opening, *flows, closing = rows = calculation.where(SQL.irr_flows, irr_window=window["irr_window"])
    working = Working()
    working.number("opening_net_assets", "N₀", opening["amount"], opening["date"])
    working.number("closing_net_assets", "N₁", -closing["amount"], closing["date"])
    working.number("years", "T", closing["years"])
    discounted = [row["amount"] / (1 + result["value"] / 100) ** row["years"] for row in rows]
    working.number("flows", "ΣPV", sum(discounted[1:-1]))
    working.percent("irr", "i", "i: {N₀} + {ΣPV} = {N₁} / (1 + i)^{T}", result["value"])
    for row in (opening, closing):
        cited = calculation.cite(row, "nav", "net_assets", name, row["date"], row["delivered_amount"])
        working.inputs += [cited, *calculation.quotes(row)]
    paid = [calculation.cite(row, "cash_flows", "amount", name, row["date"], row["delivered_amount"]) for row in flows]
    working.inputs += calculation.listed(paid + [quote for row in flows for quote in calculation.quotes(row)])
    if calculation.in_full:
        cells = [(r["date"], r["kind"], r["amount"], r["years"], pv) for r, pv in zip(rows, discounted, strict=True)]
        working.table = SeriesTable(("date", "kind", "amount", "t in years", "PV = amount / (1 + i)^t"), [*cells])
    return working


def why_absent(calculation: Calculation, key: FigureKey, profile: Row) -> Iterator[str]:
    name, series = key.share_class, calculation.series_of(key)
    if not series["closed"]:
        yield f"Only a closed group has an IRR. Set closed = true for {name} in share_classes."
    if key.period == "SI" and series["inception"] is None:
        yield f"The history is incomplete: {name} was launched well before its first price."
    yield (
        "An IRR needs a year or more that the history covers, with net_assets in nav and the payments in"
        f" cash_flows. The first price of {name} is of {series['first_date']}."
    )
