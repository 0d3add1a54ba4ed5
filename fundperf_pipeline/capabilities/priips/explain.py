"""The PRIIPs risk indicator and scenarios, and the SRRI."""

import math
from collections.abc import Iterator
from itertools import pairwise

from fundperf_pipeline.capabilities.priips import sources
from fundperf_pipeline.capabilities.priips.explain_costs import explain_cost
from fundperf_pipeline.capabilities.priips.explain_scenarios import investment, window
from fundperf_pipeline.capabilities.priips.sources import row_of
from fundperf_pipeline.tracing.explain.calculation import Calculation, shared
from fundperf_pipeline.tracing.explain.explanation import FigureKey, SeriesTable
from fundperf_pipeline.tracing.explain.working import Working, numbered
from fundperf_pipeline.warehouse.connection import Row

_VAR = "{σ} × √({N}) × (−1.96 + 0.474 × {μ₁} / √({N}) − 0.0687 × {μ₂} / {N} + 0.146 × {μ₁}^2 / {N}) − {σ}^2 × {N} / 2"
_QUANTILE = (
    "{z} + ({z}^2 − 1) / 6 × {μ₁} / √({N}) + ({z}^3 − 3 × {z}) / 24 × {μ₂} / {N}"
    " − (2 × {z}^3 − 5 × {z}) / 36 × {μ₁}^2 / {N}"
)


def explain(calculation: Calculation, key: FigureKey) -> Working:
    value = calculation.result("priips_figures", key)["value"]
    if key.metric.startswith("scenario_"):
        return _scenario(calculation, key)
    if key.metric.startswith("cost_"):
        return explain_cost(calculation, key, value)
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
        periods = "{p} × {T}"
    else:
        working.number("years", "y", horizon["years"])
        periods = "{M₀} × {T} / {y}"
    formula = f"max(round({periods}), 1)" if horizon["holding_days"] else f"ceil({periods})"
    working.step("trading_periods", "N", formula, horizon["n"])
    working.take(_sample(calculation, key._replace(metric="vev", period=""), horizon["sample"]))
    working.inputs += sources.terms(calculation, key, "holding_period_years")
    return working


@shared
def _sample(calculation: Calculation, key: FigureKey, number: int) -> Working:
    """Cite what a sample's returns rest on."""
    sample, working = calculation.one("priips_samples", sample=number), Working()
    if sample["is_chained"]:
        return _returns(calculation, key, sources.steps_of(calculation, sample))
    prices = sources.prices_of(calculation, sample["class_number"], sample["start_date"], sample["end_date"])
    working.inputs += sources.price_inputs(calculation, key, prices)
    if calculation.in_full:
        logs = [None, *(math.log(after["adjusted"] / before["adjusted"]) for before, after in pairwise(prices))]
        rows = [(price["date"], price["adjusted"], log) for price, log in zip(prices, logs, strict=True)]
        working.table = SeriesTable(("day", "adjusted price", "log return"), list(rows))
    return working


def _returns(calculation: Calculation, key: FigureKey, steps: list[Row]) -> Working:
    working = Working()
    working.inputs += sources.step_inputs(calculation, key, steps)
    if calculation.in_full:
        rows = [
            (s["start_date"], s["end_date"], "benchmark" if s["is_proxy"] else "fund", s["growth"] - 1) for s in steps
        ]
        working.table = SeriesTable(("from", "to", "of", "return"), list(rows))
    return working


def _volatility(calculation: Calculation, key: FigureKey) -> Working:
    span, working = row_of(calculation, "priips_volatilities", key), Working()
    steps = sources.steps_of(calculation, span)
    working.number("observations", "n", len(steps))
    working.number("deviation", "s", span["deviation"])
    working.number("per_year", "m", span["per_year"])
    working.percent("srri_volatility", "σ", "{s} × √({m})", span["volatility"])
    return Working(working, _returns(calculation, key, steps))


def _four_month_rule(calculation: Calculation, key: FigureKey, working: Working) -> None:
    *earlier, latest = held = sources.held_classes(calculation, key)
    if earlier:
        working.number("held_class", "before", earlier[-1]["held"], earlier[-1]["as_of"])
    if key.metric == "sri":
        days = [month["as_of"] for month in held[-len(latest["points"]) :]]
    else:
        days = [point["day"] for point in sources.srri_points(calculation, latest)]
    for number, (day, found) in enumerate(zip(days, latest["points"], strict=True), 1):
        working.number("class_at_point", numbered("c", number), found, day)
    working.number("held_class", "now", latest["held"], key.as_of)
    if key.metric == "sri":
        working.number("credit_risk_class", "CRM", row_of(calculation, "priips_months", key)["credit_risk_class"])
        working.inputs += sources.terms(calculation, key, "credit_risk_class")


def _scenario(calculation: Calculation, key: FigureKey) -> Working:
    name = key.metric.split("_")[1]
    scenario = row_of(calculation, "priips_scenarios", key, period=key.period, scenario=name)
    horizon = row_of(calculation, "priips_stress", key, period=key.period)
    working, outcome = window(calculation, key, scenario), "{G}"
    if name == "stress":
        working.take(_moments(calculation, key, horizon))
        working.number("run", "w", horizon["run"])
        working.number("stressed_volatility", "σS", horizon["stressed_volatility"])
        working.number("quantile", "z", horizon["z"])
        working.step("quantile", "q", _QUANTILE, horizon["quantile"])
        working.step("stressed_growth", "S", "exp({σS} × √({N}) × {q} − {σS}^2 × {N} / 2)", horizon["growth"])
        outcome = "min({S}, {G})"
    working.take(investment(calculation, key))
    working.step(f"scenario_{name}", "V", f"{{A}} × (1 − {{e}}) × {outcome} × (1 − {{x}})", scenario["amount"])
    if key.metric.endswith("_pa"):
        working.symbols["h"] = max(scenario["months"] / 12, 1)
        working.percent(key.metric, "R", "({V} / {A})^(1 / {h}) − 1", scenario["yearly_return"])
    return working
