"""Taking in a delivery: its bytes, rows and problems, and what it makes stale, are stored in one transaction."""

import json
import logging
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby

from fundperf_pipeline import clock
from fundperf_pipeline.feeds.models.rules import DELIVERY_DAY
from fundperf_pipeline.feeds.names import FEED_NAMES
from fundperf_pipeline.feeds.registry import FEEDS, Feed
from fundperf_pipeline.feeds.rows import Problem
from fundperf_pipeline.intake import problems
from fundperf_pipeline.intake.comparison import Tally, compare, store_records
from fundperf_pipeline.intake.contents import (
    FileChanged,
    continues,
    ends_inside_line,
    ends_with_line_break,
    store_content,
    store_small_contents,
)
from fundperf_pipeline.intake.current_rows import (
    ONE_AT_A_TIME,
    add_gone_keys,
    apply_out_of_turn,
    recomputing_rows,
    record_changes,
    withdraw_dropped_rows,
)
from fundperf_pipeline.intake.inbox import (
    Survey,
    WaitingFile,
    deliveries_numbered,
    delivery_count,
    note_files,
    record_survey,
    survey_inbox,
)
from fundperf_pipeline.intake.isins import known_classes
from fundperf_pipeline.intake.revocation import read_again
from fundperf_pipeline.intake.small_files import SmallFile, in_groups
from fundperf_pipeline.intake.staging import Staged, staged_file, staged_together
from fundperf_pipeline.intake.versions import (
    changed_rows,
    is_followed,
    note_gone_rows,
    previous_rows,
    previous_versions,
)
from fundperf_pipeline.reading.formats.delimited import CUT_OFF
from fundperf_pipeline.settings.files import FileRule
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)

log = logging.getLogger(__name__)

# So many files of one kind show how its sender ends them.
_FORERUNNERS = 3


def take_in(warehouse: Warehouse, feed: str | None = None, survey: Survey | None = None) -> Iterator[Row]:
    """Take in the waiting files of one feed, or of all, and yield each one's row of the view `deliveries`.

    A `survey` that has just been recorded spares another, unless a file awaits a class that may have come since.
    """
    if survey is None or survey.awaiting:
        survey = survey_inbox(warehouse)
        record_survey(warehouse, survey)
    if feed is None and survey.awaiting:
        for name in sorted(survey.changed_feeds, key=FEED_NAMES.index):
            yield from take_in(warehouse, name)
        return
    for name in [feed] if feed else FEED_NAMES:
        for files in filter(None, _turns(warehouse, survey, name)):
            yield from deliveries_numbered(warehouse, read_again(warehouse, [one for one in files if one.supersedes]))
            for numbers in _deliver_all(warehouse, FEEDS[name], [one for one in files if not one.supersedes]):
                yield from deliveries_numbered(warehouse, numbers)


def _turns(warehouse: Warehouse, survey: Survey, feed: str) -> Iterator[list[WaitingFile]]:
    """Yield a feed's files in turns, each to be taken in before the next fetch replaces them.

    The last fetch applies together with the files that came by hand, in the order of their paths.
    """
    fetches = [fetch for fetch in survey.fetches if fetch.feed == feed]
    folders = tuple({f"{fetch.folder}/" for fetch in fetches})
    for _, together in groupby(fetches, lambda fetch: fetch.number):
        yield [one for one in survey.waiting if one.feed == feed and (one.supersedes or one.file.startswith(folders))]
        for fetch in together:
            fetch.move_in(warehouse.workspace)
        survey = survey_inbox(warehouse)
        record_survey(warehouse, survey)
    yield [one for one in survey.waiting if one.feed == feed]


