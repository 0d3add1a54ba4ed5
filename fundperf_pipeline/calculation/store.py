"""The one writer of computed rows. A row that has not changed is left alone, and none is ever overwritten."""

from fundperf_pipeline.warehouse.bundle import quoted
from fundperf_pipeline.warehouse.connection import Warehouse
from fundperf_pipeline.warehouse.models import models, models_of
from fundperf_pipeline.warehouse.statements import Statements, filled

SQL = Statements(__file__)

_IN_MONTHS = "stored.as_of between scope.from_month and last_day(scope.to_month)"


def store_table(warehouse: Warehouse, table: str, revision: int) -> int:
    """Make the stored table equal the batch's, within the batch's scope. Returns the number of rows written."""
    return _store(warehouse, table, table, "true" if models()[table].step == "prices" else _IN_MONTHS, revision)


def needed_single_figures(warehouse: Warehouse, step: str) -> list[str]:
    """Most batches have none of the optional feeds, and are spared even the planning of their queries."""
    return [
        name
        for name, model in models_of("figures", step=step).items()
        if not model.needs
        or any(warehouse.value(filled(SQL.is_needed, need=need), source=name) for need in model.needs)
    ]


def store_single_figures(warehouse: Warehouse, relation: str, revision: int) -> int:
    warehouse.set_variable("source", relation)
    warehouse.db.execute(filled(SQL.single_rows, relation=quoted(relation)))
    in_scope = f"{_IN_MONTHS} and stored.source = getvariable('source')"
    return _store(warehouse, "single_figures", "single_rows", in_scope, revision)


def _store(warehouse: Warehouse, table: str, relation: str, in_scope: str, revision: int) -> int:
    db = warehouse.db
    same_row = " and ".join(
        f"same_number(stored.{quoted(name)}, computed.{quoted(name)})"
        if kind == "DOUBLE"
        else f"stored.{quoted(name)} is not distinct from computed.{quoted(name)}"
        for name, kind, *_ in db.execute(f"from history.{table} limit 0").description
        if name not in ("written_in", "replaced_in")
    )
    marks = {"table": table, "relation": relation, "in_scope": in_scope, "same_row": same_row}
    db.execute(filled(SQL.stored_rows, **marks))
    db.execute(filled(SQL.kept_rows, **marks))
    db.execute(filled(SQL.replace_rows, **marks), {"revision": revision})
    if table in ("returns", "benchmark_returns"):
        db.execute(filled(SQL.retire_rows, table=table))
    [(written,)] = db.execute(filled(SQL.add_rows, **marks), {"revision": revision}).fetchall()
    return int(written)
