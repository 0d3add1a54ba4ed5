"""Completing a request for a figure, where what it leaves out can mean only one thing."""

import datetime

from fundperf_pipeline import clock
from fundperf_pipeline.errors import UsageError
from fundperf_pipeline.reports.queries import check_filters
from fundperf_pipeline.standards.catalogue import METRICS
from fundperf_pipeline.standards.definitions import Standard
from fundperf_pipeline.standards.periods import period_named
from fundperf_pipeline.standards.stored import stored_standards
from fundperf_pipeline.tracing.explain.explanation import FigureKey
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)


def profile_of(warehouse: Warehouse, share_class: str, day: datetime.date | None = None) -> Row:
    """Read a class's profile with the terms of that day, by default today's."""
    warehouse.cache_views("class_terms", "track_records")
    return warehouse.rows(SQL.profile, share_class=share_class, day=day or clock.today())[0]


def requested_key(warehouse: Warehouse, as_of: datetime.date | None, **filters: str | None) -> FigureKey:
    """Complete a key from `filters`. The defaults: the fund's own return, in its currency, as last known."""
    asked = {name: words[0] for name, words in check_filters(warehouse, **filters).items() if words}
    name, metric, period = asked["share_class"], asked.get("metric", "return"), asked.get("period")
    profile, known = profile_of(warehouse, name), stored_standards(warehouse)
    subject = asked.get("subject") or default_subject(metric, is_class=profile["share_class"] is not None)
    currency = asked.get("currency") or profile["currency"] or profile["price_currency"] or ""
    standards = [asked["standard"]] if "standard" in asked else list(known)
    if as_of is None and subject != "indicative" and period and period.isdigit() and int(period) > 0:
        as_of = datetime.date(int(period), 12, 31)
    if not (as_of and period and len(standards) == 1):
        days = {"first_day": as_of or datetime.date.min, "last_day": as_of or datetime.date.max}
        terms = {"share_class": name, "metric": metric, "subject": subject, "currency": currency}
        warehouse.cache_views("figures")
        rows = warehouse.rows(SQL.candidates, **terms, **days)
        rows = [row for row in rows if row["standard"] in standards]
        if period:
            filed = {name: filed_period(known.get(name), subject, metric, period, as_of) for name in standards}
            rows = [row for row in rows if row["period"] == period] or [
                row for row in rows if row["period"] == filed[row["standard"]]
            ]
        as_of = as_of or (rows[0]["as_of"] if rows else profile["last_closing"] or clock.today())
        rows = [row for row in rows if row["as_of"] == as_of]
        period = period or _only_period(rows, metric)
        standards = _only_standard(rows, standards) or standards
        if not rows and len(standards) > 1:
            standards.sort(key=lambda each: _misfit(known[each], profile, subject, metric, period))
    stored_as = filed_period(known.get(standards[0]), subject, metric, period, as_of)
    return FigureKey(name, as_of, standards[0], subject, currency, metric, stored_as)


def filed_period(standard: Standard | None, subject: str, metric: str, period: str, as_of: datetime.date | None) -> str:
    """Name a period as the standard does. One without calendar years has 2018 as 1Y of its last day."""
    wanted, periods = period_named(period), standard.periods_of(metric, subject) if standard else ()
    if wanted in periods or (period.isdigit() and str(as_of) != f"{period}-12-31"):
        return period
    if wanted.december_only and not period.isdigit():
        return period
    return next((each.name for each in periods if each.span == wanted.span and not each.december_only), period)


def default_subject(metric: str, *, is_class: bool) -> str:
    return METRICS[metric].subjects[0] if is_class else "index"


def _only_period(rows: list[Row], metric: str) -> str:
    # RHP stands for the class's own periods, which its figures name.
    if (fixed := METRICS[metric].family.fixed_period) and not (fixed == "RHP" and rows):
        return fixed
    periods = sorted({row["period"] for row in rows}, key=lambda each: period_named(each).order)
    if len(periods) != 1:
        there = f"There are: {', '.join(periods)}." if periods else "It may be 1Y, SI or 2024, for example."
        raise UsageError(f"Name the period with --period. {there}")
    return str(periods[0])


def _only_standard(rows: list[Row], standards: list[str]) -> list[str]:
    """Choose a standard. Where they agree on the value, the first will do."""
    found = [standard for standard in standards if any(row["standard"] == standard for row in rows)]
    if len({row["value"] for row in rows}) > 1:
        raise UsageError(f"The standards differ on this figure. Name one with --standard: {', '.join(found)}.")
    return found


def _misfit(standard: Standard, profile: Row, subject: str, metric: str, period: str) -> tuple[bool, ...]:
    """Rate how far a standard is from having an absent figure. The nearest explains it."""
    periods, is_listed = standard.periods_of(metric, subject), standard.name in (profile["standards"] or ())
    return metric not in standard.metrics, not is_listed, not periods, period_named(period) not in periods
