"""Dividing the classes into batches. Those that can go on from stored results need far less room in one."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from fundperf_pipeline.calculation.batch import Scope, scope_table
from fundperf_pipeline.calculation.inputs import reads_prices
from fundperf_pipeline.standards.stored import stored_settings
from fundperf_pipeline.warehouse.connection import Warehouse
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)

_MOVE_DAYS = ("move_days", "move_days_monthly", "move_days_quarterly")


@dataclass
class _Group:
    """Sister classes whose prices are compared, or else one class. No batch has only a part of it."""

    members: list[Scope] = field(default_factory=list)
    weight: float = 0


def batches_of(warehouse: Warehouse, steps: Sequence[str], scope: Sequence[Scope], size: int) -> list[list[Scope]]:
    """Split the classes into batches of about equal memory: at most that of `size` classes with 20 years each."""
    groups = sorted(_weigh(warehouse, steps, scope, size), key=lambda one: all(each.goes_on for each in one.members))
    total = sum(group.weight for group in groups)
    share, filled = total / math.ceil(total / size), 0.0
    batches: dict[int, list[Scope]] = {}
    for group in groups:
        batches.setdefault(int((filled + group.weight / 2) // share), []).extend(group.members)
        filled += group.weight
    return list(batches.values())


def _weigh(warehouse: Warehouse, steps: Sequence[str], scope: Sequence[Scope], size: int) -> list[_Group]:
    # A market series is judged whole: there are few, and a flipped rate or a fraction can reach back without limit.
    if "markets" in steps:
        return [_Group([each], 1) for each in scope]
    with scope_table(warehouse, scope):
        if "prices" in steps:
            method = stored_settings(warehouse)["settings"]["method"]
            rows = warehouse.rows(SQL.price_terms, **{name: method[name] for name in _MOVE_DAYS})
        else:
            # No class weighs more than 1, so up to `size` of them make one batch whatever they read.
            is_heavy = len(scope) <= size or reads_prices(warehouse, steps)
            rows = warehouse.rows(SQL.figure_terms, chains="benchmark" in steps, reads_prices=is_heavy)
    terms = {row.pop("share_class"): row for row in rows}
    groups: dict[str, _Group] = {}
    for each in scope:
        row = terms[each.share_class]
        group = groups.setdefault(row.pop("together", each.share_class), _Group())
        group.weight += row.pop("weight")
        group.members.append(replace(each, **row))
    return list(groups.values())
