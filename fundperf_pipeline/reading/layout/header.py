"""A table's header, with its titles and labels, and the roles that its headings have."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

from fundperf_pipeline.feeds.registry import Feed
from fundperf_pipeline.feeds.rows import FileRefused
from fundperf_pipeline.reading.cells.headings import folded, heading
from fundperf_pipeline.reading.cells.number_spellings import NO_VALUE, is_number
from fundperf_pipeline.reading.cells.vocabulary import Meaning, meanings
from fundperf_pipeline.reading.formats.sheets import Row
from fundperf_pipeline.reading.layout.labels import spread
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
    # The columns that are passed over because they repeat another.
    copies: Collection[int] = ()

    @cached_property
    def _spread(self) -> list[list[str]]:
        return [spread(label, self.row) for label in self.labels]

    def find_copies(self) -> dict[int, int]:
        """Each column that has an earlier one's heading, labels and first cells, with that column."""
        first: dict[object, int] = {}
        origins = []
        for at, cell in enumerate(self.row.cells):
            cells = tuple(row.cell(at) for row in self.body)
            origins.append(first.setdefault((folded(cell) or at, *self.labels_of(at), cells), at))
        return {at: origin for at, origin in enumerate(origins) if origin != at}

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


def numbered_columns(row: Row, rule: FileRule) -> dict[str, int]:
    """The positions that the rule gives by number. A heading that is such a number counts first."""
    numbers = {role: text for role, text in rule.columns.items() if re.fullmatch("[1-9][0-9]{0,4}", text)}
    headings = set(map(folded, row.cells)) if numbers else set()
    return {
        role: int(text) - 1 for role, text in numbers.items() if text not in headings and int(text) <= len(row.cells)
    }
