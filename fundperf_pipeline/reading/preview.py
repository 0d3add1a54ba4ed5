"""A whole file as a run would take it in, without a warehouse."""

import datetime
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from fundperf_pipeline.feeds.registry import Feed
from fundperf_pipeline.feeds.rows import KEPT, UNREAD, Problem
from fundperf_pipeline.reading import read_file
from fundperf_pipeline.reading.formats import limits
from fundperf_pipeline.reading.formats.sheets import Mask, shown
from fundperf_pipeline.reading.repeats import remedy_for_repeats, row_hashes
from fundperf_pipeline.settings.files import FileRule


@dataclass
class Preview:
    """The rows wait on disk, because a file can still be refused at its last line."""

    problems: list[Problem] = field(default_factory=list)
    count: int = 0
    days: tuple[datetime.date, datetime.date] | None = None
    parts: list[tuple[Path, Mask]] = field(default_factory=list)

    def rows(self) -> Iterator[dict[str, Any]]:
        for path, keep in self.parts:
            for some in _load(path).filter(keep).to_batches(1000):
                yield from some.to_pylist()


@contextmanager
def preview(path: Path, name: str, feed: Feed, rule: FileRule, tell: Callable[[str], None]) -> Iterator[Preview]:
    found = Preview()
    with tempfile.TemporaryDirectory(prefix="fundperf-") as folder:
        paths, keys, days, ignoring = [], [], [], ""
        for number, read in enumerate(read_file(path, name, feed, rule, tell)):
            found.problems += read.problems
            ignoring = read.ignoring or ignoring
            if read.rows.num_rows:
                paths.append(Path(folder, f"{number}.arrow"))
                with pa.OSFile(str(paths[-1]), "wb") as file, pa.ipc.new_stream(file, read.rows.schema) as stream:
                    stream.write_table(read.rows)
                keys.append(row_hashes(read.rows, feed.key))
                days += [day.as_py() for day in pc.min_max(read.rows[feed.day]).values()] if feed.day else []
        found.parts = [(part, np.ones(len(hashes), bool)) for part, hashes in zip(paths, keys, strict=True)]
        if keys:
            _refuse_conflicts(found, keys, feed, remedy_for_repeats(feed.name, ignoring))
        found.count = sum(int(keep.sum()) for _, keep in found.parts)
        found.days = (min(days), max(days)) if days else None
        found.problems.sort(key=lambda problem: problem.line or 0)
        yield found


def _load(path: Path) -> pa.Table:
    return pa.ipc.open_stream(path.read_bytes()).read_all()


def _repeated(hashes: list[NDArray[np.uint64]]) -> NDArray[np.uint64]:
    ordered = np.concatenate(hashes)
    ordered.sort()
    return np.unique(ordered[1:][ordered[1:] == ordered[:-1]])


def _drop_copies(found: Preview, keys: list[NDArray[np.uint64]], repeated: NDArray[np.uint64]) -> None:
    """Drop the rows that equal an earlier one in every cell."""
    seen = np.zeros(0, np.uint64)
    for (path, keep), hashes in zip(found.parts, keys, strict=True):
        at = np.flatnonzero(np.isin(hashes, repeated))
        rows = _load(path).take(at).drop_columns("line")
        whole, first = np.unique(row_hashes(rows, rows.column_names), return_index=True)
        keep[at] = False
        keep[at[first[~np.isin(whole, seen)]]] = True
        seen = np.union1d(seen, whole)


def _refuse_conflicts(found: Preview, keys: list[NDArray[np.uint64]], feed: Feed, remedy: str) -> None:
    """Refuse all different rows with one key, and count equal ones once."""
    if not len(repeated := _repeated(keys)):
        return
    _drop_copies(found, keys, repeated)
    repeated = _repeated([hashes[keep] for (_, keep), hashes in zip(found.parts, keys, strict=True)])
    groups: dict[tuple[object, ...], list[tuple[Mask, int, dict[str, Any]]]] = {}
    most = limits.REFUSED_ROWS.most
    room = 3 * most
    if len(repeated) > most:
        message = f"{len(repeated):,} keys occur more than once. Only {most:,} of them are compared here."
        found.problems.append(Problem("warning", None, "many repeated keys", message))
    for (path, keep), hashes in zip(found.parts, keys, strict=True):
        at = np.flatnonzero(np.isin(hashes, repeated[:most]) & keep)[:room]
        room -= len(at)
        for position, row in zip(at.tolist(), _load(path).take(at).to_pylist(), strict=True):
            groups.setdefault(tuple(row.get(name) for name in feed.key), []).append((keep, position, row))
    for key, group in groups.items():
        versions = [
            frozenset((k, v) for k, v in row.items() if k not in ("line", KEPT) and v is not None) for *_, row in group
        ]
        differ = len(set(versions)) > 1
        for number, (keep, position, row) in enumerate(group):
            keep[position] = not differ and number == 0
            if differ:
                other = next(n for n, version in enumerate(versions) if version != versions[number])
                names = sorted({name for name, _ in versions[number] ^ versions[other]} - {UNREAD})
                differs = f"another {' and '.join(names)}" if names else "differs in a cell that is not stored"
                named = ", ".join(shown(part) for part in key if part)
                message = (
                    f"Line {group[other][2]['line']} has the same key ({named}) "
                    f"and {differs}, so both rows are refused. {remedy}"
                )
                found.problems.append(Problem("error", row["line"], "same key, different values", message))
