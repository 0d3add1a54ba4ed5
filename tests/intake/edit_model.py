"""What a sequence of files means, in plain Python: the manual's table "Files that are edited", line by line."""

from collections import defaultdict
from dataclasses import dataclass, field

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
    # What each file has said, in order: its cells that apply to a key, or None for a row that is gone.
    log, last_said, previous = [], defaultdict(dict), defaultdict(dict)
    for version in versions:
        file, said = version.file, last_said[version.file]
        rows = {key_of(feed, row): _whole_row(feed, row, merge) for row in version.rows}
        has = {key: {} for key in version.refused} | rows
        before = {} if version.is_increment else previous[file]
        unchanged = [key for key, row in rows.items() if before.get(key) and _is_same(row, before[key])]
        gone = before.keys() - has.keys()
        wholes = {key[:-1] for key, row in has.items() if feed in WHOLES and not row.get("deleted")}
        new_wholes = wholes - {key[:-1] for key, row in before.items() if not row.get("deleted")}
        withdrawn = {key for key in said.keys() - rows.keys() if key[:-1] in new_wholes}
        withdrawn |= {key for key in gone if key[:-1] in wholes}
        if snapshot is None:
            withdrawn |= {key for key in gone if _lies_between(feed, key, unchanged, version)}
        elif snapshot and not version.is_increment:
            withdrawn = said.keys() - rows.keys()
        log = [entry for entry in log if not (entry[0] == file and entry[1] in withdrawn and entry[2] is not None)]
        for key in withdrawn:
            said.pop(key, None)
        if feed in ADDED_UP and snapshot is None:
            log += [(file, key, None) for key in gone if not before[key].get("deleted")]
        for key, row in rows.items():
            former, said[key] = said.get(key), row
            cells = dict.fromkeys(former or () if feed in WHOLES else ()) | row
            if former and _is_same(row, former):
                cells = {name: cells[name] for name in cells.keys() - (row.keys() & former.keys())}
            log.append((file, key, cells))
        previous[file] = previous[file] | has if version.is_increment else has
    return _outcome(feed, log)


def _outcome(feed, log):
    current, asked = {}, defaultdict(set)
    for file, key, cells in log:
        if cells is None:
            asked[key].add(file)
            continue
        asked[key] = set() if cells else asked[key] - {file}
        if "deleted" in cells or (cells and not current[key]["deleted"]):
            current[key] = current.get(key, {}) | cells
    counting = {key: row for key, row in current.items() if not row["deleted"]}
    return list(counting.values()), {key for key in counting if asked[key]}
