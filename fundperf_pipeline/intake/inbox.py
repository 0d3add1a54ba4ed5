"""What lies in the inbox that the warehouse has not seen. The files are only ever read."""

import hashlib
import json
import os
import time
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path

from fundperf_pipeline.errors import UsageError, did_you_mean
from fundperf_pipeline.feeds.names import FEED_NAMES
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)

# File systems keep times this coarsely, so a younger file could change again and keep its signature.
CLOCK_GRAIN_SECONDS = 2


@dataclass(frozen=True)
class WaitingFile:
    """`file` is its path under inbox/. `supersedes` is the delivery of the same bytes under another reading rule, and
    `former_name` the path that it keeps from that one, as a name may give a file its class."""

    path: Path
    file: str
    sha256: str
    signature: str | None
    reading_rule: str
    supersedes: int | None = None
    former_name: str | None = None

    @property
    def feed(self) -> str:
        return self.file.partition("/")[0]

    def as_known(self, delivery_id: int) -> Row:
        return {
            "file": self.file,
            "signature": self.signature,
            "reading_rule": self.reading_rule,
            "delivery_id": delivery_id,
            "present": True,
        }


@dataclass
class Survey:
    """`updates` are files that were moved, touched or deleted. `strays` cannot be taken in, each with the reason."""

    waiting: list[WaitingFile] = field(default_factory=list)
    updates: list[Row] = field(default_factory=list)
    strays: dict[str, str] = field(default_factory=dict)

    @property
    def changed_feeds(self) -> set[str]:
        """Those with a waiting file, or with a refused one that was taken away."""
        taken_away = [update["file"] for update in self.updates if update.get("refused")]
        return {file.partition("/")[0] for file in (*taken_away, *(waiting.file for waiting in self.waiting))}


def survey_inbox(warehouse: Warehouse) -> Survey:
    """The waiting files, in the order in which they apply. Nothing is written."""
    survey = Survey()
    known = {row["file"]: row for row in warehouse.rows(SQL.known_files)}
    found = dict(_read_files(warehouse, known, survey.strays))
    vacated: dict[tuple[str, str], list[Row]] = {}
    gone: dict[str, Row] = {}
    for file, last in known.items():
        if (
            last["present"]
            and file not in survey.strays
            and (file not in found or found[file].sha256 != last["sha256"])
        ):
            vacated.setdefault((file.partition("/")[0], last["sha256"]), []).append(last)
            if file not in found:
                gone[file] = last | {"present": False}
    for file, now in found.items():
        before = known.get(file)
        if before and before["sha256"] == now.sha256:
            read_again = before["reading_rule"] != now.reading_rule
        elif origins := vacated.get((now.feed, now.sha256)):
            before = origins.pop()
            # A new name may give a refused file the class or the rule that it lacked.
            read_again = before["refused"] or _finds_its_class(warehouse, before, now)
        else:
            survey.waiting.append(now)
            continue
        if read_again and not before["revoked"]:
            keeps_name = before["file"] == file and not _is_unnamed(warehouse, before)
            former_name = before["delivered_as"] if keeps_name else None
            survey.waiting.append(replace(now, supersedes=before["delivery_id"], former_name=former_name))
            # Until the file has been read again, each survey must find where it came from.
            gone.pop(before["file"], None)
        elif not (update := now.as_known(before["delivery_id"])).items() <= before.items():
            survey.updates.append(update)
    survey.updates += gone.values()
    survey.waiting.sort(key=lambda waiting: (FEED_NAMES.index(waiting.feed), waiting.file))
    return survey


def record_survey(warehouse: Warehouse, survey: Survey) -> None:
    strays_changed = recorded_strays(warehouse) != survey.strays
    with warehouse.transaction():
        if survey.updates:
            note_files(warehouse, survey.updates)
        if strays_changed:
            warehouse.run(SQL.clear_strays)
            for file, message in survey.strays.items():
                warehouse.run(SQL.add_stray, file=file, message=message)


def recorded_strays(warehouse: Warehouse) -> dict[str, str]:
    return dict(warehouse.run(SQL.strays).fetchall())


def delivery_count(warehouse: Warehouse) -> int:
    return int(warehouse.value(SQL.delivery_count))


