"""Turning one class's figures into cells and tables, and numbering the footnotes as they are met."""

import datetime
from collections.abc import Iterable, Sequence
from operator import itemgetter
from typing import NamedTuple

from fundperf_pipeline.publish.content import ReleaseContent
from fundperf_pipeline.publish.documents import footnotes
from fundperf_pipeline.publish.documents.document import Cell, Line, Table
from fundperf_pipeline.publish.documents.wording import PHRASES, Wording
from fundperf_pipeline.standards.catalogue import METRICS
from fundperf_pipeline.standards.definitions import Standard
from fundperf_pipeline.warehouse.connection import Row

# As many as fit a page, and as many where each is headed by its subject.
_MOST_COLUMNS, _MOST_COMPARED = 12, 8

_kind_of = itemgetter("standard", "subject", "currency", "metric", "period")


class Column(NamedTuple):
    """What it leaves open, the row or the table decides. Without `as_of` it takes the latest figure."""

    heading: Cell
    period: str
    metric: str = ""
    subject: str = ""
    as_of: datetime.date | None = None
    standard: str = ""


class Entry(NamedTuple):
    """A row of a table. An empty `currency` is the class's own."""

    label: str
    metric: str = ""
    subject: str = "fund"
    currency: str = ""
    note: str | None = None


def anchor_of(figure: Row) -> str:
    return "-".join((*_kind_of(figure), str(figure["as_of"])))


class Composer:
    """It has only the figures that the class's investors see. The class must have a public standard."""

    def __init__(self, content: ReleaseContent, profile: Row, figures: Sequence[Row], words: Wording) -> None:
        self.audience = content.audiences[profile["share_class"]]
        self.is_hidden = not self.audience.sees_performance(content.as_of)
        figures = [figure for figure in figures if self.audience.sees(figure, content.as_of)]
        self.content, self.profile, self.figures, self.words = content, profile, figures, words
        self.standards = content.public_standards(profile)
        self.leading = self.standards[0]
        self.closed_rate = self.leading.closed_rate if profile["closed"] else None
        self.notes: list[str] = []
        self.links: set[str] = set()
        self.price_days = {
            figure[end]
            for figure in figures
            if figure["metric"] == "return" and figure["subject"] == "fund" and figure["value"] is not None
            for end in ("start_date", "end_date")
        }
        self._by_key: dict[tuple[object, ...], Row] = {}
        for figure in sorted(figures, key=lambda figure: figure["as_of"]):
            key = _kind_of(figure)
            self._by_key[*key, figure["as_of"]] = self._by_key[*key, None] = figure

    def term(self, key: str, /, **terms: object) -> str:
        """Choose the word for the class's kind: an investment foundation has groups, not funds."""
        return self.words(f"group_{key}" if self.audience.is_group and f"group_{key}" in PHRASES else key, **terms)

    def facts(self, metric: str) -> list[Row]:
        facts = self.content.facts_by_class.get(self.profile["share_class"], ())
        return [fact for fact in facts if fact["metric"] == metric]

    def marks(self, notes: Iterable[str | None]) -> list[int]:
        wanted = list(dict.fromkeys(filter(None, notes)))
        self.notes += [note for note in wanted if note not in self.notes]
        return sorted(self.notes.index(note) + 1 for note in wanted)

    def find(self, standard: Standard, entry: Entry, column: Column) -> Row | None:
        subject, currency = column.subject or entry.subject, entry.currency or self.profile["currency"]
        name, metric = column.standard or standard.name, entry.metric or column.metric
        return self._by_key.get((name, subject, currency, metric, column.period, column.as_of))

    def has_value(self, standard: Standard, entry: Entry, column: Column) -> bool:
        return (self.find(standard, entry, column) or {}).get("value") is not None

    def column(self, period: str, metric: str = "", subject: str = "", under: str = "") -> Column:
        """Head a period that ends with the release's month."""
        words, heading = self.words, self.words.period(period)
        if period == "SI" and not footnotes.starts_at_launch(self.profile):
            heading = words("since", date=words.date(self.profile["first_date"]))
        return Column(Cell(heading, under=under), period, metric, subject, self.content.as_of)

    def cell(self, figure: Row | None) -> Cell:
        if not figure:
            return Cell("–")
        self.links.add(anchor := anchor_of(figure))
        if figure["value"] is None:
            return Cell("–", self.marks([self.words.absence(figure["reason_code"])]), anchor)
        is_supplied = (figure["share_class"], figure["subject"], figure["metric"]) in self.content.supplied
        notes = [key for key, said in METRICS[figure["metric"]].family.notes.items() if said in (figure["note"] or "")]
        marks = self.marks(map(self.words, ["supplied"] if is_supplied else notes))
        return Cell(self.words.value(figure["value"], figure["metric"]), marks, anchor)

    def table(
        self,
        standard: Standard,
        caption: str,
        entries: Sequence[Entry],
        columns: Sequence[Column],
        note: str | None = None,
    ) -> list[Table]:
        """Make a table without its empty rows and columns. That may leave none, and many columns give several."""
        columns = [column for column in columns if any(self.find(standard, entry, column) for entry in entries)]
        most = _MOST_COMPARED if any(column.subject for column in columns) else _MOST_COLUMNS
        parts = (columns[start : start + most] for start in range(0, len(columns), most))
        return [self._table(standard, caption, entries, part, note) for part in parts]

    def _table(
        self, standard: Standard, caption: str, entries: Sequence[Entry], columns: Sequence[Column], note: str | None
    ) -> Table:
        compared = [self.find(standard, entry, column) for column in columns if column.subject for entry in entries]
        title = Cell(caption, sorted(self.marks([note]) + self._comparison_marks(compared)))
        table = Table(title, [column.heading for column in columns], [])
        for entry in entries:
            figures = [self.find(standard, entry, column) for column in columns]
            if any(figures):
                marks = self.marks([entry.note, self._conversion(entry)])
                marks += self._comparison_marks(figures if entry.subject != "fund" else [])
                # A ratio to the benchmark has nothing to show in the benchmark's columns.
                subjects = {column.subject for column, figure in zip(columns, figures, strict=True) if figure}
                cells = [
                    self.cell(figure) if column.subject in subjects else Cell("")
                    for column, figure in zip(columns, figures, strict=True)
                ]
                table.lines.append(Line(Cell(entry.label, sorted(marks)), cells, entry.subject != "fund"))
        return table

    def benchmark_notes(self, since: datetime.date) -> list[str]:
        changes = footnotes.benchmark_changes(self.profile, since, self.words)
        return [footnotes.benchmark_note(self.profile, self.words), *changes]

    def _comparison_marks(self, figures: Sequence[Row | None]) -> list[int]:
        starts = [f["start_date"] or f["as_of"] for f in figures if f and f["subject"] == "benchmark"]
        return self.marks(self.benchmark_notes(min(starts))) if starts and self.profile["benchmarks"] else []

    def _conversion(self, entry: Entry) -> str | None:
        if not entry.currency:
            return None
        return footnotes.conversion_note(self.profile, entry.currency, self.price_days, self.words)
