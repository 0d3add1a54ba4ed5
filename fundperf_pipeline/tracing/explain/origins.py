"""The lines that gave the values of a row. They differ where a correction has kept what its file lacks."""

import datetime
import json
from functools import cache, lru_cache, partial
from typing import Any, NamedTuple

from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.statements import Statements, filled

SQL = Statements(__file__)

# The feeds' models know these too, but `explain` must not import Pandera.
_SERIES = {"fx": "base || '/' || quote", "rates": "currency", "index_levels": '"index"'}
_DAYS = {"corporate_actions": "ex_date", "benchmarks": "valid_from", "share_classes": "null"}


class Origin(NamedTuple):
    delivery_id: int
    line: int
    value: Any


class Origins:
    def __init__(self, warehouse: Warehouse) -> None:
        self._series = cache(partial(_series_that_keep, warehouse))
        self._rows = lru_cache(64)(partial(_rows_that_keep, warehouse))

    def of(
        self, row: Row, feed: str, field: str, series: str, day: datetime.date | None, value: Any
    ) -> dict[str, Origin]:
        """Return the origin of each value of the stored row that `row` cites, or nothing if that has kept none."""
        if series not in self._series(feed):
            return {}
        own = row["delivery_id"], row["line"]
        found = self._rows(feed, series).get((*own, None if feed == "share_classes" else day))
        if not found:
            return {}
        # One line can give several rows, as where it has a column for each type.
        stored = min(found, key=lambda one: one[field] != value)
        kept = json.loads(stored["kept_from"])
        return {name: Origin._make((*kept.get(name, own), cell)) for name, cell in stored.items() if cell is not None}


def _fitted(statement: str, feed: str) -> str:
    near = "near_batch(share_class)" if feed == "nav" else "true"
    return filled(statement, feed=feed, series=_SERIES.get(feed, "share_class"), day=_DAYS.get(feed, "date"), near=near)


def _series_that_keep(warehouse: Warehouse, feed: str) -> set[str]:
    return set(warehouse.column(_fitted(SQL.series_that_keep, feed)))


def _rows_that_keep(warehouse: Warehouse, feed: str, series: str) -> dict[tuple[Any, ...], list[Row]]:
    found: dict[tuple[Any, ...], list[Row]] = {}
    for row in warehouse.rows(_fitted(SQL.rows_that_keep, feed), series=series):
        found.setdefault((row["delivery_id"], row["line"], row["cited_day"]), []).append(row)
    return found
