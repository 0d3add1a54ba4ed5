"""Which rows of a target may differ from the warehouse's, by the mark that its last export left."""

import datetime
import json
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any

from fundperf_pipeline.calculation.steps import FIGURE_STEPS, tables_of
from fundperf_pipeline.hashes import sha256
from fundperf_pipeline.reports.exports.tables import DATED, SHORT, Current, Days
from fundperf_pipeline.warehouse.migrations import stored_format
from fundperf_pipeline.warehouse.statements import Statements, filled

SQL = Statements(__file__)

# The state of the warehouse that a target was written from, and under `seals` a check value of each of its tables.
Mark = dict[str, Any]


def read_mark(text: str | bytes) -> Mark:
    """Parse an export's mark. One that cannot be read counts as none."""
    with suppress(ValueError):
        if isinstance(mark := json.loads(text), dict):
            return mark
    return {}


class Changes:
    """`seals` are those of the target's tables as they are now. `mark` is the new one, but for its seals."""

    def __init__(self, current: Current, former: Mark, seals: dict[str, Any]) -> None:
        self._warehouse, self._former = current.warehouse, former
        revision = self._warehouse.last_revision()
        self.mark: Mark = {
            "revision": revision,
            "history": self._history(revision),
            "cautions": current.suspects,
            **{name: sha256(ascii(rows.to_pydict())) for name, rows in current.short.items()},
        }
        continues = former.get("history") == self._history(former.get("revision", 0))
        # The tables that are as this version wrote them from this warehouse. All others are written anew.
        self.intact = {name for name, seal in former.get("seals", {}).items() if continues and seal == seals.get(name)}
        # What must be written: these short tables, and of these long ones these days.
        self.long = {name: days for name in DATED if (days := self._days(name)) or name not in self.intact}
        self.short = [name for name in SHORT if name not in self.intact or former[name] != self.mark[name]]

    def _days(self, table: str) -> dict[str, Days]:
        """Return by class or index the days between which its rows of a long table must be written."""
        if table not in self.intact:
            return self.all_days(table)
        found = []
        if (revision := self._former["revision"]) != self.mark["revision"]:
            found = self._stored_days(table, revision)
        suspects = {*map(tuple, self._former["cautions"])} ^ {*map(tuple, self.mark["cautions"])}
        found += [(name, datetime.date.fromisoformat(month), datetime.date.max) for name, month, _ in suspects]
        everything = self.all_days(table) if found else {}
        clipped = [
            (name, max(first, ever.first), min(last, ever.last))
            for name, first, last in found
            if (ever := everything.get(name))
        ]
        return _spans([row for row in clipped if row[1] <= row[2]])

    def all_days(self, table: str) -> dict[str, Days]:
        """Return by class or index the days between which it has ever had rows."""
        if table == "figures":
            return self._figure_days
        names = set(self._warehouse.column(getattr(SQL, f"ever_with_{table}"))) if table != "adjusted_nav" else None
        return {name: days for name, days in self.priced_days.items() if names is None or name in names}

    @cached_property
    def priced_days(self) -> dict[str, Days]:
        return _spans(self._warehouse.run(SQL.priced_days).fetchall())

    @cached_property
    def _figure_days(self) -> dict[str, Days]:
        return _spans(self._stored_days("figures", 0))

    def _stored_days(self, table: str, revision: int) -> list[Any]:
        queries = [SQL.changed_prices]
        if table == "figures":
            queries = [filled(SQL.changed_figures, table=stored) for stored in tables_of(*FIGURE_STEPS)]
        elif table == "benchmark_series":
            queries.append(SQL.changed_benchmarks)
        return [row for query in queries for row in self._warehouse.run(query, revision=revision).fetchall()]

    def _history(self, revision: int) -> str:
        """Identify the history up to a revision. A restored warehouse reuses the numbers, but at other times."""
        recorded = self._warehouse.rows(SQL.revision, revision=revision)
        queries = Path(__file__).with_name("tables.sql").read_bytes()
        return sha256(ascii([stored_format(self._warehouse), queries, recorded]))


def _spans(rows: list[Any]) -> dict[str, Days]:
    days: dict[str, Days] = {}
    for name, first, last in rows:
        known = days.get(name, Days(first, last))
        days[name] = Days(min(first, known.first), max(last, known.last))
    return days