def _deliver_all(warehouse: Warehouse, feed: Feed, files: list[WaitingFile]) -> Iterator[Sequence[int]]:
    """Deliver the files, and yield the deliveries of each transaction."""
    alone = [waiting.file for waiting in files]
    if feed.name not in ONE_AT_A_TIME:
        listed = json.dumps([{"file": waiting.file, "sha256": waiting.sha256} for waiting in files])
        alone = warehouse.column(SQL.known_paths, files=listed, feed=feed.name)
    saved: dict[int, int] = {}
    classes = known_classes(warehouse, feed)
    for some in in_groups(feed, files, set(alone), classes):
        if isinstance(some, WaitingFile):
            singly = [some]
        elif problems.has_questions(warehouse, feed):
            singly = [file.waiting for file in some]
        else:
            numbers = _deliver_together(warehouse, feed, some, saved)
            saved.update(zip(numbers, (file.waiting.modified for file in some), strict=True))
            yield numbers
            continue
        for waiting in singly:
            try:
                number = deliver(warehouse, waiting, classes, saved)
            except (FileChanged, FileNotFoundError):
                log.warning("inbox/%s changed while it was read. It is left for the next run.", waiting.file)
            else:
                saved[number] = waiting.modified
                yield [number]


def deliver(
    warehouse: Warehouse, waiting: WaitingFile, classes: Mapping[str, str], saved: Mapping[int, int] | None = None
) -> int:
    """Apply a new file after all others.

    `classes` says whom an ISIN means, and `saved` when the file of each delivery of this run was saved.
    """
    feed, path = FEEDS[waiting.feed], waiting.path
    assert path, "only a file that is read again may have left the inbox"
    number = delivery_count(warehouse) + 1
    place = waiting.place or warehouse.rows(SQL.place_at, file=waiting.file, feed=feed.name, sha256=waiting.sha256)[0]
    place = place | {"lineage": place["lineage"] or number, "file": waiting.file, "precedence": number}
    is_version = place["follows"] or warehouse.value(SQL.has_versions, file=waiting.file, lineage=place["lineage"])
    versions = previous_versions(warehouse, place) if is_version else []
    own = [] if is_followed(place, versions) else versions
    completes = next((last["precedence"] for last in own if continues(path, last["size"], last["sha256"])), None)
    with (
        staged_file(warehouse, feed, path, waiting.file, waiting.reading_rule, classes) as staged,
        warehouse.revision("delivery", _note(number, waiting)) as revision,
    ):
        is_linked = any(
            document.related or warehouse.value(SQL.is_linked, document=document.identifier)
            for document in staged.documents
        )
        record = _record(waiting, number, revision, store_content(warehouse, path, waiting.sha256))
        record |= place | {"completes": completes}
        if is_linked:
            _store(staged, [waiting], [record], saved or {}, in_turn=False)
            apply_out_of_turn(warehouse, [number], revision)
            return number
        needs_more = is_version or staged.merges or staged.adds_up
        if not staged.refused and (needs_more or problems.has_questions(warehouse, feed)):
            _store_changes(staged, waiting, record, versions, saved or {})
        else:
            _store(staged, [waiting], [record], saved or {}, in_turn=True)
        problems.close_by_files(warehouse, feed, revision)
        record_changes(warehouse, feed, revision, [number], staged.slices)
    return number


def _store_changes(
    staged: Staged, waiting: WaitingFile, record: Row, versions: list[Row], saved: Mapping[int, int]
) -> None:
    """Store a file whose rows may need more than the stored ones to be judged, such as its previous version."""
    warehouse, number, revision = staged.warehouse, record["delivery_id"], record["written_in"]
    is_whole = bool(versions and (record["completes"] or FileRule.model_validate_json(waiting.reading_rule).snapshot))
    with recomputing_rows(warehouse, staged.feed, revision, caused_by=number), previous_rows(staged, versions):
        with changed_rows(staged, record) as unchanged:
            # Recomputing a key must read all rows of a file that withdraws what it lacks, or that repeats another file.
            unchanged.rows_unchanged *= not (is_whole or is_followed(record, versions))
            _store(staged, [waiting], [record], saved, in_turn=True, unchanged=unchanged)
        note_gone_rows(staged, record, versions, revision)
        add_gone_keys(warehouse, staged.feed, [number])
    if is_whole:
        withdraw_dropped_rows(staged, number, revision)


