"""Finds the header among a sheet's first rows, with the titles above it and the labels around it."""

import re
from collections import Counter
from dataclasses import replace
from itertools import pairwise, takewhile

from fundperf_pipeline.errors import did_you_mean
from fundperf_pipeline.feeds.registry import Feed
from fundperf_pipeline.feeds.rows import FileRefused
from fundperf_pipeline.reading.cells.date_spellings import is_date, is_written_date, unix_moment
from fundperf_pipeline.reading.cells.headings import folded, heading
from fundperf_pipeline.reading.cells.number_spellings import is_number
from fundperf_pipeline.reading.formats.sheets import STORED, Row, shown
from fundperf_pipeline.reading.layout.header import OWN_DAY_ROLES, SERIES_VALUE, Header, numbered_columns, roles_of
from fundperf_pipeline.reading.layout.plan import NoTable
from fundperf_pipeline.reading.layout.subheadings import counts_units, joined, qualifies
from fundperf_pipeline.settings.files import FileRule

# The first cell of a row that describes the columns, as SIX, the Bundesbank and data vendors write it.
_LABEL = re.compile(
    r"isin|symbol|ticker|code|valor|wkn|name|fund|fonds|shareclass|indextype|currency|wahrung|ccy|einheit|unit\w*|dimension"
    r"|dezimalstellen|decimals|kommentar|comment|bemerkung|qulle|source|standvom|lastupdate|\w*format\w*|kategorie|category"
    r"|einheiten|faktor|factor"
)


def find_header(head: list[Row], feed: Feed, rule: FileRule) -> Header:
    if not head:
        raise NoTable("The file is empty. Deliver it again, with a header and rows.")
    if rule.header_line == 0:
        return _by_numbers(head, feed, rule)
    if rule.header_line is not None:
        if not (stated := [row for row in head if row.line == rule.header_line]):
            raise FileRefused(f"header_line is {rule.header_line}, but that line is empty or too far down. Correct it.")
        across = _under_dates(head, head.index(stated[0]), feed)
        return across or _at(head, stated[0], feed, rule)
    start = _first_values(head) if feed.name in SERIES_VALUE else None
    try:
        header = _likeliest(head, feed, rule)
    except NoTable:
        if not start:
            raise
        return _below_metadata(head, start, feed, rule)
    if start and _is_metadata(header, head, start, feed, rule):
        return _below_metadata(head, start, feed, rule)
    is_timed = start and _day_of(head[start]) == 0 and unix_moment(head[start].cell(0))
    if is_timed and header.unnamed_day is None and not roles_of(header.row.cell(0), feed, rule):
        return _at(head, header.row, feed, rule)
    return header


def _by_numbers(head: list[Row], feed: Feed, rule: FileRule) -> Header:
    if not rule.columns or not all(map(str.isdecimal, rule.columns.values())):
        raise FileRefused(
            f"header_line is 0, so the rule must give the columns' numbers: {_numbering(feed, head[-1])}."
        )
    needed = max(map(int, rule.columns.values()))
    start = next((at for at, row in enumerate(head) if row.line and len(row.cells) >= needed), None)
    if start is None:
        raise NoTable(f"The rule names column {needed}, but no row has that many. Correct its columns or separator.")
    # A short line above the first full one is a title, unless it has values.
    titles = list(takewhile(lambda row: not row.line or not any(map(_is_day, row.cells)), head[:start]))
    body = head[len(titles) :]
    width = max(needed, Counter(len(row.cells) for row in body).most_common(1)[0][0])
    numbers = Row(0, [str(number + 1) for number in range(width)])
    return Header(numbers, titles[-1].line if titles else 0, titles, [], body, is_numbered=True)


def _numbering(feed: Feed, row: Row) -> str:
    """Suggest a rule for columns that fits the kinds of cell in this row."""
    kinds = ["date" if _is_day(cell) else "number" if is_number(cell) else "text" for cell in row.cells[:200]]
    named = []
    for name, column in feed.columns.items():
        if (
            column.required or name in (SERIES_VALUE.get(feed.name), "amount", "market_value")
        ) and column.kind in kinds:
            at = kinds.index(column.kind)
            kinds[at] = ""
            named.append(f"{name} = {at + 1}")
    return f"columns = {{ {', '.join(named) or f'{feed.key[0]} = 1'} }} or the like"


def _is_day(cell: str) -> bool:
    return is_written_date(cell) or (len(cell.lstrip(STORED)) > 9 and bool(unix_moment(cell)))


def _day_of(row: Row) -> int | None:
    """Find the position of the date in a row of values."""
    day = next(
        (at for at, cell in enumerate(row.cells[:200]) if is_written_date(cell) or (not at and _is_day(cell))), None
    )
    return day if any(is_number(cell) for at, cell in enumerate(row.cells[:200]) if at != day) else None


