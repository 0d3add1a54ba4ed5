"""Exporting a company, and reading its targets as another program would."""

import datetime

import duckdb
import pyarrow.parquet as pq

from fundperf_pipeline.closing.status import read_status
from fundperf_pipeline.reports.exports import export
from fundperf_pipeline.reports.exports.folder import export_to_folder
from fundperf_pipeline.reports.exports.tables import TABLES, Current
from tests.company import month_ends
from tests.intake.steps import opened

TODAY = datetime.date(2025, 3, 3)
ENDS = month_ends("2023-12", 13)


def small_fund(company):
    """A gains 12 % in 2024, and its index 6 %."""
    company.send("share_classes", "share_class,currency,standards,pricing\nA,EUR,bvi,monthly\nB,EUR,bvi,monthly")
    company.prices({end: 100 + n for n, end in enumerate(ENDS)}, net_assets=5e6)
    company.prices({end: 50 + n for n, end in enumerate(ENDS)}, "B")
    company.levels("X", {end: 200 + n for n, end in enumerate(ENDS)})
    company.send("benchmarks", "share_class,valid_from,index\nA,2024-01-01,X")
    return company.run()


def exported(company):
    with opened(company.run()) as warehouse:
        return export(warehouse, TODAY, lambda: read_status(warehouse, TODAY).classes)


def current(warehouse):
    return Current(warehouse, TODAY, read_status(warehouse, TODAY).classes)


def current_like(state, warehouse):
    """A new state, for a warehouse whose classes have the statuses of that one. They take long to read."""
    return Current(warehouse, TODAY, state.short["status"].to_pylist())


def anew(company, folder):
    """The tables of a first export."""
    with opened(company) as warehouse:
        export_to_folder(current(warehouse), str(folder))
    return in_folder(folder)


def in_order(rows):
    """Rows as every target can give them."""

    def cell(value):
        return str(value) if isinstance(value, datetime.date) else int(value) if isinstance(value, bool) else value

    return sorted(({name: cell(row[name]) for name in sorted(row)} for row in rows), key=str)


def in_folder(folder):
    """A table without a file is left out."""
    files = {table: [*(folder / table).glob("*.parquet")] for table in TABLES}
    return {
        table: in_order(row for file in found for row in pq.ParquetFile(file).read().to_pylist())
        for table, found in files.items()
        if found
    }


def in_database(engine):
    with engine.connect() as connection:
        return {table: in_order(connection.exec_driver_sql(f"select * from {table}").mappings()) for table in TABLES}


def globbed(folder, table, columns):
    with duckdb.connect() as db:
        return db.sql(f"select {columns} from '{folder / table}/*.parquet' order by all").fetchall()
