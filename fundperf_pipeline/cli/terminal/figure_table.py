"""Figures as a table for people: periods across, and the reasons for what is withheld below."""

from collections.abc import Sequence
from typing import Any

from fundperf_pipeline.cli.output import print_paragraph, print_table, say
from fundperf_pipeline.standards.catalogue import METRICS
from fundperf_pipeline.standards.periods import period_named
from fundperf_pipeline.standards.rounding import rounded
from fundperf_pipeline.warehouse.connection import Row

LABELS = ("share_class", "as_of", "standard", "subject", "currency", "metric")
MOST_FOOTNOTES = 10


def print_pivot(rows: Sequence[Row], labels: Sequence[str], title: str) -> None:
    """A line for each combination of `labels`."""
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
    print_footnotes([f"{mark} {reason}" for reason, mark in marks.items()], "reasons")
    print_footnotes([f"! {caution}" for caution in cautions], "cautions")


def print_footnotes(footnotes: Sequence[str], plural: str) -> None:
    for footnote in footnotes[:MOST_FOOTNOTES]:
        print_paragraph(footnote)
    if len(footnotes) > MOST_FOOTNOTES:
        say(f"{len(footnotes) - MOST_FOOTNOTES:,} more {plural} stand in --format csv.")


def print_figures(rows: Sequence[Row]) -> None:
    """What all the rows share moves to the title."""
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
