"""Why `figures` has no row for a key: the first of the real models that lacks its row, put into words.

Each `if not` on a model's rows decides the stage. The tests on facts inside it only choose the wording.
"""

import datetime
from collections.abc import Iterator, Sequence

from dateutil.relativedelta import relativedelta

from fundperf_pipeline.calculation.batch import Scope, open_batch
from fundperf_pipeline.calculation.ledger import stale_classes
from fundperf_pipeline.standards.periods import period_named
from fundperf_pipeline.tracing.explain.calculation import Calculation, hook_of
from fundperf_pipeline.tracing.explain.explanation import FigureKey
from fundperf_pipeline.tracing.explain.indices import why_not_indicative
from fundperf_pipeline.tracing.explain.request import profile_of
from fundperf_pipeline.tracing.explain.risk import RISK_METRICS
from fundperf_pipeline.tracing.explain.working import NotComputed
from fundperf_pipeline.warehouse.connection import Row, Warehouse


def why_absent(warehouse: Warehouse, keys: Sequence[FigureKey]) -> dict[FigureKey, str]:
    stale, found = stale_classes(warehouse), {}
    profiles = {each: profile_of(warehouse, *each) for each in {(key.share_class, key.as_of) for key in keys}}
    for month in {key.as_of.replace(day=1) for key in keys}:
        asked = [key for key in keys if key.as_of.replace(day=1) == month]
        with open_batch(warehouse, [Scope(name, month, month) for name in {key.share_class for key in asked}]) as batch:
            calculation = Calculation(batch, in_full=False)
            for key in asked:
                is_stale = key.as_of >= stale.get(key.share_class, datetime.date.max)
                rest = "It is not computed." if is_stale else "The data does not cover this period."
                waiting = " Newer data waits to be computed: call `fundperf run`." if is_stale else ""
                found[key] = next(_not_prescribed(calculation, key), None) or (
                    next(_not_computed(calculation, key, profiles[key.share_class, key.as_of]), rest) + waiting
                )
    return found


def _not_prescribed(calculation: Calculation, key: FigureKey) -> Iterator[str]:
    standard, metric, period = key.standard, key.metric, period_named(key.period)
    if standard not in calculation.standards:
        yield f"{standard} is no standard at this time. There are: {', '.join(calculation.standards)}."
    if not (of_metric := calculation.where("prescribed", standard=standard, metric=metric)):
        others = ", ".join(name for name, each in calculation.standards.items() if metric in each.metrics)
        remedy = f"It exists under {others}." if others else "A standard of your own in fundperf.toml can list it."
        yield f"{standard} does not prescribe {metric}. {remedy}"
    if not (periods := {period_named(row["period"]) for row in of_metric if row["subject"] == key.subject}):
        subjects = " or ".join(calculation.standards[standard].subjects_of(metric))
        yield f"The subject {key.subject} has no {metric} under {standard}. Try the subject {subjects}."
    if period not in periods and period_named("RHP") not in periods:
        names = [each.name for each in sorted(periods, key=lambda each: each.order)]
        named = ", ".join("calendar years" if name == "CY" else name for name in names)
        yield f"{standard} prescribes no {metric} for the period {key.period}, only for {named}."
    if period.december_only and key.subject != "indicative":
        if key.period.isdigit() and str(key.as_of) != f"{key.period}-12-31":
            yield f"The calendar year {key.period} is filed under {key.period}-12-31."
        if (key.as_of.month, key.as_of.day) != (12, 31):
            yield f"{key.period} is filed under the 31 December that closes it."


def _not_computed(calculation: Calculation, key: FigureKey, profile: Row) -> Iterator[str]:
    try:
        series = calculation.series_of(key)
    except NotComputed:
        yield from _no_series(calculation, key, profile)
        return
    terms = {name: getattr(key, name) for name in ("standard", "subject", "metric")}
    names = (period_named(key.period).name, "RHP")
    figure = next(row for row in calculation.where("prescribed", **terms) if row["period"] in names)
    yield from _no_point(calculation, key, profile, series, figure)
    why = hook_of(key, "explain", "why_absent") or (lambda *_: ())
    if key.subject == "indicative":
        yield why_not_indicative(calculation, key, profile)
    if figure["model"] and key.metric not in RISK_METRICS:
        terms |= {"share_class": key.share_class, "as_of": key.as_of, "period": key.period}
        if not (rows := calculation.where(figure["model"], **terms)):
            yield from why(calculation, key, profile)
        elif all(row["currency"] != key.currency for row in rows):
            yield f"{key.metric} exists only in the class's own currency, {profile['currency']}."
        return
    window = {"series": series["series"], "as_of": key.as_of, "span": figure["span"]}
    if not (periods := calculation.where("periods", **window)):
        yield _no_period(key, profile, series, figure["months"])
    if key.metric in RISK_METRICS and not calculation.where("risk_windows", **window, standard=key.standard):
        least = calculation.one("standards", standard=key.standard)["least_months"]
        yield (
            f"The history is too short: risk since inception needs {least} months of closing prices."
            if key.period == "SI"
            else f"Risk needs a period of two or more whole {'quarters' if series['step'] > 1 else 'months'}."
        )
    is_relative = key.subject == "benchmark" or figure["family"] == "relative"
    if is_relative and not calculation.where("benchmark_values", point=periods[0]["start_point"]):
        if first := profile["first_benchmark"]:
            yield f"The period starts before the first benchmark of {key.share_class}, which is valid from {first}."
        stated = f" share_classes says: {profile['no_benchmark_reason']}" if profile["no_benchmark_reason"] else ""
        yield f"{key.share_class} has no row in benchmarks.{stated}"
    yield from why(calculation, key, profile)
    # The row is computed, and the view return_figures does not show it.
    if key.metric == "return_after_load" and not profile["front_load_pct"]:
        yield f"{key.share_class} has no front load. Give front_load_pct in share_classes."
    if series["closed"] and not figure["for_closed"]:
        yield f"A closed group shows irr in place of {key.metric}."
    if (key.metric, key.period) == ("return_pa", "SI") and key.as_of.year <= series["first_date"].year + 1:
        yield f"Less than a full year is not annualised. The first price is of {series['first_date']}."


