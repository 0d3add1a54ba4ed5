"""A batch as a pure function: Arrow tables and settings in, Arrow tables out. It never sees the warehouse."""

import os
import tempfile
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from queue import Empty, LifoQueue
from typing import TYPE_CHECKING, Any

import duckdb

from fundperf_pipeline.calculation.installation import macros
from fundperf_pipeline.calculation.tables import ModelTables, is_built, reads_of, upstream
from fundperf_pipeline.warehouse.models import SINGLE_FIGURES, models
from fundperf_pipeline.warehouse.statements import Statements, execute, filled, quoted, registered

if TYPE_CHECKING:
    import pyarrow as pa

SQL = Statements(__file__)

BATCHES_AT_ONCE = 2
# DuckDB shares a table out among its threads in parts of this many rows.
ROW_GROUP = 122_880
# The models put the large table first. DuckDB cannot estimate their steps, and reordering them costs time.
WRITTEN_JOIN_ORDER = "set disabled_optimizers = 'join_order,build_side_probe_side'"

# Starting a database takes a fifth of a small batch's time, so one that has been emptied serves the next.
# It comes with its share of the machine, as setting that anew makes DuckDB hand all free memory back to the system.
_emptied: LifoQueue[tuple[duckdb.DuckDBPyConnection, str]] = LifoQueue()


@dataclass(frozen=True)
class BatchInputs:
    """`tables` are the leaves of the graph of the `wanted` models, under the names that these read them by."""

    wanted: tuple[str, ...]
    tables: dict[str, "pa.Table"]
    variables: dict[str, Any]
    memory_mb: int


@dataclass(frozen=True)
class Changes:
    """`ended` has the `row_id` of each stored row that has changed or is gone. `added` are the new and changed rows."""

    ended: "pa.Table"
    added: "pa.Table"


def batch_changes(inputs: BatchInputs, stored: dict[str, "pa.Table"]) -> dict[str, Changes]:
    """Compare the results with the `stored` rows that the batch answers for. Those of a skipped model are ended."""
    results = compute_batch(inputs)
    computed = {table: _rows_for(table, rows, results) for table, rows in stored.items()}
    changes = {table: Changes(rows.select(["row_id"]), computed[table]) for table, rows in stored.items()}
    # These may have rows outside the batch's months, which the comparison drops.
    wider = (SINGLE_FIGURES, "price_verdicts", "adjustment_factors")
    if compared := [table for table in stored if len(computed[table]) and (len(stored[table]) or table in wider)]:
        with _own_database(inputs) as db:
            _load(db, "scope", inputs.tables["scope"])
            changes |= {table: _compare(db, stored[table], computed[table]) for table in compared}
    return changes


def compute_batch(inputs: BatchInputs) -> dict[str, "pa.Table"]:
    """Compute the rows of each wanted model, in a database of its own."""
    if not inputs.wanted:
        return {}
    with _own_database(inputs) as db:
        for name, value in inputs.variables.items():
            execute(db, f"set variable {quoted(name)} = $value", value=value)
        tables = _OwnTables(db, inputs)
        return {name: tables.result(name) for name in inputs.wanted}


def in_months(relation: str, columns: list[str]) -> str:
    """Write the condition that a row lies in the months of `scope`. One without a day, such as a range, does."""
    day = next((name for name in ("as_of", "day", "date") if name in columns), None)
    return f"coalesce({relation}.{day} between scope.from_month and last_day(scope.to_month), true)" if day else "true"


