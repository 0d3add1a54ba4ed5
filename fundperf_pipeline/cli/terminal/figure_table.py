"""Figures and returns as tables for people: periods across, and the reasons for what is withheld below."""

import calendar
from collections.abc import Iterator, Sequence
from itertools import groupby
from operator import itemgetter
from typing import Any

from fundperf_pipeline.cli.output import print_paragraph, print_table, say
from fundperf_pipeline.reports.returns import MONTHS, YEAR, Question
from fundperf_pipeline.standards.catalogue import METRICS
from fundperf_pipeline.standards.periods import period_named
from fundperf_pipeline.standards.rounding import rounded
from fundperf_pipeline.warehouse.connection import Row

LABELS = ("share_class", "as_of", "standard", "subject", "currency", "metric")
MOST_FOOTNOTES = 10

_BASES = {"market": "market price", "unswung_nav": "unswung NAV"}


def print_pivot(rows: Sequence[Row], labels: Sequence[str], title: str) -> None:
    """Print a line for each combination of `labels`."""
    reasons = list(dict.fromkeys(row["reason"] for row in rows if row["value"] is None))
    marks = {reason: f"[{number}]" for number, reason in enumerate(reasons, 1)}
    cautions = list(dict.fromkeys(row["caution"] for row in rows if row.get("caution")))
    one_day = len({row["as_of"] for row in rows}) == 1
    lines: dict[tuple[Any, ...], dict[str, Any]] = {}
    for row in rows:
        period = "year" if row["period"].isdigit() and not one_day else row["period"]
        cell = marks[row["reason"]] if row["value"] is None else rounded(row["value"], METRICS[row["metric"]].places)
        cell = f"! {cell}" if row.get("caution") else cell
        lines.setdefault(tuple(_label(row, name) for name in labels), {})[period] = cell
    periods = sorted({period for cells in lines.values() for period in cells}, key=_period_order)
    headings = [name.replace("_", " ") for name in labels]
    print_table([*headings, *periods], [[*key, *map(cells.get, periods)] for key, cells in lines.items()], title)
    _print_footnotes([f"{mark} {reason}" for reason, mark in marks.items()], "reasons")
    _print_footnotes([f"! {caution}" for caution in cautions], "cautions")


def _print_footnotes(footnotes: Sequence[str], plural: str) -> None:
    for footnote in footnotes[:MOST_FOOTNOTES]:
        print_paragraph(footnote)
    if len(footnotes) > MOST_FOOTNOTES:
        say(f"{len(footnotes) - MOST_FOOTNOTES:,} more {plural} stand in --format csv.")


def print_figures(rows: Sequence[Row]) -> None:
    """Print the figures, with what they all share in the title."""
    shared = [name for name in LABELS if len({row[name] for row in rows}) == 1]
    labels = [name for name in LABELS if name not in shared] or [shared.pop()]
    order = {name: position for position, name in enumerate(METRICS)}
    in_order = sorted(
        rows,
        key=lambda row: (
            *(row[name] for name in LABELS[:3]),
            *(row["subject"] != "fund", row["subject"], row["converted_from"] or "", row["currency"]),
            order[row["metric"]],
        ),
    )
    print_pivot(in_order, labels, ", ".join(str(_label(rows[0], name)) for name in shared))


def _label(row: Row, name: str) -> Any:
    if name == "metric" and row["unit"] == "pct":
        return f"{row['metric']} %"
    if name == "currency" and row["converted_from"]:
        return f"{row['currency']} from {row['converted_from']}"
    return row[name]


def _period_order(period: str) -> tuple[object, ...]:
    return period_named("CY" if period == "year" else period).order, period


def print_returns(rows: Sequence[Row], question: Question) -> None:
    """Print a line for each period, or a grid of years by months or quarters."""
    reasons = list(dict.fromkeys(note for row in rows if (note := row["reason"] or row["caution"])))
    marks = {reason: f"[{number}]" for number, reason in enumerate(reasons, 1)}
    title = f"{'GROSS returns' if question.gross else 'Returns'} in %, {question.from_day} to {question.to_day}"
    if question.every and question.with_years:
        for number, (name, group) in enumerate(groupby(rows, itemgetter("share_class"))):
            own = list(group)
            heading = "\n" * bool(number) + f"{name}, in {_measure(own[0])}. {title}"
            grid = _grid(own, MONTHS[question.every], marks)
            print_table(next(grid), grid, heading, labels=2)
        if any(row["is_part"] for row in rows):
            print_paragraph(f"* Only part of the {question.every} or year.")
    else:
        lines = _list(rows, marks)
        print_table(next(lines), lines, title, labels=5)
    _print_footnotes([f"{mark} {reason}" for reason, mark in marks.items()], "notes")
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
