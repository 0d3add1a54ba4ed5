"""Running the models: each becomes a temporary table, after those that it reads."""

from collections.abc import Iterable
from contextlib import ExitStack

import duckdb

from fundperf_pipeline.calculation.computed import COMPUTED, Columns, Computed
from fundperf_pipeline.warehouse.bundle import quoted
from fundperf_pipeline.warehouse.models import models, relations_read_by
from fundperf_pipeline.warehouse.temporary import registered, temporary_table


def is_built(relation: str) -> bool:
    """Whether a batch makes this relation. Any other is an input."""
    return relation in COMPUTED or (relation in models() and models()[relation].kind != "view")


def upstream(relations: Iterable[str], *, through_views: bool = False) -> list[str]:
    """These relations and all that they read, as far as a batch's inputs or, through views, the warehouse's tables."""
    found = list(relations)
    for name in found:
        if is_built(name) or (through_views and name in models()):
            reads = COMPUTED[name].reads if name in COMPUTED else models()[name].reads
            found += [read for read in reads if read not in found]
    return found


class ModelTables:
    """The models' tables on a connection that has their inputs. They last until `lifetime` closes."""

    def __init__(self, db: duckdb.DuckDBPyConnection, lifetime: ExitStack) -> None:
        self.db = db
        self._lifetime = lifetime
        self._rows: dict[str, int] = {}

    def build(self, relation: str) -> None:
        if relation in self._rows:
            return
        if relation in COMPUTED:
            self._compute(relation, COMPUTED[relation])
        else:
            self.build_inputs_of(models()[relation].text)
            self._create(relation, models()[relation].text)

    def build_inputs_of(self, query: str) -> None:
        """Make the tables that a statement reads. It is given as text, or by its path under sql/."""
        for relation in filter(is_built, relations_read_by(query)):
            self.build(relation)

    def leave_empty(self, relation: str) -> None:
        """Spare the work of a relation of `COMPUTED`. The columns that rest on it will be null."""
        if relation not in self._rows:
            self._create(relation, f"select unnest(cast(null as struct({COMPUTED[relation].declared}))) where false")

    def is_empty(self, relation: str) -> bool:
        self.build(relation)
        return not self._rows[relation]

    def _create(self, relation: str, query: str) -> None:
        self._rows[relation] = self._lifetime.enter_context(temporary_table(self.db, relation, query))

    def _compute(self, relation: str, computed: Computed) -> None:
        self.leave_empty(relation)
        if not self.is_empty(computed.reads[0]):
            with registered(self.db, "computed_columns", computed.function(*map(self._columns, computed.reads))):
                added = self.db.execute(f"insert into {quoted(relation)} by name from computed_columns")
                [(self._rows[relation],)] = added.fetchall()

    def _columns(self, relation: str) -> Columns:
        self.build(relation)
        columns: Columns = self.db.execute(f"from {quoted(relation)}").fetchnumpy()
        return {
            name: cells.astype(float).filled(float("nan")) if hasattr(cells, "filled") else cells
            for name, cells in columns.items()
        }
