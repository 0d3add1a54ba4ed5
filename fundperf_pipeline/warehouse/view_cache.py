"""Views cached as temporary tables. DuckDB plans a view anew at each mention, which takes longer than reading it."""

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cache, lru_cache

import duckdb

from fundperf_pipeline.warehouse.models import Model, models
from fundperf_pipeline.warehouse.statements import Statements, create_table, execute, no_rows, quoted, temporary_table

SQL = Statements(__file__)

_WRITE = re.compile(r'\b(?:into|update|delete\s+from|truncate|alter\s+table)\s+(?:"?\w+"?\.)*"?(\w+)', re.IGNORECASE)


class ViewCache:
    """A table hides the view of its name until something that the view reads changes. Then the view shows again."""

    def __init__(self, db: Callable[[], duckdb.DuckDBPyConnection]) -> None:
        self._db = db
        self.tables: set[str] = set()
        # The large views whose needs are met, which stay views.
        self._uncached: set[str] = set()
        self._stand_ins: set[str] = set()
        self._columns: dict[str, str] = {}
        # Which needs are met, as far as is known since the last change.
        self._met: dict[str, bool] = {}
        self._changes = 0

    def add(self, relations: Iterable[str]) -> None:
        """Cache the views among these relations, each after the views that it reads.

        A view with no row in any of its `needs` is cached as empty, so neither it nor what it reads is planned.
        """
        for view in filter(None, map(_view, relations)):
            if view.name in self.tables | self._uncached | self._stand_ins:
                continue
            if has_needs := self._has_needs(view):
                self.add(view.reads)
            if has_needs and view.is_large:
                self._uncached.add(view.name)
            else:
                query = f"from {quoted(view.name)}" if has_needs else self.no_rows(view.name)
                self._met[view.name] = create_table(self._db(), view.name, query) > 0
                self.tables.add(view.name)

    def no_rows(self, view: str) -> str:
        """Return a query that has the view's columns and no row, and that does not plan the view."""
        if view not in self._columns:
            self._columns |= dict(execute(self._db(), SQL.columns).fetchall())
        return no_rows(self._columns[view])

    @contextmanager
    def stand_in(self, relation: str, query: str) -> Iterator[int]:
        """Put a query's rows in the place of a view, feed or model for the length of the block. Yield their number."""
        self._drop_readers_of([relation])
        with temporary_table(self._db(), relation, query) as rows:
            self._stand_ins.add(relation)
            try:
                yield rows
            finally:
                self._stand_ins.remove(relation)
                self._drop_readers_of([relation])

    def note_writes(self, statement: str) -> None:
        """Drop the tables that this statement is about to put out of date."""
        if statement.startswith("create or replace view"):
            self._columns.clear()
        if written := _written_by(statement):
            self._drop_readers_of(written)

    @contextmanager
    def set_aside(self) -> Iterator[None]:
        """Start with an empty cache. Afterwards bring back the present one, unless a relation has changed meanwhile."""
        tables, uncached, changes = self.tables, self._uncached, self._changes
        suffix = f" {id(tables)}"
        for name in tables:
            self._rename(name, name + suffix)
        self.forget()
        try:
            yield
        finally:
            self.clear()
            for name in tables:
                self._rename(name + suffix, name)
            self.tables, self._uncached = tables, uncached
            if self._changes != changes:
                self.clear()

    def clear(self, *also: str) -> None:
        """Drop every table. `also` names those that a rollback may have brought back."""
        self._drop(self.tables.union(also))
        self.forget()

    def forget(self) -> None:
        """Note that the tables are gone, as they are once the connection is closed."""
        self.tables, self._uncached, self._met = set(), set(), {}

    def _has_needs(self, view: Model) -> bool:
        return not view.needs or any(map(self._is_met, view.needs))

    def _is_met(self, need: str) -> bool:
        self.add(need.split()[:1])
        if need not in self._met:
            [(self._met[need],)] = execute(self._db(), f"select exists(select 1 from {need})").fetchall()
        return self._met[need]

    def _rename(self, name: str, to: str) -> None:
        self._db().execute(f"alter table temp.{quoted(name)} rename to {quoted(to)}")

    def _drop_readers_of(self, relations: Iterable[str]) -> None:
        self._changes += 1
        self._met.clear()
        outdated = {name for name in self.tables | self._uncached if not _sources(name).isdisjoint(relations)}
        self._drop(outdated & self.tables)
        self.tables, self._uncached = self.tables - outdated, self._uncached - outdated

    def _drop(self, names: set[str]) -> None:
        # A transaction that has failed takes no statement. The cache is cleared after its rollback.
        with suppress(duckdb.TransactionException):
            for name in names:
                execute(self._db(), f"drop table if exists temp.{quoted(name)}")


def _view(relation: str) -> Model | None:
    model = models().get(relation)
    return model if model and model.kind == "view" else None


@cache
def _sources(relation: str) -> frozenset[str]:
    """Name a relation and all that it reads. The schema is left off, as `nav` shows `history.nav`."""
    view = _view(relation)
    reads = [*view.reads, *(need.split()[0] for need in view.needs)] if view else []
    return frozenset([relation.rpartition(".")[2]]).union(*map(_sources, reads))


@lru_cache(maxsize=1024)
def _written_by(statement: str) -> list[str]:
    return _WRITE.findall(re.sub(r"(?m)^\s*--.*", "", statement))