class _OwnTables(ModelTables):
    """Drops a large table once its last reader is built, so that the next one can have its memory."""

    def __init__(self, db: duckdb.DuckDBPyConnection, inputs: BatchInputs) -> None:
        super().__init__(db)
        for name, rows in inputs.tables.items():
            _load(db, name, rows)
            self._rows[name] = len(rows)
        self._unbuilt = {name: reads_of(name) for name in upstream(inputs.wanted) if is_built(name)}
        self._wanted = inputs.wanted
        self._is_small = sum(self._rows.values()) < ROW_GROUP // 20

    def build(self, relation: str) -> None:
        super().build(relation)
        self._drop_inputs_of(relation)

    def result(self, model: str) -> "pa.Table":
        """Return a model's rows. Going without a table spares a large batch a copy, but plans the query twice."""
        if self._is_small or self._is_read(model) or model in self._rows:
            self.build(model)
            return self.db.sql(f"from {quoted(model)}").to_arrow_table()
        self.build_inputs_of(models()[model].text)
        rows = self.db.sql(models()[model].text).to_arrow_table()
        self._drop_inputs_of(model)
        return rows

    def _is_read(self, relation: str) -> bool:
        return any(relation in reads for reads in self._unbuilt.values())

    def _drop_inputs_of(self, relation: str) -> None:
        for name in self._unbuilt.pop(relation, ()):
            if self._rows.get(name, 0) > ROW_GROUP // 10 and name not in self._wanted and not self._is_read(name):
                self.db.execute(f"drop table {name}")


def _load(db: duckdb.DuckDBPyConnection, name: str, arrow_rows: "pa.Table") -> None:
    """Copy an input into a table. DuckDB finds `arrow_rows` by its name, which is quicker than registering it."""
    db.execute(filled(SQL.load, table_kind="table" if "." in name else "temporary table", table=name))


@contextmanager
def _own_database(inputs: BatchInputs) -> Iterator[duckdb.DuckDBPyConnection]:
    """Open an empty one in memory, with our macros. Its variables and tables end with the block."""
    try:
        database, former_share = _emptied.get_nowait()
    except Empty:
        # DuckDB makes this folder if it needs it, and removes it again.
        spill = Path(tempfile.gettempdir(), f"fundperf-{uuid.uuid4().hex}")
        database = duckdb.connect(config={"temp_directory": str(spill), "autoinstall_known_extensions": False})
        database.execute(macros())
        former_share = ""
    is_large = max(map(len, inputs.tables.values())) > ROW_GROUP
    threads = max(1, (os.cpu_count() or 1) // BATCHES_AT_ONCE) if is_large else 1
    if (share := filled(SQL.share, memory_mb=str(inputs.memory_mb), threads=str(threads))) != former_share:
        database.execute(share)
    with database.cursor() as db:
        db.execute(SQL.begin)
        db.execute(WRITTEN_JOIN_ORDER)
        yield db
        db.execute(SQL.end)
    _emptied.put((database, share))


def _rows_for(table: str, stored: "pa.Table", results: dict[str, "pa.Table"]) -> "pa.Table":
    """Put the results in the table's columns. A model of long figures may lack some, and have more."""
    import pyarrow as pa

    parts = [stored.slice(0, 0).drop_columns("row_id")]
    if table != SINGLE_FIGURES:
        return results.get(table, parts[0])
    for name, rows in results.items():
        if models()[name].kind == "figures":
            labelled = rows.append_column("source", pa.repeat(name, len(rows)))
            schema = pa.schema(field for field in parts[0].schema if field.name in labelled.schema.names)
            parts.append(labelled.select(schema.names).cast(schema))
    return pa.concat_tables(parts, promote_options="default")


def _compare(db: duckdb.DuckDBPyConnection, stored: "pa.Table", computed: "pa.Table") -> Changes:
    import pyarrow as pa

    same_row = " and ".join(
        f"same_number(stored.{quoted(field.name)}, computed.{quoted(field.name)})"
        if field.type == pa.float64()
        else f"stored.{quoted(field.name)} is not distinct from computed.{quoted(field.name)}"
        for field in stored.schema
        if field.name != "row_id"
    )
    marks = {"same_row": same_row, "condition": in_months("computed", stored.schema.names)}
    with registered(db, "stored", stored), registered(db, "computed", computed):
        return Changes(*(db.sql(filled(query, **marks)).to_arrow_table() for query in (SQL.ended, SQL.added)))
