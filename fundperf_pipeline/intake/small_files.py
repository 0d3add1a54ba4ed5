"""Reading small files ahead, so that those which cannot affect each other are validated and stored together."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa

from fundperf_pipeline.feeds.registry import Feed
from fundperf_pipeline.feeds.rows import KEPT, Document, FileRefused, Problem
from fundperf_pipeline.feeds.validation import Fault, validate
from fundperf_pipeline.hashes import sha256
from fundperf_pipeline.intake.inbox import WaitingFile
from fundperf_pipeline.intake.isins import Isins
from fundperf_pipeline.intake.staging import kept_names
from fundperf_pipeline.reading import read_file
from fundperf_pipeline.reading.repeats import row_hashes
from fundperf_pipeline.settings.files import FileRule

SMALL_BYTES = 500_000
# An archive of few bytes can hold many rows.
SMALL_ROWS = 50_000
FILES_AT_ONCE, ROWS_AT_ONCE = 500, 250_000


@dataclass
class SmallFile:
    """`rows` count only if validating `unvalidated` finds no fault. They are None if the file must be stored alone."""

    waiting: WaitingFile
    content: bytes = b""
    rows: pa.Table | None = None
    warnings: list[Problem] = field(default_factory=list)
    unvalidated: list[pa.Table] = field(default_factory=list)
    lacks: str = ""
    isins: dict[str, str | None] = field(default_factory=dict)

    def validate_later(self, rows: pa.Table, feed: Feed) -> list[Fault]:
        self.unvalidated.append(rows)
        return []


def in_groups(
    feed: Feed, files: Sequence[WaitingFile], alone: set[str], classes: Mapping[str, str]
) -> Iterator[list[SmallFile] | WaitingFile]:
    """Yield the files in order. Those of a group have the same columns, no refused row, and no key twice.

    Any other file comes by itself, as do those whose paths are in `alone`.
    """
    ahead: list[SmallFile] = []
    rows = 0
    for waiting in files:
        ahead.append(file := SmallFile(waiting) if waiting.file in alone else _read(feed, waiting, classes))
        rows += sum(map(len, file.unvalidated))
        if rows >= ROWS_AT_ONCE or len(ahead) == FILES_AT_ONCE or waiting is files[-1]:
            _set_aside_faulty(feed, ahead)
            yield from _grouped(feed, ahead)
            ahead, rows = [], 0


def _read(feed: Feed, waiting: WaitingFile, classes: Mapping[str, str]) -> SmallFile:
    path, file, parts = waiting.path, SmallFile(waiting), []
    documents: list[Document] = []
    try:
        rule = FileRule.model_validate_json(waiting.reading_rule)
        if not path or path.stat().st_size > SMALL_BYTES or rule.add_up:
            return file
        read = read_file(path, waiting.file, feed, rule, documents=documents, validate=file.validate_later)
        for part in map(Isins(feed, classes, file.isins).resolved, read):
            parts.append(part.rows)
            file.warnings += part.problems
            if sum(map(len, file.unvalidated)) > SMALL_ROWS:
                return SmallFile(waiting)
        file.content = path.read_bytes()
    except (FileRefused, FileNotFoundError):
        return SmallFile(waiting)
    if (
        not parts
        or documents
        or any(KEPT in part.column_names for part in parts)
        or len({frozenset(part.column_names) for part in parts if len(part)}) > 1
        or any(problem.severity == "error" for problem in file.warnings)
        or sha256(file.content) != waiting.sha256
    ):
        return SmallFile(waiting)
    file.rows = pa.concat_tables(parts, promote_options="default")
    file.lacks = kept_names(feed, max(parts, key=len).column_names, rule)
    return file


def _set_aside_faulty(feed: Feed, files: list[SmallFile]) -> None:
    """Set faulty files aside. All with the same columns are validated at once, as few rows take Pandera as long."""
    alike: dict[pa.Schema, list[tuple[SmallFile, pa.Table]]] = defaultdict(list)
    for file in files:
        for rows in file.unvalidated:
            alike[rows.schema].append((file, rows))
    for parts in alike.values():
        owners = np.repeat(np.arange(len(parts)), [len(rows) for _, rows in parts])
        for fault in validate(pa.concat_tables(rows for _, rows in parts).combine_chunks(), feed):
            for at in np.unique(owners[fault.rows]).tolist():
                parts[at][0].rows = None


def _grouped(feed: Feed, files: list[SmallFile]) -> Iterator[list[SmallFile] | WaitingFile]:
    group: list[SmallFile] = []
    columns, seen = None, set[int]()
    for file, keys in zip(files, _keys(feed, files), strict=True):
        schema = (file.rows.schema, file.lacks) if file.rows is not None and len(keys) == len(file.rows) else None
        if group and (schema != columns or not seen.isdisjoint(keys)):
            yield group
            group, seen = [], set()
        if schema is None:
            yield file.waiting
        else:
            group.append(file)
            columns = schema
            seen |= keys
    if group:
        yield group


def _keys(feed: Feed, files: list[SmallFile]) -> Iterator[set[int]]:
    """Yield the hashes of each file's keys."""
    tables = [pa.table({}) if file.rows is None else file.rows for file in files]
    hashes = row_hashes(pa.concat_tables(tables, promote_options="default"), feed.key)
    return (set(part.tolist()) for part in np.split(hashes, np.cumsum([len(rows) for rows in tables[:-1]], dtype=int)))
