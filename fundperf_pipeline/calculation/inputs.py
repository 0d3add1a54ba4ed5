"""Reading a batch's inputs out of the warehouse: the leaves of its models' graph, cut to what its classes rest on."""

from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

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

# The statements that cut these relations. Any other is cut by its `share_class`, and goes whole if it has none.
_CUTS = {
    "scope": "whole",
    "nav": "nav",
    "index_levels": "index_levels",
    "history.returns": "peer_returns",
    "prepared.valuations": "valuations",
}


def read_inputs(warehouse: Warehouse, step: str, scope: Sequence[Scope], memory_mb: int) -> BatchInputs:
    with scope_table(warehouse, scope):
        if not (wanted := wanted_models(warehouse, step)):
            return BatchInputs((), {}, {}, memory_mb)
        leaves = leaves_of(wanted)
        warehouse.cache_views(*leaves)
        variables = batch_variables(warehouse, scope)
        for name in ("batch_range", "period_start_days"):
            warehouse.set_variable(name, variables[name])
        warehouse.set_variable("judges_prices", step in PRICE_STEPS)
        with temporary_table(warehouse.db, "members", SQL.members, with_peers="history.returns" in leaves):
            return BatchInputs(wanted, {name: _read(warehouse, name) for name in leaves}, variables, memory_mb)


def wanted_models(warehouse: Warehouse, step: str) -> tuple[str, ...]:
    """Those of a step that can have a row for the table `scope`. The others are spared even their planning."""
    return tuple(_possible(warehouse, step, list(stored_by(step).values())))


def reads_prices(warehouse: Warehouse, step: str) -> bool:
    """Whether any of the wanted models reads daily prices."""
    readers = [model for model in stored_by(step).values() if "nav" in leaves_of([model.name])]
    return bool(readers) and any(_possible(warehouse, step, readers))


def leaves_of(wanted: Iterable[str]) -> list[str]:
    return [name for name in upstream(wanted) if not is_built(name)]


def _possible(warehouse: Warehouse, step: str, candidates: list[Model]) -> Iterator[str]:
    has_month_end = step in PRICE_STEPS or warehouse.value(SQL.has_month_end)
    in_months = (model for model in candidates if has_month_end or model.inside_months)
    return (model.name for model in in_months if _has_feeds(warehouse, model))


def _has_feeds(warehouse: Warehouse, model: Model) -> bool:
    return not model.needs or any(warehouse.value(filled(SQL.has_rows, need=need)) for need in model.needs)


def _read(warehouse: Warehouse, relation: str) -> "pa.Table":
    if relation in _CUTS:
        cut = getattr(SQL, _CUTS[relation])
    elif relation.startswith("prepared."):
        cut = SQL.prepared
    else:
        key = models()[relation].grain if relation in models() else warehouse.db.table(relation).columns
        cut = SQL.of_members if "share_class" in key else SQL.whole
    return warehouse.db.sql(filled(cut, relation=relation)).to_arrow_table(_ROW_GROUP)
