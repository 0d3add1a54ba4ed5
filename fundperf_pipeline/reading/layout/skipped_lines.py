"""Takes out the lines that are not data: blank ones, footnotes, totals, repeated headers and section headings.

A line goes in silence only if it cannot be a row of the feed. Any other stays, to be refused with its cause.
"""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa

from fundperf_pipeline.feeds.registry import Feed
from fundperf_pipeline.feeds.rows import FileRefused
from fundperf_pipeline.reading.cells.date_spellings import is_date, is_written_date, month_number, readings, unix_moment
from fundperf_pipeline.reading.cells.dates import iso_dates
from fundperf_pipeline.reading.cells.headings import folded, heading
from fundperf_pipeline.reading.cells.number_spellings import is_number
from fundperf_pipeline.reading.cells.pairs import pair_of
from fundperf_pipeline.reading.cells.words import kind_of
from fundperf_pipeline.reading.formats import limits
from fundperf_pipeline.reading.formats.sheets import STORED, Chunk, InputSheet, cell_text, distinct, shown
from fundperf_pipeline.reading.layout import origins
from fundperf_pipeline.reading.layout.header import roles_of
from fundperf_pipeline.reading.layout.plan import Plan
from fundperf_pipeline.settings.files import FileRule

_TOTAL = re.compile(
    r"((grand |sub-?)?totale?s?|sum|summe|zwischensumme|gesamt|gesamtsumme|somme|average|durchschnitt|moyenne"
    r"|count|anzahl|rows|records|end of \w+)( \w+)?\W*",
    re.IGNORECASE,
)
# A # starts a comment, but ##### and #REF! are what a spreadsheet left of a cell.
_MARKED = r"[*©†¹²³]|#(?!#+$|[A-Z/0]+[!?]?$)|//|\(?\d\) |[^\W\d][^:]{1,40}:( |$)"
_FOOTNOTE = re.compile(rf"{_MARKED}|(\S+ ){{5}}")
_DATA_IN_ONE_CELL = re.compile(
    r"(?:^|[;,|\t])\s*\d{1,4}[-./]\d\d?[-./]\d{1,4}\s*[;,|\t]\s*(?:[-\d]|\w+[;,|\t])|\s\d{4}-\d\d-\d\d\s+[\d.,]+$"
)
_SECOND_TABLE = "A second table with other columns starts here. Deliver each table in a file of its own."
_PERIOD = re.compile(r"(year|jahr|année|anno|q[1-4]|page|seite)? ?[\d /-]*", re.IGNORECASE)


