"""A table's header, with its titles and labels, and the roles that its headings have."""

import re
from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property

from fundperf_pipeline.feeds.registry import Feed
from fundperf_pipeline.feeds.rows import FileRefused
from fundperf_pipeline.reading.cells.headings import folded, heading
from fundperf_pipeline.reading.cells.number_spellings import NO_VALUE, is_number
from fundperf_pipeline.reading.cells.vocabulary import Meaning, meanings
from fundperf_pipeline.reading.formats.sheets import Row
from fundperf_pipeline.settings.files import FileRule

SERIES_VALUE = {"nav": "nav", "fx": "rate", "rates": "rate_pct", "index_levels": "level"}
# In a table of corporate actions, these events may have a column of dates to themselves.
OWN_DAY_ROLES = ("tax_date", "split_date")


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
    # Whether the file has no header, so that `row` holds the columns' numbers.
    is_numbered: bool = False
    # The columns that the rule ignores, or that repeat another.
    passed_over: Collection[int] = ()
    # The position of the dates, where labels stand for the columns to their right.
    labelled_after: int = 0

    @cached_property
    def _spread(self) -> list[list[str]]:
        start = self.labelled_after
        rows = [Row(row.line, row.cells[start:]) for row in (self.row, *self.labels)]
        return [[""] * start + _column_labels(label, rows[0]) for label in rows[1:]]

    def without_ignored(self, rule: FileRule) -> "Header":
        """Blank the headings of the columns that the rule ignores, unless it also reads them."""
        cells = self.row.cells
        numbers = [int(text) - 1 for text in rule.ignore if _is_position(text, self.row)]
        ignored = {*numbers, *(at for at, cell in enumerate(cells) if _is_ignored(cell, rule))}
        ignored -= {*numbered_columns(self.row, rule).values(), *(at for at in ignored if _ruled(cells[at], rule))}
        row = Row(self.row.line, ["" if at in ignored else cell for at, cell in enumerate(cells)])
        return replace(self, row=row, passed_over=ignored, days=tuple(at for at in self.days if at not in ignored))

    def find_copies(self) -> dict[int, int]:
        """Map each column that has an earlier one's heading, labels and first cells to that column."""
        first: dict[object, int] = {}
        origins = []
        for at, cell in enumerate(self.row.cells):
            cells = tuple(row.cell(at) for row in self.body)
            origins.append(first.setdefault((folded(cell) or at, *self.labels_of(at), cells), at))
        return {at: origin for at, origin in enumerate(origins) if origin != at}

    def labels_of(self, position: int) -> list[tuple[str, str]]:
        """List a column's labels: what each is, folded, and its text."""
        pairs = zip(self.labels, self._spread, strict=True)
        return [
            (folded(label.cell(self.labelled_after)), heading(cells[position]).text)
            for label, cells in pairs
            if cells[position]
        ]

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
    return _ruled(cell, rule) or ([] if _is_ignored(cell, rule) else meanings(cell, feed.name))


def _ruled(cell: str, rule: FileRule) -> list[Meaning]:
    return [Meaning(role, -1) for role, text in rule.columns.items() if cell and folded(text) == folded(cell)]


def _is_ignored(cell: str, rule: FileRule) -> bool:
    """Say whether the rule ignores a heading. Punctuation does not count, but "NAV %" is not "NAV", nor "#" empty."""
    return any((folded(text) or text, "%" in text) == (folded(cell) or cell, "%" in cell) for text in rule.ignore)


def numbered_columns(row: Row, rule: FileRule) -> dict[str, int]:
    """Return the positions that the rule gives by number."""
    return {role: int(text) - 1 for role, text in rule.columns.items() if _is_position(text, row)}


def _is_position(text: str, row: Row) -> bool:
    """Say whether the text is a column's number. A heading that is such a number counts first."""
    is_count = bool(re.fullmatch("[1-9][0-9]{0,4}", text))
    return is_count and int(text) <= len(row.cells) and text not in map(folded, row.cells)


def _column_labels(label: Row, header: Row) -> list[str]:
    """Give each column its label. A label stands for the empty cells to its right, as a merged cell does, or, where
    the headings repeat in groups, for the group that it is centred over."""
    cells = [""]
    for position in range(1, len(header.cells)):
        cells.append(label.cell(position) or cells[-1])
    groups = _groups(header)
    placed = [[at for at in group if label.cell(at)] for group in groups]
    offsets = [found[0] - group[0] for group, found in zip(groups, placed, strict=True) if found]
    # Where each table has its own dates, a label over them starts the next table.
    over_dates = any(header.cell(at) == header.cell(0) for found in placed for at in found)
    if len(groups) > 1 and max(map(len, placed)) == 1 and any(offsets) and not over_dates:
        has_gaps = not all(placed)
        # With columns that all share before it, only the first label of a merged row is not at its group's start.
        if not has_gaps or any(offsets[1:]) or len(offsets) == 1:
            for group, found in zip(groups, placed, strict=True):
                cells[group[0] : group[-1] + 1] = [label.cell(found[0]) if found else ""] * len(group)
    return cells


def _groups(header: Row) -> list[list[int]]:
    """Group the columns. A group starts where a heading of the one before comes again."""
    groups: list[list[int]] = []
    seen: set[str] = set()
    for at in range(1, len(header.cells)):
        key = heading(header.cell(at)).bare
        if not groups or (key and key in seen):
            groups.append([])
            seen.clear()
        groups[-1].append(at)
        seen.add(key)
    return groups
