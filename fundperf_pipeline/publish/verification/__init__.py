"""Verifying a release: that nobody has altered it, and that its figures follow from its deliveries.

    delivered bytes  --read-->  stored rows  --computed-->  figures

Both arrows are followed again. What the version that made the release cannot bear out is a fault. A later version may
read or compute differently, and its differences are told apart from faults.
"""

import tempfile
from collections.abc import Callable
from dataclasses import dataclass, field
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pyarrow.parquet as pq

from fundperf_pipeline.calculation.compute import Progress, quietly
from fundperf_pipeline.calculation.fingerprint import calculation_fingerprint
from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.errors import UsageError
from fundperf_pipeline.feeds.rows import READER_VERSION
from fundperf_pipeline.publish.content import Manifest
from fundperf_pipeline.publish.release import archive
from fundperf_pipeline.publish.release.former import KEY
from fundperf_pipeline.publish.verification.differences import (
    RowDifference,
    compare_figures,
    compare_rows,
    describe_figure,
    recompute,
    refused_rows,
    says_the_same,
)
from fundperf_pipeline.publish.verification.evidence import from_delivered_bytes, from_stored_rows, gather_evidence
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.workspace import Workspace

COLUMNS = (*KEY, "released", "recomputed", "cause", "why")


@dataclass
class Verification:
    """`faults` are signs of tampering or damage. `figures` is the number computed anew: none where a hash fails.

    `readings` are the rows that this version reads differently, and `differences` the figures that it would give
    differently, with `COLUMNS`.
    """

    made_by: str
    files: int
    figures: int = 0
    faults: list[str] = field(default_factory=list)
    readings: list[str] = field(default_factory=list)
    differences: list[Row] = field(default_factory=list)


def find_release(workspace_folder: Path, name: str) -> tuple[Workspace, Path]:
    """Find a release by its path, or by its place under published/. A month alone means its latest release."""
    for folder in (Path(name), workspace_folder / name, workspace_folder / "published" / name):
        release = next(reversed(archive.releases_in(folder)), folder).resolve()
        if (release / archive.MANIFEST).is_file() or (release / "figures.parquet").is_file():
            # A copy of a release is checked against the workspace that is named.
            homes = [home for home in release.parents[1:3] if (home / "warehouse.duckdb").is_file()]
            is_named = (workspace_folder / "warehouse.duckdb").is_file()
            return Workspace.at(homes[0] if homes and not is_named else workspace_folder), release
    raise UsageError(f"{name} is not a release. Name its folder, such as published/2025-12-31/r1.")


def verify(workspace: Workspace, folder: Path, progress: Progress = quietly) -> Verification:
    manifest = archive.read_manifest(folder)
    result = Verification(manifest["version"], len(manifest["files"]), faults=archive.altered_files(folder, manifest))
    is_draft = folder.parent.name == "drafts"
    with tempfile.TemporaryDirectory(prefix="fundperf-") as temporary:
        with open_warehouse(workspace) as warehouse:
            if not is_draft and not archive.is_on_record(warehouse, folder, manifest):
                unknown = "has changed, or the release was not made from this warehouse."
                result.faults.append(f"{archive.MANIFEST} {unknown}")
            if result.faults:
                return result
            evidence = gather_evidence(warehouse, manifest, Path(temporary))
            # The warehouse vouches for no draft, so nothing in one is put down to another version.
            has_new_rule = (lambda _: False) if is_draft else _new_rules(warehouse, folder, manifest)
        result.faults = list(evidence.faults)
        if result.faults:
            return result
        with from_stored_rows(evidence) as warehouse:
            by_rows, refused = recompute(warehouse, folder, manifest, progress), refused_rows(warehouse)
        with from_delivered_bytes(evidence, progress) as warehouse:
            rows = compare_rows(warehouse, evidence)
            reads_alike = not rows and refused_rows(warehouse) == refused
            by_bytes = by_rows if reads_alike else recompute(warehouse, folder, manifest, progress)
    result.figures = pq.read_metadata(folder / "figures.parquet").num_rows
    for row in rows:
        (result.readings if row.has_other_reader else result.faults).append(row.text)
    has_other_reader = any(delivery["reader"] != READER_VERSION for delivery in evidence.deliveries)
    for key in sorted(by_rows.keys() | by_bytes.keys()):
        stored, read = by_rows.get(key), by_bytes.get(key)
        if stored and not (read and has_new_rule(key)):
            # If the bytes give the released figure, no new rule explains why the rows do not.
            result.faults.append(describe_figure(stored, "the stored rows give"))
        elif stored and read and says_the_same(stored, read):
            result.differences.append(stored | {"cause": "calculation", "why": _by_calculation(stored, manifest)})
        elif read and has_other_reader:
            why = " ".join([_by_reading(read, rows), *([_by_calculation(stored, manifest)] if stored else [])])
            result.differences.append(read | {"cause": "reading", "why": why})
        elif read:
            result.faults.append(describe_figure(read, "the delivered bytes give"))
    return result


def _new_rules(warehouse: Warehouse, folder: Path, manifest: Manifest) -> Callable[[tuple[Any, ...]], bool]:
    """Return a test of whether this version may give a figure differently from the same rows.

    With the release's own calculation, that is so only where this version shows the stored figure differently.
    """
    if manifest["calculation"] != calculation_fingerprint():
        return lambda _: True
    if manifest["version"] == version("fundperf"):
        return lambda _: False
    with warehouse.known_at(manifest["revision"]):
        return compare_figures(warehouse, folder, manifest).__contains__


def _by_calculation(figure: Row, manifest: Manifest) -> str:
    if figure["recomputed"] is None:
        how = f"withholds it: {figure['reason']}" if figure["reason"] else "has no such figure."
    elif figure["has_other_dates"]:
        how = f"measures it from {figure['start_date']} to {figure['end_date']}."
    else:
        how = f"computes it by another rule than {manifest['version']} did. The changelog says which."
    return f"From the same rows, this version {how}"


def _by_reading(figure: Row, rows: list[RowDifference]) -> str:
    """Name a row that the figure's class reads. A category's figure may rest on a peer's instead."""
    ranked = sorted(rows, key=lambda row: (figure["share_class"] not in row.reaches, not row.has_other_reader))
    return ranked[0].text if ranked else "This version refuses other rows than the one that took the files in."
