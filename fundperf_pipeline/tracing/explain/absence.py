"""Why `figures` has no row for a key."""

import datetime
import json
from collections.abc import Iterator
from itertools import chain

from dateutil.relativedelta import relativedelta

from fundperf_pipeline.calculation.batch import SQL as BATCH_SQL
from fundperf_pipeline.calculation.batch import Scope, open_batch
from fundperf_pipeline.standards.catalogue import METRICS
from fundperf_pipeline.tracing.explain.calculation import span_of
from fundperf_pipeline.tracing.explain.derivation import stale_months
from fundperf_pipeline.tracing.explain.explanation import FigureKey
from fundperf_pipeline.tracing.explain.missing_feeds import missing_feed
from fundperf_pipeline.tracing.explain.portfolios import DURATIONS
from fundperf_pipeline.tracing.explain.returns import RETURN_METRICS
from fundperf_pipeline.tracing.explain.risk import AGAINST_BENCHMARK, RISK_METRICS
from fundperf_pipeline.warehouse.connection import Row, Warehouse

RANK_METRICS = ("count", "rank", "quartile")
_BENCHMARK_RISK = ("volatility", "sharpe", "max_drawdown", "recovery_days", *DURATIONS)
_PRICED = (*RETURN_METRICS, *RISK_METRICS, *RANK_METRICS)


def profile_of(warehouse: Warehouse, share_class: str, as_of: datetime.date, basis: str = "nav") -> Row:
    return warehouse.rows("explain/profile", share_class=share_class, as_of=as_of, basis=basis)[0]


def why_absent(warehouse: Warehouse, key: FigureKey) -> str:
    """The first cause that applies, from the most general on."""
    profile = profile_of(warehouse, key.share_class, key.as_of)
    if key.subject == "index" or (profile["basis"] == "market" and key.standard == "sfama"):
        profile = profile_of(warehouse, key.share_class, key.as_of, "index" if key.subject == "index" else "market")
    for cause in (*_not_prescribed(key), *_not_of_class(key, profile)):
        return cause
    if key.metric not in _PRICED or key.subject == "indicative":
        causes: Iterator[str] = chain(_no_end(key, profile, inside_months=False), missing_feed(warehouse, key, profile))
    else:
        causes = _missing_prices(warehouse, key, profile)
    is_stale = key.as_of >= stale_months(warehouse).get(key.share_class, datetime.date.max)
    waiting = " Newer data waits to be computed: call `fundperf run`." if is_stale else ""
    return next(causes, "It is not computed." if is_stale else "The data does not cover this period.") + waiting


def _not_prescribed(key: FigureKey) -> Iterator[str]:
    if key.standard not in (standards := METRICS[key.metric].rules):
        yield f"{key.standard} does not prescribe {key.metric}. It exists under {', '.join(standards)}."
    is_return = key.metric in ("return", "return_pa")
    has_it = {
        "fund": key.metric not in RANK_METRICS,
        "benchmark": is_return or (key.standard == "oak" and key.metric in _BENCHMARK_RISK),
        "category": key.standard == "sfama",
        "index": key.standard == "oekb",
        "indicative": key.standard == "sfama" and key.metric == "return",
    }
    if not has_it[key.subject]:
        subjects = " or ".join(subject for subject, has in has_it.items() if has)
        yield f"The subject {key.subject} has no {key.metric} under {key.standard}. Try the subject {subjects}."


def _not_of_class(key: FigureKey, profile: Row) -> Iterator[str]:
    name = key.share_class
    if key.subject == "index":
        if not profile["is_index"]:
            yield f"{name} is not an index with levels in index_levels."
        elif key.currency != profile["price_currency"]:
            yield f"An index has figures only in its own currency, {profile['price_currency']}."
    elif profile["share_class"] is None:
        yield f"{name} is not in share_classes{'. Try the subject index' if profile['is_index'] else ''}."
    elif key.standard not in profile["standards"]:
        yield f"{name} has the standards {', '.join(profile['standards'])}. Add {key.standard} in share_classes."
    elif key.currency not in (profile["currency"], *profile["other_currencies"]):
        yield f"{name} is not converted to {key.currency}. Add it to other_currencies in share_classes."
    elif profile["termination_date"] and key.as_of > profile["termination_date"]:
        yield f"{name} was terminated on {profile['termination_date']}, and has no figures after that."


def _missing_prices(warehouse: Warehouse, key: FigureKey, profile: Row) -> Iterator[str]:
    periods = _periods(warehouse, key)
    period = periods.get("CY" if key.period.isdigit() else key.period)
    if period is None:
        named = ", ".join("calendar years" if each == "CY" else each for each in periods)
        yield f"{key.standard} prescribes no {key.metric} for the period {key.period}, only for {named}."
        return
    if key.period.isdigit() and (key.as_of.year, key.as_of.month, key.as_of.day) != (int(key.period), 12, 31):
        yield f"The calendar year {key.period} is filed under {key.period}-12-31."
    if period["december_only"] and (key.as_of.month, key.as_of.day) != (12, 31):
        yield f"{key.period} is filed under the 31 December that closes it."
    inside_months = key.metric in ("return", "return_pa", "return_after_load") and key.subject != "index"
    yield from _no_end(key, profile, inside_months=inside_months and period["inside_months"])
    start = _due_start(key, profile, period["months"])
    yield from _no_start(warehouse, key, profile, start)
    if key.metric == "return_after_load" and not profile["front_load_pct"]:
        yield f"{key.share_class} has no front load. Give front_load_pct in share_classes."
    if key.metric == "return_pa" and key.standard == "oak" and profile["closed"] and key.subject == "fund":
        yield "A closed group shows irr in place of return_pa (OAK 3)."
    if key.subject == "benchmark" or key.metric in AGAINST_BENCHMARK:
        if not (first := profile["first_benchmark"]):
            stated = f" share_classes says: {profile['no_benchmark_reason']}" if profile["no_benchmark_reason"] else ""
            yield f"{key.share_class} has no row in benchmarks.{stated}"
        else:
            yield f"The period starts before the first benchmark of {key.share_class}, which is valid from {first}."
    if key.subject == "category":
        yield _too_few_peers(warehouse, key, profile)


