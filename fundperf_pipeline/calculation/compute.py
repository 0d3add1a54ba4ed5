"""Which classes and months each step computes."""

import datetime
import json
from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field

from fundperf_pipeline.calculation.grid import Rectangle, read_grid
from fundperf_pipeline.calculation.ledger import mark_touched
from fundperf_pipeline.calculation.scope import BEGINNING, FOREVER, Scope
from fundperf_pipeline.calculation.steps import FIGURE_STEPS, PRICE_STEPS
from fundperf_pipeline.calculation.writer import Progress as Progress
from fundperf_pipeline.calculation.writer import run_step
from fundperf_pipeline.warehouse.connection import Warehouse
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)


def quietly(task: str, done: int, total: int) -> None:
    """The `Progress` that shows nothing."""


@dataclass
class Computation:
    """What was done: each fund's first and last computed cell, and the revisions that stored the results."""

    cells: dict[str, tuple[datetime.date, datetime.date]] = field(default_factory=dict)
    revisions: list[int] = field(default_factory=list)
    rows_written: int = 0

    def add(self, rows_by_revision: dict[int, int]) -> None:
        self.revisions += sorted(rows_by_revision)
        self.rows_written += sum(rows_by_revision.values())


def prepare_prices(warehouse: Warehouse, progress: Progress = quietly, executor: Executor | None = None) -> Computation:
    """Judge and adjust the prices of every series that is stale, and find its month ends."""
    done = Computation()
    for step in PRICE_STEPS:
        mark_touched(warehouse)
        scope = [Scope(name) for name in warehouse.column(SQL.stale_series, step=step)]
        done.add(run_step(warehouse, step, scope, progress, executor))
    mark_touched(warehouse)
    first_month = warehouse.workspace.settings.operation.first_month
    warehouse.run(SQL.fix_grid, first_month=first_month and f"{first_month}-01")
    return done


def compute_stale(warehouse: Warehouse, progress: Progress = quietly, executor: Executor | None = None) -> None:
    """Prepare the prices, and compute all figures that are stale."""
    prepare_prices(warehouse, progress, executor)
    compute_steps(warehouse, FIGURE_STEPS, progress=progress, executor=executor)


def compute_steps(
    warehouse: Warehouse,
    steps: Sequence[str],
    cells: Rectangle | None = None,
    *,
    only_stale: bool = True,
    progress: Progress = quietly,
    executor: Executor | None = None,
) -> Computation:
    """Compute these steps, one after the other, in some cells or in the whole grid. Prices must be prepared."""
    grid, done = read_grid(warehouse), Computation()
    cells = cells or Rectangle(tuple(grid.last_months), BEGINNING, FOREVER)
    funds_by_months: dict[tuple[datetime.date, datetime.date], list[str]] = {}
    for fund in cells.funds:
        if fund in grid.last_months and cells.from_month <= grid.last_months[fund]:
            funds_by_months.setdefault(grid.held_months(fund, cells.from_month, cells.to_month), []).append(fund)
    for step in steps:
        scope = []
        for (start, end), funds in funds_by_months.items():
            terms = {"step": step, "from_month": start, "to_month": end, "only_stale": only_stale}
            for name, fund, *months in warehouse.run(SQL.cell_classes, funds=json.dumps(funds), **terms).fetchall():
                scope.append(Scope(name, *months))
                reached = (*grid.cell_months(fund, *months), *done.cells.get(fund, ()))
                done.cells[fund] = min(reached), max(reached)
        done.add(run_step(warehouse, step, scope, progress, executor))
    return done