def _no_series(calculation: Calculation, key: FigureKey, profile: Row) -> Iterator[str]:
    name = key.share_class
    if key.subject == "index":
        if not profile["is_index"]:
            yield f"{name} is not an index with levels in index_levels."
        yield f"An index has figures only in its own currency, {profile['price_currency']}."
    if not (listed := calculation.where("class_standards", share_class=name, standard=key.standard)):
        if profile["share_class"] is None:
            yield f"{name} is not in share_classes{'. Try the subject index' if profile['is_index'] else ''}."
        yield f"{name} has the standards {', '.join(profile['standards'])}. Add {key.standard} in share_classes."
    if not calculation.where("series", share_class=name, basis=listed[0]["basis"]):
        yield f"{name} has no {'market_price' if listed[0]['basis'] == 'market' else 'price'} in nav."
    yield f"{name} is not converted to {key.currency}. Add it to other_currencies in share_classes."


def _no_point(calculation: Calculation, key: FigureKey, profile: Row, series: Row, figure: Row) -> Iterator[str]:
    roles = ("month_end", "latest", "requested") if figure["inside_months"] else ("month_end",)
    points = [point for point in calculation.where("points", series=series["series"]) if point["role"] in roles]
    if any(point["day"] == key.as_of for point in points):
        return
    name, is_month_end = key.share_class, key.as_of == key.as_of + relativedelta(day=31)
    if profile["termination_date"] and key.as_of > profile["termination_date"]:
        yield f"{name} was terminated on {profile['termination_date']}, and has no figures after that."
    if key.as_of < series["first_date"]:
        yield f"The first price of {name} is of {series['first_date']}.{_restart(profile)}"
    if not is_month_end and (not figure["inside_months"] or key.subject == "index"):
        latest = f" The latest is {profile['last_closing']}." if profile["last_closing"] else ""
        yield f"This figure exists only for month ends.{latest}"
    if profile["next_life"] and all(point["day"] < key.as_of for point in points):
        yield f"{name} is dormant then. After its relaunch it has prices again from {profile['next_life']}."
    if key.as_of > series["last_date"]:
        lacking = f"{key.as_of:%B %Y} has no closing price yet" if is_month_end else f"{key.as_of} has no price yet"
        yield f"{lacking}: the latest price of {name} is of {series['last_date']}."
    if is_month_end:
        yield f"{name} is priced {profile['pricing']}, and has no closing price in {key.as_of:%B %Y}."
    yield f"Inside a month only the latest price has figures. `fundperf run --as-of {key.as_of}` computes this day."


def _no_period(key: FigureKey, profile: Row, series: Row, months: int | None) -> str:
    name, first = key.share_class, series["first_date"]
    if key.period == "SI" and series["inception"] is None:
        if key.subject == "index":
            return "An index has no launch, and so no figures since inception."
        launch = f"on {profile['launch_date']}, " if profile["launch_date"] else ""
        return f"The history is incomplete: {name} was launched {launch}well before its first price, of {first}."
    if key.period != "SI":
        year_end = 12 if key.period == "YTD" else series["year_end_month"]
        is_whole = not months or key.as_of == key.as_of + relativedelta(day=31)
        back = months or (key.as_of.month - year_end - 1) % 12 + 1
        start = key.as_of - relativedelta(months=back, day=31 if is_whole else None)
        if start < first:
            return (
                f"The history is too short: the period starts on {start}, and the first price of {name} is of {first}."
                f" A period is never shortened.{_restart(profile)}"
            )
        if profile["pricing"] == "quarterly":
            return f"{name} is priced quarterly, and has no closing price in {start:%B %Y}."
    return f"A return needs two prices, and the first price of {name} is of {first}."


def _restart(profile: Row) -> str:
    if profile["relaunched_on"]:
        return " Earlier prices do not count, as the class was relaunched."
    day = profile["restarted_on"]
    return f" Prices before the merger of {day} do not count, as it changed policy or costs." if day else ""
