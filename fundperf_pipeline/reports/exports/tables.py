"""The tables that are exported, and their rows as the warehouse has them now."""

import datetime
import json
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property

import duckdb
import pyarrow as pa
import pyarrow.compute as pc

from fundperf_pipeline.calculation.batch import NO_BENCHMARK_VALUES, Scope, open_batch
from fundperf_pipeline.calculation.steps import FIGURE_STEPS, tables_of
from fundperf_pipeline.findings.finding import COLUMNS as FINDING_COLUMNS
from fundperf_pipeline.findings.overdue import STATUS_COLUMNS
from fundperf_pipeline.findings.reader import open_findings
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.statements import Statements, filled, temporary_table

SQL = Statements(__file__)

# The long tables, and the column that dates their rows. The short ones are written whole.
DATED = {"figures": "as_of", "adjusted_nav": "date", "net_assets": "date", "benchmark_series": "date"}
SHORT = ("classes", "findings", "status")
TABLES = (*DATED, *SHORT)

_DAYS = dict.fromkeys(("date", "last_price", "month_end"), pa.date32())
_TYPES = {"line": pa.int64(), "holds_release": pa.bool_(), **_DAYS}
_NEWER = {"caution", "effect", "status"}
_CHAINED_AT_ONCE = 2000


@dataclass(frozen=True)
class Days:
    first: datetime.date = datetime.date.min
    last: datetime.date = datetime.date.max


class Current:
    def __init__(self, warehouse: Warehouse, today: datetime.date, statuses: list[Row]) -> None:
        self.warehouse = warehouse
        warehouse.cache_views("cautions")
        self.suspects = [list(row) for row in warehouse.run(SQL.suspects).fetchall()]
        classes = warehouse.db.sql(SQL.classes, params={"today": today}).to_arrow_table()
        self.short = {
            "classes": classes,
            "findings": _table(list(map(vars, open_findings(warehouse, today))), FINDING_COLUMNS),
            "status": _table(statuses, STATUS_COLUMNS),
        }
        self._chained: set[str] = set()
        self._chains: list[pa.Table] = []
        self._schemas = {name: rows.schema for name, rows in self.short.items()}

    def schema(self, table: str) -> pa.Schema:
        if table not in self._schemas:
            with self.rows(table, [], Days()) as rows:
                self._schemas[table] = rows.to_arrow_table().schema
        return self._schemas[table]

    def has_columns(self, table: str, columns: Collection[str]) -> bool:
        """Say whether these are the table's, which shows that we wrote it. Earlier versions lacked some of them."""
        return {*columns} | _NEWER == {*self.schema(table).names} | _NEWER

    @contextmanager
    def rows(self, table: str, names: list[str], days: Days) -> Iterator[duckdb.DuckDBPyRelation]:
        """Yield a long table's rows of these classes and days."""
        self.warehouse.let_readers_in()
        if table == "benchmark_series":
            self.prepare(table, names)
            is_wanted = pc.field("share_class").isin(pa.array(names, pa.string()))
            is_wanted &= (pc.field("date") >= days.first) & (pc.field("date") <= days.last)
            yield self.warehouse.db.from_arrow(pa.concat_tables(self._chains).filter(is_wanted))
            return
        if table == "figures":
            query = SQL.figures if self.suspects else SQL.bare_figures
        else:
            query = filled(SQL.cautioned, query=getattr(SQL, table))
        db, bounds = self.warehouse.db, {"names": json.dumps(names), "first": days.first, "last": days.last}
        self.warehouse.cache_views("cautions")
        with temporary_table(db, "exported", query, **bounds):
            yield db.table("exported")

    def prepare(self, table: str, names: Collection[str]) -> None:
        """Chain the benchmarks of these classes, by the models that their figures come from. No chain is stored."""
        if table != "benchmark_series":
            return
        lacking = sorted(self._benchmarked.intersection(names) - self._chained)
        for start in range(0, max(len(lacking), not self._chains), _CHAINED_AT_ONCE):
            scope = [Scope(name) for name in lacking[start : start + _CHAINED_AT_ONCE]]
            with open_batch(self.warehouse, scope) as batch:
                batch.stand_in("batch_valuations", SQL.valuations)
                if not scope:
                    batch.stand_in("benchmark_values", NO_BENCHMARK_VALUES)
                query = filled(SQL.cautioned, query=SQL.benchmark_series)
                batch.build_inputs_of(query)
                self._chains.append(self.warehouse.db.sql(query).to_arrow_table())
        self._chained.update(lacking)

    @cached_property
    def days_inside_months(self) -> list[datetime.date]:
        """List the days that have figures and end no month, in order."""
        found = (self.warehouse.column(filled(SQL.inside_months, table=table)) for table in tables_of(*FIGURE_STEPS))
        return sorted({day for days in found for day in days})

    @cached_property
    def _benchmarked(self) -> set[str]:
        return set(self.warehouse.column(SQL.benchmarked))


def _table(rows: list[Row], columns: tuple[str, ...]) -> pa.Table:
    """Convert rows to Arrow. A lone surrogate, which is a file name's byte that is not UTF-8, is escaped."""

    def cell(value: object) -> object:
        return value.encode(errors="backslashreplace").decode() if isinstance(value, str) else value

    schema = pa.schema((name, _TYPES.get(name, pa.string())) for name in columns)
    return pa.table({name: [cell(row.get(name)) for row in rows] for name in columns}, schema)