def _periods(warehouse: Warehouse, key: FigureKey) -> dict[str, Row]:
    rows = warehouse.rows("explain/prescribed_periods", standard=key.standard)
    if key.metric in RISK_METRICS:
        rows = [row for row in rows if row["has_risk"]]
    elif key.metric == "return_pa":
        rows = [row for row in rows if row["annualised"]]
    elif key.metric.startswith("savings_plan"):
        rows = [row for row in rows if (row["months"] or 0) >= 12]
    return {row["period"]: row for row in rows if key.subject not in ("category", "index") or row["period"] != "SI"}


def _no_end(key: FigureKey, profile: Row, *, inside_months: bool) -> Iterator[str]:
    name, is_month_end = key.share_class, (key.as_of + datetime.timedelta(1)).day == 1
    if not profile["has_basis"]:
        by_market = profile["basis"] == "market" and key.standard == "sfama"
        yield f"{name} has no {'market_price' if by_market else 'price'} in nav."
    if key.as_of < profile["first_date"]:
        yield f"The first price of {name} is of {profile['first_date']}.{_restart(profile)}"
    if not is_month_end and not inside_months:
        latest = f" The latest is {profile['last_closing']}." if profile["last_closing"] else ""
        yield f"This figure exists only for month ends.{latest}"
    if profile["is_valued"]:
        return
    if key.as_of > profile["last_date"]:
        lacking = f"{key.as_of:%B %Y} has no closing price yet" if is_month_end else f"{key.as_of} has no price yet"
        yield f"{lacking}: the latest price of {name} is of {profile['last_date']}."
    if is_month_end:
        yield f"{name} is priced {profile['pricing']}, and has no closing price in {key.as_of:%B %Y}."
    yield f"Inside a month only the latest price has figures. `fundperf run --as-of {key.as_of}` computes this day."


def _due_start(key: FigureKey, profile: Row, months: int | None) -> datetime.date:
    if key.period == "SI":
        first: datetime.date = profile["first_date"]
        return first
    if months is None:
        return datetime.date(key.as_of.year - 1, 12, 31)
    is_month_end = (key.as_of + datetime.timedelta(1)).day == 1
    return key.as_of - relativedelta(months=months, day=31 if is_month_end else None)


def _no_start(warehouse: Warehouse, key: FigureKey, profile: Row, start: datetime.date) -> Iterator[str]:
    name, first = key.share_class, profile["first_date"]
    if key.period != "SI":
        if start < first:
            yield (
                f"The history is too short: the period starts on {start}, and the first price of {name} is of {first}."
                f" A period is never shortened.{_restart(profile)}"
            )
        elif profile["pricing"] == "quarterly" and key.period == "1M":
            yield f"{name} is priced quarterly, and has no closing price in {start:%B %Y}."
    elif profile["inception"] is None:
        yield f"The history is incomplete: {name} was launched {_launch(profile)} its first price, of {first}."
    elif key.metric in RISK_METRICS:
        least = _method(warehouse)["oak_least_months"]
        if key.as_of < (profile["first_closing"] or key.as_of) + relativedelta(months=least, day=31):
            yield f"The history is too short: risk since inception needs {least} months of closing prices."
    elif key.metric == "return_pa" and key.as_of <= first + relativedelta(years=1, days=7):
        yield f"Less than a full year is not annualised (SFAMA margin no. 34, OeKB 1.2). The first price is of {first}."
    elif first == profile["last_date"] or (key.as_of.year, key.as_of.month) == (first.year, first.month):
        yield f"A return needs two prices, and the first price of {name} is of {first}."


def _restart(profile: Row) -> str:
    day = profile["restarted_on"]
    return f" Prices before the merger of {day} do not count, as it changed policy or costs (SFAMA 59)." if day else ""


def _launch(profile: Row) -> str:
    return f"on {profile['launch_date']}, well before" if profile["launch_date"] else "well before"


def _method(warehouse: Warehouse) -> Row:
    method: Row = json.loads(warehouse.value(BATCH_SQL.settings))["method"]
    return method


def _too_few_peers(warehouse: Warehouse, key: FigureKey, profile: Row) -> str:
    if not profile["category"]:
        return f"{key.share_class} has no category in share_classes."
    month, needed = key.as_of.replace(day=1), _method(warehouse)["category_other_funds"]
    with open_batch(warehouse, [Scope(key.share_class, month, month)]) as batch:
        batch.build_inputs_of("explain/peer_funds")
        terms = {"currency": key.currency, "as_of": key.as_of, "span": span_of(key.period), "fund": profile["fund"]}
        peers = warehouse.value("explain/peer_funds", **terms)
    if peers >= needed:
        return f"The class's own return is withheld, so it has no place in the category {profile['category']}."
    return (
        f"Too few peers: {peers} other funds of the category {profile['category']} have this return in"
        f" {key.currency}, and an average needs {needed}."
    )
