"""Batches are computed side by side, and stored one at a time, in the transaction that clears them from the ledger."""

import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

from fundperf_pipeline.calculation.batch import Scope, open_batch
from fundperf_pipeline.calculation.ledger import clear_scope
from fundperf_pipeline.calculation.steps import PRICE_STEPS, stored_by
from fundperf_pipeline.calculation.store import needed_single_figures, store_single_figures, store_table
from fundperf_pipeline.warehouse.connection import Warehouse
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)

# These bound the memory: with 20 years of daily prices, a batch of this many classes takes about 300 MB.
BATCH_CLASSES = 200
BATCHES_AT_ONCE = 2

# Called with the step, the classes done and the classes in all.
Progress = Callable[[str, int, int], None]


def run_step(warehouse: Warehouse, step: str, scope: Sequence[Scope], progress: Progress) -> dict[int, int]:
    """Compute and store a step for these classes. Returns the rows that each of its revisions wrote."""
    if not scope:
        return {}
    parts = [scope[start : start + BATCH_CLASSES] for start in range(0, len(scope), BATCH_CLASSES)]
    pen, written, done = threading.Lock(), {}, 0
    progress(step, done, len(scope))
    # A batch's queries put the large table first. DuckDB cannot estimate their steps, and reordering them costs time.
    warehouse.db.execute("set disabled_optimizers = 'join_order,build_side_probe_side'")
    workers = ThreadPoolExecutor(BATCHES_AT_ONCE)
    try:
        results = workers.map(lambda part: _run_batch(warehouse, step, part, pen), parts)
        for part, (revision, rows) in zip(parts, results, strict=True):
            written[revision], done = rows, done + len(part)
            progress(step, done, len(scope))
    finally:
        workers.shutdown(cancel_futures=True)
    warehouse.db.execute("reset disabled_optimizers")
    return written


def _run_batch(shared: Warehouse, step: str, scope: Sequence[Scope], pen: threading.Lock) -> tuple[int, int]:
    tables = [name for name, model in stored_by(step).items() if model.kind == "stored"]
    with closing(shared.db.cursor()) as db:
        warehouse = Warehouse(shared.workspace, db, writable=True)
        warehouse.run_id = shared.run_id
        with open_batch(warehouse, scope) as batch:
            singles = needed_single_figures(warehouse, step)
            for relation in (*tables, *singles):
                batch.build(relation)
            with pen, warehouse.revision("computation", step) as revision:
                rows = sum(store_table(warehouse, table, revision) for table in tables)
                rows += sum(store_single_figures(warehouse, relation, revision) for relation in singles)
                clear_scope(warehouse, step, revision)
                if step in PRICE_STEPS:
                    warehouse.run(SQL.touch_derived, revision=revision)
    return revision, rows
