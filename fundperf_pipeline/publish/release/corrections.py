"""What readers were given, and which of it has changed since. The released files are the base, not the warehouse."""

import datetime
import itertools
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path

import pyarrow as pa

from fundperf_pipeline.calculation.ledger import is_recomputed
from fundperf_pipeline.publish.arrow import of_classes, rows_by_class, table_of
from fundperf_pipeline.publish.content import Change, Corrections
from fundperf_pipeline.publish.gate.marketing import ADDED_FACTS, Audience
from fundperf_pipeline.publish.release import archive
from fundperf_pipeline.publish.release.causes import causes_among
from fundperf_pipeline.publish.release.changes import changes_since, wrong_prices
from fundperf_pipeline.publish.release.former import FormerRelease, facts_of
from fundperf_pipeline.standards.catalogue import METRICS
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)

_ERRORS = pa.schema({"release": pa.int64(), "share_class": pa.string(), "date": pa.date32(), "error": pa.float64()})


def corrections(
    warehouse: Warehouse,
    as_of: datetime.date,
    released: Collection[str],
    stale: list[str],
    audiences: dict[str, Audience],
) -> Corrections | None:
    """Compare with this month end's releases, else with those of the last one published. Return None without."""
    folders = archive.releases_before(warehouse.workspace, as_of) + archive.releases_of(warehouse.workspace, as_of)
    if not folders:
        return None
    *earlier, last = [list(month) for _, month in itertools.groupby(folders, key=lambda folder: folder.parent)]
    former = _read(warehouse, last)
    numbers = _numbers(warehouse, former)
    compare = partial(_changed, warehouse, as_of, released, stale)
    changed = compare(numbers)
    # A class's causes count from the releases that gave it what has changed, else from the last that had it.
    bases = {(row["release"], row["share_class"]) for row in changed.select(["release", "share_class"]).to_pylist()}
    latest = {name: number for number, each in enumerate(former) for name in each.manifest["released"]}
    bases |= {(number, name) for name, number in latest.items() if name in released}
    unsure = set(table_of(warehouse, SQL.in_doubt, changed=changed)["share_class"].to_pylist()) - set(released)
    changes: dict[Change, Change] = {}
    errors = []
    for number, each in enumerate(former):
        if classes := {name for base, name in bases if base == number}:
            changes |= {replace(c, old=None): c for c in changes_since(warehouse, each, classes, unsure)}
            errors += [(number, *error) for error in wrong_prices(warehouse, each) if error[0] in classes - unsure]
    restated = table_of(
        warehouse,
        SQL.restated,
        changed=changed,
        wrong_prices=pa.Table.from_pylist([dict(zip(_ERRORS.names, row, strict=True)) for row in errors], _ERRORS),
        revisions=[each.revision for each in former],
    )
    other_months = [month[0].parent.name for month in earlier if _is_corrected(warehouse, month, compare)]
    mergers = _new_mergers(warehouse, former[-1])
    told, causes = _for_investors(warehouse, restated, changes.values(), audiences, former)
    return Corrections(last[-1], archive.read_manifest(last[-1]), restated, told, other_months, mergers, causes)


def _for_investors(
    warehouse: Warehouse,
    restated: pa.Table,
    changes: Iterable[Change],
    audiences: dict[str, Audience],
    former: list[FormerRelease],
) -> tuple[list[Row], list[Change]]:
    """Keep the numbers that investors saw and that change as they were published, and the causes of those."""
    rows, by_class = rows_by_class(restated.filter(restated["changed_as_published"])), defaultdict(list)
    for change in changes:
        by_class[change.share_class].append(change)
    told, causes, then = [], [], former[-1].as_of
    samples = dict(warehouse.run(SQL.samples).fetchall()) if rows else {}
    for name in sorted(rows.keys() | by_class.keys()):
        # One that has left the master data is still told of its built-in standards.
        audience = audiences.get(name) or Audience()
        released = [standard for each in former for standard in each.manifest["released"].get(name, ())]
        if any(map(audience.knows, released or audience.standards)):
            seen = [row for row in rows.get(name, ()) if audience.sees(row, then)]
            has_chart = audience.sees_performance(then)
            told += seen
            own = [change if has_chart else replace(change, is_shown=False) for change in by_class[name]]
            causes += causes_among(own, seen, samples.get(name, {}))
    return told, causes


def changed_since(warehouse: Warehouse, month: list[Path], share_classes: list[str], stale: list[str]) -> pa.Table:
    """List the numbers of these classes that a month's releases gave readers, and that are others today."""
    former = _read(warehouse, month)
    numbers = of_classes(_numbers(warehouse, former), share_classes)
    return _changed(warehouse, former[-1].as_of, (), stale, numbers)


def _read(warehouse: Warehouse, month: list[Path]) -> list[FormerRelease]:
    """Read a month's releases. One that was made while another was lost does not count once that is back."""
    present = {f"{folder.parent.name}/{folder.name}" for folder in month}
    releases = [FormerRelease.read(warehouse, folder) for folder in month]
    return [each for each in releases if present.isdisjoint(each.manifest.get("lost_releases", ()))]


def _numbers(warehouse: Warehouse, releases: list[FormerRelease]) -> pa.Table:
    tables = [each.numbers(warehouse) for each in releases]
    return pa.concat_tables(
        [table.append_column("release", pa.repeat(n, len(table))) for n, table in enumerate(tables)],
        promote_options="permissive",
    )


def _changed(
    warehouse: Warehouse, as_of: datetime.date, released: Collection[str], stale: list[str], numbers: pa.Table
) -> pa.Table:
    classes, months = (numbers[name].unique().to_pylist() for name in ("share_class", "as_of"))
    facts = facts_of(warehouse, classes, months)
    lists = {"months": months, "released": list(released), "stale": stale, "added": list(ADDED_FACTS)}
    lists["yearly"] = [name for name, metric in METRICS.items() if metric.family.yearly == "by_standard"]
    return table_of(warehouse, SQL.changed, numbers=numbers, facts=facts, as_of=as_of, **lists)


def _is_corrected(warehouse: Warehouse, month: list[Path], compare: Callable[[pa.Table], pa.Table]) -> bool:
    last = FormerRelease.read(warehouse, month[-1])
    if last.revision and not is_recomputed(warehouse, last.revision, last.as_of):
        return False
    changed = compare(_numbers(warehouse, _read(warehouse, month)))
    return any(changed["changed_as_published"].to_pylist())


def _new_mergers(warehouse: Warehouse, former: FormerRelease) -> list[Row]:
    mergers = warehouse.rows(SQL.record_mergers)
    if not former.revision:
        return [merger for merger in mergers if merger["date"] > former.as_of]
    with warehouse.known_at(former.revision):
        told = warehouse.rows(SQL.record_mergers)
    return [merger for merger in mergers if merger not in told]
