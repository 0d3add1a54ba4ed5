"""Figures from a group's accounts: the IRR of a closed group, and a real-estate group's ratios."""

from fundperf_pipeline.standards.catalogue import METRICS
from fundperf_pipeline.tracing.explain.calculation import Calculation, span_of
from fundperf_pipeline.tracing.explain.entries import by_entry
from fundperf_pipeline.tracing.explain.explanation import FigureKey, Input, SeriesTable
from fundperf_pipeline.tracing.explain.prices import fund_growth
from fundperf_pipeline.tracing.explain.returns import period_of
from fundperf_pipeline.tracing.explain.working import Working
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)


def explain_irr(calculation: Calculation, key: FigureKey) -> Working:
    result, name = calculation.result("irr_figures", key), key.share_class
    window = calculation.one(
        "irr_windows", share_class=name, currency=key.currency, as_of=key.as_of, span=span_of(key.period)
    )
    opening, *flows, closing = rows = calculation.where(SQL.irr_flows, irr_window=window["irr_window"])
    working = Working()
    working.given("opening_net_assets", "N₀", opening["amount"], opening["date"])
    working.given("closing_net_assets", "N₁", -closing["amount"], closing["date"])
    working.given("years", "T", closing["years"])
    discounted = [row["amount"] / (1 + result["value"] / 100) ** row["years"] for row in rows]
    working.given("flows", "ΣPV", sum(discounted[1:-1]))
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


def explain_ratio(calculation: Calculation, key: FigureKey) -> Working:
    """A metric with a model and steps of its own, over the period's prices or the items of the property accounts."""

    def source(symbol: str) -> Working:
        if symbol in ("A₀", "A₁"):
            period = period_of(calculation, key)
            return fund_growth(calculation, period["start_point"], period["end_point"])
        working = Working()
        working.symbols[symbol], cited = account_item(calculation, key, symbol)
        working.inputs.append(cited)
        return working

    metric = METRICS[key.metric]
    return by_entry(metric, calculation.result(str(metric.model), key), source)


def account_item(calculation: Calculation, key: FigureKey, item: str) -> tuple[float, Input]:
    """A column of property_years, and the cell that it came from."""
    name = key.share_class
    year = calculation.one("property_years", share_class=name, as_of=key.as_of)
    if item != "closing_nav":
        return year[item], calculation.cite(year, "property_accounts", item, name, year["date"], year[item])
    day = calculation.one(SQL.closing_navs, share_class=name, date=year["price_date"])
    return year[item], calculation.cite(day, "nav", "nav", name, day["date"], day["delivered_nav"])
