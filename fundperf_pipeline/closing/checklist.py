"""A month's checklist. It is the gate's verdict, with what each class waits for and what has been released."""

import datetime
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

from fundperf_pipeline.calculation.ledger import stale_until
from fundperf_pipeline.closing.causes import NOT_ARRIVED, Causes
from fundperf_pipeline.closing.items import READY, RELEASED, STATES, WAITING, Item
from fundperf_pipeline.closing.releases import MonthsRelease
from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.publish.gate.rules import LeftOut, Verdict, check_dates, judge, states_of
from fundperf_pipeline.standards.stored import have_settings_changed
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)


@dataclass(frozen=True)
class Checklist:
    """`release` is the name of the month's latest, such as r2. A class that is `left_out` has no item. `passing`
    counts those that `publish` would release now."""

    as_of: datetime.date
    items: list[Item]
    left_out: list[LeftOut]
    release: str | None
    passing: int

    @property
    def states(self) -> dict[str, str]:
        ordered = sorted(self.items, key=lambda item: STATES.index(item.state), reverse=True)
        return {item.share_class: item.state for item in ordered}

    def has(self, *states: str) -> bool:
        return any(item.state in states for item in self.items)

    @property
    def counts(self) -> str:
        counts = Counter(self.states.values())
        return ", ".join(f"{counts[state]:,} {state}" for state in STATES[::-1] if counts[state]) or "no class is due"

    def by_cause(self) -> list[list[Item]]:
        """Gather the open items that one delivery or one decision would close, the most pressing first."""
        groups: dict[object, list[Item]] = {}
        for item in filter(lambda item: item.cause, self.items):
            groups.setdefault((item.state, item.finding or item.message), []).append(item)
        return sorted(groups.values(), key=lambda group: (STATES.index(group[0].state), -len(group)))


def month_to_close(warehouse: Warehouse, today: datetime.date) -> datetime.date | None:
    """Find the latest month end before today whose month any class has a price in, or after."""
    as_of: datetime.date | None = warehouse.value(SQL.month_to_close, today=today)
    return as_of


def month_asked_for(warehouse: Warehouse, as_of: datetime.date | None, today: datetime.date) -> datetime.date:
    if not (as_of := as_of or month_to_close(warehouse, today)):
        raise FundperfError("No class has a price yet. Put files in the inbox, and call `fundperf run`.")
    check_dates(as_of, as_of)
    return as_of


def latest_checklist(warehouse: Warehouse, today: datetime.date) -> Checklist | None:
    """Read the checklist that `fundperf close` shows by default, if any class has a price."""
    as_of = month_to_close(warehouse, today)
    return read_checklist(warehouse, as_of) if as_of else None


def read_checklist(warehouse: Warehouse, as_of: datetime.date) -> Checklist:
    """Judge the month as `publish` would, but for the age of its figures on the day of publication."""
    warehouse.cache_views("open_cases", "cautions", "class_terms")
    stale = stale_until(warehouse, as_of)
    if have_settings_changed(warehouse, "method", "standards"):
        stale = warehouse.column(SQL.classes)
    states = states_of(warehouse, as_of, stale)
    classes = {row["share_class"]: row for row in states.select(["share_class", "name", "company"]).to_pylist()}
    verdict = judge(warehouse, states, as_of, as_of)
    release = MonthsRelease(warehouse, as_of, stale)
    items = list(dict.fromkeys(_items(verdict, classes, Causes(warehouse, as_of, verdict.findings), release)))
    items.sort(key=lambda item: (item.share_class, STATES.index(item.state)))
    listed = {item.share_class for item in items}
    left_out = [left for left in verdict.left_out if left.share_class not in listed]
    return Checklist(as_of, items, left_out, release.name, len(dict(verdict.passed)))


def _items(verdict: Verdict, classes: dict[str, Row], causes: Causes, release: MonthsRelease) -> Iterator[Item]:
    bare = {name: Item(**row, state=READY) for name, row in classes.items()}
    yield from (Item(name, name, None, **each) for name, each in causes.refused_classes().items() if name not in bare)
    outdated = release.outdated_classes()
    yield from (replace(bare[name], **fields) for name, fields in outdated.items() if name in bare)
    for obstacle in verdict.obstacles:
        yield from (replace(bare[obstacle.held.share_class], **fields) for fields in causes.of(obstacle))
    passed: dict[str, set[str]] = {}
    for name, standard in verdict.passed:
        passed.setdefault(name, set()).add(standard)
    for name in passed.keys() - outdated.keys() - {each.held.share_class for each in verdict.obstacles}:
        is_released = release.has(name, passed[name])
        if not (waits := causes.optional(name)):
            yield replace(bare[name], state=RELEASED if is_released else READY)
        for fields in waits:
            message = f"{fields['message']} It {'was' if is_released else 'can be'} released without those figures."
            yield replace(bare[name], **fields | {"state": RELEASED if is_released else WAITING, "message": message})


def arrivals(warehouse: Warehouse, checklist: Checklist) -> list[Row]:
    """Count by feed the series that have `arrived` with rows of the month, and those that are `missing`."""
    awaited = {(item.feed, item.series) for item in checklist.items if item.cause == NOT_ARRIVED}
    present = set(warehouse.run(SQL.present, as_of=checklist.as_of).fetchall())
    arrived, missing = (Counter(feed for feed, _ in pairs) for pairs in (present - awaited, awaited))
    return [{"feed": feed, "arrived": arrived[feed], "missing": missing[feed]} for feed in sorted(arrived | missing)]
