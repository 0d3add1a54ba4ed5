"""Returns of a fund, an index or a benchmark, and the figures that build on them."""

from fundperf_pipeline.standards.catalogue import metrics_of
from fundperf_pipeline.tracing.explain.benchmarks import benchmark_growth
from fundperf_pipeline.tracing.explain.calculation import Calculation, shared, span_of
from fundperf_pipeline.tracing.explain.explanation import FigureKey, SeriesTable
from fundperf_pipeline.tracing.explain.prices import SQL as PRICES_SQL
from fundperf_pipeline.tracing.explain.prices import fund_growth, fund_inputs
from fundperf_pipeline.tracing.explain.working import NotComputed, Working
from fundperf_pipeline.warehouse.connection import Row

RETURN_METRICS = metrics_of("return", "savings_plan")


def period_of(calculation: Calculation, key: FigureKey) -> Row:
    series = calculation.series_of(key)["series"]
    return calculation.one("periods", series=series, as_of=key.as_of, span=span_of(key.period))


def explain_return(calculation: Calculation, key: FigureKey) -> Working:
    series, period = calculation.series_of(key), period_of(calculation, key)
    relation = "benchmark_returns" if key.subject == "benchmark" else "returns"
    terms = {name: series[name] for name in ("share_class", "standards", "currency")}
    result = calculation.one(relation, **terms, as_of=key.as_of, span=period["span"])
    if result["cumulative"] is None:
        raise NotComputed(relation)
    if key.metric.startswith("savings_plan"):
        return _savings_plan(calculation, key, period, result)
    working = (benchmark_return if key.subject == "benchmark" else fund_return)(
        calculation, period, result["cumulative"]
    )
    if key.metric == "return_after_load":
        working.take(front_load(calculation, key))
        working.percent(key.metric, "R_load", "(1 + {R}) / (1 + {load}) − 1", result["after_load"])
    elif key.metric == "return_pa":
        value = result["pa_by_root" if calculation.is_by_root(key) else "pa_by_days"]
        annualise(calculation, working, key, period, value)
    return working


def fund_return(calculation: Calculation, period: Row, value: float) -> Working:
    working = Working(fund_growth(calculation, period["start_point"], period["end_point"]))
    working.percent("return", "R", "{A₁} / {A₀} − 1", value)
    return working


def benchmark_return(calculation: Calculation, period: Row, value: float) -> Working:
    start, end = (calculation.one("benchmark_values", point=period[name]) for name in ("start_point", "end_point"))
    days = period["start_date"], period["end_date"]
    working = Working(benchmark_growth(calculation, period["series"], *days, end["value"] / start["value"]))
    working.percent("return", "R", "{G_b} − 1", value)
    return working


def annualise(calculation: Calculation, working: Working, key: FigureKey, period: Row, value: float) -> None:
    if calculation.is_by_root(key):
        working.number("years", "n", period["months"] / 12)
        working.percent("return_pa", "R_pa", "(1 + {R})^(1 / {n}) − 1", value)
    else:
        annualise_by_days(working, period, value)


def annualise_by_days(working: Working, period: Row, value: float) -> None:
    working.number("days", "d", (period["end_date"] - period["start_date"]).days)
    working.percent("return_pa", "R_pa", "(1 + {R})^(365 / {d}) − 1", value)


def front_load(calculation: Calculation, key: FigureKey) -> Working:
    """Work out `load`, the front load as a share of the NAV."""
    load, basis = (calculation.term_on(key.share_class, f"front_load_{part}", key.as_of) for part in ("pct", "basis"))
    working, percent = Working(), load.value if isinstance(load.value, float) else 0.0
    if basis.value == "payment":
        working.percent("load_on_payment", "L", "", percent)
        working.percent("front_load", "load", "{L} / (1 − {L})", 100 * percent / (100 - percent))
    else:
        working.percent("front_load", "load", "", percent)
    working.inputs += [term for term in (load, basis) if term.value]
    return working


def _savings_plan(calculation: Calculation, key: FigureKey, period: Row, result: Row) -> Working:
    if result["savings_plan_value"] is None:
        raise NotComputed("savings_plans")
    working = Working(_purchases(calculation, period["start_point"], period["end_point"]))
    working.take(front_load(calculation, key))
    working.number("payment", "p", calculation.setting("savings_plan_payment"))
    working.step("savings_plan_value", "V", "{p} × {Σ(1/A)} / (1 + {load}) × {A₁}", result["savings_plan_value"])
    if key.metric == "savings_plan_return_pa":
        working.number("months", "n", period["months"])
        working.percent(key.metric, "i", "i: Σ[k = 1 … {n}] {p} × (1 + i)^(k / 12) = {V}", result["savings_plan_pa"])
    return working


@shared
def _purchases(calculation: Calculation, start_point: int, end_point: int) -> Working:
    start, end = (calculation.one(PRICES_SQL.points, point=point) for point in (start_point, end_point))
    closings = calculation.where(PRICES_SQL.points, series=start["series"], role="month_end")
    points = sorted((p for p in closings if start["day"] <= p["day"] <= end["day"]), key=lambda point: point["day"])
    working = Working(fund_growth(calculation, start_point, end_point))
    working.inputs = fund_inputs(calculation, tuple(point["point"] for point in points))
    working.number("units_bought", "Σ(1/A)", sum(1 / point["value"] for point in points[:-1]))
    if calculation.in_full:
        working.table = SeriesTable(
            ("date", "A", "1/A"), [(p["price_date"], p["value"], 1 / p["value"]) for p in points[:-1]]
        )
    return working
