"""Figures from a group's accounts: the IRR of a closed group, and a real-estate group's ratios."""

from fundperf_pipeline.tracing.explain.calculation import Calculation, span_of
from fundperf_pipeline.tracing.explain.explanation import OPERAND, FigureKey, Table
from fundperf_pipeline.tracing.explain.prices import fund_growth
from fundperf_pipeline.tracing.explain.returns import period_of
from fundperf_pipeline.tracing.explain.working import Working

# In the columns of property_accounts.
PROPERTY_FORMULAS = {
    "rent_loss_rate": "({vacancy_losses} + {collection_losses}) / {target_net_rent}",
    "debt_ratio": "{debt} / {property_value}",
    "ebit_margin": "{operating_profit} / {net_rental_income}",
    "ter_isa_gav": "{operating_expenses} / {mean_total_assets}",
    "ter_isa_nav": "{operating_expenses} / {mean_net_assets}",
    "roe": "{total_result} / {opening_net_assets}",
    "roic": "({total_result} + {interest_expense}) / {mean_total_assets}",
    "distribution_yield": "{distribution_per_unit} / {closing_nav}",
    "payout_ratio": "{total_distribution} / {net_income}",
    "investment_return": "{A₁} / {A₀} − 1",
}


def explain_irr(calculation: Calculation, key: FigureKey) -> Working:
    result, name = calculation.result("irr_figures", key), key.share_class
    window = calculation.one(
        "irr_windows", share_class=name, currency=key.currency, as_of=key.as_of, span=span_of(key.period)
    )
    opening, *flows, closing = rows = calculation.where("explain/irr_flows", irr_window=window["irr_window"])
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
        working.table = Table(("date", "kind", "amount", "t in years", "PV = amount / (1 + i)^t"), [*cells])
    return working


def explain_property_ratio(calculation: Calculation, key: FigureKey) -> Working:
    result, formula, name = calculation.result("property_figures", key), PROPERTY_FORMULAS[key.metric], key.share_class
    if key.metric == "investment_return":
        period = period_of(calculation, key)
        working = Working(fund_growth(calculation, period["start_point"], period["end_point"]))
    else:
        working, year = Working(), calculation.one("property_years", share_class=name, as_of=key.as_of)
        for column in OPERAND.findall(formula):
            working.symbols[column] = year[column]
            if column == "closing_nav":
                day = calculation.one("explain/closing_navs", share_class=name, date=year["price_date"])
                working.inputs.append(calculation.cite(day, "nav", "nav", name, day["date"], day["delivered_nav"]))
            else:
                cell = (column, name, year["date"], year[column])
                working.inputs.append(calculation.cite(year, "property_accounts", *cell))
    working.percent(key.metric, "q" if key.metric != "investment_return" else "R", formula, result["value"])
    return working
