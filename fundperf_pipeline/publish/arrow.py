"""Queries that take and give Arrow tables, so that none leaves rows of its own for the next."""

from collections.abc import Collection
from contextlib import ExitStack

import pyarrow as pa
import pyarrow.compute as pc

from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.models import relations_read_by
from fundperf_pipeline.warehouse.statements import registered


def table_of(warehouse: Warehouse, statement: str, /, **arguments: object) -> pa.Table:
    """Run a query. An argument that is a table is a relation of that name, and any other a `$parameter`."""
    tables = {name: each for name, each in arguments.items() if isinstance(each, pa.Table)}
    warehouse.cache_views(*relations_read_by(statement))
    with ExitStack() as stack:
        for name, table in tables.items():
            stack.enter_context(registered(warehouse.db, name, table))
        parameters = {name: each for name, each in arguments.items() if name not in tables}
        return warehouse.db.sql(statement, params=parameters).to_arrow_table()


def of_classes(table: pa.Table, classes: Collection[str]) -> pa.Table:
    return table.filter(pc.field("share_class").isin(pa.array(classes, pa.string())))


def rows_by_class(table: pa.Table) -> dict[str, list[Row]]:
    found: dict[str, list[Row]] = {}
    for row in table.to_pylist():
        found.setdefault(row["share_class"], []).append(row)
    return found
