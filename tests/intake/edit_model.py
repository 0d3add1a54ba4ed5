"""What a sequence of files means, in plain Python: the manual's table "Files that are edited", line by line."""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import dropwhile

from fundperf_pipeline.feeds.registry import FEEDS

ADDED_UP = ("corporate_actions", "fund_events", "costs", "cash_flows")
WHOLES = ("benchmarks", "holdings")


@dataclass(eq=False)
class Version:
    """`rows` all have the same columns. `refused` are the keys of further rows, whose values cannot be read."""

    file: object
    rows: list
    refused: set = field(default_factory=set)
    is_query: bool = False
    is_increment: bool = False


@dataclass(eq=False)
class Entry:
    """What a file did to a key: a `row`, of which `cells` apply, a `withdrawal` or a `question`."""

    kind: str
    file: object
    row: dict | None = None
    cells: dict | None = None
    is_same: bool = False
    is_news: bool = False
    withdrawn_by: "Entry | None" = None
    leaves_with: list = field(default_factory=list)


def key_of(feed, row):
    return tuple(row.get(column) for column in FEEDS[feed].key)


def _series_and_day(feed, key):
    cells = dict(zip(FEEDS[feed].key, key, strict=True))
    return [cells[name] for name in FEEDS[feed].series], str(cells[FEEDS[feed].day or FEEDS[feed].since] or "")


def _is_same(row, former):
    return all(row[name] == former[name] for name in row.keys() & former.keys())


def _whole_row(feed, row, merge):
    """A withdrawal, and any row under merge = false, says something of every column."""
    is_deleted = bool(row.get("deleted"))
    empty = dict.fromkeys(FEEDS[feed].columns) if is_deleted or merge is False else {}
    return (
        empty | {name: row[name] for name in row if name in FEEDS[feed].key or not is_deleted} | {"deleted": is_deleted}
    )


def _lies_between(feed, key, unchanged, version):
    series, day = _series_and_day(feed, key)
    days = [other_day for other, other_day in (_series_and_day(feed, each) for each in unchanged) if other == series]
    ends_here = version.is_query and feed not in ADDED_UP
    return any(other < day for other in days) and (ends_here or any(other > day for other in days))


def meaning(feed, versions, snapshot=None, merge=None):
    """The rows that count, and the keys of those that are in question."""
    log, previous = defaultdict(list), defaultdict(dict)
    for version in versions:
        file = version.file
        rows = {key_of(feed, row): _whole_row(feed, row, merge) for row in version.rows}
        has = {key: {} for key in version.refused} | rows
        before = {} if version.is_increment else previous[file]
        unchanged = [key for key, row in rows.items() if before.get(key) and _is_same(row, before[key])]
        gone = before.keys() - has.keys()
        wholes = {key[:-1] for key, row in has.items() if feed in WHOLES and not row.get("deleted")}
        new_wholes = wholes - {key[:-1] for key, row in before.items() if not row.get("deleted")}
        for key in log.keys() - rows.keys():
            if snapshot and not version.is_increment:
                _withdraw(log[key], file, with_corrections=False)
            elif key[:-1] in (wholes if key in gone else new_wholes) or (
                key in gone and snapshot is None and _lies_between(feed, key, unchanged, version)
            ):
                _withdraw(log[key], file, with_corrections=feed in WHOLES)
            if key in gone and feed in ADDED_UP and snapshot is None and not before[key].get("deleted"):
                log[key].append(Entry("question", file))
        for key, row in rows.items():
            _say(feed, log[key], file, row)
        previous[file] = previous[file] | has if version.is_increment else has
    outcomes = {key: _outcome(entries) for key, entries in log.items()}
    counting = {key: row for key, (row, _) in outcomes.items() if row and not row["deleted"]}
    return list(counting.values()), {key for key in counting if outcomes[key][1]}


def _withdraw(entries, file, with_corrections):
    withdrawal, is_after = Entry("withdrawal", file), False
    for entry in (entry for entry in entries if entry.kind == "row"):
        if entry.file == file and not entry.withdrawn_by:
            entry.withdrawn_by, is_after = withdrawal, True
        elif entry.file != file and is_after and with_corrections:
            entry.leaves_with.append(withdrawal)
    entries.append(withdrawal)


def _say(feed, entries, file, row):
    own = [entry for entry in entries if entry.kind == "row" and entry.file == file]
    former = own[-1].row if own else {}
    since = entries[entries.index(own[-1]) :] if own else []
    away = list(dropwhile(lambda entry: entry.kind == "row" or entry.file != file, since))
    is_same = bool(former) and _is_same(row, former) and not any(entry.is_news for entry in away)
    cells = dict.fromkeys(former if feed in WHOLES else ()) | row
    if is_same:
        cells = {name: at for name, at in cells.items() if name not in row or (name not in former and at is not None)}
        for entry in [entry for entry in own if entry.withdrawn_by is own[-1].withdrawn_by]:
            entry.withdrawn_by = None
    entries.append(Entry("row", file, row, cells, is_same, is_news=not (former and _is_same(row, former))))


def _outcome(entries):
    """A key's row, and the files whose question about it is open."""
    current, asked, in_force = {}, set(), [entry.withdrawn_by for entry in entries]
    for entry in entries:
        if entry.kind == "question":
            asked.add(entry.file)
        elif entry.kind == "row" and not entry.withdrawn_by and not any(one in in_force for one in entry.leaves_with):
            asked = set() if entry.cells else asked - {entry.file}
            if not (entry.is_same and current.get("deleted", True)):
                current |= entry.cells
    return current, asked
