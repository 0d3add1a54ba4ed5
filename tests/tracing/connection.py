"""One connection for many questions, each of which would otherwise plan the same views again."""

from contextlib import contextmanager

from fundperf_pipeline.calculation.installation import open_warehouse


@contextmanager
def held_open(company):
    """Let whatever opens the warehouse share this connection. Its `figures` are only the present ones.

    Test commands and `known_at` outside it.
    """
    with open_warehouse(company.workspace) as warehouse:
        warehouse.cache_views("figures")
        with warehouse.views.stand_in("figures", "from figures"):
            yield warehouse
