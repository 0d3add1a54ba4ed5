"""Rows that a person enters, and files that one uploads. Each becomes a delivery, with its author and reason."""

import re
import shutil
import uuid
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from fundperf_pipeline.errors import UsageError
from fundperf_pipeline.feeds.registry import ARROW_TYPES, Feed
from fundperf_pipeline.hashes import file_sha256
from fundperf_pipeline.intake.inbox import UNFINISHED
from fundperf_pipeline.intake.sources.rows import next_name
from fundperf_pipeline.plain_text import plain_cell, without_controls
from fundperf_pipeline.reading.preview import preview
from fundperf_pipeline.settings.files import ENTRY, FileRule
from fundperf_pipeline.warehouse.actions import record_action
from fundperf_pipeline.warehouse.connection import Row, Warehouse

_LONGEST_NAME = 200


@dataclass(frozen=True)
class HandedIn:
    """A file that lies at `path`, and is meant for `file` under inbox/. Its `kind` is entry or upload."""

    kind: str
    path: Path
    file: str
    summary: str
    reason: str

    def __post_init__(self) -> None:
        if not self.reason.strip():
            raise UsageError("Give a reason. It is kept with your name.")


def entry_of(feed: Feed, rows: Sequence[Row], path: Path, summary: str, reason: str) -> HandedIn:
    """Write rows to a file, and refuse them unless a run would take in each as it is meant."""
    names = [name for name in feed.columns if any(name in row for row in rows)]
    schema = pa.schema({name: ARROW_TYPES[feed.columns[name].kind] for name in names})
    pq.write_table(pa.Table.from_pylist(list(rows), schema), path)
    entry = HandedIn("entry", path, f"{feed.name}/desk/entry-{next_name()}", summary, reason)
    with preview(path, entry.file, feed, FileRule(), lambda _: None) as read:
        problems = " ".join(each.message for each in read.problems)
        if read.count != len(rows):
            raise UsageError(problems or "The row has no value. Give one.")
        for meant, found in zip(rows, read.rows(), strict=True):
            for name in (name for name, value in meant.items() if value is not None and found.get(name) != value):
                if found.get(name) is None or name in feed.key or not isinstance(meant[name], str):
                    taken = plain_cell(found.get(name)) or "empty"
                    raise UsageError(problems or f"{name} {plain_cell(meant[name])} would be read as {taken}.")
    return entry


def is_entry(file: str) -> bool:
    return re.fullmatch(ENTRY, file) is not None


def upload_path(feed: Feed, name: str) -> str:
    """Return the path under inbox/ of a file that is uploaded under that name."""
    name = re.split(r"[/\\]", name)[-1].strip()
    if not name:
        raise UsageError("Choose a file.")
    if UNFINISHED.search(name) or not name.isprintable() or len(name.encode()) > _LONGEST_NAME:
        raise UsageError(f"A file named {without_controls(name)} would not be read. Give it a plain, short name.")
    return f"{feed.name}/{name}"


def hand_in(warehouse: Warehouse, handed: HandedIn) -> None:
    """Put the file into the inbox, for the next run. Its author is recorded first, so that a kill cannot lose that."""
    target = warehouse.workspace.inbox / handed.file
    record_action(warehouse, handed.kind, handed.summary, handed.reason, handed.file, file_sha256(handed.path))
    draft = warehouse.workspace.make_folder(target.parent) / f".{uuid.uuid4().hex}"
    try:
        shutil.copyfile(handed.path, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
