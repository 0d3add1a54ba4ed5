"""The PRIIPs risk indicator and scenarios, and the SRRI."""

import datetime
import math
from collections.abc import Iterator
from itertools import accumulate, pairwise
from operator import mul

from fundperf_pipeline.capabilities.costs.explain import net_assets
from fundperf_pipeline.tracing.explain.calculation import Calculation, shared
from fundperf_pipeline.tracing.explain.explanation import FigureKey, Input, SeriesTable
from fundperf_pipeline.tracing.explain.prices import events_between, fund_growth, fund_inputs, record_inputs
from fundperf_pipeline.tracing.explain.working import NotComputed, Working, numbered
from fundperf_pipeline.warehouse.connection import Row
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)

_VAR = "{σ} × √({N}) × (−1.96 + 0.474 × {μ₁} / √({N}) − 0.0687 × {μ₂} / {N} + 0.146 × {μ₁}^2 / {N}) − {σ}^2 × {N} / 2"
_QUANTILE = (
    "{z} + ({z}^2 − 1) / 6 × {μ₁} / √({N}) + ({z}^3 − 3 × {z}) / 24 × {μ₂} / {N}"
    " − (2 × {z}^3 − 5 × {z}) / 36 × {μ₁}^2 / {N}"
)


def explain(calculation: Calculation, key: FigureKey) -> Working:
    value = calculation.result("priips_figures", key)["value"]
    if key.metric.startswith("scenario_"):
        return _scenario(calculation, key)
    is_srri = key.metric.startswith("srri")
    working = _volatility(calculation, key) if is_srri else _market_risk(calculation, key)
    if key.metric in ("sri", "srri"):
        _four_month_rule(calculation, key, working)
    if key.metric not in ("vev", "srri_volatility"):
        working.number(key.metric, key.metric.upper() if key.metric in ("sri", "srri") else "MRM", value)
    return working


def why_absent(calculation: Calculation, key: FigureKey, profile: Row) -> Iterator[str]:
    name, first = key.share_class, calculation.setting("priips_first_month")
    if not profile["holding_period_years"]:
        yield f"{name} has no holding_period_years in share_classes."
    if f"{key.as_of:%Y-%m}" < first:
        yield f"These figures begin with {first}. The setting is priips_first_month, under [method]."
    if key.currency != profile["currency"]:
        yield f"{key.metric} exists only in the class's own currency, {profile['currency']}."
    rows = calculation.where("priips_figures", share_class=name, as_of=key.as_of, metric=key.metric)
    if rows and all(row["period"] != key.period for row in rows):
        yield f"{name} has {key.metric} only for the period {' and '.join(sorted(row['period'] for row in rows))}."


def row_of(calculation: Calculation, model: str, key: FigureKey, **more: object) -> Row:
    return calculation.one(model, share_class=key.share_class, as_of=key.as_of, **more)


def steps_of(calculation: Calculation, span: Row) -> list[Row]:
    """List the months or weeks of a row of priips_spans."""
    steps = calculation.where(SQL.steps, class_number=span["class_number"], grid=span["grid"])
    return [step for step in steps if span["first_step"] <= step["position"] <= span["last_step"]]


def levels_of(calculation: Calculation, step: Row) -> list[Row]:
    """List each index's level at the start and at the end of a step on the benchmark."""
    return calculation.where(SQL.proxy_levels, **{name: step[name] for name in ("class_number", "grid", "position")})


def _market_risk(calculation: Calculation, key: FigureKey) -> Working:
    risk = row_of(calculation, "priips_market_risk", key)
    working = _moments(calculation, key, risk)
    working.step("value_at_risk", "VaR", _VAR, risk["value_at_risk"])
    working.percent("vev", "VEV", "(√(3.842 − 2 × {VaR}) − 1.96) / √({T})", risk["vev"])
    if key.metric != "vev" and risk["pricing"] == "monthly":
        working.number("market_risk_class", "by VEV alone", risk["vev_class"])
    return working


