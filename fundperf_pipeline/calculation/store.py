"""Storing a batch's changes. A row that has not changed is left alone, and none is ever overwritten."""

import json
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from fundperf_pipeline.calculation.batch import Scope
from fundperf_pipeline.calculation.pure_batch import Changes, in_months
from fundperf_pipeline.calculation.steps import stored_by, tables_of
from fundperf_pipeline.warehouse.connection import Warehouse
from fundperf_pipeline.warehouse.models import SINGLE_FIGURES, models_of
from fundperf_pipeline.warehouse.statements import Statements, filled
from fundperf_pipeline.warehouse.temporary import registered

if TYPE_CHECKING:
    import pyarrow as pa

SQL = Statements(__file__)


def stored_rows(warehouse: Warehouse, steps: Sequence[str], scope: Sequence[Scope]) -> dict[str, "pa.Table"]:
    """Read the rows that a batch answers for, by table. No row is ever deleted, so a `row_id` lasts."""
    names, found = [each.share_class for each in scope], {}
    warehouse.set_variable("batch_range", [min(names), max(names)])
    warehouse.set_variable("batch_from", min(each.from_month for each in scope))
    warehouse.set_variable("other_sources", json.dumps(list(models_of("figures").keys() - stored_by(*steps).keys())))
    for table in (name.removeprefix("history.") for name in tables_of(*steps)):
        columns = warehouse.db.table(f"history.{table}").columns
        # Against a constant, DuckDB passes over the earlier figures as it reads.
        is_recent = "stored.as_of >= getvariable('batch_from')" if "as_of" in columns else "true"
        condition = f"{is_recent} and {in_months('stored', columns)}"
        query = SQL.stored_single_figures if table == SINGLE_FIGURES else SQL.stored_rows
        found[table] = warehouse.db.sql(filled(query, table=table, condition=condition)).to_arrow_table()
    return found


def store_changes(warehouse: Warehouse, changes: Mapping[str, Changes], revision: int) -> None:
    for table, change in changes.items():
        if len(change.ended):
            with registered(warehouse.db, "ended", change.ended):
                warehouse.run(filled(SQL.end_rows, table=table), revision=revision)
                if {"as_of", "role"} <= set(change.added.schema.names):
                    warehouse.run(filled(SQL.retire_rows, table=table), revision=revision)
        if len(change.added):
            with registered(warehouse.db, "added", change.added):
                warehouse.run(filled(SQL.add_rows, table=table), revision=revision)
