"""Verifying a release: that nobody has altered it, and that its figures follow from its deliveries.

    delivered bytes  --read-->  stored rows  --computed-->  figures

Both arrows are followed again. What the version that made the release cannot bear out is a fault. A later version may
read or compute differently, and its differences are told apart from faults.
"""

import tempfile
from dataclasses import dataclass, field
from importlib.metadata import version
from pathlib import Path

import pyarrow.parquet as pq

from fundperf_pipeline.calculation.compute import Progress, quietly
from fundperf_pipeline.calculation.fingerprint import calculation_fingerprint
from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.errors import UsageError
from fundperf_pipeline.publish.content import Manifest
from fundperf_pipeline.publish.release import archive
from fundperf_pipeline.publish.verification.evidence import Evidence, gather_evidence
from fundperf_pipeline.publish.verification.figures import KEY, describe_figure, recompute, says_the_same
from fundperf_pipeline.publish.verification.rebuilding import from_delivered_bytes, from_stored_rows
from fundperf_pipeline.publish.verification.rows import RowDifference, compare_rows
from fundperf_pipeline.warehouse.connection import Row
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
    with tempfile.TemporaryDirectory(prefix="fundperf-") as temporary:
        with open_warehouse(workspace) as warehouse:
            if folder.parent.name != "drafts" and not archive.is_on_record(warehouse, folder, manifest):
                result.faults.append(
                    f"{archive.MANIFEST} has changed, or the release was not made from this warehouse."
                )
            if result.faults:
                return result
            evidence = gather_evidence(warehouse, manifest, Path(temporary))
        result.faults = list(evidence.faults)
        if not result.faults:
            result.figures = pq.read_metadata(folder / "figures.parquet").num_rows
            _follow_again(result, evidence, folder, manifest, progress)
    return result


def _follow_again(
    result: Verification, evidence: Evidence, folder: Path, manifest: Manifest, progress: Progress
) -> None:
    with from_stored_rows(evidence) as warehouse:
        by_rows = recompute(warehouse, folder, manifest, progress)
    with from_delivered_bytes(evidence, progress) as warehouse:
        rows = compare_rows(warehouse, evidence)
        by_bytes = recompute(warehouse, folder, manifest, progress) if rows else by_rows
    for row in rows:
        (result.readings if row.has_other_reader else result.faults).append(row.text)
    computes_alike = (manifest["version"], manifest["calculation"]) == (version("fundperf"), calculation_fingerprint())
    for key in sorted(by_rows.keys() | by_bytes.keys()):
        stored, read = by_rows.get(key), by_bytes.get(key)
        if stored and (computes_alike or not read):
            # If the bytes give the released figure, no change of the calculation explains why the rows do not.
            result.faults.append(describe_figure(stored, "the stored rows give"))
        elif stored and read and says_the_same(stored, read):
            result.differences.append(stored | {"cause": "calculation", "why": _by_calculation(stored, manifest)})
        elif read and any(row.has_other_reader for row in rows):
            why = " ".join([_by_reading(read, rows), *([_by_calculation(stored, manifest)] if stored else [])])
            result.differences.append(read | {"cause": "reading", "why": why})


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
    return next((row for row in rows if figure["share_class"] in row.reaches), rows[0]).text
