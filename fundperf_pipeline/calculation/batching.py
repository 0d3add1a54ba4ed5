"""Dividing the classes into batches. Those that can go on from stored results need far less room in one."""

import math
from collections.abc import Sequence
from dataclasses import replace

from fundperf_pipeline.calculation.batch import Scope, scope_table
from fundperf_pipeline.calculation.inputs import reads_prices
from fundperf_pipeline.warehouse.connection import Warehouse
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)


def batches_of(warehouse: Warehouse, steps: Sequence[str], scope: Sequence[Scope], size: int) -> list[list[Scope]]:
    """Split the classes into batches of about equal memory: at most that of `size` classes with 20 years each."""
    weighed = sorted(_weigh(warehouse, steps, scope, size), key=lambda pair: pair[0].goes_on)
    total = sum(weight for _, weight in weighed)
    share, filled = total / math.ceil(total / size), 0.0
    batches: dict[int, list[Scope]] = {}
    for each, weight in weighed:
        batches.setdefault(int((filled + weight / 2) // share), []).append(each)
        filled += weight
    return list(batches.values())


def _weigh(warehouse: Warehouse, steps: Sequence[str], scope: Sequence[Scope], size: int) -> list[tuple[Scope, float]]:
    # A market series is judged whole: there are few, and a flipped rate or a fraction can reach back without limit.
    if "markets" in steps:
        return [(each, 1) for each in scope]
    with scope_table(warehouse, scope):
        if "prices" in steps:
            rows = warehouse.rows(SQL.price_terms)
        else:
            # No class weighs more than 1, so up to `size` of them make one batch whatever they read.
            is_heavy = len(scope) <= size or reads_prices(warehouse, steps)
            rows = warehouse.rows(SQL.figure_terms, chains="benchmark" in steps, reads_prices=is_heavy)
    terms = {row.pop("share_class"): (row.pop("weight"), row) for row in rows}
    return [(replace(each, **row), weight) for each in scope for weight, row in [terms[each.share_class]]]
