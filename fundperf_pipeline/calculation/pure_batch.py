"""A batch as a pure function: Arrow tables and settings in, Arrow tables out. It never sees the warehouse."""

import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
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
    with own_database(inputs.memory_mb) as db:
        for name, value in inputs.variables.items():
            db.execute(f"set variable {quoted(name)} = ?", [value])
        for name, rows in inputs.tables.items():
            *schemas, _ = parts = [quoted(part) for part in name.split(".")]
            for schema in schemas:
                db.execute(f"create schema if not exists {schema}")
            with registered(db, "given", rows):
                db.execute(f"create table {'.'.join(parts)} as from given")
        with ExitStack() as lifetime:
            tables = ModelTables(db, lifetime)
            for name in inputs.wanted:
                tables.build(name)
            return {name: db.sql(f"from {quoted(name)}").to_arrow_table() for name in inputs.wanted}


@contextmanager
def own_database(memory_mb: int) -> Iterator[duckdb.DuckDBPyConnection]:
    """An empty one in memory, with our macros."""
    with tempfile.TemporaryDirectory(prefix="fundperf-") as spill:
        config = {"memory_limit": f"{memory_mb}MB", "temp_directory": spill, "autoinstall_known_extensions": "false"}
        with closing(duckdb.connect(config={**config})) as db:
            db.execute("set enable_progress_bar = false")
            db.execute(WRITTEN_JOIN_ORDER)
            db.execute(macros())
            yield db