def _moments(calculation: Calculation, key: FigureKey, horizon: Row) -> Working:
    working = Working()
    working.number("observations", "M₀", horizon["observations"])
    working.number("mean_return", "M₁", horizon["mean"])
    working.number("deviation", "σ", horizon["sigma"])
    working.number("skew", "μ₁", horizon["skew"])
    working.number("excess_kurtosis", "μ₂", horizon["excess_kurtosis"])
    working.number("holding_period", "T", horizon["months"] / 12)
    if horizon["pricing"] == "daily" and calculation.setting("priips_days_per_year"):
        working.number("per_year", "p", horizon["per_year"])
        working.step("trading_periods", "N", "ceil({p} × {T})", horizon["n"])
    else:
        working.number("years", "y", horizon["years"])
        working.step("trading_periods", "N", "ceil({M₀} × {T} / {y})", horizon["n"])
    prices = _prices(calculation, horizon["class_number"], horizon["start_date"], horizon["end_date"])
    working.inputs += _price_inputs(calculation, key, prices) + _terms(calculation, key, "holding_period_years")
    if calculation.in_full:
        logs = [None, *(math.log(after["adjusted"] / before["adjusted"]) for before, after in pairwise(prices))]
        rows = [(price["date"], price["adjusted"], log) for price, log in zip(prices, logs, strict=True)]
        working.table = SeriesTable(("day", "adjusted price", "log return"), list(rows))
    return working


def _volatility(calculation: Calculation, key: FigureKey) -> Working:
    span, working = row_of(calculation, "priips_volatilities", key), Working()
    steps = steps_of(calculation, span)
    working.number("observations", "n", len(steps))
    working.number("deviation", "s", span["deviation"])
    working.number("per_year", "m", span["per_year"])
    working.percent("srri_volatility", "σ", "{s} × √({m})", span["volatility"])
    if days := {step[end] for step in steps if not step["is_proxy"] for end in ("start_date", "end_date")}:
        prices = _prices(calculation, span["class_number"], min(days), max(days))
        working.inputs += _price_inputs(calculation, key, [price for price in prices if price["date"] in days])
    working.inputs += _proxy_inputs(calculation, key, steps)
    if calculation.in_full:
        rows = [
            (s["start_date"], s["end_date"], "benchmark" if s["is_proxy"] else "fund", s["growth"] - 1) for s in steps
        ]
        working.table = SeriesTable(("from", "to", "of", "return"), list(rows))
    return working


def _four_month_rule(calculation: Calculation, key: FigureKey, working: Working) -> None:
    month = row_of(calculation, "priips_months", key)
    points = calculation.where(SQL.classes, class_number=month["class_number"], indicator=key.metric)
    *earlier, latest = [point for point in points if point["as_of"] <= key.as_of]
    if earlier:
        working.number("held_class", "before", earlier[-1]["held"], earlier[-1]["as_of"])
    for number, point in enumerate([*earlier, latest][-len(latest["points"]) :], 1):
        working.number("class_at_point", numbered("c", number), point["class"], point["as_of"])
    working.number("held_class", "now", latest["held"], key.as_of)
    if key.metric == "sri":
        working.number("credit_risk_class", "CRM", month["credit_risk_class"])
        working.inputs += _terms(calculation, key, "credit_risk_class")


def _scenario(calculation: Calculation, key: FigureKey) -> Working:
    name = key.metric.split("_")[1]
    scenario = row_of(calculation, "priips_scenarios", key, period=key.period, scenario=name)
    horizon = row_of(calculation, "priips_stress", key, period=key.period)
    working, outcome = _window(calculation, key, scenario), "{G}"
    if name == "stress":
        working.take(_moments(calculation, key, horizon))
        working.number("run", "w", horizon["run"])
        working.number("stressed_volatility", "σS", horizon["stressed_volatility"])
        working.number("quantile", "z", horizon["z"])
        working.step("quantile", "q", _QUANTILE, horizon["quantile"])
        working.step("stressed_growth", "S", "exp({σS} × √({N}) × {q} − {σS}^2 × {N} / 2)", horizon["growth"])
        outcome = "min({S}, {G})"
    working.percent("front_load", "load", "", horizon["front_load_pct"])
    working.percent("exit_load", "exit", "", horizon["exit_load_pct"])
    working.step(f"scenario_{name}", "V", f"10000 × {outcome} / (1 + {{load}}) × (1 − {{exit}})", scenario["amount"])
    if key.metric.endswith("_pa"):
        working.symbols["h"] = max(scenario["months"] / 12, 1)
        working.percent(key.metric, "R", "({V} / 10000)^(1 / {h}) − 1", scenario["yearly_return"])
    working.inputs += _terms(calculation, key, "holding_period_years", "front_load_pct", "exit_load_pct")
    return working


