"""Completing a request for a figure, where what it leaves out can mean only one thing."""

import datetime

from fundperf_pipeline.errors import UsageError
from fundperf_pipeline.reports.queries import check_filters
from fundperf_pipeline.standards.catalogue import METRICS
from fundperf_pipeline.standards.periods import period_named
from fundperf_pipeline.tracing.explain.absence import RANK_METRICS, profile_of
from fundperf_pipeline.tracing.explain.accounts import PROPERTY_FORMULAS
from fundperf_pipeline.tracing.explain.explanation import FigureKey
from fundperf_pipeline.tracing.explain.portfolios import DURATIONS
from fundperf_pipeline.warehouse.connection import Row, Warehouse


def requested_key(warehouse: Warehouse, as_of: datetime.date | None, **filters: str | None) -> FigureKey:
    """`filters` are the other parts of a key. The defaults: the fund's own return, in its currency, as last known."""
    given = {name: words[0] for name, words in check_filters(warehouse, **filters).items() if words}
    name, metric, period = given["share_class"], given.get("metric", "return"), given.get("period")
    profile = profile_of(warehouse, name, as_of or datetime.date.max)
    subject = given.get("subject") or default_subject(metric, is_class=profile["share_class"] is not None)
    currency = given.get("currency") or profile["currency"] or profile["price_currency"] or ""
    standards = [given["standard"]] if "standard" in given else list(METRICS[metric].rules)
    if as_of is None and subject != "indicative" and period and period.isdigit() and int(period) > 0:
        as_of = datetime.date(int(period), 12, 31)
    if not (as_of and period and len(standards) == 1):
        days = {"first_day": as_of or datetime.date.min, "last_day": as_of or datetime.date.max}
        terms = {"share_class": name, "metric": metric, "subject": subject, "currency": currency}
        rows = warehouse.rows("explain/candidates", **terms, **days)
        rows = [row for row in rows if row["standard"] in standards and period in (None, row["period"])]
        as_of = as_of or (rows[0]["as_of"] if rows else profile["last_closing"] or datetime.date.today())
        rows = [row for row in rows if row["as_of"] == as_of]
        period = period or _only_period(rows, metric)
        standards = _only_standard(rows, standards) or _likeliest(warehouse, standards, profile, period)
    return FigureKey(name, as_of, standards[0], subject, currency, metric, period)


def default_subject(metric: str, *, is_class: bool) -> str:
    return "index" if not is_class else "category" if metric in RANK_METRICS else "fund"


def _only_period(rows: list[Row], metric: str) -> str:
    if metric in DURATIONS:
        return "SPOT"
    if metric in (*PROPERTY_FORMULAS, "tracking_error_ex_ante"):
        return "1Y"
    periods = sorted({row["period"] for row in rows}, key=lambda each: period_named(each).order)
    if len(periods) != 1:
        there = f"There are: {', '.join(periods)}." if periods else "It may be 1Y, SI or 2024, for example."
        raise UsageError(f"Name the period with --period. {there}")
    return str(periods[0])


def _only_standard(rows: list[Row], standards: list[str]) -> list[str]:
    """Where the standards agree on the value, the first will do."""
    found = [standard for standard in standards if any(row["standard"] == standard for row in rows)]
    if len({row["value"] for row in rows}) > 1:
        raise UsageError(f"The standards differ on this figure. Name one with --standard: {', '.join(found)}.")
    return found


def _likeliest(warehouse: Warehouse, standards: list[str], profile: Row, period: str) -> list[str]:
    """For a figure that is absent: first the standards that the class has, and that prescribe the period."""

    def misfit(standard: str) -> tuple[bool, bool]:
        periods = {row["period"] for row in warehouse.rows("explain/prescribed_periods", standard=standard)}
        return standard not in (profile["standards"] or ["oekb"]), ("CY" if period.isdigit() else period) not in periods

    return sorted(standards, key=misfit)
