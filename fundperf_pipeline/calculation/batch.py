"""The real models on a connection to the warehouse, for those who look into a calculation. Nothing is stored."""

import json
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import Any

from fundperf_pipeline.calculation.scope import Scope as Scope
from fundperf_pipeline.calculation.scope import scope_table
from fundperf_pipeline.calculation.tables import ModelTables
from fundperf_pipeline.warehouse.connection import Warehouse
from fundperf_pipeline.warehouse.models import relations_read_by
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)


class Batch(ModelTables):
    def __init__(self, warehouse: Warehouse, lifetime: ExitStack) -> None:
        super().__init__(warehouse.db, lifetime)
        self.warehouse = warehouse

    def build_inputs_of(self, query: str) -> None:
        super().build_inputs_of(query)
        self.warehouse.cache_views(*relations_read_by(query))

    def stand_in(self, relation: str, query: str) -> None:
        """Make models and views read this query's rows in place of that model, view or feed."""
        self.build_inputs_of(query)
        self._rows[relation] = self._lifetime.enter_context(self.warehouse.views.stand_in(relation, query))


@contextmanager
def open_batch(warehouse: Warehouse, scope: Sequence[Scope]) -> Iterator[Batch]:
    for name, value in batch_variables(warehouse, scope).items():
        warehouse.set_variable(name, value)
    with scope_table(warehouse, scope), ExitStack() as lifetime:
        yield Batch(warehouse, lifetime)


def batch_variables(warehouse: Warehouse, scope: Sequence[Scope]) -> dict[str, Any]:
    """What the models read by `getvariable`. The method's choices are the stored ones, which `known_at` turns back."""
    name_range = warehouse.value(SQL.name_range, names=json.dumps([each.share_class for each in scope]))
    return {**stored_settings(warehouse)["settings"]["method"], "batch_range": name_range}


def stored_settings(warehouse: Warehouse) -> dict[str, Any]:
    """The `settings` in force, with the `version` and `calculation` that stored them. Empty before the first run."""
    rows = warehouse.rows(SQL.settings)
    return rows[0] | {"settings": json.loads(rows[0]["settings"])} if rows else {}
