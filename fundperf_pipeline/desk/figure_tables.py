"""Figures as tables: one for each family, with the periods across."""

from collections.abc import Sequence
from typing import NamedTuple

from fundperf_pipeline.desk.rendering import WORDS, derivation_address, period_name
from fundperf_pipeline.standards.catalogue import METRICS, SUBJECTS
from fundperf_pipeline.standards.periods import period_named
from fundperf_pipeline.warehouse.connection import Row


class Cell(NamedTuple):
    text: str
    status: str
    address: str


class FigureTable(NamedTuple):
    periods: list[str]
    lines: list[tuple[str, list[Cell | None]]]


def figure_tables(figures: Sequence[Row]) -> list[FigureTable]:
    """Lay out figures of one class, day and standard. Families with the same periods share a table."""
    place = {name: number for number, name in enumerate(METRICS)}
    ordered = sorted(
        figures,
        key=lambda f: (bool(f["converted_from"]), f["currency"], place[f["metric"]], SUBJECTS.index(f["subject"])),
    )
    families: dict[str, dict[str, dict[str, Cell]]] = {}
    for figure in ordered:
        lines = families.setdefault(METRICS[figure["metric"]].family.name, {})
        lines.setdefault(_label(figure), {})[figure["period"]] = _cell(figure)
    tables: dict[tuple[str, ...], list[tuple[str, list[Cell | None]]]] = {}
    for lines in families.values():
        periods = sorted({each for cells in lines.values() for each in cells}, key=lambda p: (period_named(p).order, p))
        tables.setdefault(tuple(periods), []).extend(
            (name, list(map(cells.get, periods))) for name, cells in lines.items()
        )
    return [
        FigureTable([period_name(each, figures[0]["as_of"]) for each in periods], lines)
        for periods, lines in tables.items()
    ]


def _label(figure: Row) -> str:
    subject = "" if figure["subject"] == METRICS[figure["metric"]].subjects[0] else f", {figure['subject']}"
    return WORDS.metric(figure["metric"]) + subject + (f", in {figure['currency']}" if figure["converted_from"] else "")


def _cell(figure: Row) -> Cell:
    text = "withheld" if figure["value"] is None else WORDS.value(figure["value"], figure["metric"])
    return Cell(text, figure["status"], derivation_address(figure))
