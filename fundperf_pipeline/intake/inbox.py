"""What lies in the inbox that the warehouse has not seen. The files are only ever read."""

import datetime
import json
import os
import re
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache, partial
from pathlib import Path
from typing import Literal

from fundperf_pipeline import clock
from fundperf_pipeline.errors import UsageError
from fundperf_pipeline.feeds.names import FEED_NAMES, feed_hint
from fundperf_pipeline.hashes import file_sha256
from fundperf_pipeline.intake.fetches import Fetch, sorting_name, waiting_fetches
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.revision_times import known_since, note_right_time
from fundperf_pipeline.warehouse.statements import Statements, filled

SQL = Statements(__file__)

# File systems keep times this coarsely, so a younger file could change again and keep its signature.
CLOCK_GRAIN_SECONDS = 2
# A file that was saved this long after the day on which it was read shows that the clock was wrong.
CLOCK_ERROR = datetime.timedelta(days=180)

# What browsers and programs for FTP, SFTP, synchronising and editing call a file until it is whole.
UNFINISHED = re.compile(
    r"^(\.|~\$|#.*#$)|~$|^(thumbs\.db|desktop\.ini)$|\.(te?mp|part|partial|filepart|crdownload|opdownload|download"
    r"|upload|uploading|incomplete|inprogress|in_progress|writing|_copying_|crswap|swp|lock|lck|aria2|!sync|!ut|!qb"
    r"|bc!)([-_.]?(\d+|[0-9a-f]{6,}))?$",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class WaitingFile:
    """`file` is its path under inbox/, and `modified` the time of saving in nanoseconds.

    `supersedes` is the delivery of the same bytes that is to be read again: under another rule or name, or as of the
    day `read_on`. Such a file has no `path` if it has left the inbox. `place` is given only in a replay.
    """

    path: Path | None
    file: str
    sha256: str
    signature: str | None
    reading_rule: str
    modified: int = 0
    supersedes: int | None = None
    read_on: datetime.date | None = None
    place: Row | None = None

    @property
    def feed(self) -> str:
        return self.file.partition("/")[0]

    def as_known(self, delivery_id: int, awaits: str | None = None) -> Row:
        return {
            "file": self.file,
            "signature": self.signature,
            "reading_rule": self.reading_rule,
            "delivery_id": delivery_id,
            "present": True,
            "awaits": awaits,
        }


@dataclass
class Survey:
    """`updates` are files that were moved, saved again or deleted. `skipped` says why a file cannot be read."""

    waiting: list[WaitingFile] = field(default_factory=list)
    updates: list[Row] = field(default_factory=list)
    skipped: dict[str, str] = field(default_factory=dict)
    # Files whose new name, or an ISIN in which, may come to mean a class through a waiting file.
    awaiting: list[str] = field(default_factory=list)
    # What was fetched and is not at its usual path yet, with those paths.
    fetches: dict[Fetch, list[str]] = field(default_factory=dict)

    @property
    def unread(self) -> list[str]:
        """List the path of each delivery that the next run makes: once for each fetched version."""
        return [*(each.file for each in self.waiting), *(file for files in self.fetches.values() for file in files)]

    @property
    def changed_feeds(self) -> set[str]:
        """Name the feeds with a waiting file, or with a refused one that was taken away."""
        taken_away = [update["file"] for update in self.updates if update.get("refused")]
        waiting = [*(each.file for each in self.waiting), *(fetch.folder for fetch in self.fetches)]
        return {file.partition("/")[0] for file in (*taken_away, *waiting, *(self.awaiting if waiting else ()))}


def survey_inbox(warehouse: Warehouse) -> Survey:
    """List the waiting files, in the order in which they apply. Nothing is written."""
    survey, workspace = Survey(), warehouse.workspace
    moved_in: dict[str, Path] = {}
    for fetch in waiting_fetches(workspace):
        if fetch.is_moved_in_trial(workspace):
            moved_in.update(fetch.files(workspace))
        else:
            survey.fetches[fetch] = [file for file, _ in fetch.files(workspace)]
    paths = dict(inbox_files(workspace.inbox, survey.skipped)) | moved_in
    known = {row["file"]: row for row in warehouse.rows(SQL.known_files)}
    found = dict(_read_files(warehouse, paths, known, survey.skipped))
    survey.awaiting = [file for file, row in known.items() if row["awaits"] and file in found]
    names = known_names(warehouse) if survey.awaiting else set()
    vacated: dict[tuple[str, str], list[Row]] = {}
    gone: dict[str, Row] = {}
    for file, last in known.items():
        if (
            last["present"]
            and file not in survey.skipped
            and (file not in found or found[file].sha256 != last["sha256"])
        ):
            vacated.setdefault((file.partition("/")[0], last["sha256"]), []).append(last)
            if file not in found:
                gone[file] = last | {"present": False}
    # The files that have been delivered, and those of them to read again, by their place among the deliveries.
    lying: dict[int, WaitingFile] = {}
    again: dict[int, WaitingFile] = {}
    for file, now in sorted(found.items(), key=lambda item: not _is_at_its_path(item[1], known)):
        before = known.get(file)
        if before and _is_at_its_path(now, known) and before["precedence"] not in lying:
            is_renamed = False
        elif origins := vacated.get((now.feed, now.sha256)):
            origins.sort(key=lambda origin: Path(origin["file"]).name == Path(now.file).name)
            before = origins.pop()
            # A name can give the class, the currency or the pair.
            is_renamed = before["refused"] or Path(before["file"]).name != Path(file).name
        else:
            survey.waiting.append(now)
            continue
        lying[before["precedence"]] = now
        differs = is_renamed or before["reading_rule"] != now.reading_rule or before["awaits"] in names
        if differs and not before["revoked"]:
            again[before["precedence"]] = replace(now, supersedes=before["delivery_id"])
            # Until the file has been read again, each survey must find where it came from.
            gone.pop(before["file"], None)
        elif not (update := now.as_known(before["delivery_id"], before["awaits"])).items() <= before.items():
            survey.updates.append(update)
    survey.updates += gone.values()
    again |= _misread(warehouse, lying, again)
    survey.waiting.sort(key=lambda new: sorting_name(new.file, new.path))
    survey.waiting[:0] = [again[place] for place in sorted(again)]
    survey.waiting.sort(key=lambda waiting: FEED_NAMES.index(waiting.feed))
    if any(file.startswith("share_classes/") for file in survey.unread):
        survey.awaiting += warehouse.column(SQL.files_with_isins)
    return survey


def _is_at_its_path(now: WaitingFile, known: dict[str, Row]) -> bool:
    """Say whether the path had these bytes last, and they have not since been moved away from it."""
    before = known.get(now.file)
    return before is not None and before["sha256"] == now.sha256 and before["last_path"] == now.file


def _misread(
    warehouse: Warehouse, lying: dict[int, WaitingFile], again: dict[int, WaitingFile]
) -> dict[int, WaitingFile]:
    """Find the deliveries whose file is gone and whose rule has changed, those that a late clock refused rows of, and
    those with an ISIN that has come to mean another class."""
    readings, misread = warehouse.rows(SQL.last_readings), {}
    times = known_since(warehouse) if any(reading["has_future_rows"] for reading in readings) else {}
    rule_for = cache(partial(reading_rule_for, warehouse))
    for reading in readings:
        place, path = reading["precedence"], reading["last_path"]
        file = again.get(place) or lying.get(place) or WaitingFile(None, path, reading["sha256"], None, rule_for(path))
        day = _true_day(reading, times[reading["written_in"]], file) if reading["has_future_rows"] else None
        if day or reading["has_other_class"] or (not file.path and file.reading_rule != reading["reading_rule"]):
            misread[place] = replace(file, supersedes=reading["delivery_id"], read_on=day)
    return misread


def _true_day(reading: Row, known_from: datetime.datetime, file: WaitingFile) -> datetime.date | None:
    """Return the day on which a file was really read, if the clock showed an earlier one."""
    read_on, saved_on = reading_day(reading), datetime.date.fromtimestamp(file.modified / 1e9)
    if _local_day(known_from) > max(read_on, _local_day(reading["taken_in_at"])):
        return _local_day(known_from)
    return saved_on if read_on + CLOCK_ERROR < saved_on <= clock.today() else None


def reading_day(delivery: Row) -> datetime.date:
    """Return the day after which a delivery's rows lay in the future."""
    return delivery["read_on"] or _local_day(delivery["taken_in_at"])


def _local_day(utc: datetime.datetime) -> datetime.date:
    return utc.replace(tzinfo=datetime.UTC).astimezone().date()


def refused_files(warehouse: Warehouse) -> set[str]:
    """Return the paths whose last version was refused as a whole."""
    return {row["file"] for row in warehouse.rows(SQL.known_files) if row["refused"]}


def known_names(warehouse: Warehouse) -> set[str]:
    return set(warehouse.column(SQL.known_names))


def record_survey(warehouse: Warehouse, survey: Survey) -> None:
    note_right_time(warehouse)
    if survey.updates:
        with warehouse.transaction():
            note_files(warehouse, survey.updates)
    record_messages(warehouse, "strays", survey.skipped)


def recorded_messages(warehouse: Warehouse, table: Literal["strays", "outages"]) -> dict[str, str]:
    """Return the last run's message for each file or folder that it skipped, or for each source that was down."""
    return dict(warehouse.run(filled(SQL.messages, table=table)).fetchall())


def record_messages(warehouse: Warehouse, table: Literal["strays", "outages"], messages: dict[str, str]) -> None:
    if messages != recorded_messages(warehouse, table):
        with warehouse.transaction():
            warehouse.run(filled(SQL.replace_messages, table=table), names=[*messages], messages=[*messages.values()])


def delivery_count(warehouse: Warehouse) -> int:
    return int(warehouse.value(SQL.delivery_count))


def delivery_numbered(warehouse: Warehouse, number: int) -> Row:
    """Return a delivery's row of the view `deliveries`."""
    if not 1 <= number <= (last := delivery_count(warehouse)):
        raise UsageError(f"There is no delivery {number}. There are {last:,}; `fundperf deliveries` lists them.")
    return deliveries_numbered(warehouse, [number])[0]


def deliveries_numbered(warehouse: Warehouse, numbers: Sequence[int]) -> list[Row]:
    """Return the same for consecutive numbers that are known to exist."""
    return warehouse.rows(SQL.deliveries, first=numbers[0], last=numbers[-1]) if numbers else []


def note_files(warehouse: Warehouse, files: list[Row]) -> None:
    """Record what now lies at these paths."""
    for query in (SQL.forget_files, SQL.note_files, SQL.note_paths):
        warehouse.run(query, files=json.dumps(files))
    warehouse.run(SQL.vacate_paths)


def inbox_files(inbox: Path, skipped: dict[str, str]) -> Iterator[tuple[str, Path]]:
    """Yield each file in a feed's folder, by its path under inbox/. What lies elsewhere is added to `skipped`."""
    for entry in sorted(inbox.iterdir()) if inbox.is_dir() else ():
        name = _printable(entry.name)
        if UNFINISHED.search(name):
            continue
        if name in FEED_NAMES and entry.is_dir():
            yield from _walk(entry, name, skipped, frozenset())
        elif entry.is_dir():
            skipped[name] = f"The folder {name} is no feed, so its files are not read.{feed_hint(name)}"
        else:
            skipped[name] = "The file lies in no feed's folder, so it is not read. Move it, say, to inbox/nav/."


def signature_of(path: Path) -> tuple[str, bool]:
    """Return what changes whenever the file does, and whether it is old enough to rely on that."""
    status = path.stat()
    is_stable = abs(time.time() - max(status.st_mtime, status.st_ctime)) > CLOCK_GRAIN_SECONDS
    return f"{status.st_size}:{status.st_mtime_ns}:{status.st_ctime_ns}", is_stable


def reading_rule_for(warehouse: Warehouse, file: str) -> str:
    settings = warehouse.workspace.settings
    return settings.rule_for(file).model_dump_json(exclude_defaults=True) if settings.files else "{}"


def _read_files(
    warehouse: Warehouse, paths: dict[str, Path], known: dict[str, Row], skipped: dict[str, str]
) -> Iterator[tuple[str, WaitingFile]]:
    for file, path in paths.items():
        try:
            signature, is_stable = signature_of(path)
            if file in known and known[file]["signature"] == signature:
                sha256 = known[file]["sha256"]
            else:
                sha256 = _remembered_hash(path, signature) if is_stable else file_sha256(path)
        except OSError as error:
            skipped[file] = f"The file cannot be opened: {error.strerror}."
            continue
        rule, modified = reading_rule_for(warehouse, file), int(signature.split(":")[1])
        yield file, WaitingFile(path, file, sha256, signature if is_stable else None, rule, modified)


def _walk(folder: Path, prefix: str, skipped: dict[str, str], above: frozenset[Path]) -> Iterator[tuple[str, Path]]:
    try:
        entries = [] if folder.resolve() in above else list(os.scandir(folder))
    except OSError as error:
        skipped[prefix] = f"The folder cannot be opened: {error.strerror}."
        return
    for entry in entries:
        file = f"{prefix}/{_printable(entry.name)}"
        if UNFINISHED.search(entry.name):
            continue
        if entry.is_dir():
            yield from _walk(Path(entry.path), file, skipped, above | {folder.resolve()})
        elif entry.is_file():
            yield file, Path(entry.path)
        else:
            skipped[file] = "This is no regular file, or a link to one that is gone."


def _printable(name: str) -> str:
    return os.fsencode(name).decode("utf-8", "backslashreplace")


@lru_cache(maxsize=65536)
def _remembered_hash(path: Path, signature: str) -> str:
    return file_sha256(path)