def _first_values(head: list[Row]) -> int | None:
    """Find the first row of values, if a row of words stands above it."""
    for at, row in enumerate(head):
        if (day := _day_of(row)) is not None and all(_is_day(other.cell(day)) for other in head[at + 1 : at + 2]):
            words = [cell for cell in head[at - 1].cells if cell] if at else []
            return at if len(words) > 1 and not any(is_number(cell) or _is_day(cell) for cell in words) else None
    return None


def _is_metadata(header: Header, head: list[Row], start: int, feed: Feed, rule: FileRule) -> bool:
    """Say whether the header is only a line such as "Frequency, Day", which has a word for the date."""
    day = header.unnamed_day if header.unnamed_day is not None else _day_position(header.row, feed, rule)
    if header.days or day is None or header.after >= head[start - 1].line:
        return False
    if not any(is_date(row.cell(day)) or _is_day(row.cell(day)) for row in head[start : start + 5]):
        return True
    known = sum(bool(roles_of(cell, feed, rule)) for cell in header.row.cells[:200])
    is_repeated = list(map(folded, header.row.cells)) == list(map(folded, head[start - 1].cells))
    is_pair = sum(map(bool, header.row.cells)) == 2
    has_rival = sum(map(bool, head[start - 1].cells)) > 2 or _day_position(head[start - 1], feed, rule) is not None
    return is_pair and known < 2 and not is_repeated and has_rival


def _below_metadata(head: list[Row], start: int, feed: Feed, rule: FileRule) -> Header:
    """Return the header above the values. What a blank line parts from it says nothing of single columns."""
    first = start - 1
    while first and head[first - 1].line == head[first].line - 1 and not any(map(_is_day, head[first - 1].cells)):
        first -= 1
    header = _at(head[first:], head[start - 1], feed, rule)
    return replace(header, titles=head[:first] + header.titles)


def _at(head: list[Row], row: Row, feed: Feed, rule: FileRule) -> Header:
    """Return the header in this row. A first column of dates needs no heading that we know."""
    day, below = _day_position(row, feed, rule), head[head.index(row) + 1 :][:1]
    if day is None and feed.name in SERIES_VALUE and "date" not in rule.values and below and _day_of(below[0]) == 0:
        return _around(head, row, 0, feed, rule, named=False)
    return _around(head, row, day, feed, rule)


def _likeliest(head: list[Row], feed: Feed, rule: FileRule) -> Header:
    best, score = head[0], (False, False, 0)
    for row in head:
        if row is not head[0] and score[0] and any(map(is_written_date, row.cells[:4])):
            continue
        roles = {meaning.role for cell in row.cells[:200] for meaning in roles_of(cell, feed, rule)[:1]}
        if roles and not any(map(is_written_date, row.cells[:200])):
            day = _day_position(row, feed, rule)
            is_openfunds = any(heading(cell).is_openfunds for cell in row.cells[:200])
            found = (day is not None and len(row.cells) > 1, is_openfunds, len(roles))
            if found > score:
                best, score = row, found
    for at in range(0 if score[0] else len(head)):
        if across := _under_dates(head, at, feed):
            return across
    if not score[0] and feed.name in SERIES_VALUE and (unnamed := _above_first_date(head, best, score[2], feed, rule)):
        return unnamed
    if not score[2]:
        cells = [[cell for cell in row.cells if cell] for row in head]
        if len(head) > 1 and all(len(row) == 1 and re.search(r"[,;\t]", row[0]) for row in cells):
            raise NoTable(
                f'Each row stands in one cell, such as "{shown(cells[0][0])}". Deliver the file as it was before a '
                'spreadsheet saved it, or split it there with "Text to Columns".',
                head[0].line,
            )
        wanted = ", ".join(column.name for column in feed.columns.values() if column.required)
        hint = "".join(dict.fromkeys(did_you_mean(cell, feed.columns) for cell in head[0].cells[:20]))
        remedy = "Add a header, or give the headings of its columns as columns in a [[files]] rule."
        if any(is_number(cell) or _is_day(cell) for cell in head[0].cells):
            remedy = f"Add a header, or in a [[files]] rule set header_line = 0 and {_numbering(feed, head[0])}."
        raise NoTable(
            f"The file has no header with the columns of {feed.name}: {wanted}. It starts with "
            f'"{shown(", ".join(head[0].cells))}".{hint} {remedy}',
            head[0].line,
        )
    return _around(head, best, _day_position(best, feed, rule), feed, rule)


