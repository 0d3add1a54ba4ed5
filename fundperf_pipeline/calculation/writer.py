"""The one writer. It hands out batches, and stores each in the transaction that clears it from the ledger."""

from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import Executor, Future
from contextlib import contextmanager, nullcontext, suppress

import duckdb

from fundperf_pipeline.calculation.batching import batches_of
from fundperf_pipeline.calculation.changes import Changes, batch_changes
from fundperf_pipeline.calculation.inputs import read_inputs
from fundperf_pipeline.calculation.ledger import clear_scope
from fundperf_pipeline.calculation.pure_batch import WRITTEN_JOIN_ORDER
from fundperf_pipeline.calculation.scope import Scope
from fundperf_pipeline.calculation.steps import PRICE_STEPS
from fundperf_pipeline.calculation.store import store_changes, stored_rows
from fundperf_pipeline.calculation.workers import Workers, workers_of
from fundperf_pipeline.warehouse.connection import Warehouse
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)

# With 20 years of daily prices, a batch of this many classes takes about this much memory.
BATCH_CLASSES, BATCH_MB = 200, 300
BATCHES_AT_ONCE = 2

# Called with the step, the classes done and the classes in all.
Progress = Callable[[str, int, int], None]


def run_step(
    warehouse: Warehouse, step: str, scope: Sequence[Scope], progress: Progress, executor: Executor | None = None
) -> dict[int, int]:
    """Compute and store a step for these classes, by default on its own workers. Returns each revision's rows."""
    if not scope:
        return {}
    # The writer and each batch in flight have an equal share of the memory. With little of it, batches are smaller.
    memory_mb = warehouse.workspace.settings.operation.memory_mb
    at_once = max(1, min(BATCHES_AT_ONCE, memory_mb // BATCH_MB - 1)) if len(scope) > BATCH_CLASSES else 1
    share_mb = memory_mb // (at_once + 1)
    size = min(BATCH_CLASSES, BATCH_CLASSES * share_mb // BATCH_MB) or 1
    waiting = deque(batches_of(warehouse, step, scope, size))
    in_flight: deque[tuple[list[Scope], Future[dict[str, Changes]]]] = deque()
    written, done = {}, 0
    progress(step, done, len(scope))
    given = nullcontext(Workers(executor, at_once)) if executor else workers_of(warehouse.workspace, at_once)
    with given as workers:
        while waiting or in_flight:
            if waiting and len(in_flight) < workers.slots:
                part = waiting.popleft()
                with _sharing(warehouse, share_mb):
                    task = read_inputs(warehouse, step, part, share_mb), stored_rows(warehouse, step, part)
                in_flight.append((part, workers.submit(batch_changes, *task)))
                del task
                warehouse.let_readers_in()
            else:
                part = in_flight[0][0]
                changes = workers.result(in_flight.popleft()[1], meanwhile=warehouse.let_readers_in)
                with _sharing(warehouse, share_mb):
                    revision, rows = _store_batch(warehouse, step, part, changes)
                del changes
                written[revision], done = rows, done + len(part)
                progress(step, done, len(scope))
    return written


@contextmanager
def _sharing(warehouse: Warehouse, share_mb: int) -> Iterator[None]:
    warehouse.run(SQL.limit_memory, memory=f"{share_mb}MB")
    warehouse.run(WRITTEN_JOIN_ORDER)
    try:
        yield
    finally:
        with suppress(duckdb.FatalException):
            warehouse.run(SQL.reorder_joins)
            warehouse.run(SQL.limit_memory, memory=f"{warehouse.workspace.settings.operation.memory_mb}MB")


def _store_batch(
    warehouse: Warehouse, step: str, scope: Sequence[Scope], changes: Mapping[str, Changes]
) -> tuple[int, int]:
    with warehouse.revision("computation", step) as revision:
        rows = store_changes(warehouse, changes, revision)
        clear_scope(warehouse, step, scope, revision)
        if step in PRICE_STEPS:
            warehouse.run(SQL.touch_derived, revision=revision)
    return revision, rows
