"""Computing batch by batch, and storing each batch in the transaction that clears it from the ledger."""

import datetime
import json
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

from fundperf_pipeline.figures.batch import Scope, open_batch
from fundperf_pipeline.figures.grid import Rectangle, read_grid
from fundperf_pipeline.figures.ledger import clear_scope, mark_touched
from fundperf_pipeline.figures.steps import (
    ASSET_STEPS,
    FIGURE_TABLES,
    PREPARED_TABLES,
    PRICE_STEPS,
    single_figure_queries,
)
from fundperf_pipeline.figures.store import store_single_figures, store_table
from fundperf_pipeline.warehouse.connection import Warehouse

# Bounds the memory of a batch: with 20 years of daily prices, this many classes take about 400 MB.
BATCH_CLASSES = 250

# Called after each batch with the step, the classes done and the classes in all.
Progress = Callable[[str, int, int], None]


def quietly(step: str, done: int, total: int) -> None:
    """The `Progress` that shows nothing."""


@dataclass
class Computation:
    """What was done: each fund's first and last computed cell, and the revisions that stored the results."""

    cells: dict[str, tuple[datetime.date, datetime.date]] = field(default_factory=dict)
    revisions: list[int] = field(default_factory=list)
    rows_written: int = 0


def prepare_prices(warehouse: Warehouse, progress: Progress = quietly) -> Computation:
    """Judge and adjust the prices of every series that is stale, and find its month ends."""
    done = Computation()
    for step in PRICE_STEPS:
        mark_touched(warehouse)
        scope = [Scope(name) for name in warehouse.column("ledger/stale_series", step=step)]
        for part in _batches(step, scope, progress):
            with open_batch(warehouse, part) as batch:
                for table in PREPARED_TABLES:
                    batch.build(table)
                with warehouse.revision("computation", step) as revision:
                    done.rows_written += sum(store_table(warehouse, table, revision) for table in PREPARED_TABLES)
                    clear_scope(warehouse, step, revision)
                    warehouse.run("ledger/touch_derived", revision=revision)
            done.revisions.append(revision)
    mark_touched(warehouse)
    first_month = warehouse.workspace.settings.operation.first_month
    warehouse.run("ledger/fix_grid", first_month=first_month and f"{first_month}-01")
    return done


def compute_cells(
    warehouse: Warehouse, asset: str, cells: Rectangle, *, only_stale: bool, progress: Progress = quietly
) -> Computation:
    """Compute an asset's figures in these cells: those that the ledger has, or all of them."""
    prepare_prices(warehouse, progress)
    grid, done = read_grid(warehouse), Computation()
    funds_by_months: dict[tuple[datetime.date, datetime.date], list[str]] = {}
    for fund in cells.funds:
        if fund in grid.last_months and cells.from_month <= grid.last_months[fund]:
            funds_by_months.setdefault(grid.held_months(fund, cells.from_month, cells.to_month), []).append(fund)
    for step in ASSET_STEPS[asset]:
        scope = []
        for (start, end), funds in funds_by_months.items():
            terms = {"step": step, "from_month": start, "to_month": end, "only_stale": only_stale}
            for name, fund, *months in warehouse.run("ledger/cell_classes", funds=json.dumps(funds), **terms).fetchall():
                scope.append(Scope(name, *months))
                reached = (*grid.cell_months(fund, *months), *done.cells.get(fund, ()))
                done.cells[fund] = min(reached), max(reached)
        for part in _batches(step, scope, progress):
            _compute_batch(warehouse, step, part, done)
    return done


def _compute_batch(warehouse: Warehouse, step: str, scope: Sequence[Scope], done: Computation) -> None:
    tables, singles = FIGURE_TABLES[step], single_figure_queries(step)
    with open_batch(warehouse, scope) as batch:
        for relation in (*tables, *singles):
            batch.build(relation)
        with warehouse.revision("computation", step) as revision:
            done.rows_written += sum(store_table(warehouse, table, revision) for table in tables)
            done.rows_written += sum(store_single_figures(warehouse, relation, revision) for relation in singles)
            clear_scope(warehouse, step, revision)
    done.revisions.append(revision)


def _batches(step: str, scope: Sequence[Scope], progress: Progress) -> Iterator[Sequence[Scope]]:
    for start in range(0, len(scope), BATCH_CLASSES):
        progress(step, start, len(scope))
        yield scope[start : start + BATCH_CLASSES]
    if scope:
        progress(step, len(scope), len(scope))
