"""Comparing another system's figures with ours, and finding why they differ."""

import datetime
import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache

from fundperf_pipeline.errors import UsageError
from fundperf_pipeline.reports.queries import check_filters, parse_day
from fundperf_pipeline.standards.definitions import Standard
from fundperf_pipeline.standards.periods import parse_period, period_named
from fundperf_pipeline.standards.stored import stored_standards
from fundperf_pipeline.tracing.explain.absence import why_absent
from fundperf_pipeline.tracing.explain.calculation import Calculation
from fundperf_pipeline.tracing.explain.derivation import among, calculations, key_of, stored_figures
from fundperf_pipeline.tracing.explain.explanation import FigureKey
from fundperf_pipeline.tracing.explain.request import default_subject, filed_period
from fundperf_pipeline.tracing.explain.risk import RISK_METRICS
from fundperf_pipeline.tracing.explain.working import NotComputed
from fundperf_pipeline.tracing.reconcile.reading import TheirFigure
from fundperf_pipeline.tracing.reconcile.return_methods import Alternative, other_returns
from fundperf_pipeline.tracing.reconcile.risk_methods import other_risk_figures
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)

_BATCH_CLASSES = 250
# Finding why a figure is absent takes several queries, and nobody reads more reasons than these.
_MOST_ABSENCES = 200
UNEXPLAINED = "No other method that we tried gives this. Compare the inputs that `fundperf explain` lists."


@dataclass
class Comparison:
    """`status` is `matches`, `differs`, `only_theirs`, `only_ours`, or `unreadable` for a row that names no figure."""

    theirs: TheirFigure
    key: FigureKey | None
    status: str = "unreadable"
    ours: float | None = None
    reason: str | None = None


def reconcile(warehouse: Warehouse, figures: Sequence[TheirFigure]) -> list[Comparison]:
    """Return one comparison for each of their figures, in their order."""
    comparisons = list(_keyed(warehouse, figures))
    by_day: dict[datetime.date, dict[str, list[Comparison]]] = {}
    for each in comparisons:
        if each.key:
            by_day.setdefault(each.key.as_of, {}).setdefault(each.key.share_class, []).append(each)
    for as_of, by_class in by_day.items():
        names = sorted(by_class)
        for start in range(0, len(names), _BATCH_CLASSES):
            _compare(warehouse, as_of, {name: by_class[name] for name in names[start : start + _BATCH_CLASSES]})
    absent = [(each, each.key) for each in comparisons if each.key and each.status == "only_theirs" and not each.reason]
    reasons = why_absent(warehouse, [key for _, key in absent[:_MOST_ABSENCES]])
    for each, key in absent:
        each.reason = reasons.get(key, "`fundperf explain` says why.")
    return comparisons


def _keyed(warehouse: Warehouse, figures: Sequence[TheirFigure]) -> Iterator[Comparison]:
    series = {row["share_class"]: row for row in warehouse.rows(SQL.own_currencies)}
    standards, by_isin = stored_standards(warehouse), dict[str, list[Row]]()
    for row in series.values():
        by_isin.setdefault(row["isin"], []).append(row)

    @cache
    def known(part: str, word: str) -> str | UsageError:
        if part == "currency" or (part == "share_class" and word in series):
            return word.upper() if part == "currency" else word
        if part == "period" and parse_period(word):
            return word
        try:
            return check_filters(warehouse, **{part: word})[part][0]
        except UsageError as error:
            return error

    for theirs in figures:
        found = {part: known(part, word) for part, word in theirs.names.items() if word and part != "share_class"}
        if name := theirs.names["share_class"]:
            listed = [] if name in series else by_isin.get("".join(name.split()).upper(), [])
            found["share_class"] = (
                _class_of(name, listed, found.get("currency")) if listed else known("share_class", name)
            )
        faults = [str(each).partition(" There are:")[0] for each in found.values() if isinstance(each, UsageError)]
        if theirs.fault or faults or theirs.as_of is None:
            yield Comparison(theirs, None, reason=theirs.fault or " ".join(faults))
            continue
        names = {part: str(word) for part, word in found.items()}
        own = series.get(names["share_class"], {"is_class": True, "currency": "", "standards": None})
        defaults = {"subject": default_subject(names["metric"], is_class=own["is_class"]), "currency": own["currency"]}
        key = FigureKey(as_of=theirs.as_of, **defaults | {"standard": ""} | names)
        choices = [key.standard] if key.standard else own["standards"] or list(standards)
        yield Comparison(theirs, _filed(key, {name: standards.get(name) for name in choices}))


def _class_of(isin: str, classes: list[Row], currency: object) -> str | UsageError:
    """Choose an ISIN's class by currency, as it may be priced in several, each as a class of its own."""
    fitting = [row for row in classes if row["currency"] == currency] or classes
    if len(fitting) == 1:
        return str(fitting[0]["share_class"])
    names = ", ".join(sorted(row["share_class"] for row in fitting))
    return UsageError(f"{isin} is the ISIN of several classes: {names}. Name the class, or add a currency column.")


