"""Reading a batch's inputs out of the warehouse: the leaves of its models' graph, cut to what its classes rest on."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

from fundperf_pipeline.calculation.batch import batch_variables
from fundperf_pipeline.calculation.pure_batch import BatchInputs
from fundperf_pipeline.calculation.scope import Scope, scope_table
from fundperf_pipeline.calculation.steps import PRICE_STEPS, stored_by
from fundperf_pipeline.calculation.tables import is_built, upstream
from fundperf_pipeline.warehouse.connection import Warehouse
from fundperf_pipeline.warehouse.models import Model, models
from fundperf_pipeline.warehouse.statements import Statements, filled
from fundperf_pipeline.warehouse.temporary import temporary_table

if TYPE_CHECKING:
    import pyarrow as pa

SQL = Statements(__file__)

# In parts of this many rows, a large table is written and read on all cores.
_ROW_GROUP = 122_880

# The statements that cut the relations which can be large. What the price step stores is cut by `prepared`.
_CUTS = {
    "scope": "whole",
    "nav": "nav",
    "index_levels": "index_levels",
    "history.returns": "peer_returns",
    "prepared.valuations": "valuations",
    "positions": "of_members",
    "costs": "of_members",
    "cost_bookings": "of_members",
    "cash_flows": "of_members",
}

# Any other is small, and planning it takes longer than reading it. It is read whole, and kept while its sources last.
_kept: WeakKeyDictionary[Warehouse, dict[str, tuple[int, "pa.Table"]]] = WeakKeyDictionary()


def read_inputs(warehouse: Warehouse, step: str, scope: Sequence[Scope], memory_mb: int) -> BatchInputs:
    with scope_table(warehouse, scope):
        if not (wanted := wanted_models(warehouse, step)):
            return BatchInputs((), {}, {}, memory_mb)
        leaves = leaves_of(wanted)
        variables = batch_variables(warehouse, scope)
        for name in ("batch_range", "period_start_days"):
            warehouse.set_variable(name, variables[name])
        warehouse.set_variable("judges_prices", step in PRICE_STEPS)
        with temporary_table(warehouse.db, "members", SQL.members, with_peers="history.returns" in leaves):
            cuts = {name: _CUTS.get(name, "prepared" if name.startswith("prepared.") else None) for name in leaves}
            tables = {name: _read(warehouse, name, cut) for name, cut in cuts.items() if cut}
            tables |= _small_inputs(warehouse, step, [name for name, cut in cuts.items() if not cut])
            return BatchInputs(wanted, tables, variables, memory_mb)


def wanted_models(warehouse: Warehouse, step: str) -> tuple[str, ...]:
    """Those of a step that can have a row for the table `scope`. The others are spared even their planning."""
    has_month_end = step in PRICE_STEPS or warehouse.value(SQL.has_month_end)
    possible = [model for model in stored_by(step).values() if has_month_end or model.inside_months]
    return tuple(model.name for model in possible if _has_feeds(warehouse, model))


def leaves_of(wanted: Iterable[str]) -> list[str]:
    return [name for name in upstream(wanted) if not is_built(name)]


def _has_feeds(warehouse: Warehouse, model: Model) -> bool:
    return not model.needs or any(warehouse.value(filled(SQL.has_rows, need=need)) for need in model.needs)


def _read(warehouse: Warehouse, relation: str, cut: str) -> "pa.Table":
    return warehouse.db.sql(filled(getattr(SQL, cut), relation=relation)).to_arrow_table(_ROW_GROUP)


def _small_inputs(warehouse: Warehouse, step: str, relations: Sequence[str]) -> dict[str, "pa.Table"]:
    """Each is cut by its `share_class`, if it has one. No batch rests on what another of the same step stores."""
    import pyarrow.compute as pc

    others = [each for each in PRICE_STEPS if each != step]
    [(feeds_changed, prices_changed)] = warehouse.run(SQL.last_changes, steps=others).fetchall()
    members, kept, found = _read(warehouse, "members", "whole")["share_class"], _kept.setdefault(warehouse, {}), {}
    for name in relations:
        rests_on_prices = any(each.startswith("prepared.") for each in upstream([name], through_views=True))
        changed = prices_changed if rests_on_prices else feeds_changed
        if name not in kept or kept[name][0] != changed:
            kept[name] = changed, _read(warehouse, name, "whole")
        rows = kept[name][1]
        key = models()[name].grain if name in models() else rows.schema.names
        found[name] = rows.filter(pc.is_in(rows["share_class"], members)) if "share_class" in key else rows
    return found