class LineFilter:
    """One pass over a sheet. It remembers the section heading from chunk to chunk."""

    def __init__(self, sheet: InputSheet, plan: Plan, feed: Feed, rule: FileRule) -> None:
        self._plan, self._feed, self._rule = plan, feed, rule
        self._days = plan.positions(feed.day or "")
        numeric = [name for name, column in feed.columns.items() if column.kind == "number"]
        self._values = plan.positions(*numeric)
        self._is_across = not self._days and len(plan.series) > 1 and "date" in plan.series[0].fixed
        self._headings = list(map(folded, plan.header.cells))
        self._skipped = 0
        above = [row for row in sheet.head if row.line < plan.header.line and sum(map(bool, row.cells)) == 1]
        # The heading of the section that is being read, and its line.
        self._section: tuple[str, int] | None = None
        if above and (plan.section_role == "type" or rule.sections):
            self._section = ("".join(above[-1].cells), above[-1].line)
        self._started = False
        self._blocks = None if rule.sections == "ignore" else Blocks(plan, feed)
        self._spaced_ids = any(" " in row.cell(0) for row in sheet.head if row.line > plan.after and row.cell(1))

    def data_rows(self, chunk: Chunk) -> tuple[Chunk, pa.Array | None]:
        """Return the chunk's data rows, and what its section headings say of each."""
        columns = list(chunk.columns)
        doubtful = np.ones(len(chunk.lines), bool)
        for at in self._days:
            if (days := iso_dates(columns[at])) is not None:
                columns[at], dated = days, np.asarray(days.is_valid())
            else:
                texts, which = distinct(columns[at])
                dated = np.array([is_date(text) or bool(unix_moment(text)) for text in texts], bool)[which]
            doubtful &= ~dated
        keep, headings = ~doubtful, []
        if doubtful.any():
            doubtful &= np.any([np.asarray(column.is_valid()) for column in chunk.columns], axis=0)
            rows = np.flatnonzero(doubtful)
            cells = zip(*(column.take(rows).to_pylist() for column in chunk.columns), strict=True)
            for row, values in zip(rows, cells, strict=True):
                line, texts = int(chunk.lines[row]), [cell_text(value).strip() for value in values]
                keep[row] = self._is_row(texts, line, chunk)
                if not keep[row]:
                    self._skipped += 1
                    limits.OTHER_LINES.check(self._skipped, line)
                    if title := self._heading(texts):
                        headings.append((title, line))
        data = replace(chunk, columns=columns).where(keep)
        if self._blocks:
            self._blocks.check(headings, int(data.lines.max(initial=0)))
        return data, self._sections(data, headings) if self._plan.section_role else None

    def _is_row(self, cells: list[str], line: int, chunk: Chunk) -> bool:
        filled = [(at, cell) for at, cell in enumerate(cells) if cell]
        if not re.search(r"[^\W_]|#", "".join(cells)) or self._is_header(cells, line):
            return False
        first_at, first = filled[0]
        if len(filled) == 1 and _DATA_IN_ONE_CELL.search(first):
            chunk.broken[line] = "The row does not have the separator of the other rows. Write it as they are."
            return True
        day = "".join(cells[at] for at in self._days)
        day_is_near = bool(re.fullmatch(rf"{STORED}?\d[\d\W]{{3,}}\w*", day)) or is_written_date(day.lstrip("*†"))
        is_complete = all(re.fullmatch(r"\w{3}", cells[at]) for at in self._plan.positions("currency"))
        # A class may be called Total: a sum has no currency.
        if _TOTAL.fullmatch(first) and not day_is_near and not (is_complete and self._feed.day is None):
            return False
        if self._days and re.match(_MARKED, first) and not day_is_near:
            return False
        # A number alone at the start of a line is a year's heading.
        if any(is_number(cells[at]) for at in self._values if at or len(filled) > 1):
            return True
        if not self._days:
            if len(filled) == 1:
                # A class with nothing but its identifier lacks its currency, and is no heading.
                is_text = _FOOTNOTE.match(first) or (" " in first and not self._spaced_ids)
                return self._feed.day is None and not is_text
            return not _FOOTNOTE.match(first) or (is_complete and self._feed.day is None)
        if len(filled) == 1:
            return False
        is_remark = _FOOTNOTE.match(first) or (first_at in self._days and first[0].isalpha())
        return day_is_near or not is_remark

    def _is_header(self, cells: list[str], line: int) -> bool:
        header = self._plan.header.cells
        if list(map(folded, cells)) == self._headings:
            return True
        if self._heads_other_series(cells):
            raise FileRefused(_SECOND_TABLE, line)
        if any(map(is_number, cells)):
            return False
        roles = {at: {m.role for m in roles_of(cell, self._feed, self._rule)} for at, cell in enumerate(cells)}
        named = {at: found for at, found in roles.items() if found}
        if len(named) < 2 or not any((self._feed.day or "currency") in found for found in named.values()):
            return False
        same = all(
            found & {meaning.role for meaning in roles_of(header[at], self._feed, self._rule)}
            and heading(cells[at]).currency == heading(header[at]).currency
            for at, found in named.items()
        )
        # The header again in another language, or the names under openfunds' identifiers.
        if same and (len(named) == sum(map(bool, cells)) or any(heading(cell).is_openfunds for cell in header)):
            return True
        raise FileRefused(_SECOND_TABLE, line)

    def _heads_other_series(self, cells: list[str]) -> bool:
        """Say whether a row is a wide table's header again, with other classes, currencies or dates."""
        if self._is_across:
            return sum(is_written_date(cells[at]) for at in self._values[:5]) > 1
        header = self._plan.header.cells
        if not any(cells[at] and folded(cells[at]) == folded(header[at]) for at in self._days):
            return False
        changed = [at for at in self._values if cells[at] and folded(cells[at]) != folded(header[at])]
        named = (cells[at] for at in changed if not roles_of(header[at], self._feed, self._rule))
        return not all(map(is_written_date, named))

    def _heading(self, cells: list[str]) -> str | None:
        filled = [cell.replace(STORED, "") for cell in cells if cell]
        text = " ".join(filled)
        if not filled or origins.isins_in([text]):
            return text
        is_period = _PERIOD.fullmatch(text) or month_number(text) or not re.search(r"\w", text)
        is_note = _TOTAL.fullmatch(filled[0]) or (
            _FOOTNOTE.match(text) and not self._rule.sections and text[0] in "*#©†"
        )
        return None if is_period or is_note or list(map(folded, cells)) == self._headings else text

    def _sections(self, data: Chunk, headings: list[tuple[str, int]]) -> pa.Array | None:
        found = [self._section, *headings]
        self._section = found[-1]
        started, self._started = self._started, self._started or bool(len(data.lines))
        if not any(found) or not len(data.lines):
            return None
        at = np.searchsorted([line for _, line in headings], data.lines)
        values: list[str | None] = [None] * len(found)
        for number in np.unique(at).tolist():
            if section := found[number]:
                # An ISIN may stand on the first of a heading's lines.
                since = data.lines[at < number].max(initial=-1)
                block = [text for text, line in filter(None, found[: number + 1]) if line > since or line == section[1]]
                values[number] = self._meaning(section[0], section[1], block, is_first=not started and since < 0)
        return pa.array(values, pa.string()).take(at)

    def _meaning(self, text: str, line: int, block: list[str], *, is_first: bool) -> str | None:
        if self._plan.section_role == "type":
            return text if kind_of(text, self._feed.name) or self._rule.sections or not is_first else None
        if len(isins := origins.isins_in(block[-3:])) == 1:
            return isins[0]
        if self._rule.sections:
            return next((name for name in reversed(block) if not origins.is_currency_line(name)), text)
        if is_first:
            return None
        raise FileRefused(
            f'The heading "{shown(text)}" stands between rows that have no column for their {self._plan.section_role}. '
            f'Set sections = "{self._plan.section_role}" in a [[files]] rule if it names that, or sections = "ignore".',
            line,
        )


