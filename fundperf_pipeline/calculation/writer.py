"""The one writer. It hands out batches, and stores each in the transaction that clears it from the ledger."""

import json
from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import Executor, Future
from contextlib import contextmanager, nullcontext, suppress
from typing import TYPE_CHECKING

import duckdb

from fundperf_pipeline.calculation.batch import Scope, scope_table
from fundperf_pipeline.calculation.batching import batches_of
from fundperf_pipeline.calculation.inputs import compares_peers, read_inputs
from fundperf_pipeline.calculation.ledger import clear_scope
from fundperf_pipeline.calculation.pure_batch import (
    BATCHES_AT_ONCE,
    WRITTEN_JOIN_ORDER,
    Changes,
    batch_changes,
    in_months,
)
from fundperf_pipeline.calculation.steps import PRICE_STEPS, stored_by, tables_of
from fundperf_pipeline.calculation.workers import Workers, workers_of
from fundperf_pipeline.warehouse.connection import Warehouse
from fundperf_pipeline.warehouse.models import SINGLE_FIGURES, models_of
from fundperf_pipeline.warehouse.statements import Statements, filled, registered

if TYPE_CHECKING:
    import pyarrow as pa

SQL = Statements(__file__)

# With 20 years of daily prices, a batch of this many classes takes about this much memory.
BATCH_CLASSES, BATCH_MB = 200, 300

# Called with the task, the classes done and the classes in all.
Progress = Callable[[str, int, int], None]


def run_steps(
    warehouse: Warehouse, steps: Sequence[str], scope: Sequence[Scope], progress: Progress, executor: Executor | None
) -> None:
    """Compute these steps together for each batch of the classes, and store them. They share the models they read."""
    if not scope:
        return
    # The writer and each batch in flight have an equal share of the memory. With little of it, batches are smaller.
    memory_mb = warehouse.workspace.settings.operation.memory_mb
    at_once = max(1, min(BATCHES_AT_ONCE, memory_mb // BATCH_MB - 1)) if len(scope) > BATCH_CLASSES else 1
    share_mb = memory_mb // (at_once + 1)
    size = min(BATCH_CLASSES, BATCH_CLASSES * share_mb // BATCH_MB) or 1
    waiting = deque(batches_of(warehouse, steps, scope, size))
    in_flight: deque[tuple[list[Scope], Future[dict[str, Changes]]]] = deque()
    task, done = steps[0] if steps[0] in PRICE_STEPS else "peers" if compares_peers(*steps) else "figures", 0
    progress(task, done, len(scope))
    pool = nullcontext(Workers(executor, at_once)) if executor else workers_of(warehouse.workspace, at_once)
    with pool as workers, _sharing(warehouse, share_mb) as let_readers_in:
        while waiting or in_flight:
            if waiting and len(in_flight) < workers.slots:
                part = waiting.popleft()
                if future := _start_batch(warehouse, steps, part, workers, share_mb):
                    in_flight.append((part, future))
                del future
                let_readers_in()
            else:
                part = in_flight[0][0]
                _store_batch(warehouse, steps, part, workers.result(in_flight.popleft()[1], meanwhile=let_readers_in))
                done += len(part)
                progress(task, done, len(scope))


@contextmanager
def _sharing(warehouse: Warehouse, share_mb: int) -> Iterator[Callable[[], None]]:
    """Hold the warehouse to its share of the memory. Yield a way to let readers in that keeps it so."""

    def share() -> None:
        warehouse.limit_memory(share_mb)
        warehouse.run(WRITTEN_JOIN_ORDER)

    def let_readers_in() -> None:
        db = warehouse.db
        warehouse.let_readers_in()
        if warehouse.db is not db:
            share()

    share()
    try:
        yield let_readers_in
    finally:
        with suppress(duckdb.FatalException, duckdb.ConnectionException):
            warehouse.run("reset disabled_optimizers")
            warehouse.limit_memory(warehouse.workspace.settings.operation.memory_mb)


def _start_batch(
    warehouse: Warehouse, steps: Sequence[str], scope: Sequence[Scope], workers: Workers, memory_mb: int
) -> Future[dict[str, Changes]] | None:
    """Hand a batch to the workers. One with no model to build and no row to end just leaves the ledger."""
    with scope_table(warehouse, scope):
        inputs, stored = read_inputs(warehouse, steps, memory_mb), stored_rows(warehouse, steps, scope)
        if inputs.wanted or any(stored.values()):
            return workers.submit(batch_changes, inputs, stored)
        with warehouse.transaction():
            clear_scope(warehouse, steps, revision=None)
    return None


def _store_batch(
    warehouse: Warehouse, steps: Sequence[str], scope: Sequence[Scope], changes: Mapping[str, Changes]
) -> None:
    with warehouse.revision("computation", " ".join(steps)) as revision, scope_table(warehouse, scope):
        store_changes(warehouse, changes, revision)
        clear_scope(warehouse, steps, revision)
        if steps[0] in PRICE_STEPS:
            warehouse.run(SQL.add_derived_changes, revision=revision)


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
