"""A batch as a pure function: Arrow tables and settings in, Arrow tables out. It never sees the warehouse."""

import tempfile
import uuid
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from queue import Empty, LifoQueue
from typing import TYPE_CHECKING, Any

import duckdb

from fundperf_pipeline.calculation.installation import macros
from fundperf_pipeline.calculation.tables import ModelTables
from fundperf_pipeline.warehouse.bundle import quoted

if TYPE_CHECKING:
    import pyarrow as pa

# The models put the large table first. DuckDB cannot estimate their steps, and reordering them costs time.
WRITTEN_JOIN_ORDER = "set disabled_optimizers = 'join_order,build_side_probe_side'"

# Starting a database takes a fifth of a small batch's time, so one that has been emptied serves the next.
_emptied: LifoQueue[duckdb.DuckDBPyConnection] = LifoQueue()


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
    with own_database(inputs.memory_mb) as db, ExitStack() as lifetime:
        for name, value in inputs.variables.items():
            db.execute(f"set variable {quoted(name)} = ?", [value])
        for schema in {quoted(name.partition(".")[0]) for name in inputs.tables if "." in name}:
            db.execute(f"create schema {schema}")
            lifetime.callback(db.execute, f"drop schema {schema} cascade")
        for name, rows in inputs.tables.items():
            _load(db, name, rows)
        tables = ModelTables(db, lifetime)
        for name in inputs.wanted:
            tables.build(name)
        return {name: db.sql(f"from {quoted(name)}").to_arrow_table() for name in inputs.wanted}


def _load(db: duckdb.DuckDBPyConnection, name: str, arrow_rows: "pa.Table") -> None:
    """Copy an input into a table. DuckDB finds `arrow_rows` by its name, which is quicker than registering it."""
    kind, table = "table" if "." in name else "temporary table", ".".join(map(quoted, name.split(".")))
    db.execute(f"create {kind} {table} as from arrow_rows")


@contextmanager
def own_database(memory_mb: int) -> Iterator[duckdb.DuckDBPyConnection]:
    """An empty one in memory, with our macros. Its variables and temporary tables end with the block."""
    try:
        database = _emptied.get_nowait()
    except Empty:
        database = _new_database()
    with database.cursor() as db:
        db.execute("set enable_progress_bar = false")
        db.execute("set memory_limit = ?", [f"{memory_mb}MB"])
        db.execute(WRITTEN_JOIN_ORDER)
        yield db
    _emptied.put(database)


def _new_database() -> duckdb.DuckDBPyConnection:
    # DuckDB makes this folder if it needs it, and removes it again.
    spill = Path(tempfile.gettempdir(), f"fundperf-{uuid.uuid4().hex}")
    database = duckdb.connect(config={"temp_directory": str(spill), "autoinstall_known_extensions": False})
    database.execute(macros())
    return database
