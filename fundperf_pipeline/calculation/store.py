"""Storing a batch's results. A row that has not changed is left alone, and none is ever overwritten."""

import json
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from fundperf_pipeline.calculation.scope import Scope, scope_table
from fundperf_pipeline.calculation.steps import stored_by
from fundperf_pipeline.warehouse.bundle import quoted
from fundperf_pipeline.warehouse.connection import Warehouse
from fundperf_pipeline.warehouse.models import SINGLE_FIGURES, models_of
from fundperf_pipeline.warehouse.statements import Statements, filled
from fundperf_pipeline.warehouse.temporary import registered, temporary_table, temporary_view

if TYPE_CHECKING:
    import pyarrow as pa

SQL = Statements(__file__)


def store_results(
    warehouse: Warehouse, step: str, scope: Sequence[Scope], results: Mapping[str, "pa.Table"], revision: int
) -> int:
    """Make the step's stored rows equal the results, within the scope. Returns the number of rows written.

    A model that was skipped has no results, so what it once stored is withdrawn.
    """
    db, written, stored = warehouse.db, 0, stored_by(step)
    names = [each.share_class for each in scope]
    warehouse.set_variable("batch_range", [min(names), max(names)])
    with scope_table(warehouse, scope):
        for name, model in stored.items():
            if model.kind == "stored":
                with registered(db, "computed", results[name] if name in results else _no_rows(warehouse, name)):
                    written += _store(warehouse, name, "true", revision)
            elif name in results:
                warehouse.set_variable("source", name)
                # A model may have more columns, for its derivation.
                more = results[name].schema.names - _columns(warehouse, SINGLE_FIGURES).keys()
                rows = results[name].drop_columns(list(more))
                with registered(db, "results", rows), temporary_view(db, "computed", SQL.single_rows):
                    written += _store(warehouse, SINGLE_FIGURES, "stored.source = getvariable('source')", revision)
        if any(model.kind == "figures" for model in stored.values()):
            others = [name for name in models_of("figures") if name in results or name not in stored]
            warehouse.run(SQL.withdraw_single_figures, kept=json.dumps(others), revision=revision)
    return written


def _columns(warehouse: Warehouse, table: str) -> dict[str, object]:
    return {name: kind for name, kind, *_ in warehouse.run(filled(SQL.no_rows, table=table)).description}


def _no_rows(warehouse: Warehouse, table: str) -> "pa.Table":
    return warehouse.db.sql(filled(SQL.no_rows, table=table)).to_arrow_table()


def _store(warehouse: Warehouse, table: str, condition: str, revision: int) -> int:
    """Bring the table's rows in `scope` that meet the condition into line with those of `computed`."""
    columns = _columns(warehouse, table)
    same_row = " and ".join(
        f"same_number(stored.{quoted(name)}, computed.{quoted(name)})"
        if kind == "DOUBLE"
        else f"stored.{quoted(name)} is not distinct from computed.{quoted(name)}"
        for name, kind in columns.items()
    )
    if "as_of" in columns:
        condition += " and stored.as_of between scope.from_month and last_day(scope.to_month)"
    marks = {"table": table, "condition": condition, "same_row": same_row}
    with temporary_table(warehouse.db, "stored_rows", filled(SQL.stored_rows, **marks)) as stored_rows:
        if stored_rows:
            warehouse.run(filled(SQL.replace_rows, **marks), revision=revision)
            if {"as_of", "role"} <= columns.keys():
                warehouse.run(filled(SQL.retire_rows, **marks))
        return int(warehouse.value(filled(SQL.add_rows, **marks), revision=revision))
