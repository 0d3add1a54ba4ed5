"""A batch's classes and months, and its models on a connection to the warehouse, which `explain` looks into."""

import datetime
import json
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager
from dataclasses import dataclass
from typing import Any

from fundperf_pipeline.calculation.tables import ModelTables
from fundperf_pipeline.standards.stored import stored_settings
from fundperf_pipeline.warehouse.connection import Warehouse
from fundperf_pipeline.warehouse.models import relations_read_by
from fundperf_pipeline.warehouse.statements import Statements, no_rows, temporary_table

SQL = Statements(__file__)

BEGINNING, FOREVER = datetime.date(1, 1, 1), datetime.date(9999, 12, 1)
# As a stand-in, this spares a batch without a benchmark the planning of its chain.
NO_BENCHMARK_VALUES = no_rows("point integer, value double, withheld varchar, last_break date, break_reason varchar")


@dataclass(frozen=True)
class Scope:
    """A class or market series, and the months to compute, each given by its first day.

    One that `goes_on` from stored results is given only those parts of its history that these months rest on.
    Its stored sums serve for the years before `stale_from`. It is compared with its sisters from `sisters_from` on.
    """

    share_class: str
    from_month: datetime.date = BEGINNING
    to_month: datetime.date = FOREVER
    goes_on: bool = False
    stale_from: datetime.date = BEGINNING
    sisters_from: datetime.date = BEGINNING


def scope_table(warehouse: Warehouse, scope: Sequence[Scope]) -> AbstractContextManager[int]:
    """Fill the table `scope` with these rows, for the length of a block."""
    rows = json.dumps([vars(each) for each in scope], default=str)
    return temporary_table(warehouse.db, "scope", SQL.scope, scope=rows)


class Batch(ModelTables):
    """The models' tables beside the warehouse's own. They last until `lifetime` closes, and nothing is stored."""

    def __init__(self, warehouse: Warehouse, lifetime: ExitStack) -> None:
        super().__init__(warehouse.db)
        self.warehouse, self._lifetime = warehouse, lifetime

    def build_inputs_of(self, query: str) -> None:
        super().build_inputs_of(query)
        self.warehouse.cache_views(*relations_read_by(query))

    def stand_in(self, relation: str, query: str) -> None:
        """Make models and views read this query's rows in place of that model, view or feed."""
        self.build_inputs_of(query)
        self._rows[relation] = self._lifetime.enter_context(self.warehouse.views.stand_in(relation, query))

    def _create(self, relation: str, query: str) -> None:
        self._rows[relation] = self._lifetime.enter_context(temporary_table(self.db, relation, query))


@contextmanager
def open_batch(warehouse: Warehouse, scope: Sequence[Scope]) -> Iterator[Batch]:
    with scope_table(warehouse, scope), ExitStack() as lifetime:
        for name, value in batch_variables(warehouse).items():
            warehouse.set_variable(name, value)
        yield Batch(warehouse, lifetime)


def batch_variables(warehouse: Warehouse) -> dict[str, Any]:
    """Return what the models read by `getvariable`, for the table `scope`. The method's choices are the stored ones."""
    return {**stored_settings(warehouse)["settings"]["method"], "batch_range": warehouse.value(SQL.name_range)}