def _window(calculation: Calculation, key: FigureKey, scenario: Row) -> Working:
    """Work out G, the growth in the scenario's window. Its rank rests on all the months, so all are cited."""
    span, working = row_of(calculation, "priips_spans", key, purpose="scenarios"), Working()
    steps, costs = steps_of(calculation, span), 0.0
    if span["is_chained"]:
        booked = calculation.one("priips_costs", class_number=span["class_number"], month=span["month"])
        costs = booked["yearly_costs"] or 0.0
        working.percent("yearly_costs", "c", "", 100 * costs)
        working.inputs += _proxy_inputs(calculation, key, steps) + _cost_inputs(calculation, key, booked)
    net = {step["position"]: step["growth"] - step["is_proxy"] * costs / 12 for step in steps}
    inside = [step for step in steps if scenario["first_step"] <= step["position"] <= scenario["last_step"]]
    factors = []
    if proxies := [step for step in inside if step["is_proxy"]]:
        growth = math.prod(net[step["position"]] for step in proxies)
        working.number("proxy_growth", "G_b", growth, proxies[-1]["end_date"])
        factors.append("{G_b}")
    if own := _points(calculation, key, inside):
        working.take(fund_growth(calculation, own[0], own[-1]))
        factors.append("{A₁} / {A₀}")
    working.step("window_growth", "G", " × ".join(factors), scenario["window_growth"])
    if closings := _points(calculation, key, steps):
        working.inputs += fund_inputs(calculation, closings)
    if calculation.in_full:
        working.table = _ranked_windows(steps, list(net.values()), scenario)
    return working


def _ranked_windows(steps: list[Row], growth: list[float], scenario: Row) -> SeriesTable:
    values, count = [1.0, *accumulate(growth, mul)], len(steps)
    full = count - scenario["months"] + 1
    firsts = range(max(full, count - 11) if scenario["scenario"] in ("stress", "unfavourable") else full)
    rows = [
        (steps[first]["start_date"], steps[last - 1]["end_date"], last - first, values[last] / values[first])
        for first, last in ((first, min(first + scenario["months"], count)) for first in firsts)
    ]
    return SeriesTable(("from", "to", "months", "growth"), [*sorted(rows, key=lambda row: row[-1])])


def _points(calculation: Calculation, key: FigureKey, steps: list[Row]) -> tuple[int, ...]:
    """Cite the closing prices that the class's own months among these run between."""
    own, series = [step for step in steps if not step["is_proxy"]], calculation.series_of(key)["series"]
    days = [step["from_day"] for step in own[:1]] + [step["day"] for step in own]
    return tuple(calculation.one("points", series=series, role="month_end", day=day)["point"] for day in days)


@shared
def _prices(calculation: Calculation, class_number: int, start: datetime.date, end: datetime.date) -> list[Row]:
    if prices := [
        row for row in calculation.where(SQL.prices, class_number=class_number) if start <= row["date"] <= end
    ]:
        return prices
    raise NotComputed("priips_prices")


def _price_inputs(calculation: Calculation, key: FigureKey, prices: list[Row]) -> list[Input]:
    series = calculation.series_of(key)["series"]
    start, end = ({"series": series, "role": "", "price_date": row["date"]} for row in (prices[0], prices[-1]))
    cited = (calculation.cite(p, "nav", "nav", p["source_class"], p["date"], p["nav"], p["currency"]) for p in prices)
    events = (each for event in events_between(calculation, start, end) for each in event.working.inputs)
    return calculation.listed([*cited, *events]) + record_inputs(calculation, start)


def _proxy_inputs(calculation: Calculation, key: FigureKey, steps: list[Row]) -> list[Input]:
    levels = [level for step in steps if step["is_proxy"] for level in levels_of(calculation, step)]
    inputs = []
    for row in levels:
        if row["line"] is not None:
            cell = row["index"], row["level_date"], row["delivered"], row["label"]
            inputs += [calculation.cite(row, "index_levels", "level", *cell), *calculation.quotes(row)]
    days = sorted({row["valid_from"] for row in levels})
    return calculation.listed(inputs) + [each for day in days for each in calculation.weights(key.share_class, day)]


def _cost_inputs(calculation: Calculation, key: FigureKey, booked: Row) -> list[Input]:
    if booked["last_cost_month"] is None:
        return _terms(calculation, key, "management_fee_pct")
    months = booked["first_cost_month"], booked["last_cost_month"]
    amounts = calculation.listed(
        calculation.cite(row, "costs", "amount", key.share_class, row["date"], row["delivered_amount"], row["type"])
        for row in calculation.where("cost_rows", share_class=key.share_class)
        if months[0] <= row["month"] <= months[1]
    )
    return amounts + net_assets(calculation, key.share_class, *months)


def _terms(calculation: Calculation, key: FigureKey, *fields: str) -> list[Input]:
    """Cite those of these fields that the class's master data has."""
    terms = (calculation.term_on(key.share_class, field, key.as_of) for field in fields)
    return [term for term in terms if term.value]
