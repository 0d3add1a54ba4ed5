"""What there is to export, and which of it has changed since a target was last written."""

import datetime
import hashlib
from dataclasses import dataclass
from typing import Any

import duckdb
import pyarrow as pa

from fundperf_pipeline.calculation.steps import FIGURE_STEPS, tables_of
from fundperf_pipeline.reports.findings import COLUMNS as FINDING_COLUMNS
from fundperf_pipeline.reports.stages import FINDINGS
from fundperf_pipeline.reports.status import COLUMNS as STATUS_COLUMNS
from fundperf_pipeline.reports.status import findings_and_classes
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.migrations import stored_format
from fundperf_pipeline.warehouse.stages import staged
from fundperf_pipeline.warehouse.statements import Statements, filled

SQL = Statements(__file__)

# The two long datasets, and the column that dates their rows.
DATED = {"figures": "as_of", "adjusted_nav": "date"}

# What a target remembers of its last export, as JSON.
Mark = dict[str, Any]

_DAYS = dict.fromkeys(("date", "last_price", "month_end"), pa.date32())
_TYPES = {"line": pa.int64(), "holds_release": pa.bool_(), **_DAYS}


@dataclass(frozen=True)
class Days:
    first: datetime.date = datetime.date.min
    last: datetime.date = datetime.date.max


class Current:
    def __init__(self, warehouse: Warehouse, today: datetime.date) -> None:
        self.warehouse = warehouse
        with staged(warehouse, FINDINGS):
            findings, classes = findings_and_classes(warehouse, today)
            cautions = [list(row) for row in warehouse.run(SQL.cautions).fetchall()]
        self.short = {"findings": _table(findings, FINDING_COLUMNS), "status": _table(classes, STATUS_COLUMNS)}
        self.mark: Mark = {
            "revision": (revision := warehouse.last_revision()),
            "history": self._history(revision),
            "cautions": cautions,
            **{name: hashlib.sha256(str(rows.to_pydict()).encode()).hexdigest() for name, rows in self.short.items()},
        }

    def continues(self, mark: Mark | None) -> bool:
        """Whether the target was written from this warehouse by this release. A restored backup is another one."""
        return mark is not None and mark["history"] == self._history(mark["revision"])

    def changed_days(self, dataset: str, mark: Mark) -> dict[str, Days]:
        """By class or index, the days between which its rows may differ from the target's."""
        if mark["revision"] == self.mark["revision"]:
            return {}
        queries = [SQL.changed_prices]
        if dataset == "figures":
            queries = [filled(SQL.changed_figures, table=table) for table in tables_of(*FIGURE_STEPS)]
        found = [row for query in queries for row in self.warehouse.run(query, revision=mark["revision"]).fetchall()]
        if dataset == "figures":
            cautions = {*map(tuple, mark["cautions"])} ^ {*map(tuple, self.mark["cautions"])}
            found += [(name, datetime.date.fromisoformat(day), datetime.date.max) for name, day, _ in cautions]
        days: dict[str, Days] = {}
        for name, first, last in found:
            known = days.get(name, Days(first, last))
            days[name] = Days(min(first, known.first), max(last, known.last))
        return days

    def all_days(self) -> dict[str, Days]:
        """By class or index, the days that it has ever had rows for."""
        return {name: Days(first, last) for name, first, last in self.warehouse.run(SQL.all_days).fetchall()}

    def rows(self, dataset: str, names: list[str], days: Days) -> duckdb.DuckDBPyRelation:
        self.warehouse.let_readers_in()
        bounds = {"names": names, "first": days.first, "last": days.last}
        query = SQL.bare_figures if dataset == "figures" and not self.mark["cautions"] else getattr(SQL, dataset)
        return self.warehouse.db.sql(query, params=bounds)

    def days_inside_months(self) -> list[datetime.date]:
        """Those that have figures and end no month, in order."""
        found = (self.warehouse.column(filled(SQL.stored_days, table=table)) for table in tables_of(*FIGURE_STEPS))
        return sorted({day for days in found for day in days if (day + datetime.timedelta(1)).day != 1})

    def _history(self, revision: int) -> str:
        return f"{stored_format(self.warehouse)} {self.warehouse.value(SQL.recorded_at, revision=revision)}"


def _table(rows: list[Row], columns: tuple[str, ...]) -> pa.Table:
    return pa.Table.from_pylist(rows, pa.schema((name, _TYPES.get(name, pa.string())) for name in columns))
