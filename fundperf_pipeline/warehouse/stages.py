"""Reading nested views in stages. DuckDB plans a view anew at each mention, which takes longer than running it."""

from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager

from fundperf_pipeline.warehouse.bundle import quoted
from fundperf_pipeline.warehouse.connection import Warehouse
from fundperf_pipeline.warehouse.models import models
from fundperf_pipeline.warehouse.statements import Statements, filled
from fundperf_pipeline.warehouse.temporary import temporary_table

SQL = Statements(__file__)


@contextmanager
def staged(warehouse: Warehouse, views: Iterable[str]) -> Iterator[None]:
    """Inside, a table of its present rows stands in for each view, so nothing that they read may change.

    Name a view after those that it reads. One with no row in any of its `needs` is empty, and is not even planned.
    """
    with ExitStack() as tables:
        for name, query in _stand_ins(warehouse, list(views)):
            tables.enter_context(temporary_table(warehouse.db, name, query))
        yield


def keep(warehouse: Warehouse, views: Iterable[str]) -> None:
    """Like `staged`, but the tables stay until a transaction changes the inputs, or the warehouse forgets them."""
    for name, query in _stand_ins(warehouse, [name for name in views if name not in warehouse.kept]):
        warehouse.run(f"create temporary table {quoted(name)} as {query}")
        warehouse.kept.add(name)


def emptied(warehouse: Warehouse, view: str) -> AbstractContextManager[int]:
    """Inside, an empty table stands in for the view. That is enough to learn the columns of a query that reads it."""
    [(_, columns)] = warehouse.run(SQL.unstaged_views, names=[view]).fetchall()
    return temporary_table(warehouse.db, view, filled(SQL.no_rows, declarations=columns))


def _stand_ins(warehouse: Warehouse, names: list[str]) -> Iterator[tuple[str, str]]:
    """The query for each view that nothing stands in for yet."""
    columns = dict(warehouse.run(SQL.unstaged_views, names=names).fetchall()) if names else {}
    for name in filter(columns.__contains__, names):
        needs = "\nunion all\n".join(filled(SQL.need, need=need) for need in models()[name].needs)
        if needs and not warehouse.value(filled(SQL.has_rows, query=needs)):
            yield name, filled(SQL.no_rows, declarations=columns[name])
        else:
            yield name, filled(SQL.rows, view=quoted(name))
