"""Ending a delivery: it is revoked, or its bytes are read again under another rule or name.

After a revocation, the feed is what it would be had the file never come. A new reading keeps the file's place and day.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from fundperf_pipeline.errors import UsageError
from fundperf_pipeline.feeds.registry import FEEDS
from fundperf_pipeline.feeds.rows import Problem
from fundperf_pipeline.intake import problems
from fundperf_pipeline.intake.comparison import compare, store_records
from fundperf_pipeline.intake.current_rows import apply_out_of_turn
from fundperf_pipeline.intake.inbox import (
    WaitingFile,
    delivery_count,
    delivery_numbered,
    known_names,
    note_files,
    reading_day,
)
from fundperf_pipeline.intake.isins import delivered_classes, known_classes
from fundperf_pipeline.intake.staging import reading_on, staged_delivery, staged_file, stored_copy
from fundperf_pipeline.intake.tables import append
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)


def revoke(warehouse: Warehouse, delivery: Row, reason: str) -> None:
    """Revoke a delivery, which is a row of the view `deliveries`."""
    number = delivery["delivery_id"]
    if delivery["revoked_at"]:
        raise UsageError(f"Delivery {number} was already revoked on {delivery['revoked_at']:%Y-%m-%d}.")
    with warehouse.revision("revocation", f"revocation of delivery {number}, inbox/{delivery['file']}") as revision:
        record_revocation(warehouse, number, revision, reason)
        apply_out_of_turn(warehouse, [number], revision)


def record_revocation(warehouse: Warehouse, number: int, revision: int, reason: str) -> None:
    append(warehouse, "revocations", [{"delivery_id": number, "written_in": revision, "reason": reason}])


@dataclass(frozen=True)
class _Gist:
    """What tells two readings of one file apart."""

    refused: bool
    digest: int | None
    series: frozenset[str]


@dataclass(frozen=True)
class _Rereading:
    """`name` is the path that the file is read under. `awaits` is the unknown class that its own path would give."""

    waiting: WaitingFile
    former: Row
    name: str
    awaits: str | None = None
    is_only_moved: bool = False
    changes_series: bool = False


def read_again(warehouse: Warehouse, files: Sequence[WaitingFile]) -> list[int]:
    """Read a feed's files in one revision, so that their keys are recomputed once. Return the new deliveries."""
    planned = [_plan(warehouse, waiting) for waiting in files]
    moves = [each.waiting.as_known(each.former["delivery_id"], each.awaits) for each in planned if each.is_only_moved]
    rereadings = [each for each in planned if not each.is_only_moved]
    if not rereadings:
        if moves:
            with warehouse.transaction():
                note_files(warehouse, moves)
        return []
    first = delivery_count(warehouse) + 1
    numbers = list(range(first, first + len(rereadings)))
    more = f", and {len(numbers) - 1:,} more read again" if len(numbers) > 1 else ""
    with warehouse.revision("delivery", f"delivery {first}, inbox/{rereadings[0].name}{more}") as revision:
        ended = []
        for number, each in zip(numbers, rereadings, strict=True):
            ended += _store(warehouse, each, number, revision)
            warehouse.run(
                SQL.follow_reading,
                former_id=each.former["delivery_id"],
                delivery_id=number,
                reading_rule=each.waiting.reading_rule,
            )
            moves += [each.waiting.as_known(number, each.awaits)] if each.waiting.path else []
        note_files(warehouse, moves)
        apply_out_of_turn(warehouse, [*ended, *numbers], revision)
    return numbers


def _plan(warehouse: Warehouse, waiting: WaitingFile) -> _Rereading:
    """Choose the name to read under: the new one, unless only the former gives a known class or is accepted."""
    former = delivery_numbered(warehouse, waiting.supersedes or 0)
    if Path(former["file"]).name == Path(waiting.file).name:
        return _Rereading(waiting, former, waiting.file)
    under_rule = former | {"reading_rule": waiting.reading_rule}
    before, after = _gist(warehouse, under_rule), _gist(warehouse, under_rule | {"file": waiting.file})
    names = known_names(warehouse)
    is_as_before = waiting.reading_rule == former["reading_rule"] and not waiting.read_on
    if (after.refused and not before.refused) or (before.series & names and not after.series & names):
        return _Rereading(waiting, former, former["file"], min(after.series, default=None), is_as_before)
    is_only_moved = is_as_before and before == after and not after.refused
    return _Rereading(waiting, former, waiting.file, None, is_only_moved, bool((before.series - after.series) & names))


def _gist(warehouse: Warehouse, delivery: Row) -> _Gist:
    with staged_delivery(warehouse, delivery) as staged:
        [(digest, series)] = staged.run(SQL.gist).fetchall()
        return _Gist(staged.refused, digest, frozenset(series or ()))


def _store(warehouse: Warehouse, rereading: _Rereading, number: int, revision: int) -> list[int]:
    """Store a new reading, and return the earlier readings that this one ends."""
    waiting, former, feed = rereading.waiting, rereading.former, FEEDS[rereading.waiting.feed]
    day = waiting.read_on or reading_day(former)
    readings = warehouse.rows(SQL.readings, precedence=former["precedence"])
    # An ISIN that means no class today keeps the one that it meant.
    classes = delivered_classes(warehouse, readings[0]["delivery_id"]) | known_classes(warehouse, feed)
    with (
        stored_copy(warehouse, waiting.sha256) as copy,
        reading_on(day),
        staged_file(warehouse, feed, copy, rereading.name, waiting.reading_rule, classes) as staged,
    ):
        # A rule under which the file is refused takes nothing away from what was read before.
        ended = [reading["delivery_id"] for reading in readings if reading["refused"] or not staged.refused]
        for each in ended:
            cause = "as the clock was behind" if waiting.read_on else "under another rule, name or class"
            record_revocation(warehouse, each, revision, f"Read again as delivery {number}, {cause}")
        record = {name: former[name] for name in ("size", "precedence", "lineage", "follows", "completes")}
        record |= {"delivery_id": number, "written_in": revision, "file": rereading.name, "read_on": day}
        tallies = compare(staged, record, stores=False, former_ids=ended)
        store_records(staged, [waiting], [record], tallies, in_turn=False)
        if ended and not staged.refused:
            problems.keep_problems(staged, number, ended[0], revision)
    if rereading.changes_series:
        message = (
            f"This file was inbox/{former['file']}. Its name says whose rows it has, so they no longer count for the"
            " former one. If they hold for both, deliver a copy under the former name."
        )
        problems.add_problems(warehouse, feed, {number: [Problem("warning", None, "renamed", message)]})
    return ended
