"""A file's valid rows as the temporary view `staged`, each key once."""

from dataclasses import dataclass
from pathlib import Path

from fundperf_pipeline.feeds.reading import read_file
from fundperf_pipeline.feeds.registry import SQL_TYPES, Feed
from fundperf_pipeline.feeds.rows import FileRefused, Problem
from fundperf_pipeline.feeds.tables import run_for
from fundperf_pipeline.warehouse.bundle import quoted, sql_template
from fundperf_pipeline.warehouse.connection import Warehouse, as_rows
from fundperf_pipeline.warehouse.settings.files import FileRule


@dataclass(frozen=True)
class Staged:
    problems: list[Problem]
    refused: bool = False


def stage_file(warehouse: Warehouse, feed: Feed, path: Path, file: str, reading_rule: str) -> Staged:
    present = stage_nothing(warehouse, feed)
    problems: list[Problem] = []
    try:
        for batch in read_file(path, file, feed, FileRule.model_validate_json(reading_rule)):
            problems += batch.problems
            for name in batch.rows.column_names:
                if name not in present:
                    present.add(name)
                    warehouse.db.execute(f"alter table arrived add {quoted(name)} {SQL_TYPES[feed.columns[name].kind]}")
            warehouse.db.register("batch_rows", batch.rows)
            warehouse.db.execute("insert into arrived by name from batch_rows")
            warehouse.db.unregister("batch_rows")
    except FileRefused as refusal:
        stage_nothing(warehouse, feed)
        return Staged([Problem("error", refusal.line, "file_refused", str(refusal))], refused=True)
    _define_view(warehouse, feed, present)
    return Staged(problems + _drop_twins(warehouse, feed))


def stage_nothing(warehouse: Warehouse, feed: Feed) -> set[str]:
    """Start with no rows, and return the columns there are. Those that a file lacks take no memory."""
    warehouse.db.execute("create or replace temporary table arrived (line bigint)")
    _define_view(warehouse, feed, {"line"})
    return {"line"}


def _define_view(warehouse: Warehouse, feed: Feed, present: set[str]) -> None:
    cells = {
        name: quoted(name) if name in present else f"cast(null as {SQL_TYPES[column.kind]})"
        for name, column in feed.columns.items()
    }
    cells["deleted"] = f"coalesce({cells['deleted']}, false)"
    projection = ", ".join(f"{cell} as {quoted(name)}" for name, cell in cells.items())
    warehouse.db.execute(sql_template("intake/staged", projection=projection))


def _drop_twins(warehouse: Warehouse, feed: Feed) -> list[Problem]:
    run_for(warehouse, feed, "twins")
    problems = []
    for row in as_rows(run_for(warehouse, feed, "conflicts")):
        key = ", ".join(str(row[name]) for name in feed.key if row[name] is not None)
        other = row["first_line"] if row["line"] != row["first_line"] else row["last_line"]
        hint = " Two events of one type and day each need an event_id." if "event_id" in feed.key else ""
        message = (
            f"{key} also stands on line {other}, with other values, so both are refused. Send the right one.{hint}"
        )
        problems.append(Problem("error", row["line"], "conflicting_rows", message, key, row))
    warehouse.run("intake/drop_twins")
    return problems
