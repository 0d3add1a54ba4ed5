"""A run on a copy of the warehouse, which is thrown away."""

import datetime
from collections.abc import Iterator
from contextlib import contextmanager

from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.calculation.ledger import record_settings, request_day
from fundperf_pipeline.warehouse.connection import Warehouse, scratch_copy
from fundperf_pipeline.warehouse.workspace import Workspace


@contextmanager
def trial_warehouse(workspace: Workspace, as_of: datetime.date | None) -> Iterator[Warehouse]:
    with scratch_copy(workspace) as copy, open_warehouse(copy, write=True) as warehouse:
        record_settings(warehouse)
        if as_of:
            request_day(warehouse, as_of)
        yield warehouse
