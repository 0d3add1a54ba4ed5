"""Which of the rows that the deliveries have for a key counts, and with which values of the others."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from fundperf_pipeline.feeds.registry import Feed
from fundperf_pipeline.intake.tables import fitted
from fundperf_pipeline.warehouse.connection import Warehouse
from fundperf_pipeline.warehouse.statements import Statements
from fundperf_pipeline.warehouse.temporary import temporary_table

SQL = Statements(__file__)


@contextmanager
def weighed(warehouse: Warehouse, feed: Feed) -> Iterator[None]:
    """Turn the table `candidates` into `offers`, `merged_rows` and `settled`, which last for the block."""
    with temporary_table(warehouse.db, "lone_rows", fitted(feed, SQL.lone_rows)), ExitStack() as lifetime:
        warehouse.run(SQL.drop_lone_rows)
        for name in ("offers", "merged_rows", "settled"):
            lifetime.enter_context(temporary_table(warehouse.db, name, fitted(feed, getattr(SQL, name))))
        yield
