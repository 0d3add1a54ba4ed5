"""How a month's releases stand to today's figures."""

import datetime
from functools import cached_property
from importlib.metadata import version

import pyarrow.compute as pc

from fundperf_pipeline.calculation.ledger import stale_until
from fundperf_pipeline.closing.items import OUTDATED
from fundperf_pipeline.publish.arrow import table_of
from fundperf_pipeline.publish.release import archive
from fundperf_pipeline.publish.release.former import FormerRelease
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)


class MonthsRelease:
    """The latest release of a month end, if there is one. The figures of `stale` classes are not compared with it."""

    def __init__(self, warehouse: Warehouse, as_of: datetime.date, stale: list[str]) -> None:
        self._warehouse, self._as_of, self._stale = warehouse, as_of, stale
        self._folders = archive.releases_of(warehouse.workspace, as_of)
        self._latest = FormerRelease.read(warehouse, self._folders[-1]) if self._folders else None
        self.name = self._folders[-1].name if self._folders else None

    def has(self, share_class: str, standards: set[str]) -> bool:
        """Say whether it has the class under these standards, and lacks no figure that has become final since."""
        released = self._latest.manifest["released"].get(share_class, ()) if self._latest else ()
        return standards <= set(released) and not any((share_class, each) in self._gained for each in standards)

    def outdated_classes(self) -> dict[str, Row]:
        """Find the classes of which readers have a number that is another today, each with its item's fields."""
        if not (causes := self._recomputed):
            return {}
        # The comparison loads the feeds' models, which takes longer than all the rest of a checklist.
        from fundperf_pipeline.publish.release.corrections import changed_since

        changed = changed_since(self._warehouse, self._folders, list(causes), self._stale)
        again = f"Publish it again with `fundperf publish --as-of {self._as_of}`, which writes the notice."
        return {
            name: {
                "state": OUTDATED,
                "cause": "corrected",
                "message": f"Figures of {self._as_of}/{self.name} have changed since, through {causes[name]}. {again}",
            }
            for name in sorted(changed["share_class"].unique().to_pylist())
        }

    @cached_property
    def _recomputed(self) -> dict[str, str]:
        if not self._latest:
            return {}
        rows = self._warehouse.run(SQL.recomputed, revision=self._latest.revision or 0, as_of=self._as_of)
        return dict(rows.fetchall())

    @cached_property
    def _gained(self) -> set[tuple[str, str]]:
        """Find the classes and standards with such a figure. What an upgrade adds makes no new release."""
        if not self._latest or self._latest.manifest["version"] != version("fundperf"):
            return set()
        figures = archive.read_table(self._folders[-1], "figures")
        suspect = figures.filter(pc.field("reason_code") == "suspect")["share_class"].unique().to_pylist()
        if not (names := [*self._recomputed, *suspect]):
            return set()
        rows = table_of(self._warehouse, SQL.gained, released=figures, as_of=self._as_of, names=names).to_pylist()
        return {(row["share_class"], row["standard"]) for row in rows}


def outdated_months(warehouse: Warehouse) -> dict[datetime.date, list[str]]:
    """Find the released month ends that a correction has outdated since the last release was made, with their classes.

    What was outdated before that, that release has told: in its notice, or in a warning to its publisher.
    """
    found = {}
    for as_of in warehouse.column(SQL.recomputed_months):
        stale = stale_until(warehouse, as_of)
        if classes := MonthsRelease(warehouse, as_of, stale).outdated_classes():
            found[as_of] = list(classes)
    return found
