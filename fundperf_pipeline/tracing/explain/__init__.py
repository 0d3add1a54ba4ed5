"""Where a figure comes from: its rule, its formula with the numbers, and each input's file and line."""

from fundperf_pipeline.standards.catalogue import METRICS
from fundperf_pipeline.standards.stored import stored_standards
from fundperf_pipeline.tracing.explain.absence import why_absent
from fundperf_pipeline.tracing.explain.derivation import explain_stored, key_of, stored_figures
from fundperf_pipeline.tracing.explain.explanation import TERMS, Explanation, FigureKey, Input, Step
from fundperf_pipeline.warehouse.connection import Warehouse

__all__ = ["TERMS", "Explanation", "FigureKey", "Input", "Step", "explain"]


def explain(warehouse: Warehouse, key: FigureKey) -> Explanation:
    """Derive one figure in full, or why there is none. Under `known_at`, as it stood then."""
    rows = [row for row in stored_figures(warehouse, [key.share_class], key.as_of) if key_of(row) == key]
    if not rows:
        standard = stored_standards(warehouse).get(key.standard)
        title, rule = (standard.title, standard.rule(key.metric, key.subject)) if standard else (key.standard, None)
        return Explanation(key, title, rule, METRICS[key.metric].unit, reason=why_absent(warehouse, [key])[key])
    return explain_stored(warehouse, rows, in_full=True)[0]