def delivery_numbered(warehouse: Warehouse, number: int) -> Row:
    """Its row of the view `deliveries`."""
    if not 1 <= number <= (last := delivery_count(warehouse)):
        raise UsageError(f"There is no delivery {number}. There are {last:,}; `fundperf deliveries` lists them.")
    return warehouse.rows(SQL.delivery, delivery_id=number)[0]


def note_files(warehouse: Warehouse, files: list[Row]) -> None:
    """Record what now lies at these paths."""
    for query in (SQL.forget_files, SQL.note_files):
        warehouse.run(query, files=json.dumps(files))


def inbox_files(inbox: Path, strays: dict[str, str]) -> Iterator[tuple[str, Path]]:
    """Each file in a feed's folder, by its path under inbox/. What lies elsewhere is added to `strays`."""
    for entry in sorted(inbox.iterdir()) if inbox.is_dir() else ():
        name = _printable(entry.name)
        if _is_ignored(name):
            continue
        if name in FEED_NAMES and entry.is_dir():
            yield from _walk(entry, name, strays, frozenset())
        elif entry.is_dir():
            hint = did_you_mean(name, FEED_NAMES) or f" The feeds are {', '.join(FEED_NAMES)}."
            strays[name] = f"The folder {name} is no feed, so its files are not read.{hint}"
        else:
            strays[name] = "The file lies in no feed's folder, so it is not read. Move it, say, to inbox/nav/."


def signature_of(path: Path) -> tuple[str, bool]:
    """What changes whenever the file does, and whether it is old enough to rely on that."""
    status = path.stat()
    settled = abs(time.time() - max(status.st_mtime, status.st_ctime)) > CLOCK_GRAIN_SECONDS
    return f"{status.st_size}:{status.st_mtime_ns}:{status.st_ctime_ns}", settled


def _finds_its_class(warehouse: Warehouse, before: Row, now: WaitingFile) -> bool:
    name = Path(now.file).stem
    is_told = now.reading_rule not in (before["reading_rule"], "{}") or (
        name != Path(before["file"]).stem and warehouse.value(SQL.is_class, name=name)
    )
    return is_told and _is_unnamed(warehouse, before)


def _is_unnamed(warehouse: Warehouse, known: Row) -> bool:
    """Whether the file's rows wait for a class that has the name which the file came under."""
    return bool(warehouse.value(SQL.is_awaited, name=Path(known["delivered_as"]).stem))


def _read_files(
    warehouse: Warehouse, known: dict[str, Row], strays: dict[str, str]
) -> Iterator[tuple[str, WaitingFile]]:
    settings = warehouse.workspace.settings
    for file, path in inbox_files(warehouse.workspace.inbox, strays):
        try:
            signature, settled = signature_of(path)
            if file in known and known[file]["signature"] == signature:
                sha256 = known[file]["sha256"]
            else:
                sha256 = _remembered_hash(path, signature) if settled else _hash(path)
        except OSError as error:
            strays[file] = f"The file cannot be opened: {error.strerror}."
            continue
        rule = settings.rule_for(file).model_dump_json(exclude_defaults=True) if settings.files else "{}"
        yield file, WaitingFile(path, file, sha256, signature if settled else None, rule)


def _walk(folder: Path, prefix: str, strays: dict[str, str], above: frozenset[Path]) -> Iterator[tuple[str, Path]]:
    try:
        entries = [] if folder.resolve() in above else list(os.scandir(folder))
    except OSError as error:
        strays[prefix] = f"The folder cannot be opened: {error.strerror}."
        return
    for entry in entries:
        file = f"{prefix}/{_printable(entry.name)}"
        if _is_ignored(entry.name):
            continue
        if entry.is_dir():
            yield from _walk(Path(entry.path), file, strays, above | {folder.resolve()})
        elif entry.is_file():
            yield file, Path(entry.path)
        else:
            strays[file] = "This is no regular file, or a link to one that is gone."


def _is_ignored(name: str) -> bool:
    folded = name.casefold()
    return (
        folded.startswith((".", "~$")) or folded.endswith((".tmp", ".part")) or folded in ("thumbs.db", "desktop.ini")
    )


def _printable(name: str) -> str:
    return os.fsencode(name).decode("utf-8", "backslashreplace")


def _hash(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


@lru_cache(maxsize=65536)
def _remembered_hash(path: Path, signature: str) -> str:
    return _hash(path)