class Blocks:
    """What the plan gives to every row must hold below each heading too. A footnote has no rows below it."""

    def __init__(self, plan: Plan, feed: Feed) -> None:
        first, *others = (series.fixed.items() for series in plan.series)
        self._fixed = {role: text for role, text in first if all((role, text) in other for other in others)}
        self._plan, self._feed = plan, feed
        self._isins: set[str] = set()
        self._waiting: FileRefused | None = None

    def check(self, headings: list[tuple[str, int]], last_row: int) -> None:
        """Refuse rows below a heading that changes a fixed value. `last_row` is the last data row's line, or 0."""
        for text, line in headings:
            if not self._waiting and (role := self._changed(text[:300])):
                self._waiting = FileRefused(
                    f'"{shown(text)}" gives the rows below it another {role} than {shown(self._fixed[role])}. Deliver '
                    'each table in a file of its own, or set sections = "ignore" in a [[files]] rule if it does not.',
                    line,
                )
        if self._waiting and last_row > (self._waiting.line or 0):
            raise self._waiting

    def _changed(self, text: str) -> str | None:
        fixed, counter = self._fixed, self._plan.counter
        if "pair" in fixed and pair_of(text, counter) not in (None, pair_of(fixed["pair"], counter)):
            return "pair"
        currencies = origins.stated_currencies([text]) if origins.is_of_the_series(text, self._feed.name) else set()
        if self._feed.name == "rates" and (implied := origins.currency_of_rate([text])):
            currencies.add(implied)
        # A portfolio's "Bonds in USD" are still valued in the currency of the column's heading.
        if "currency" in fixed and currencies - {fixed["currency"]} and self._feed.name != "holdings":
            return "currency"
        if "date" in fixed and (day := origins.day_in([text])) and readings(day) != readings(fixed["date"]):
            return "date"
        role = self._feed.series[0]
        if role in fixed and role != self._plan.section_role and self._feed.name != "holdings":
            self._isins |= {*origins.isins_in([text])}
            if len(self._isins) > 1:
                return role
        return None
