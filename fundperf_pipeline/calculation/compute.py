"""Which classes and months each step computes."""

import datetime
import json
from collections.abc import Sequence
from concurrent.futures import Executor
from itertools import groupby

from fundperf_pipeline.calculation.batch import BEGINNING, FOREVER, Scope
from fundperf_pipeline.calculation.grid import Partition, Rectangle, read_grid
from fundperf_pipeline.calculation.inputs import compares_peers
from fundperf_pipeline.calculation.ledger import mark_stale
from fundperf_pipeline.calculation.steps import FIGURE_STEPS, PRICE_STEPS
from fundperf_pipeline.calculation.writer import Progress as Progress
from fundperf_pipeline.calculation.writer import run_steps
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)


def quietly(task: str, done: int, total: int) -> None:
    """Show no progress."""


def prepare_prices(warehouse: Warehouse, progress: Progress = quietly, executor: Executor | None = None) -> bool:
    """Judge and adjust the prices of every series that is stale, find its month ends, and say whether there was any."""
    before = warehouse.last_revision()
    for step in PRICE_STEPS:
        mark_stale(warehouse)
        scope = [Scope(name) for name in warehouse.column(SQL.stale_series, step=step)]
        run_steps(warehouse, [step], scope, progress, executor)
    mark_stale(warehouse)
    first_month = warehouse.workspace.settings.operation.first_month
    warehouse.run(SQL.fix_grid, first_month=first_month and f"{first_month}-01")
    return warehouse.last_revision() > before


def compute_stale(warehouse: Warehouse, progress: Progress = quietly, executor: Executor | None = None) -> None:
    """Prepare the prices, and compute all figures that are stale."""
    prepare_prices(warehouse, progress, executor)
    compute_steps(warehouse, FIGURE_STEPS, progress=progress, executor=executor)


def compute_steps(
    warehouse: Warehouse,
    steps: Sequence[str],
    rectangle: Rectangle | None = None,
    *,
    progress: Progress = quietly,
    executor: Executor | None = None,
) -> set[Partition]:
    """Compute these steps in a rectangle, or else where they are stale, and return the partitions.

    Prices must be prepared. The steps that compare peers come second, when every class has its returns.
    """
    grid, only_stale = read_grid(warehouse), not rectangle
    rectangle = rectangle or Rectangle(tuple(grid.last_months), BEGINNING, FOREVER)
    funds_by_months: dict[tuple[datetime.date, datetime.date], list[str]] = {}
    for fund in rectangle.funds:
        if fund in grid.last_months and rectangle.from_month <= grid.last_months[fund]:
            funds_by_months.setdefault(grid.held_months(fund, rectangle.from_month, rectangle.to_month), []).append(
                fund
            )
    found: list[Row] = []
    for with_peers, group in groupby(sorted(steps, key=compares_peers), key=compares_peers):
        together = list(group)
        terms = {"steps": together, "compares_peers": with_peers, "only_stale": only_stale}
        rows = []
        for (start, end), funds in funds_by_months.items():
            rows += warehouse.rows(
                SQL.partition_classes, funds=json.dumps(funds), from_month=start, to_month=end, **terms
            )
        scope = [Scope(row["share_class"], row["from_month"], row["to_month"]) for row in rows]
        due = [step for step in together if any(step in row["steps"] for row in rows)]
        run_steps(warehouse, due, scope, progress, executor)
        found += rows
    reached = {(row["fund"], row["from_month"], row["to_month"]) for row in found}
    return {partition for months in reached for partition in grid.partitions(*months)}
