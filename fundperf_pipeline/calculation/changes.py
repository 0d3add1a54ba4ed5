"""What a batch changes in the stored rows. This too is a pure function, which leaves the writer little to do."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import duckdb

from fundperf_pipeline.calculation.pure_batch import BatchInputs, compute_batch, own_database
from fundperf_pipeline.warehouse.bundle import quoted
from fundperf_pipeline.warehouse.models import SINGLE_FIGURES, models
from fundperf_pipeline.warehouse.statements import Statements, filled
from fundperf_pipeline.warehouse.temporary import registered

if TYPE_CHECKING:
    import pyarrow as pa

SQL = Statements(__file__)


@dataclass(frozen=True)
class Changes:
    """`ended` has the `row_id` of each stored row that has changed or is gone. `added` are the new and changed rows."""

    ended: "pa.Table"
    added: "pa.Table"


def batch_changes(inputs: BatchInputs, stored: dict[str, "pa.Table"]) -> dict[str, Changes]:
    """By table. `stored` has the rows that the batch answers for, so those of a model that is skipped are ended."""
    results = compute_batch(inputs)
    computed = {table: _rows_for(table, rows, results) for table, rows in stored.items()}
    changes = {table: Changes(rows.select(["row_id"]), computed[table]) for table, rows in stored.items()}
    # These may have rows outside the batch's months, which the comparison drops.
    wider = (SINGLE_FIGURES, "price_verdicts", "adjustment_factors")
    compared = [table for table in stored if len(computed[table]) and (len(stored[table]) or table in wider)]
    if compared:
        with own_database(inputs.memory_mb) as db, registered(db, "scope", inputs.tables["scope"]):
            changes |= {table: _compare(db, stored[table], computed[table]) for table in compared}
    return changes


def _rows_for(table: str, stored: "pa.Table", results: dict[str, "pa.Table"]) -> "pa.Table":
    """The results in the table's columns. A model of long figures may lack some, and have more for its derivation."""
    import pyarrow as pa

    parts = [stored.slice(0, 0).drop_columns("row_id")]
    if table != SINGLE_FIGURES:
        return results.get(table, parts[0])
    for name, rows in results.items():
        if models()[name].kind == "figures":
            given = rows.append_column("source", pa.repeat(name, len(rows)))
            schema = pa.schema(field for field in parts[0].schema if field.name in given.schema.names)
            parts.append(given.select(schema.names).cast(schema))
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


def in_months(relation: str, columns: list[str]) -> str:
    """The condition that a row lies in the months of `scope`. One without a day, such as a series' range, does."""
    day = next((name for name in ("as_of", "day", "date") if name in columns), None)
    return f"coalesce({relation}.{day} between scope.from_month and last_day(scope.to_month), true)" if day else "true"
