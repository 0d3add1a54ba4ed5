"""Why a figure that rests on an optional feed has no row."""

from collections.abc import Iterator

from fundperf_pipeline.tracing.explain.accounts import PROPERTY_FORMULAS
from fundperf_pipeline.tracing.explain.costs import COST_TYPES
from fundperf_pipeline.tracing.explain.explanation import FigureKey
from fundperf_pipeline.tracing.explain.portfolios import DURATIONS
from fundperf_pipeline.warehouse.connection import Row, Warehouse

_OAK_PERIODS = ("1Y", "5Y", "10Y", "SI")


def periods_of(key: FigureKey) -> tuple[str, ...]:
    if key.metric == "irr" or (key.metric in COST_TYPES and key.standard == "oak"):
        return _OAK_PERIODS
    return ("SPOT",) if key.metric in DURATIONS else ("1Y",)


def missing_feed(warehouse: Warehouse, key: FigureKey, profile: Row) -> Iterator[str]:
    name = key.share_class
    feeds = {row["feed"]: row for row in warehouse.rows("explain/feed_ranges", share_class=name, as_of=key.as_of)}
    if key.subject == "indicative":
        yield from _indicative(key, profile, feeds.get("indicative_history"))
    if key.period not in periods_of(key):
        yield f"{key.standard} has {key.metric} only for {', '.join(periods_of(key))}."
    if key.currency != profile["currency"] and key.metric not in ("irr", "tracking_error_ex_ante"):
        yield f"{key.metric} exists only in the class's own currency, {profile['currency']}."
    if key.metric in COST_TYPES:
        kind = "transaction" if key.metric == "ttc" else "operating"
        if "costs" not in feeds or kind not in feeds["costs"]["kinds"]:
            yield f"{name} has no {kind} costs in the feed costs."
        yield f"The history of costs is too short for this period. The first are of {feeds['costs']['first_day']}."
    if key.metric == "irr":
        if not profile["closed"]:
            yield f"Only a closed group has an IRR (OAK 3). Set closed = true for {name} in share_classes."
        if key.period == "SI" and profile["inception"] is None:
            yield f"The history is incomplete: {name} was launched well before its first price."
        yield (
            "An IRR needs a year or more that the history covers, with net_assets in nav and the payments in"
            f" cash_flows. The first price of {name} is of {profile['first_date']}."
        )
    if key.metric in PROPERTY_FORMULAS:
        if profile["kind"] != "real_estate":
            yield f"Only a real-estate group has this ratio (OAK 5.1). The kind of {name} is {profile['kind']}."
        yield from _not_in_month(key, "property_accounts", feeds)
        yield f"The history is too short: the first price of {name} is of {profile['first_date']}."
    yield from _not_in_month(key, "holdings", feeds, " Nor is the figure in supplied_figures.")
    if key.metric in DURATIONS:
        yield f"The {key.subject}'s holdings of {key.as_of:%B %Y} have no bond: none has a maturity, coupon or yield."
    yield f"The holdings of {key.as_of:%B %Y} need an index for each position, and the benchmark needs weights."


def _not_in_month(key: FigureKey, feed: str, feeds: dict[str, Row], more: str = "") -> Iterator[str]:
    if feed not in feeds:
        yield f"{key.share_class} has no rows in the feed {feed}.{more}"
    elif not feeds[feed]["in_month"]:
        latest = feeds[feed]["last_day"]
        yield f"{key.share_class} has no {feed} of {key.as_of:%B %Y}; the latest are of {latest}.{more}"


def _indicative(key: FigureKey, profile: Row, history: Row | None) -> Iterator[str]:
    launch = profile["launch_date"] or profile["first_date"]
    if history is None:
        yield f"{key.share_class} has no indicative_history in fund_events."
    elif (key.as_of.year - 2, key.as_of.month, key.as_of.day) >= (launch.year, launch.month, launch.day):
        yield f"An indicative history drops out two years after the launch on {launch} (SFAMA margin no. 56)."
    else:
        yield (
            f"An indicative history has only the calendar years between its start on {history['first_day']} and the"
            f" launch on {launch} for which its index has closing levels. Another portfolio's needs complies_with."
        )
