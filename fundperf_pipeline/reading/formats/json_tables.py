"""The tables in a JSON document: lists of records, parallel arrays, rows of cells, or values by date."""

import json
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from fundperf_pipeline.feeds.rows import FileRefused
from fundperf_pipeline.reading.formats import limits
from fundperf_pipeline.reading.formats.sheets import STORED, InputSheet, ListedSheet, Row, cell_text, shown
from fundperf_pipeline.settings.files import is_time_zone

# What an object says of the tables inside it, unless they have a column that fits the second pattern. Nothing else is
# handed down: a fund's latest price must not stand in for the prices of its history.
_HANDED_DOWN = {
    r"isin|symbol|ticker|share_?class": r"isin|symbol|ticker|class",
    r"currency|ccy": r"cur|ccy",
}
# One of several objects may also be told from the others by these.
_OF_A_SIBLING = {r"id|code|name|fund|index": r"isin|symbol|ticker|class", r"date": r"dat|time|day"}
_HEADINGS = re.compile(r"columns|column_?names|fields|headers?", re.IGNORECASE)
_DAY = re.compile(r"\d{4}-\d\d\b|\d\d?[./]\d\d?[./]\d{4}|\d{8,13}$")

Place = tuple[str, ...]
Record = dict[str, str]


@dataclass
class _Table:
    """`facts` are what the objects around it say. Where it has no headings, its keys are positions."""

    place: Place
    records: list[Record]
    facts: Record = field(default_factory=dict)
    is_headed: bool = True


class _Copies:
    """Counts what is built from the nesting: a name that stands once in the file is repeated for all below it."""

    def __init__(self, usage: limits.Usage) -> None:
        self._usage, self._own = usage, limits.Usage()
        self._joined: dict[tuple[str, str], str] = {}

    def add_values(self, count: int) -> None:
        self._own.add(limits.CELLS, count)

    def joined(self, outer: str, inner: str) -> str:
        """Join two names in one copy that all records share. It takes as much memory as a hundred characters do."""
        if (outer, inner) not in self._joined:
            self._usage.add(limits.NAMES, len(outer) + len(inner) + 100)
            self._joined[outer, inner] = f"{outer} {inner}"
        return self._joined[outer, inner]


def json_sheets(text: str, name: str, usage: limits.Usage) -> list[InputSheet]:
    """Read the JSON's tables. A row's line is its number in its table, from 1."""
    # Counted before they are built. An object or a list takes as much memory as a few cells do.
    limits.CELLS.check(text.count(",") + 3 * (text.count("{") + text.count("[")))
    sheets = []
    for table in _tables(_parsed(text), (), _Copies(usage)):
        sheets.append(_sheet(table, "/".join(filter(None, (name, *table.place))), usage))
        limits.SHEETS.check(len(sheets))
    if not sheets:
        raise FileRefused("The JSON holds no table. Deliver a list of records, or an array for each column.")
    return sheets


