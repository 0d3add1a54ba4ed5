"""How a month's releases stand to today's figures."""

import datetime
import json
from contextlib import suppress
from functools import cached_property
from importlib.metadata import version

import pyarrow.compute as pc

from fundperf_pipeline.calculation.ledger import is_recomputed, stale_until
from fundperf_pipeline.closing.items import OUTDATED
from fundperf_pipeline.publish.arrow import table_of
from fundperf_pipeline.publish.release import archive
from fundperf_pipeline.publish.release.former import FormerRelease
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.revision_times import known_since
from fundperf_pipeline.warehouse.statements import Statements
from fundperf_pipeline.whole_files import write_whole

SQL = Statements(__file__)


class MonthsRelease:
    """The latest release of a month end, if there is one. It is compared with the figures that were computed after it
    and after the revision `since`, but for those of `stale` classes."""

    def __init__(self, warehouse: Warehouse, as_of: datetime.date, stale: list[str], since: int = 0) -> None:
        self._warehouse, self._as_of, self._stale, self._since = warehouse, as_of, stale, since
        self._folders = archive.releases_of(warehouse.workspace, as_of)
        self._latest = FormerRelease.read(warehouse, self._folders[-1]) if self._folders else None
        self.name = self._folders[-1].name if self._folders else None

    def has(self, share_class: str, standards: set[str]) -> bool:
        """Say whether it has the class under these standards, and lacks no figure that has become final since."""
        released = self._latest.manifest["released"].get(share_class, ()) if self._latest else ()
        return standards <= set(released) and not any((share_class, each) in self._gained for each in standards)

    def outdated_classes(self, *, as_published: bool = False) -> dict[str, Row]:
        """Find the classes of which readers have a number that is another today, each with its item's fields.

        With `as_published`, it must differ in the digits that a factsheet shows.
        """
        if not (causes := self._recomputed):
            return {}
        # The comparison loads the feeds' models, which takes longer than all the rest of a checklist.
        from fundperf_pipeline.publish.release.corrections import changed_since

        changed = changed_since(self._warehouse, self._folders, list(causes), self._stale)
        changed = changed.filter(pc.field("changed_as_published")) if as_published else changed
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
        revision = max(self._latest.revision or 0, self._since)
        return dict(self._warehouse.run(SQL.recomputed, revision=revision, as_of=self._as_of).fetchall())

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


def outdated_months(warehouse: Warehouse, *, remember: bool = False) -> dict[datetime.date, list[str]]:
    """Find the released month ends whose readers have a wrong number and no notice of it, with their classes.

    A month is compared only if it was computed anew since its last notice. A run will `remember` those that have not
    changed, so that a backfill of ten years is compared with their releases once.
    """
    file = warehouse.workspace.state_to_read / "unchanged_releases.json"
    months = warehouse.run(SQL.last_notices).fetchall()
    # A revision goes with its time, as a warehouse from a backup gives its number to another.
    revisions = {f"{number} {time}": number for number, time in known_since(warehouse).items()} if months else {}
    found, unchanged = {}, dict[str, str]()
    with suppress(OSError, ValueError, TypeError):
        unchanged = dict(json.loads(file.read_bytes()))
    for as_of, told_in, is_superseded in months:
        since = max(told_in, revisions.get(unchanged.get(str(as_of), ""), 0))
        if not is_recomputed(warehouse, since, as_of):
            continue
        release = MonthsRelease(warehouse, as_of, stale_until(warehouse, as_of), since)
        if classes := release.outdated_classes(as_published=is_superseded):
            found[as_of] = list(classes)
        elif remember and release.name:
            unchanged[str(as_of)] = max(revisions, key=revisions.__getitem__)
            write_whole(file, json.dumps(unchanged))
    return found
