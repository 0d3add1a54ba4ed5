"""A file's valid rows as the temporary view `staged`, each key once."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pyarrow as pa

from fundperf_pipeline.feeds.registry import SQL_TYPES, Feed
from fundperf_pipeline.feeds.rows import FileRefused, Problem
from fundperf_pipeline.intake.tables import run_for
from fundperf_pipeline.reading import read_file
from fundperf_pipeline.settings.files import FileRule
from fundperf_pipeline.warehouse.bundle import quoted
from fundperf_pipeline.warehouse.connection import Warehouse
from fundperf_pipeline.warehouse.statements import Statements, filled

SQL = Statements(__file__)


@dataclass(frozen=True)
class Staged:
    """With `has_twins`, the temporary table `twins` holds the rows whose key stood in the file more than once."""

    problems: list[Problem]
    refused: bool = False
    has_twins: bool = False


def stage_file(warehouse: Warehouse, feed: Feed, path: Path, file: str, reading_rule: str) -> Staged:
    present: list[str] = []
    problems: list[Problem] = []
    try:
        for batch in read_file(path, file, feed, FileRule.model_validate_json(reading_rule)):
            problems += batch.problems
            present = _add_rows(warehouse, feed, batch.rows, present)
    except FileRefused as refusal:
        stage_nothing(warehouse, feed)
        return Staged([Problem("error", refusal.line, "file_refused", str(refusal))], refused=True)
    if not present:
        stage_nothing(warehouse, feed)
        return Staged(problems)
    _define_view(warehouse, feed, present)
    return Staged(problems, has_twins=_drop_twins(warehouse, feed))


def stage_nothing(warehouse: Warehouse, feed: Feed) -> None:
    warehouse.db.execute("create or replace temporary table arrived (line bigint)")
    _define_view(warehouse, feed, [])


def _add_rows(warehouse: Warehouse, feed: Feed, rows: pa.Table, present: list[str]) -> list[str]:
    """Returns the columns that there are by now. Those that a file lacks take no memory."""
    new = [name for name in rows.column_names if name not in present]
    warehouse.db.register("batch_rows", rows)
    if not present:
        warehouse.db.execute("create or replace temporary table arrived as from batch_rows")
    else:
        for name in new:
            warehouse.db.execute(f"alter table arrived add {quoted(name)} {SQL_TYPES[feed.columns[name].kind]}")
        warehouse.db.execute("insert into arrived by name from batch_rows")
    warehouse.db.unregister("batch_rows")
    return present + new


def _drop_twins(warehouse: Warehouse, feed: Feed) -> bool:
    """Sorting the keys' hashes finds those that repeat in a fifth of the time that grouping them takes."""
    hashes = np.sort(run_for(warehouse, feed, SQL.key_hashes).fetchnumpy()["key_hash"])
    repeated = hashes[1:][hashes[1:] == hashes[:-1]]
    if len(repeated):
        warehouse.db.register("repeated_keys", {"key_hash": repeated})
        run_for(warehouse, feed, SQL.twins)
        warehouse.run(SQL.drop_twins)
        warehouse.db.unregister("repeated_keys")
    return bool(len(repeated))


def _define_view(warehouse: Warehouse, feed: Feed, present: list[str]) -> None:
    warehouse.set_variable("delivered_columns", [*present, "line", "deleted"])
    cells = {
        name: quoted(name) if name in present else f"cast(null as {SQL_TYPES[column.kind]})"
        for name, column in feed.columns.items()
    }
    cells["deleted"] = f"coalesce({cells['deleted']}, false)"
    projection = ", ".join(f"{cell} as {quoted(name)}" for name, cell in cells.items())
    warehouse.db.execute(filled(SQL.staged, projection=projection))
