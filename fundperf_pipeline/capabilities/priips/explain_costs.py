"""The derivation of the costs over time, and of their composition."""

from fundperf_pipeline.capabilities.costs.explain import target_costs
from fundperf_pipeline.capabilities.priips import sources
from fundperf_pipeline.capabilities.priips.explain_scenarios import investment, window
from fundperf_pipeline.tracing.explain.calculation import Calculation, shared
from fundperf_pipeline.tracing.explain.explanation import FigureKey
from fundperf_pipeline.tracing.explain.working import Working, numbered

# The running costs: each metric's type in the feed.
RUNNING = {"cost_ongoing": "operating", "cost_transaction": "transaction", "cost_performance": "performance_fee"}
# For each type: the letter of its amounts, and their term.
_AMOUNTS = {
    "operating": ("K", "operating_costs"),
    "transaction": ("T", "transaction_costs"),
    "performance_fee": ("P", "fee"),
}
_TOTAL = "{A} × {e} + {A} × (1 − {e}) × {G} × ((1 + {c})^{h} − 1) + {A} × (1 − {e}) × {G} × {x}"
_IMPACT = "{G}^(1 / {h}) + {c} − ((1 − {e}) × {G} × (1 − {x}))^(1 / {h})"


def explain_cost(calculation: Calculation, key: FigureKey, value: float) -> Working:
    working = investment(calculation, key)
    if key.metric in ("cost_entry", "cost_exit"):
        working.step(key.metric, "C", "{A} × {e}" if key.metric == "cost_entry" else "{A} × (1 − {e}) × {x}", value)
        return working
    month = sources.row_of(calculation, "priips_months", key)
    is_part = key.metric in RUNNING
    kinds = [RUNNING[key.metric]] if is_part and key.period == "1Y" else list(RUNNING.values())
    working.take(*(_ratio(calculation, key.share_class, month["class_number"], month["month"], kind) for kind in kinds))
    own = f"{{A}} × (1 − {{e}}) × {{c_{_AMOUNTS[RUNNING[key.metric]][0]}}}" if is_part else ""
    if len(kinds) == 1:
        working.step(key.metric, "C", own, value)
        return working
    costs = sources.row_of(calculation, "priips_costs", key, period=key.period)
    working.percent("yearly_costs", "c", "{c_K} + {c_T} + {c_P}", 100 * costs["running"])
    working.number("holding_period", "h", costs["years"])
    if is_part:
        working.step(key.metric, "C", own + (" × ((1 + {c})^{h} − 1) / {c}" if costs["running"] else " × {h}"), value)
        return working
    if costs["years"] > 1:
        moderate = sources.row_of(calculation, "priips_scenarios", key, period=key.period, scenario="moderate")
        working.take(window(calculation, key, moderate))
    else:
        working.number("window_growth", "G", 1)
    if key.metric == "cost_total" or costs["years"] < 1:
        working.step("cost_total", "C", _TOTAL, costs["total"])
    if key.metric == "cost_impact":
        working.percent(key.metric, "I", "{C} / {A}" if costs["years"] < 1 else _IMPACT, value)
    return working


@shared
def _ratio(calculation: Calculation, share_class: str, class_number: int, month: int, kind: str) -> Working:
    """Work out one kind of cost as a yearly share of the net assets."""
    where = {"class_number": class_number, "month": month, "type": kind}
    ratio, years = calculation.one("priips_cost_ratios", **where), calculation.where(sources.SQL.cost_years, **where)
    working, (letter, term), parts = Working(), _AMOUNTS[kind], []
    for number, year in enumerate(years, 1):
        amount, assets, length = (numbered(symbol, number) for symbol in (letter, f"N_{letter}", f"y_{letter}"))
        working.number(term, amount, year["amount"], year["end_date"])
        working.number("mean_net_assets", assets, year["mean_net_assets"], year["end_date"])
        if year["length"] != 12 and kind != "performance_fee":
            working.number("years", length, year["length"] / 12, year["end_date"])
        parts.append((f"{{{amount}}}", f"{{{assets}}}" + (f" × {{{length}}}" if length in working.symbols else "")))
    if kind == "performance_fee":
        working.number("years", "n", max(ratio["years"], 1))
        formula = f"({' + '.join(map(' / '.join, parts))}) / {{n}}"
    else:
        formula = " / ".join(f"({' + '.join(side)})" for side in zip(*parts, strict=True))
    if ratio["portfolio_date"]:
        working.take(target_costs(calculation, share_class, ratio["portfolio_date"], "F"))
        formula += " + {F}"
    working.percent("cost_ratio", f"c_{letter}", formula, 100 * ratio["yearly"])
    cited = [
        calculation.cite(row, "costs", "amount", share_class, row["date"], row["delivered_amount"], kind)
        for row in calculation.where(sources.SQL.cost_rows, class_number=class_number, type=kind)
        if any(sources.share_in(year, row) for year in years)
    ]
    cited += [
        calculation.cite(row, "nav", "net_assets", share_class, row["date"], row["delivered_amount"])
        for row in calculation.where(sources.SQL.net_assets, class_number=class_number)
        if years[0]["first_month"] <= row["month"] <= years[-1]["last_month"]
    ]
    working.inputs += calculation.listed(cited)
    return working
