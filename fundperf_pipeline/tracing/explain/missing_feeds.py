"""At which model a figure that rests on an optional feed drops out."""

from collections.abc import Iterator

from fundperf_pipeline.tracing.explain.calculation import Calculation
from fundperf_pipeline.tracing.explain.costs import COST_TYPES
from fundperf_pipeline.tracing.explain.explanation import FigureKey
from fundperf_pipeline.warehouse.connection import Row
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)


def missing_feed(calculation: Calculation, key: FigureKey, profile: Row, series: Row, figure: Row) -> Iterator[str]:
    """`figure` is the row of `prescribed`."""
    name, family, month = key.share_class, figure["family"], f"{key.as_of:%B %Y}"
    own, first = {"share_class": name, "as_of": key.as_of}, f"first price of {name} is of {series['first_date']}."
    feeds = {row["feed"]: row for row in calculation.where(SQL.feed_days, share_class=name)}

    def lacking(feed: str) -> str:
        if feed not in feeds:
            return f"{name} has no rows in the feed {feed}."
        return f"{name} has no {feed} of {month}; the latest are of {feeds[feed]['last_day']}."

    if key.subject == "indicative":
        yield _no_history(calculation, key, series, profile["launch_date"], feeds.get("indicative_history"))
    terms = {part: getattr(key, part) for part in ("standard", "subject", "metric", "period")}
    if rows := calculation.where(figure["model"], **own, **terms):
        if all(row["currency"] != key.currency for row in rows):
            yield f"{key.metric} exists only in the class's own currency, {profile['currency']}."
        return
    if family == "cost":
        kind = "transaction" if "transaction" in COST_TYPES.get(key.metric, ()) else "operating"
        if not calculation.where("cost_rows", share_class=name, type=kind):
            yield f"{name} has no {kind} costs in the feed costs."
        yield f"The history of costs is too short for this period. The first are of {feeds['costs']['first_day']}."
    if family == "irr":
        if not series["closed"]:
            yield f"Only a closed group has an IRR. Set closed = true for {name} in share_classes."
        if key.period == "SI" and series["inception"] is None:
            yield f"The history is incomplete: {name} was launched well before its first price."
        yield (
            "An IRR needs a year or more that the history covers, with net_assets in nav and the payments in"
            f" cash_flows. The {first}"
        )
    if family == "property":
        if not calculation.where("property_years", **own):
            other_kind = f"Only a real-estate group has this ratio. The kind of {name} is {profile['kind']}."
            yield lacking("property_accounts") if profile["kind"] == "real_estate" else other_kind
        yield f"The history is too short: the {first}"
    if family in ("duration", "ex_ante"):
        if not calculation.where("month_positions", **own):
            yield f"{lacking('holdings')} Nor is the figure in supplied_figures."
        if family == "duration":
            yield f"The {key.subject}'s holdings of {month} have no bond: none has a maturity, coupon or yield."
        yield f"The holdings of {month} need an index for each position, and the benchmark needs weights."


def _no_history(calculation: Calculation, key: FigureKey, series: Row, launch: object, history: Row | None) -> str:
    launch = launch or series["first_date"]
    if any(str(row["year"]) == key.period for row in calculation.where("indicative_years", series=series["series"])):
        return f"An indicative history is shown from the launch on {launch}, and drops out two years after it."
    if history is None:
        return f"{key.share_class} has no indicative_history in fund_events."
    return (
        f"An indicative history has only the calendar years between its start on {history['first_day']} and the"
        f" launch on {launch} for which its index has closing levels. Another portfolio's needs complies_with."
    )
