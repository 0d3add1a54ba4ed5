"""Comparing a release's figures with recomputed ones, and its stored rows with those that its bytes give now."""

import datetime
import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from fundperf_pipeline.calculation.compute import Progress, compute_stale
from fundperf_pipeline.feeds.registry import FEEDS, Feed
from fundperf_pipeline.feeds.rows import READER_VERSION
from fundperf_pipeline.intake.tables import fitted
from fundperf_pipeline.phrases import place
from fundperf_pipeline.publish.arrow import table_of
from fundperf_pipeline.publish.content import Manifest
from fundperf_pipeline.publish.gate.candidates import candidates_of
from fundperf_pipeline.publish.release import archive
from fundperf_pipeline.publish.release.former import KEY
from fundperf_pipeline.publish.verification.evidence import Evidence
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)

Differences = dict[tuple[Any, ...], Row]

# A hundred times that of same_number: a stored row stays while it is within that, and sums differ in their last bits
# between machines.
TOLERANCE = 1e-9


def recompute(warehouse: Warehouse, folder: Path, manifest: Manifest, progress: Progress) -> Differences:
    """Compute all that is stale, and compare it with the release."""
    compute_stale(warehouse, progress)
    return compare_figures(warehouse, folder, manifest)


def compare_figures(warehouse: Warehouse, folder: Path, manifest: Manifest) -> Differences:
    """Return by key the released figures that the warehouse does not bear out."""
    candidates = candidates_of(warehouse, datetime.date.fromisoformat(manifest["as_of"]), "bare_figures")
    terms = {"published_figures": archive.read_table(folder, "figures"), "tolerance": TOLERANCE}
    rows = table_of(warehouse, SQL.figure_differences, candidates=candidates, **terms)
    return {tuple(row[name] for name in KEY): row for row in rows.to_pylist()}


def says_the_same(one: Row, other: Row) -> bool:
    """Say whether two recomputations of a figure agree."""
    values = one["recomputed"], other["recomputed"]
    agree = values[0] is values[1] if None in values else math.isclose(*values, rel_tol=TOLERANCE, abs_tol=TOLERANCE)
    return agree and all(one[name] == other[name] for name in ("start_date", "end_date"))


def describe_figure(row: Row, source_gives: str) -> str:
    released, recomputed = (row[name] if row[name] is not None else "no value" for name in ("released", "recomputed"))
    dates = ", over other dates" if row["has_other_dates"] and row["recomputed"] is not None else ""
    key = " ".join(str(row[name]) for name in KEY)
    return f"{key}: the release has {released}, and {source_gives} {recomputed}{dates}."


@dataclass(frozen=True)
class RowDifference:
    """Of one series. It `has_other_reader` if an earlier reader took the file in. It `reaches` these classes."""

    text: str
    has_other_reader: bool
    reaches: list[str]


def compare_rows(warehouse: Warehouse, evidence: Evidence) -> list[RowDifference]:
    """Return the differences of a warehouse that has taken in the deliveries anew."""
    by_number = {delivery["delivery_id"]: delivery for delivery in evidence.deliveries}
    others = [each["delivery_id"] for each in evidence.deliveries if each["reader"] != READER_VERSION]
    found = []
    for feed in FEEDS.values():
        terms = {"file": str(evidence.rows_of(feed.name)), "numbers": list(by_number), "by_others": others}
        for row in warehouse.rows(fitted(feed, SQL.row_differences), **terms):
            readers = warehouse.column(SQL.readers, feed=feed.name, series=row["series"])
            text = _describe(feed, row, by_number.get(row["delivery_id"]))
            found.append(RowDifference(text, row["has_other_reader"], readers))
    return found


def refused_rows(warehouse: Warehouse) -> list[Row]:
    """Return the open refusals. They withhold figures, and so are inputs as much as rows are."""
    return warehouse.rows(SQL.refused_rows)


def _describe(feed: Feed, row: Row, delivery: Row | None) -> str:
    stored, read = row["stored_row"], row["read_row"]
    what = " ".join(str(cell) for name in feed.key if (cell := (stored or read)[name]))
    if stored and read:
        changed = [name for name in feed.columns if name != "issued_at" and stored[name] != read[name]]
        then, now = (", ".join(f"{name} {_shown(cells[name])}" for name in changed) for cells in (stored, read))
        how = f"was stored with {then}, and is now read with {now}"
    else:
        how = "was stored, and is not read now" if stored else "is read now, and was not stored"
    where = place(f"inbox/{delivery['file']}", (stored or read)["line"]) if delivery else "No delivery in force"
    by = " An earlier version's reader took the file in." if row["has_other_reader"] else ""
    more = f" {row['cases'] - 1:,} more of {row['series']} differ." if row["cases"] > 1 else ""
    return f"{where}: the {feed.name} row {what} {how}.{by}{more}"


def _shown(cell: object) -> str:
    return "empty" if cell is None else str(cell)
