"""A batch as a pure function: Arrow tables and settings in, Arrow tables out. It never sees the warehouse."""

import tempfile
from contextlib import ExitStack, closing
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import duckdb

from fundperf_pipeline.calculation.installation import macros
from fundperf_pipeline.calculation.tables import ModelTables
from fundperf_pipeline.warehouse.bundle import quoted
from fundperf_pipeline.warehouse.temporary import registered

if TYPE_CHECKING:
    import pyarrow as pa

# The models put the large table first. DuckDB cannot estimate their steps, and reordering them costs time.
WRITTEN_JOIN_ORDER = "set disabled_optimizers = 'join_order,build_side_probe_side'"


@dataclass(frozen=True)
class BatchInputs:
    """`tables` are the leaves of the graph of the `wanted` models, under the names that these read them by."""

    wanted: tuple[str, ...]
    tables: dict[str, "pa.Table"]
    variables: dict[str, Any]
    memory_mb: int


def compute_batch(inputs: BatchInputs) -> dict[str, "pa.Table"]:
    """The rows of each wanted model, computed in a database of its own."""
    if not inputs.wanted:
        return {}
    with tempfile.TemporaryDirectory(prefix="fundperf-") as spill, closing(_connect(inputs, spill)) as db:
        for name, rows in inputs.tables.items():
            *schemas, _ = parts = [quoted(part) for part in name.split(".")]
            for schema in schemas:
                db.execute(f"create schema if not exists {schema}")
            with registered(db, "given", rows):
                db.execute(f"create table {'.'.join(parts)} as from given")
        db.execute(macros())
        with ExitStack() as lifetime:
            tables = ModelTables(db, lifetime)
            for name in inputs.wanted:
                tables.build(name)
            return {name: db.sql(f"from {quoted(name)}").to_arrow_table() for name in inputs.wanted}


def _connect(inputs: BatchInputs, spill: str) -> duckdb.DuckDBPyConnection:
    db = duckdb.connect(
        config={"memory_limit": f"{inputs.memory_mb}MB", "temp_directory": spill, "autoinstall_known_extensions": False}
    )
    db.execute("set enable_progress_bar = false")
    db.execute(WRITTEN_JOIN_ORDER)
    for name, value in inputs.variables.items():
        db.execute(f"set variable {quoted(name)} = ?", [value])
    return db
