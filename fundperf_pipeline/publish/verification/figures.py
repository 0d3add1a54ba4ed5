"""Computing a release's figures anew, and comparing them with those that it gave."""

import datetime
import math
from pathlib import Path
from typing import Any

from fundperf_pipeline.calculation.compute import Progress, compute_stale
from fundperf_pipeline.publish.arrow import table_of
from fundperf_pipeline.publish.content import Manifest
from fundperf_pipeline.publish.gate.candidates import candidates_of
from fundperf_pipeline.publish.release import archive
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)

KEY = ("share_class", "as_of", "standard", "subject", "currency", "metric", "period")

Differences = dict[tuple[Any, ...], Row]

# A hundred times that of same_number: a stored row is kept while it is within that, and sums differ in their last bits
# between machines.
TOLERANCE = 1e-9


def recompute(warehouse: Warehouse, folder: Path, manifest: Manifest, progress: Progress) -> Differences:
    """Compute all that is stale, and compare it with the release."""
    compute_stale(warehouse, progress)
    return compare_figures(warehouse, folder, manifest)


def compare_figures(warehouse: Warehouse, folder: Path, manifest: Manifest) -> Differences:
    """Return by key the released figures that the warehouse does not bear out."""
    candidates = candidates_of(warehouse, datetime.date.fromisoformat(manifest["as_of"]))
    given = archive.read_table(folder, "figures")
    rows = table_of(warehouse, SQL.differences, candidates=candidates, given_figures=given, tolerance=TOLERANCE)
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