def _under_dates(head: list[Row], at: int, feed: Feed) -> Header | None:
    """Return the header of a table with a column for each date, if this row is one."""
    row, body = head[at], head[at + 1 :]
    if feed.name not in SERIES_VALUE or sum(map(is_written_date, row.cells[:50])) < 2:
        return None
    days = tuple(position for position, cell in enumerate(row.cells) if is_written_date(cell))
    first = next((other for other in body if any(other.cells[days[0] :])), None)
    if not days[0] or not first or any(map(is_written_date, first.cells[:50])):
        return None
    if any(map(is_number, row.cells[: days[0]])) or not any(is_number(first.cell(position)) for position in days):
        return None
    return Header(row, row.line, head[:at], [], body, days=days)


def _day_position(row: Row, feed: Feed, rule: FileRule) -> int | None:
    days = (feed.day, *OWN_DAY_ROLES)
    found = [(m.rank, at) for at, cell in enumerate(row.cells) for m in roles_of(cell, feed, rule) if m.role in days]
    return numbered_columns(row, rule).get(feed.day or "", min(found)[1] if found else None)


def _around(head: list[Row], row: Row, day: int | None, feed: Feed, rule: FileRule, *, named: bool = True) -> Header:
    at = next(n for n, other in enumerate(head) if other is row)
    titles, below = head[:at], head[at + 1 :]
    under: list[Row] = []
    above = titles
    if titles and named and day is not None and not titles[-1].cell(day) and qualifies(titles[-1], below=False):
        row, above = joined(row, titles[-1], below=False), titles[:-1]
    after = row.line
    if below and named and day is not None and any(row.cells[1:]) and qualifies(below[0], below=True):
        row, after, below = joined(row, below[0], below=True), below[0].line, below[1:]
    if day == 0 and feed.name in SERIES_VALUE:
        for other in below:
            first = other.cell(0)
            describes = _LABEL.fullmatch(folded(first)) or not (first or any(map(is_number, other.cells)))
            if (
                is_date(first)
                or unix_moment(first)
                or (named and not describes and not (feed.name == "fx" and counts_units(other)))
            ):
                break
            under.append(other)
    body = below[len(under) :]
    width = max(len(other.cells) for other in (row, *body[:5]))
    if not any(row.cells[1:]) or not named:
        row = Row(row.line, [row.cell(position) for position in range(width)])
    labels: list[Row] = []
    start = int(day == 1 and not roles_of(row.cell(0), feed, rule) and _numbers_lines(body))
    if day == start:
        for other in reversed(above):
            filled, first = sum(map(bool, other.cells[start + 1 :])), other.cell(start)
            if not filled or not (filled > 1 or not first or _LABEL.fullmatch(folded(first))):
                break
            labels.insert(0, other)
    if not any(row.cells[1:]):
        # Below two levels of headings, pandas gives the date's own heading a row to itself.
        words = [other for other in labels if any(roles_of(cell, feed, rule) for cell in other.cells[1:])]
        if words:
            row = Row(row.line, [row.cell(0), *(words[0].cell(position) for position in range(1, width))])
            labels.remove(words[0])
    after = under[-1].line if under else after
    return Header(row, after, titles + under, labels + under, body, None if named else day, labelled_after=start)


def _numbers_lines(body: list[Row]) -> bool:
    """Say whether the first column only counts the rows. A class's number would stay the same, or leap."""
    cells = [row.cell(0).lstrip(STORED).removesuffix(".") for row in body[:20] if is_date(row.cell(1))]
    numbers = [int(cell) for cell in cells if re.fullmatch("[0-9]{1,7}", cell)]
    return len(numbers) == len(cells) > 0 and all(0 < b - a < 4 for a, b in pairwise(numbers))


def _above_first_date(head: list[Row], best: Row, known: int, feed: Feed, rule: FileRule) -> Header | None:
    """Find the header of a table whose dates have no heading that we know, or none at all."""
    for at, row in enumerate(head):
        day = next((position for position, cell in enumerate(row.cells) if is_written_date(cell)), None)
        if day is None or len(row.cells) < 2 or not all(is_date(other.cell(day)) for other in head[at + 1 : at + 2]):
            continue
        above = [other for other in head[:at] if sum(map(bool, other.cells)) > bool(other.cell(day))]
        if not above or (known > 1 and best in above and folded(best.cell(day))[:7] not in ("", "unnamed", "indexle")):
            return None
        nameless = [other for other in above if not other.cell(day)]
        chosen = best if known > 1 and best in above else nameless[0] if nameless and day == 0 else above[-1]
        if any(map(is_written_date, chosen.cells)) or (chosen.cell(day)[:1].isdigit() and day == 0):
            return None
        return _around(head, chosen, day, feed, rule, named=False)
    return None
