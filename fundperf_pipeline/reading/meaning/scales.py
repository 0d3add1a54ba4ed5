"""Numbers that a title or heading gives in thousands, cents, basis points or per 100 units."""

import re

from fundperf_pipeline.feeds.registry import Feed
from fundperf_pipeline.reading.cells.headings import CODE, SCALES
from fundperf_pipeline.reading.cells.pairs import pair_of
from fundperf_pipeline.reading.formats.sheets import shown
from fundperf_pipeline.reading.layout import origins
from fundperf_pipeline.reading.layout.header import Header
from fundperf_pipeline.reading.layout.plan import Plan
from fundperf_pipeline.settings.files import FileRule

_FACTORS = {"thousands": 1e3, "millions": 1e6, "billions": 1e9, "cents": 0.01, "basis points": 0.01, "per 100": 0.01}
_PER_UNIT = ("nav", "market_price", "distribution_per_unit", "reinvestment_nav")
_TOTALS = ("net_assets", "market_value", "accrued_interest")
# A title such as "Fund size: CHF 450 million" gives an amount, and no unit.
_AMOUNT = re.compile(
    rf"\d[\d.,']* ?({CODE} )?(thousand|million|mio|mn|m\b|billion|mrd|bn|cents?|bps?|basis)", re.IGNORECASE
)


def find_scales(plan: Plan, header: Header, feed: Feed, rule: FileRule) -> None:
    """Set each column's scale. Words seldom say exactly which columns they mean, so the rule must."""
    titles = origins.own_titles(header, feed.name)
    titles = [title for title in titles if not _AMOUNT.search(title) and len(title) < 200]
    found: dict[str, tuple[str, float]] = {}
    for role, column in feed.columns.items():
        if role in rule.scale:
            plan.factors[role] = plan.factors.get(role, 1) * rule.scale[role]
        elif column.kind == "number" and (positions := plan.positions(role)) and not _has_units(plan):
            texts = [*(header.text(at) for at in positions[:200]), *titles]
            for scale in _usual_scales(role, feed.name):
                if text := next(filter(SCALES[scale].search, texts), None):
                    found[role] = text, _FACTORS[scale]
    if not found:
        return
    (role, (text, _)), *_ = found.items()
    setting = ", ".join(f"{name} = {factor:.10g}" for name, (_, factor) in found.items())
    remedy = f"In a [[files]] rule set scale = {{ {setting} }} if that holds, or 1 for a column of plain numbers."
    if found.keys() != {"net_assets"} or feed.name != "nav":
        raise header.refusal(f'By "{shown(text)}", {role} may be scaled. {remedy}')
    for series in plan.series:
        series.columns.pop(role, None)
    plan.warn("scaled net assets", f'By "{shown(text)}", {role} may be scaled, so it is not read. {remedy}')


def _usual_scales(role: str, feed: str) -> tuple[str, ...]:
    if role in _PER_UNIT or (feed, role) == ("corporate_actions", "amount"):
        return ("cents",)
    if role in _TOTALS or feed in ("costs", "cash_flows", "property_accounts"):
        return ("thousands", "millions", "billions")
    return ("basis points",) if role.endswith("_pct") else ("per 100",) if feed == "fx" else ()


def _has_units(plan: Plan) -> bool:
    """Say whether exchange rates say for themselves how many units they are for."""
    pairs = (pair_of(series.fixed["pair"], plan.counter) for series in plan.series if "pair" in series.fixed)
    return any(pair and pair.units > 1 for pair in pairs) or any(
        "units" in series.columns or "units" in series.fixed for series in plan.series
    )
