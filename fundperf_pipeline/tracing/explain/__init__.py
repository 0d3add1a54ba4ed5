"""Where a figure comes from: its rule, its formula with the numbers, and each input's file and line."""

import datetime
from collections.abc import Iterable

from fundperf_pipeline.standards.catalogue import METRICS
from fundperf_pipeline.standards.stored import stored_standards
from fundperf_pipeline.tracing.explain.absence import why_absent
from fundperf_pipeline.tracing.explain.derivation import explain_stored, key_of, stored_figures
from fundperf_pipeline.tracing.explain.explanation import (
    TERMS,
    Cause,
    Explanation,
    FigureKey,
    Input,
    Step,
    Table,
)
from fundperf_pipeline.warehouse.connection import Warehouse

__all__ = ["TERMS", "Cause", "Explanation", "FigureKey", "Input", "Step", "Table", "derivations", "explain"]

# Bounds the memory of the rows that are read from a batch.
_BATCH_CLASSES = 100


def explain(warehouse: Warehouse, key: FigureKey) -> Explanation:
    """One figure in full, or why there is none. Under `known_at`, as it stood then."""
    rows = [row for row in stored_figures(warehouse, [key.share_class], key.as_of) if key_of(row) == key]
    if not rows:
        standard = stored_standards(warehouse).get(key.standard)
        title, rule = (standard.title, standard.rule(key.metric, key.subject)) if standard else (key.standard, None)
        return Explanation(key, title, rule, METRICS[key.metric].unit, reason=why_absent(warehouse, [key])[key])
    return explain_stored(warehouse, rows, in_full=True)[0]


def derivations(
    warehouse: Warehouse, share_classes: Iterable[str], as_of: datetime.date, *, in_full: bool = False
) -> dict[FigureKey, Explanation]:
    """Every stored figure of these classes on that day. Unless `in_full`, long series of inputs are summed up."""
    names, found = sorted(set(share_classes)), dict[FigureKey, Explanation]()
    for start in range(0, len(names), _BATCH_CLASSES):
        figures = stored_figures(warehouse, names[start : start + _BATCH_CLASSES], as_of)
        found |= {each.key: each for each in explain_stored(warehouse, figures, in_full=in_full)}
    return found