def _filed(key: FigureKey, standards: dict[str, Standard | None]) -> FigureKey:
    """Return the key under the first standard that has the figure. A calendar year lies under its own last day."""
    if key.period.isdigit() and key.subject != "indicative" and 0 < int(key.period) < key.as_of.year:
        key = key._replace(as_of=datetime.date(int(key.period), 12, 31))
    keys = []
    for name, standard in standards.items():
        period = filed_period(standard, key.subject, key.metric, key.period, key.as_of)
        keys.append(key._replace(standard=name, period=period))
        if standard and period_named(period) in standard.periods_of(key.metric, key.subject):
            return keys[-1]
    return keys[0]


def _compare(warehouse: Warehouse, as_of: datetime.date, by_class: dict[str, list[Comparison]]) -> None:
    names, month_end = list(by_class), parse_day(as_of.isoformat()[:7])
    stored = stored_figures(warehouse, names, as_of)
    if month_end != as_of:
        # Other systems file a month's figures under the date of its closing price.
        stored = [row for row in stored_figures(warehouse, names, month_end) if row["end_date"] == as_of] + stored
    ours = {key_of(row)._replace(as_of=as_of): row for row in stored}
    differing: dict[FigureKey, list[Comparison]] = {}
    for each in (each for comparisons in by_class.values() for each in comparisons):
        row = ours.get(each.key) if each.key else None
        each.ours = row["value"] if row else None
        if row is None or each.ours is None:
            each.status, each.reason = (
                "matches" if each.theirs.value is None else "only_theirs",
                row["reason"] if row else None,
            )
        elif each.theirs.value is None:
            each.status, each.reason = "only_ours", "The file gives no value."
        elif each.theirs.matches(each.ours):
            each.status = "matches"
        else:
            each.status = "differs"
            differing.setdefault(key_of(row), []).append(each)
    if differing:
        _find_reasons(warehouse, stored, differing)


def _find_reasons(warehouse: Warehouse, stored: list[Row], differing: dict[FigureKey, list[Comparison]]) -> None:
    terms, related = among({key.share_class for key in differing}), dict[tuple[str, str], list[Row]]()
    days = {key.as_of for key in differing}
    for row in stored + [row for day in days for row in warehouse.rows(SQL.former_values, **terms, as_of=day)]:
        related.setdefault((row["share_class"], row["metric"]), []).append(row)
    for calculation, rows, _ in calculations(warehouse, [r for r in stored if key_of(r) in differing], in_full=False):
        for row in rows:
            for each in differing[key_of(row)]:
                each.reason = _likely_reason(calculation, each.theirs, row, related[row["share_class"], row["metric"]])


def _likely_reason(calculation: Calculation, theirs: TheirFigure, ours: Row, related: list[Row]) -> str:
    """Name the first other method that gives their number. `related` are our other values of the day's metric."""
    alternatives = list(_alternatives(calculation, theirs, ours, related))
    # One that gives our own value changes nothing.
    alternatives = [(v, how) for v, how in alternatives if not math.isclose(v, ours["value"], rel_tol=1e-9)]
    fitting = [(value, how) for value, how in alternatives if theirs.matches(value)]
    if not fitting and ours["unit"] == "pct" and theirs.places > 2:
        fraction = " It is also a fraction, and ours is in percent."
        fitting = [(value, how + fraction) for value, how in alternatives if theirs.matches(value / 100)]
    if not fitting:
        return UNEXPLAINED
    # At few decimals several may fit, and choosing one would be a guess.
    (first, reason), *rest = fitting
    rivals = [how for value, how in rest if not math.isclose(value, first, rel_tol=1e-9)]
    return f"{reason} Or: {rivals[0]}" if rivals else reason


def _alternatives(
    calculation: Calculation, theirs: TheirFigure, ours: Row, related: list[Row]
) -> Iterator[Alternative]:
    key, value = key_of(ours), ours["value"]
    if ours["unit"] == "pct":
        yield value / 100, "It is a fraction, and ours is in percent."
    if ours["unit"] in ("pct", "ratio"):
        yield value * 100, "It is 100 times ours."
    yield -value, "It has the opposite sign."
    for row in related:
        if key_of(row) == key and "restated_on" in row:
            yield row["value"], f"It is our figure before the restatement of {row['restated_on']}."
    with suppress(NotComputed):
        if key.subject != "indicative" and key.metric in ("return", "return_pa", "return_after_load"):
            yield from other_returns(calculation, key)
        elif key.metric in RISK_METRICS:
            yield from other_risk_figures(calculation, key)
    scale = 10**theirs.places
    yield math.trunc(value * scale) / scale, "It is cut off, not rounded."
    for row in related:
        differing = [name for name in ("standard", "subject", "currency", "period") if row[name] != ours[name]]
        if len(differing) == 1 and "restated_on" not in row and row["value"] is not None:
            yield row["value"], f"It is our figure for the {differing[0]} {row[differing[0]]}."
