"""A batch: a pure function from the warehouse's inputs to the figures of some classes. It stores nothing."""

import datetime
import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from fundperf_pipeline.calculation.computed import COMPUTED, Columns, Computed
from fundperf_pipeline.warehouse.bundle import quoted
from fundperf_pipeline.warehouse.connection import Warehouse
from fundperf_pipeline.warehouse.models import models, relations_read_by
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)

BEGINNING, FOREVER = datetime.date(1, 1, 1), datetime.date(9999, 12, 1)


@dataclass(frozen=True)
class Scope:
    """A class or market series, and the months to compute, each given by its first day."""

    share_class: str
    from_month: datetime.date = BEGINNING
    to_month: datetime.date = FOREVER


class Batch:
    def __init__(self, warehouse: Warehouse) -> None:
        self.warehouse = warehouse
        self.built: list[str] = []

    def build(self, relation: str) -> None:
        """Make the temporary table of this name, after those that it reads."""
        if relation in self.built:
            return
        if relation in COMPUTED:
            self._compute(relation, COMPUTED[relation])
        else:
            query = models()[relation].text
            self.build_inputs_of(query)
            self.warehouse.db.execute(f"create or replace temporary table {quoted(relation)} as {query}")
        self.built.append(relation)

    def build_inputs_of(self, query: str) -> None:
        """Make the batch's tables that a statement, or a file of sql/, reads."""
        for relation in relations_read_by(query):
            if relation in COMPUTED or (relation in models() and models()[relation].kind != "view"):
                self.build(relation)

    def leave_empty(self, relation: str) -> None:
        """Spare the work of a relation of `COMPUTED`. The columns that rest on it will be null."""
        self.warehouse.db.execute(
            f"create or replace temporary table {quoted(relation)} ({COMPUTED[relation].declared})"
        )
        self.built.append(relation)

    def is_empty(self, relation: str) -> bool:
        self.build(relation)
        return not self.warehouse.db.execute(f"select 1 from {quoted(relation)} limit 1").fetchall()

    def _compute(self, relation: str, computed: Computed) -> None:
        db = self.warehouse.db
        db.execute(f"create or replace temporary table {quoted(relation)} ({computed.declared})")
        if not self.is_empty(computed.reads[0]):
            db.register("computed_columns", computed.function(*map(self._columns, computed.reads)))
            db.execute(f"insert into {quoted(relation)} by name from computed_columns")
            db.unregister("computed_columns")

    def _columns(self, relation: str) -> Columns:
        self.build(relation)
        columns: Columns = self.warehouse.db.execute(f"from {quoted(relation)}").fetchnumpy()
        return {
            name: cells.astype(float).filled(float("nan")) if hasattr(cells, "filled") else cells
            for name, cells in columns.items()
        }


@contextmanager
def open_batch(warehouse: Warehouse, scope: Sequence[Scope]) -> Iterator[Batch]:
    """The method's choices are those stored in the warehouse, so `known_at` turns them back too."""
    for name, choice in json.loads(warehouse.value(SQL.settings))["method"].items():
        warehouse.set_variable(name, choice)
    warehouse.run(SQL.scope, scope=json.dumps([vars(each) for each in scope], default=str))
    warehouse.run(SQL.bound_scope)
    batch = Batch(warehouse)
    yield batch
    for relation in batch.built:
        warehouse.db.execute(f"drop table temp.{quoted(relation)}")
