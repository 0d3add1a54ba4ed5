"""Returns as a table for people: a line for each period, or a grid of years by months or quarters."""

import calendar
from collections.abc import Iterator, Sequence
from itertools import groupby
from operator import itemgetter

from fundperf_pipeline.cli.output import print_paragraph, print_plain_table
from fundperf_pipeline.cli.terminal.figure_table import print_footnotes
from fundperf_pipeline.reports.returns import MONTHS, YEAR, Question
from fundperf_pipeline.standards.catalogue import METRICS
from fundperf_pipeline.standards.rounding import rounded
from fundperf_pipeline.warehouse.connection import Row

_BASES = {"market": "market price", "unswung_nav": "unswung NAV"}


def print_returns(rows: Sequence[Row], question: Question) -> None:
    reasons = list(dict.fromkeys(note for row in rows if (note := row["reason"] or row["caution"])))
    marks = {reason: f"[{number}]" for number, reason in enumerate(reasons, 1)}
    title = f"{'GROSS returns' if question.gross else 'Returns'} in %, {question.from_day} to {question.to_day}"
    if question.every and question.with_years:
        for number, (name, group) in enumerate(groupby(rows, itemgetter("share_class"))):
            own = list(group)
            heading = "\n" * bool(number) + f"{name}, in {_measure(own[0])}. {title}"
            print_plain_table(list(_grid(own, MONTHS[question.every], marks)), heading, labels=2)
        if any(row["is_part"] for row in rows):
            print_paragraph(f"* Only part of the {question.every} or year.")
    else:
        print_plain_table(list(_list(rows, marks)), title, labels=5)
    print_footnotes([f"{mark} {reason}" for reason, mark in marks.items()], "notes")
    if question.gross:
        print_paragraph("Gross: before operating costs and the performance fee. No standard's figure is gross.")


def _list(rows: Sequence[Row], marks: dict[str, str]) -> Iterator[list[str]]:
    is_annualised = any(row["return_pa"] is not None for row in rows)
    yield ["share class", "subject", "currency", "start", "end", "return", *["p.a."] * is_annualised]
    for row in rows:
        days = [str(row["start_date"] or row["from_day"]), str(row["end_date"] or row["to_day"])]
        values = [_cell(row, marks), *[_number(row["return_pa"])] * is_annualised]
        yield [row["share_class"], _subject(row), _measure(row), *days, *values]


def _grid(rows: Sequence[Row], months: int, marks: dict[str, str]) -> Iterator[list[str]]:
    names = list(calendar.month_abbr)[1:] if months == 1 else [f"Q{number}" for number in range(1, 5)]
    lines: dict[tuple[int, str], list[str]] = {}
    for row in rows:
        cells = lines.setdefault((row["to_day"].year, _subject(row)), [""] * (len(names) + 1))
        position = -1 if row["span"] == YEAR else (row["to_day"].month - 1) // months
        cells[position] = _cell(row, marks, "*" * row["is_part"])
    yield ["year", "subject", *names, "total"]
    for year, of_year in groupby(lines.items(), lambda line: line[0][0]):
        for number, ((_, subject), cells) in enumerate(of_year):
            yield ["" if number else str(year), subject, *cells]


def _cell(row: Row, marks: dict[str, str], prefix: str = "") -> str:
    return marks.get(row["reason"]) or f"{marks.get(row['caution'], '')} {prefix}{_number(row['return'])}".lstrip()


def _subject(row: Row) -> str:
    return f"{row['subject']}, gross" if row["gross"] else str(row["subject"])


def _measure(row: Row) -> str:
    converted = f" from {row['converted_from']}" if row["converted_from"] else ""
    return f"{row['currency']}{converted}" + (f", {_BASES[row['basis']]}" if row["basis"] in _BASES else "")


def _number(value: float | None) -> str:
    return "" if value is None else str(rounded(value, METRICS["return"].places))
