"""Finds the header among a sheet's first rows, with the titles above it and the labels around it."""

import re
from dataclasses import dataclass
from functools import cached_property

from fundperf_pipeline.errors import did_you_mean
from fundperf_pipeline.feeds.registry import Feed
from fundperf_pipeline.feeds.rows import FileRefused
from fundperf_pipeline.reading.cells.date_spellings import is_date, is_written_date
from fundperf_pipeline.reading.cells.headings import folded, heading
from fundperf_pipeline.reading.cells.number_spellings import NO_VALUE, is_number
from fundperf_pipeline.reading.cells.vocabulary import Meaning, meanings
from fundperf_pipeline.reading.formats.sheets import Row, shown
from fundperf_pipeline.reading.layout.plan import NoTable
from fundperf_pipeline.reading.layout.subheadings import counts_units, joined, qualifies
from fundperf_pipeline.settings.files import FileRule

# The first cell of a row that describes the columns, as SIX, the Bundesbank and data vendors write it.
_LABEL = re.compile(
    r"isin|symbol|ticker|code|valor|wkn|name|fund|fonds|shareclass|indextype|currency|wahrung|ccy|einheit|unit\w*|dimension"
    r"|dezimalstellen|decimals|kommentar|comment|bemerkung|qulle|source|standvom|lastupdate|\w*format\w*|kategorie|category"
    r"|einheiten|faktor|factor"
)
SERIES_VALUE = {"nav": "nav", "fx": "rate", "rates": "rate_pct", "index_levels": "level"}
_DAY_ROLES = ("tax_date", "split_date")


@dataclass(frozen=True)
class Header:
    """`labels` are the rows around the header that say something of each column. `body` is a sample of the data."""

    row: Row
    after: int
    titles: list[Row]
    labels: list[Row]
    body: list[Row]
    # The date's position, where only its cells show it.
    unnamed_day: int | None = None
    # The positions of the headings that are dates, where those run across the top.
    days: tuple[int, ...] = ()

    @cached_property
    def _spread(self) -> list[list[str]]:
        """A label stands for the empty cells to its right, as a merged cell does."""
        rows = []
        for label in self.labels:
            cells = [""]
            for position in range(1, len(self.row.cells)):
                cells.append(label.cell(position) or cells[-1])
            rows.append(cells)
        return rows

    def labels_of(self, position: int) -> list[tuple[str, str]]:
        """What each label is, folded, and its text."""
        pairs = zip(self.labels, self._spread, strict=True)
        return [(folded(label.cell(0)), heading(cells[position]).text) for label, cells in pairs if cells[position]]

    def texts_of(self, position: int) -> list[str]:
        return [self.text(position), *(text for _, text in self.labels_of(position))]

    def text(self, position: int) -> str:
        return heading(self.row.cell(position)).text

    def values(self, position: int) -> list[str]:
        return [cell for row in self.body if (cell := row.cell(position)) and cell.casefold() not in NO_VALUE]

    def refusal(self, message: str) -> FileRefused:
        return FileRefused(message, self.row.line)

    def holds_numbers(self, position: int) -> bool:
        values = self.values(position)[:20]
        return 2 * sum(map(is_number, values)) >= max(len(values), 1)


def roles_of(cell: str, feed: Feed, rule: FileRule) -> list[Meaning]:
    ruled = [Meaning(role, -1) for role, text in rule.columns.items() if cell and folded(text) == folded(cell)]
    return ruled or meanings(cell, feed.name)


def find_header(head: list[Row], feed: Feed, rule: FileRule) -> Header:
    if not head:
        raise NoTable("The file is empty. Deliver it again, with a header and rows.")
    if rule.header_line is not None:
        if not (stated := [row for row in head if row.line == rule.header_line]):
            raise FileRefused(f"header_line is {rule.header_line}, but that line is empty or too far down. Correct it.")
        across = _under_dates(head, head.index(stated[0]), feed)
        return across or _around(head, stated[0], _day_position(stated[0], feed, rule), feed, rule)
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
        raise NoTable(
            f"The file has no header with the columns of {feed.name}: {wanted}. It starts with "
            f'"{shown(", ".join(head[0].cells))}".{hint} Add a header, or name its columns in a [[files]] rule.',
            head[0].line,
        )
    return _around(head, best, _day_position(best, feed, rule), feed, rule)


def _under_dates(head: list[Row], at: int, feed: Feed) -> Header | None:
    """A table with a column for each date, if this row is its header."""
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
    days = (feed.day, *_DAY_ROLES)
    found = [(m.rank, at) for at, cell in enumerate(row.cells) for m in roles_of(cell, feed, rule) if m.role in days]
    return min(found)[1] if found else None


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
            if is_date(first) or (named and not describes and not (feed.name == "fx" and counts_units(other))):
                break
            under.append(other)
    body = below[len(under) :]
    width = max(len(other.cells) for other in (row, *body[:5]))
    if not any(row.cells[1:]) or not named:
        row = Row(row.line, [row.cell(position) for position in range(width)])
    labels: list[Row] = []
    if day == 0:
        for other in reversed(above):
            filled = sum(map(bool, other.cells[1:]))
            if not filled or not (filled > 1 or not other.cell(0) or _LABEL.fullmatch(folded(other.cell(0)))):
                break
            labels.insert(0, other)
    if not any(row.cells[1:]):
        # Below two levels of headings, pandas gives the date's own heading a row to itself.
        words = [other for other in labels if any(roles_of(cell, feed, rule) for cell in other.cells[1:])]
        if words:
            row = Row(row.line, [row.cell(0), *(words[0].cell(position) for position in range(1, width))])
            labels.remove(words[0])
    after = under[-1].line if under else after
    return Header(row, after, titles + under, labels + under, body, None if named else day)


def _above_first_date(head: list[Row], best: Row, known: int, feed: Feed, rule: FileRule) -> Header | None:
    """A table whose dates have no heading that we know, or none at all."""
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
