"""One connection for many questions, each of which would otherwise plan the same views again."""

from contextlib import contextmanager

from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.reports.stages import CAUTIONS
from fundperf_pipeline.warehouse.stages import staged

MASTER_DATA = (
    *("standards", "prescribed", "first_class_rows", "classes", "class_terms", "class_standards", "lives"),
    *("mergers", "merger_chains", "track_records", "former_currencies", "price_terms"),
    *("benchmark_legs", "benchmark_money_markets", "used_indices", "conversions"),
)


@contextmanager
def held_open(company):
    """Inside, whatever opens the warehouse shares this connection. Its tables know only the present state.

    Test commands and `known_at` outside it.
    """
    with open_warehouse(company.workspace) as warehouse, staged(warehouse, [*MASTER_DATA, *CAUTIONS, "figures"]):
        yield warehouse
