"""The figures that a release may hold."""

import datetime

import pyarrow as pa

from fundperf_pipeline.publish.arrow import table_of
from fundperf_pipeline.standards.catalogue import metrics_of
from fundperf_pipeline.standards.publication import has_calendar_years
from fundperf_pipeline.standards.stored import stored_standards
from fundperf_pipeline.warehouse.connection import Warehouse
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)


def candidates_of(warehouse: Warehouse, as_of: datetime.date) -> pa.Table:
    by_years = [name for name, standard in stored_standards(warehouse).items() if has_calendar_years(standard)]
    yearly = {"property": list(metrics_of("property")), "costs": list(metrics_of("cost"))}
    return table_of(warehouse, SQL.candidates, as_of=as_of, by_years=by_years, **yearly)
