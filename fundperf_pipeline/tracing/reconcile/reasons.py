"""The likely reason for a difference: the first other method that gives the other system's number."""

import math
from collections.abc import Iterator
from contextlib import suppress

from fundperf_pipeline.tracing.explain.calculation import Calculation
from fundperf_pipeline.tracing.explain.derivation import key_of
from fundperf_pipeline.tracing.explain.risk import RISK_METRICS
from fundperf_pipeline.tracing.explain.working import NotComputed
from fundperf_pipeline.tracing.reconcile.reading import TheirFigure
from fundperf_pipeline.tracing.reconcile.return_methods import Alternative, other_returns
from fundperf_pipeline.tracing.reconcile.risk_methods import other_risk_figures
from fundperf_pipeline.warehouse.connection import Row

UNEXPLAINED = "No other method that we tried gives this. Compare the inputs that `fundperf explain` lists."


def likely_reason(calculation: Calculation, theirs: TheirFigure, ours: Row, related: list[Row]) -> str:
    """Explain a difference. `related` are our restated values, and other keys', of the class, day and metric."""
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
