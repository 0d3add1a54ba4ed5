"""Running the models: each becomes a temporary table, after those that it reads."""

from collections.abc import Iterable, Sequence

import duckdb

from fundperf_pipeline.calculation.computed import COMPUTED, Columns, Computed
from fundperf_pipeline.warehouse.models import models, relations_read_by
from fundperf_pipeline.warehouse.statements import create_table, no_rows, quoted, registered

# The columns of each model that this process has built without its needs. With them it is spared being planned again.
_known_columns: dict[str, str] = {}


def is_built(relation: str) -> bool:
    """Say whether a batch makes this relation. Any other is an input."""
    return relation in COMPUTED or (relation in models() and models()[relation].kind != "view")


def reads_of(relation: str) -> Sequence[str]:
    return COMPUTED[relation].reads if relation in COMPUTED else models()[relation].reads


def upstream(relations: Iterable[str], *, through_views: bool = False) -> list[str]:
    """List these relations and all that they read, as far as a batch's inputs or, through views, the tables."""
    found = list(relations)
    for name in found:
        if is_built(name) or (through_views and name in models()):
            found += [read for read in reads_of(name) if read not in found]
    return found


class ModelTables:
    """The models' tables on a connection that has their inputs."""

    def __init__(self, db: duckdb.DuckDBPyConnection) -> None:
        self.db = db
        self._rows: dict[str, int] = {}

    def build(self, relation: str) -> None:
        if relation in self._rows:
            return
        if relation in COMPUTED:
            self._compute(relation, COMPUTED[relation])
            return
        model = models()[relation]
        lacks_needs = model.kind == "intermediate" and model.needs and all(map(self.is_empty, model.needs))
        if lacks_needs and relation in _known_columns:
            self._create(relation, no_rows(_known_columns[relation]))
            return
        self.build_inputs_of(model.text)
        self._create(relation, model.text)
        if lacks_needs:
            table = self.db.table(relation)
            _known_columns[relation] = ", ".join(map("{} {}".format, map(quoted, table.columns), table.types))

    def build_inputs_of(self, query: str) -> None:
        """Make the tables that a statement reads."""
        for relation in filter(is_built, relations_read_by(query)):
            self.build(relation)

    def leave_empty(self, relation: str) -> None:
        """Spare the work of a relation of `COMPUTED`. The columns that rest on it will be null."""
        if relation not in self._rows:
            self._create(relation, no_rows(COMPUTED[relation].declared))

    def is_empty(self, relation: str) -> bool:
        """Say whether a relation is known to have no row. The warehouse's own are not counted."""
        if is_built(relation):
            self.build(relation)
        return self._rows.get(relation) == 0

    def _create(self, relation: str, query: str) -> None:
        self._rows[relation] = create_table(self.db, relation, query)

    def _compute(self, relation: str, computed: Computed) -> None:
        self.leave_empty(relation)
        if not self.is_empty(computed.reads[0]):
            columns = computed.function(*(self._columns(read, computed.selected.get(read)) for read in computed.reads))
            with registered(self.db, "computed_columns", columns):
                added = self.db.execute(f"insert into {quoted(relation)} by name from computed_columns")
                [(self._rows[relation],)] = added.fetchall()

    def _columns(self, relation: str, selected: str | None) -> Columns:
        self.build(relation)
        columns: Columns = self.db.execute(f"select {selected or '*'} from {quoted(relation)}").fetchnumpy()
        return {
            name: cells.astype(float).filled(float("nan")) if hasattr(cells, "filled") else cells
            for name, cells in columns.items()
        }
