"""The classes and months that a batch is for."""

import datetime
import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from fundperf_pipeline.warehouse.connection import Warehouse
from fundperf_pipeline.warehouse.statements import Statements
from fundperf_pipeline.warehouse.temporary import temporary_table

SQL = Statements(__file__)

BEGINNING, FOREVER = datetime.date(1, 1, 1), datetime.date(9999, 12, 1)


@dataclass(frozen=True)
class Scope:
    """A class or market series, and the months to compute, each given by its first day.

    One that `goes_on` from stored results is given only those parts of its history that these months rest on.
    """

    share_class: str
    from_month: datetime.date = BEGINNING
    to_month: datetime.date = FOREVER
    goes_on: bool = False


@contextmanager
def scope_table(warehouse: Warehouse, scope: Sequence[Scope]) -> Iterator[None]:
    """Inside, the table `scope` has these rows."""
    rows = json.dumps([vars(each) for each in scope], default=str)
    with temporary_table(warehouse.db, "scope", SQL.scope, scope=rows):
        yield
