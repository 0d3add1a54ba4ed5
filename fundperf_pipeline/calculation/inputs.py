"""Reading a batch's inputs out of the warehouse: the leaves of its models' graph, cut to what its classes rest on."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from fundperf_pipeline.calculation.batch import batch_variables
from fundperf_pipeline.calculation.pure_batch import BatchInputs
from fundperf_pipeline.calculation.scope import Scope, scope_table
from fundperf_pipeline.calculation.steps import stored_by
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

# Any other relation is cut by its `share_class`, and goes whole if it has none.
_CUTS = {"nav": "nav", "index_levels": "index_levels", "history.returns": "peer_returns", "scope": "whole"}


def read_inputs(warehouse: Warehouse, step: str, scope: Sequence[Scope], memory_mb: int) -> BatchInputs:
    with scope_table(warehouse, scope):
        wanted = tuple(name for name, model in stored_by(step).items() if _is_needed(warehouse, model))
        if not wanted:
            return BatchInputs((), {}, {}, memory_mb)
        leaves = [name for name in upstream(wanted) if not is_built(name)]
        variables = batch_variables(warehouse, scope)
        warehouse.set_variable("batch_range", variables["batch_range"])
        with temporary_table(warehouse.db, "members", SQL.members, with_peers="history.returns" in leaves):
            return BatchInputs(wanted, {name: _read(warehouse, name) for name in leaves}, variables, memory_mb)


def _is_needed(warehouse: Warehouse, model: Model) -> bool:
    """Most batches have none of the optional feeds, and are spared even the planning of their models."""
    return not model.needs or any(warehouse.value(filled(SQL.has_rows, need=need)) for need in model.needs)


def _read(warehouse: Warehouse, relation: str) -> "pa.Table":
    if relation in _CUTS:
        cut = getattr(SQL, _CUTS[relation])
    elif relation.startswith("prepared."):
        cut = SQL.prepared
    else:
        cut = SQL.of_members if "share_class" in _key_columns(warehouse, relation) else SQL.whole
    return warehouse.db.sql(filled(cut, relation=relation)).to_arrow_table(_ROW_GROUP)


def _key_columns(warehouse: Warehouse, relation: str) -> Sequence[str]:
    """A view's grain spares planning it a second time."""
    return (
        models()[relation].grain
        if relation in models()
        else warehouse.db.sql(filled(SQL.whole, relation=relation)).columns
    )
