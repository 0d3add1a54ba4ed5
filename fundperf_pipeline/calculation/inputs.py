"""Reading a batch's inputs out of the warehouse: the leaves of its models' graph, cut to what its classes rest on."""

import datetime
from collections.abc import Collection, Iterable, Sequence
from typing import TYPE_CHECKING

from fundperf_pipeline.calculation.batch import batch_variables
from fundperf_pipeline.calculation.pure_batch import ROW_GROUP, BatchInputs
from fundperf_pipeline.calculation.steps import PRICE_STEPS, stored_by
from fundperf_pipeline.calculation.tables import is_built, upstream
from fundperf_pipeline.warehouse.connection import Warehouse
from fundperf_pipeline.warehouse.models import Model, models
from fundperf_pipeline.warehouse.statements import Statements, filled, temporary_table

if TYPE_CHECKING:
    import pyarrow as pa

SQL = Statements(__file__)

_PEER_RETURNS = "history.returns"
# The statements that cut these relations. Any other is cut by its `share_class`, and goes whole if it has none.
_CUTS = {
    "scope": "whole",
    "nav": "nav",
    "index_levels": "index_levels",
    _PEER_RETURNS: "peer_returns",
    "prepared.valuations": "valuations",
}


def read_inputs(warehouse: Warehouse, steps: Sequence[str], memory_mb: int) -> BatchInputs:
    """Read what these steps need for the table `scope`."""
    if not (wanted := wanted_models(warehouse, stored_by(*steps).values())):
        return BatchInputs((), {}, {}, memory_mb)
    leaves = leaves_of(wanted)
    warehouse.cache_views(*leaves)
    variables = batch_variables(warehouse)
    for name in ("batch_range", "period_start_days"):
        warehouse.set_variable(name, variables[name])
    warehouse.set_variable("judges_prices", steps[0] in PRICE_STEPS)
    warehouse.set_variable("compares_peers", _PEER_RETURNS in leaves)
    warehouse.set_variable("past_holidays", _past_holidays(warehouse) if steps[0] in PRICE_STEPS else [])
    with temporary_table(warehouse.db, "members", SQL.members, with_peers=_PEER_RETURNS in leaves):
        return BatchInputs(wanted, {name: _read(warehouse, name) for name in leaves}, variables, memory_mb)


def wanted_models(warehouse: Warehouse, candidates: Collection[Model]) -> tuple[str, ...]:
    """Name those that can have a row for the table `scope`. The others are spared even their planning."""
    monthly = [model for model in candidates if model.step not in PRICE_STEPS and not model.inside_months]
    if monthly and not warehouse.value(SQL.has_month_end):
        candidates = [model for model in candidates if model not in monthly]
    needs = {need for model in candidates for need in model.needs}
    met = {need for need in needs if warehouse.value(filled(SQL.has_rows, need=need))}
    return tuple(model.name for model in candidates if not model.needs or met.intersection(model.needs))


def reads_prices(warehouse: Warehouse, steps: Sequence[str]) -> bool:
    """Say whether any wanted model of these steps reads daily prices."""
    return bool(wanted_models(warehouse, [one for one in stored_by(*steps).values() if "nav" in leaves_of([one.name])]))


def compares_peers(*steps: str) -> bool:
    """Say whether these steps read the stored returns of other classes, and so must wait for them."""
    return _PEER_RETURNS in leaves_of(stored_by(*steps))


def leaves_of(wanted: Iterable[str]) -> list[str]:
    return [name for name in upstream(wanted) if not is_built(name)]


def _past_holidays(warehouse: Warehouse) -> list[datetime.date]:
    """List the default holidays that a class which goes on may look back to."""
    from fundperf_pipeline.feeds.calendars import weekday_holidays

    year = warehouse.value(SQL.going_on_year)
    return list(weekday_holidays(year - 3, year)) if year else []


def _read(warehouse: Warehouse, relation: str) -> "pa.Table":
    if relation in _CUTS:
        cut = getattr(SQL, _CUTS[relation])
    elif relation.startswith("prepared."):
        cut = SQL.prepared
    else:
        key = models()[relation].grain if relation in models() else warehouse.db.table(relation).columns
        cut = SQL.of_members if "share_class" in key else SQL.whole
    return warehouse.db.sql(filled(cut, relation=relation)).to_arrow_table(ROW_GROUP)
