"""A real-estate group's ratios, by the steps of their entries."""

from collections.abc import Iterator

from fundperf_pipeline.standards.catalogue import METRICS
from fundperf_pipeline.tracing.explain.calculation import Calculation
from fundperf_pipeline.tracing.explain.explanation import FigureKey, Input
from fundperf_pipeline.tracing.explain.prices import fund_growth
from fundperf_pipeline.tracing.explain.returns import period_of
from fundperf_pipeline.tracing.explain.working import Working, by_entry
from fundperf_pipeline.warehouse.connection import Row
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)


def explain(calculation: Calculation, key: FigureKey) -> Working:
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


def why_absent(calculation: Calculation, key: FigureKey, profile: Row) -> Iterator[str]:
    name = key.share_class
    if not calculation.where("property_years", share_class=name, as_of=key.as_of):
        other_kind = f"Only a real-estate group has this ratio. The kind of {name} is {profile['kind']}."
        yield calculation.lack_of("property_accounts", key) if profile["kind"] == "real_estate" else other_kind
    yield f"The history is too short: the first price of {name} is of {calculation.series_of(key)['first_date']}."


def account_item(calculation: Calculation, key: FigureKey, item: str) -> tuple[float, Input]:
    """Read a column of property_years, and the cell that it came from."""
    name = key.share_class
    year = calculation.one("property_years", share_class=name, as_of=key.as_of)
    if item != "closing_nav":
        return year[item], calculation.cite(year, "property_accounts", item, name, year["date"], year[item])
    day = calculation.one(SQL.closing_navs, share_class=name, date=year["price_date"])
    return year[item], calculation.cite(day, "nav", "nav", name, day["date"], day["delivered_nav"])
