"""A whole run without Dagster's records, for trials on a copy of the warehouse and for rebuilding a release."""

from concurrent.futures import Executor

from fundperf_pipeline.calculation.compute import Progress, compute_steps, prepare_prices, quietly
from fundperf_pipeline.calculation.ledger import record_settings
from fundperf_pipeline.calculation.steps import FIGURE_STEPS
from fundperf_pipeline.warehouse.connection import Warehouse


def refresh(warehouse: Warehouse, progress: Progress = quietly, executor: Executor | None = None) -> None:
    """Take in the waiting files, and compute all that is stale."""
    from fundperf_pipeline.intake.deliveries import take_in

    record_settings(warehouse)
    list(take_in(warehouse))
    compute_stale(warehouse, progress, executor)


def compute_stale(warehouse: Warehouse, progress: Progress = quietly, executor: Executor | None = None) -> None:
    """Every fund's performance comes before any benchmark, as a category average reads its peers' returns."""
    prepare_prices(warehouse, progress, executor)
    compute_steps(warehouse, FIGURE_STEPS, progress=progress, executor=executor)
