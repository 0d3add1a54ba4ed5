"""Rows that name their class by its ISIN. A delivery records whom it gave them to, and so reads the same again."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import pyarrow as pa
import pyarrow.compute as pc

from fundperf_pipeline.feeds.registry import Feed
from fundperf_pipeline.feeds.rows import ValidatedRows
from fundperf_pipeline.reading.layout.origins import ISIN_SHAPE
from fundperf_pipeline.warehouse.connection import Warehouse
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)

_COLUMNS = ("share_class", "absorbed_class")


def known_classes(warehouse: Warehouse, feed: Feed) -> dict[str, str]:
    """Return the class that each ISIN means today."""
    return dict(warehouse.run(SQL.known_classes, shape=ISIN_SHAPE).fetchall()) if _names_classes(feed) else {}


def delivered_classes(warehouse: Warehouse, delivery_id: int) -> dict[str, str]:
    """Return the class that each ISIN of a delivery was taken for."""
    return dict(warehouse.run(SQL.delivered_classes, delivery_id=delivery_id).fetchall())


def _names_classes(feed: Feed) -> bool:
    return feed.series == ("share_class",) and feed.name != "share_classes"


@dataclass
class Isins:
    """Of one file. `met` are its ISINs that are no class's identifier, each with its class among `classes`, or None."""

    feed: Feed
    classes: Mapping[str, str]
    met: dict[str, str | None] = field(default_factory=dict)

    def resolved(self, part: ValidatedRows) -> ValidatedRows:
        """Put the class in place of its ISIN, in the rows and in the problems."""
        if not _names_classes(self.feed):
            return part
        rows = part.rows
        for column in filter(rows.column_names.__contains__, _COLUMNS):
            names = pc.unique(rows[column])
            meant = [self._class_of(name) for name in names.to_pylist()]
            if meant != names.to_pylist():
                cells = pa.array(meant, pa.string()).take(pc.index_in(rows[column], names))
                rows = rows.set_column(rows.column_names.index(column), column, cells)
        problems = [
            replace(one, cells=one.cells | {at: self._class_of(one.cells[at]) for at in _COLUMNS if at in one.cells})
            for one in part.problems
        ]
        return replace(part, rows=rows, problems=problems)

    def _class_of(self, name: object) -> object:
        if not isinstance(name, str) or not re.fullmatch(ISIN_SHAPE, name) or self.classes.get(name) == name:
            return name
        return self.met.setdefault(name, self.classes.get(name)) or name