def _parsed(text: str) -> Any:
    def number(digits: str) -> str:
        return STORED + digits

    def members(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        limits.NAME_LENGTH.check(max(map(len, found := dict(pairs)), default=0))
        for key, value in pairs if len(found) < len(pairs) else ():
            if found[key] != value:
                raise FileRefused(f'An object has "{shown(key)}" twice, with different values. Keep the right one.')
        return found

    decode = partial(json.loads, parse_float=number, parse_int=number, parse_constant=str, object_pairs_hook=members)
    try:
        if re.match(r"\s*\{.*\}[ \r]*\n\s*\{", text):
            return decode("[" + ",\n".join(filter(str.strip, text.split("\n"))) + "]")
        return decode(text)
    except json.JSONDecodeError as error:
        raise FileRefused(f"The JSON is damaged or incomplete: {error.msg}. Export it again.", error.lineno) from None


def _sheet(table: _Table, name: str, usage: limits.Usage) -> InputSheet:
    header = list(dict.fromkeys(key for record in table.records for key in record))
    limits.COLUMNS.check(len(header))
    usage.add(limits.NAMES, sum(map(len, [name, *header, *table.facts])))
    titles = [f"{key}: {text}"[:200] for key, text in table.facts.items() if text and not text.startswith(STORED)]
    rows = [Row(0, [title]) for title in titles[:30]] + [Row(0, header)] * table.is_headed
    for line, record in enumerate(table.records, 1):
        rows.append(Row(line, [record.get(key, "") for key in header]))
        usage.add_rows(rows[-1].cells)
    sheet = ListedSheet(name, "JSON", partial(iter, rows))
    sheet.favours_point = True
    zones = [text for key, text in table.facts.items() if re.search("time[ _]?zone", key, re.IGNORECASE)]
    # EST or UTC says how the times are written, and not where the day is.
    sheet.time_zone = next((zone for zone in zones if "/" in zone and is_time_zone(zone)), None)
    return sheet


def _tables(node: Any, place: Place, copies: _Copies) -> Iterator[_Table]:
    limits.XML_DEPTH.check(len(place))
    if isinstance(node, dict) and node:
        yield from _in_object(node, place, _HANDED_DOWN, copies)
    elif isinstance(node, list) and node and all(isinstance(item, dict) for item in node):
        yield from _in_objects(node, place, copies)
    elif _is_grid(node):
        yield _Table(place, [{str(at): cell_text(cell) for at, cell in enumerate(row)} for row in node], {}, False)


def _in_objects(items: list[dict[str, Any]], place: Place, copies: _Copies) -> Iterator[_Table]:
    """Yield the objects as a table of records, and the tables inside them joined."""
    inner: dict[Place, _Table] = {}
    for item in items:
        if any(isinstance(value, dict | list) for value in item.values()):
            for table in _in_object(item, place, _HANDED_DOWN | (_OF_A_SIBLING if len(items) > 1 else {}), copies):
                if (joined := inner.setdefault(table.place, table)) is not table:
                    joined.records += table.records
                    joined.facts = dict(joined.facts.items() & table.facts.items())
                limits.SHEETS.check(len(inner))
    yield from inner.values()
    if place not in inner and (len(items) > 1 or not inner):
        yield _Table(place, [_scalars(item, copies) for item in items])


def _in_object(node: dict[str, Any], place: Place, handed_down: dict[str, str], copies: _Copies) -> Iterator[_Table]:
    if node and all(map(_DAY.match, node)) and not any(isinstance(value, list) for value in node.values()):
        values = (_scalars(value if isinstance(value, dict) else {"value": value}, copies) for value in node.values())
        yield _Table(place, [{"date": day} | cells for day, cells in zip(node, values, strict=True)])
        return
    tables = _parallel(node, place, copies)
    headings = next((value for key, value in node.items() if _HEADINGS.fullmatch(key) and _is_array(value)), None)
    for key, value in node.items():
        if headings and _is_grid(value):
            if len(set(headings)) < len(headings) or any(len(row) != len(headings) for row in value):
                raise FileRefused(f'The rows of "{shown(key)}" do not have one cell for each heading. Export it again.')
            names = list(map(cell_text, headings))
            tables = [_Table((*place, key), [dict(zip(names, map(cell_text, row), strict=True)) for row in value])]
            break
        if not tables or tables[0].place != place or not any(_arrays(value)):
            tables += _tables(value, (*place, key), copies)
            limits.SHEETS.check(len(tables))
    facts = _scalars(node, copies, are_facts=True) if tables else {}
    offered = [
        (unless, list(filter(re.compile(pattern, re.IGNORECASE).fullmatch, facts)))
        for pattern, unless in handed_down.items()
    ]
    for table in tables:
        own = " ".join({key for record in table.records for key in record})
        shared = {
            key: facts[key]
            for unless, keys in offered
            if keys and table.is_headed and not re.search(unless, own, re.IGNORECASE)
            for key in keys
        }
        copies.add_values(len(shared) * len(table.records) + len(facts) + len(table.facts))
        table.records = [record and shared | record for record in table.records] if shared else table.records
        table.facts = facts | table.facts
        yield table


def _parallel(node: dict[str, Any], place: Place, copies: _Copies) -> list[_Table]:
    """Make a table of this object's longest array, and of those of its length in it and below it."""
    own = [value for key, value in node.items() if _is_array(value) and not _HEADINGS.fullmatch(key)]
    if not own:
        return []
    count = max(map(len, own))
    found = [(key, cells) for key, cells in _arrays(node) if len(cells) == count]
    limits.COLUMNS.check(len(found))
    columns: dict[str, list[Any]] = {}
    times: dict[str, int] = defaultdict(int)
    for key, cells in found:
        copies.add_values(times[key])
        times[key] += 1
        # A space is no part of a heading, so two arrays of one name are a heading that stands twice.
        columns[{"dates": "date", "timestamps": "timestamp"}.get(key, key) + " " * (times[key] - 1)] = cells
    if len(columns) < 2:
        return []
    records = [dict(zip(columns, map(cell_text, row), strict=True)) for row in zip(*columns.values(), strict=True)]
    # A holiday has its day and nothing else.
    return [_Table(place, [record if sum(map(bool, record.values())) > 1 else {} for record in records])]


def _arrays(node: Any, key: str = "") -> Iterator[tuple[str, list[Any]]]:
    if _is_array(node):
        yield key, node
    elif isinstance(node, list) and len(node) == 1 and isinstance(node[0], dict):
        yield from _arrays(node[0], key)
    elif isinstance(node, dict):
        for name, value in node.items():
            yield from _arrays(value, name)


def _scalars(node: dict[str, Any], copies: _Copies, *, are_facts: bool = False) -> Record:
    """Collect an object's values and those inside it. {"nav": {"value": 1}} has a nav; other names stay apart."""
    found = {key: cell_text(value) for key, value in node.items() if not isinstance(value, dict | list)}
    for key, value in node.items():
        if isinstance(value, dict) and not any(map(_DAY.match, value)):
            for name, text in _scalars(value, copies).items():
                is_plain = name not in found and (are_facts or re.fullmatch("currency|isin", name))
                own = key if name in ("value", "amount") else name if is_plain else copies.joined(key, name)
                found.setdefault(own, text)
    return found


def _is_array(node: Any) -> bool:
    return isinstance(node, list) and bool(node) and not any(isinstance(item, dict | list) for item in node)


def _is_grid(node: Any) -> bool:
    return isinstance(node, list) and bool(node) and all(map(_is_array, node))