def _deliver_together(warehouse: Warehouse, feed: Feed, files: list[SmallFile], saved: Mapping[int, int]) -> range:
    """Apply a group of files at new paths. Each is a delivery and a revision of its own, in one transaction."""
    first = delivery_count(warehouse) + 1
    numbers, waiting = range(first, first + len(files)), [file.waiting for file in files]
    warnings = [file.warnings for file in files]
    with (
        staged_together(warehouse, feed, [file.rows for file in files], warnings, files[0].lacks) as staged,
        warehouse.revision("delivery", *map(_note, numbers, waiting)) as revision,
    ):
        staged.isins = [file.isins for file in files]
        store_small_contents(warehouse, {file.waiting.sha256: file.content for file in files})
        records = [_record(one.waiting, first + at, revision + at, len(one.content)) for at, one in enumerate(files)]
        _store(staged, waiting, records, saved, in_turn=True)
        record_changes(warehouse, feed, revision, numbers)
    return numbers


def _note(number: int, waiting: WaitingFile) -> str:
    return f"delivery {number}, inbox/{waiting.file}"


def _record(waiting: WaitingFile, number: int, revision: int, size: int) -> Row:
    return {
        "delivery_id": number,
        "written_in": revision,
        "file": waiting.file,
        "size": size,
        "precedence": number,
        "lineage": number,
        "follows": None,
        "completes": None,
        "read_on": DELIVERY_DAY.get() or clock.today(),
    }


def _store(
    staged: Staged,
    files: list[WaitingFile],
    records: list[Row],
    saved: Mapping[int, int],
    *,
    in_turn: bool,
    unchanged: Tally | None = None,
) -> None:
    """Store the files' records and, in turn, their rows. Out of turn, a file's links decide which rows count."""
    warehouse = staged.warehouse
    tallies = compare(staged, records[0], stores=in_turn)
    if unchanged:
        tallies[0].add(vars(unchanged))
    store_records(staged, files, records, tallies, in_turn=in_turn)
    note_files(warehouse, [file.as_known(record["delivery_id"]) for file, record in zip(files, records, strict=True)])
    remarks = {}
    for waiting, record, tally in zip(files, records, tallies, strict=True):
        found = [*_remarks(warehouse, record, tally), *_lost_line_break(warehouse, waiting, record)] if in_turn else []
        remarks[record["delivery_id"]] = found
    problems.add_problems(warehouse, staged.feed, remarks)
    for at, (waiting, record, tally) in enumerate(zip(files, records, tallies, strict=True)):
        if in_turn and (tally.rows_overturned or tally.problems_closed):
            newer = [number for number, modified in saved.items() if modified > waiting.modified]
            problems.warn_of_disagreements(staged, at, record, newer, newer if tally.problems_closed else tally.met)


def _remarks(warehouse: Warehouse, record: Row, tally: Tally) -> Iterator[Problem]:
    facts = {name: record[name] for name in ("delivery_id", "feed", "sha256", "file", "lineage")}
    if tally.rows_overturned and not record["completes"] and (same_bytes := warehouse.value(SQL.same_bytes, **facts)):
        message = (
            f"This file has the same bytes as delivery {same_bytes}, and undoes later corrections of"
            f" {tally.rows_overturned:,} of its rows. If that is not meant, run"
            f" `fundperf deliveries revoke {record['delivery_id']}`."
        )
        yield Problem("warning", None, "correction_undone", message)
    if line := tally.first_outdated_line:
        message = "This row, and any like it, was issued before the one that we have, so it is passed over."
        yield Problem("warning", line, "outdated_rows", message)
    if (line := tally.idle_withdrawal_line) and not tally.problems_closed:
        message = "This row withdraws one that was never delivered. Check its key."
        yield Problem("warning", line, "idle_withdrawal", message)


def _lost_line_break(warehouse: Warehouse, waiting: WaitingFile, record: Row) -> Iterator[Problem]:
    """Doubt a text file that ends inside a line, if its sender's files have ended with a line break."""
    path = waiting.path
    if not (path and path.suffix.lower() in (".csv", ".tsv", ".txt") and ends_inside_line(path)):
        return
    facts = {name: record[name] for name in ("delivery_id", "feed", "file")}
    earlier = warehouse.column(SQL.forerunners, **facts, most=_FORERUNNERS, cut_off=CUT_OFF)
    if len(earlier) == _FORERUNNERS and all(ends_with_line_break(warehouse, sha256) for sha256 in earlier):
        message = (
            "The file ends with no line break, unlike those before it, and may be cut off. "
            "Check its last line, and deliver it again with a line break at its end."
        )
        yield Problem("warning", None, "cut off", message)
