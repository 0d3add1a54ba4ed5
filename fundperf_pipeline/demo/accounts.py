"""The demo's costs, holdings, property accounts and supplied figures."""

import datetime

from fundperf_pipeline.demo.funds import History
from fundperf_pipeline.demo.timeline import Feeds

# Issuer, segment, share of the portfolio, years from this one to the maturity, coupon and yield in percent.
BONDS = (
    ("Demo Confederation", "Government", 0.14, 9, 1.25, 0.7),
    ("Demo Confederation", "Government", 0.09, 17, 1.5, 0.95),
    ("Demo Canton", "Government", 0.12, 5, 0.5, 0.8),
    ("Demo Mortgage Bank", "Corporate", 0.22, 4, 1.125, 1.05),
    ("Demo Power Grid", "Corporate", 0.16, 7, 1.875, 1.4),
    ("Demo Foods", "Corporate", 0.13, 2, 0.75, 1.1),
    ("Demo Railways", "Corporate", 0.11, 11, 2.0, 1.6),
)
# A mixed portfolio: each segment's positions, with their weights in percent.
POSITIONS = {
    "Demo Euro Bond": {
        "Demo Republic 2.5 %": 9.6,
        "Demo Kingdom 1.75 %": 9.2,
        "Demo Union 3 %": 8.9,
        "Demo Development Bank 2 %": 8.7,
        "Demo Region 2.25 %": 8.5,
        "Demo Telecom 3.5 %": 8.1,
    },
    "Demo Euro Equity": {
        "Demo Pharma": 8.3,
        "Demo Machines": 7.4,
        "Demo Insurance": 6.9,
        "Demo Luxury": 6.5,
        "Demo Utilities": 5.9,
    },
    "Demo US Equity": {"Demo Software": 7.2, "Demo Retail": 4.8},
}
# A year's accounts, as fractions of its mean net assets.
PROPERTY_ACCOUNTS = {
    "target_net_rent": 0.052,
    "vacancy_losses": 0.0014,
    "collection_losses": 0.0002,
    "net_rental_income": 0.0504,
    "operating_profit": 0.0365,
    "interest_expense": 0.0035,
    "net_income": 0.031,
    "debt": 0.24,
    "property_value": 1.29,
    "mean_total_assets": 1.3,
    "mean_net_assets": 1,
}


def deliver_accounts(history: History, feeds: Feeds) -> None:
    master = history.fund.master
    if any(standard in master.get("standards", "oak") for standard in ("oak", "bvi")):
        _deliver_costs(history, feeds)
    if history.fund.lists_positions:
        _deliver_positions(history, feeds)
    if sri := history.fund.document_sri:
        row = {"share_class": history.fund.share_class, "date": history.timeline.month_end(11)}
        feeds.add("supplied_figures/risk-system", **row, metric="sri", value=sri)
    if history.fund.holds_bonds:
        _deliver_holdings(history, feeds)
    elif history.fund.benchmarks and "oak" in master.get("standards", "oak"):
        _deliver_tracking_error(history, feeds)
    if master.get("kind") == "real_estate":
        _deliver_property_accounts(history, feeds)


def _deliver_costs(history: History, feeds: Feeds) -> None:
    fund, timeline = history.fund, history.timeline
    high_water_mark = 1.0
    for ago in history.months[1:]:
        assets, day = history.net_assets(ago), timeline.month_end(ago)
        running = assets * fund.ter * history.step / 12
        row = {"share_class": fund.share_class, "date": day}
        feeds.add("costs/costs", **row, type="operating", amount=round(running), months=history.step)
        feeds.add("costs/costs", **row, type="transaction", amount=round(0.08 * running), months=history.step)
        growth = float(history.growth[timeline.closing(ago)])
        if fund.fee_share and day.month == 12 and growth > high_water_mark:
            fee = assets * fund.fee_share * (1 - high_water_mark / growth)
            feeds.add("costs/costs", **row, type="performance_fee", amount=round(fee))
            high_water_mark = growth


def _deliver_holdings(history: History, feeds: Feeds) -> None:
    timeline = history.timeline
    for ago in range(12, -1, -1):
        day, rest = timeline.days[timeline.closing(ago)], history.net_assets(ago)
        row = {"share_class": history.fund.share_class, "date": day}
        for number, (issuer, segment, share, years, coupon, rate) in enumerate(BONDS, start=1):
            maturity = datetime.date(timeline.as_of.year + years, number + 2, 15)
            left = (maturity - day).days / 365.25
            value = round(history.net_assets(ago) * share)
            nominal = round(value / (1 + (coupon - rate) / rate * (1 - (1 + rate / 100) ** -left)))
            accrued = round(nominal * coupon / 100 * (-left % 1))
            rest -= value + accrued
            feeds.add(
                "holdings/bond-group",
                **row,
                position=f"BOND-{number}",
                name=f"{coupon:g} % {issuer} {maturity.year}",
                index=f"Demo CHF {segment}",
                quantity=nominal,
                market_value=value,
                accrued_interest=accrued,
                maturity=maturity,
                coupon_pct=coupon,
                yield_pct=rate,
            )
        cash = {"position": "CASH", "name": "Cash at bank", "index": "Demo CHF Cash", "market_value": round(rest)}
        feeds.add("holdings/bond-group", **row, **cash)


def _deliver_positions(history: History, feeds: Feeds) -> None:
    row = {"share_class": history.fund.share_class, "date": history.timeline.days[history.timeline.closing(0)]}
    for segment, positions in POSITIONS.items():
        for name, weight in positions.items():
            value = round(history.net_assets(0) * weight / 100)
            feeds.add("holdings/euro-balanced", **row, position=name, index=segment, market_value=value)


def _deliver_tracking_error(history: History, feeds: Feeds) -> None:
    for ago in history.months[-13:]:
        feeds.add(
            "supplied_figures/risk-system",
            share_class=history.fund.share_class,
            date=history.timeline.month_end(ago),
            metric="tracking_error_ex_ante",
            value=round(100 * history.fund.own_risk, 2),
            source="Demo Risk System",
        )


def _deliver_property_accounts(history: History, feeds: Feeds) -> None:
    fund, timeline = history.fund, history.timeline
    for ago in history.months[12:]:
        if timeline.month_end(ago).month == 12:
            opening, closing = timeline.closing(ago + 12), timeline.closing(ago)
            mean = sum(history.net_assets(ago + back) for back in range(12)) / 12
            per_unit = round(float(history.nav[closing]) * fund.payout, 2)
            feeds.add(
                "property_accounts/accounts",
                share_class=fund.share_class,
                date=timeline.month_end(ago),
                **{column: round(mean * part) for column, part in PROPERTY_ACCOUNTS.items()},
                operating_expenses=round(mean * fund.ter),
                opening_net_assets=round(history.net_assets(ago + 12)),
                total_result=round(
                    history.net_assets(ago + 12) * (history.growth[closing] / history.growth[opening] - 1)
                ),
                total_distribution=round(per_unit * history.units[closing]),
                distribution_per_unit=per_unit,
            )
