"""Verifying a release: its files' hashes, and its figures computed anew from the deliveries' stored bytes."""

import datetime
import tempfile
from dataclasses import dataclass
from pathlib import Path

import pyarrow.parquet as pq

from fundperf_pipeline.calculation.batch import stored_settings
from fundperf_pipeline.calculation.compute import Progress, quietly
from fundperf_pipeline.calculation.fingerprint import calculation_fingerprint
from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.calculation.ledger import record_settings, request_day
from fundperf_pipeline.calculation.refresh import compute_stale
from fundperf_pipeline.errors import UsageError
from fundperf_pipeline.intake.contents import write_content
from fundperf_pipeline.intake.deliveries import deliver
from fundperf_pipeline.intake.inbox import WaitingFile
from fundperf_pipeline.intake.staging import as_then
from fundperf_pipeline.publish.arrow import table_of
from fundperf_pipeline.publish.content import Manifest
from fundperf_pipeline.publish.gate.candidates import candidates_of
from fundperf_pipeline.publish.release import archive
from fundperf_pipeline.settings import Settings
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.statements import Statements
from fundperf_pipeline.warehouse.workspace import Workspace

SQL = Statements(__file__)


@dataclass(frozen=True)
class Verification:
    """`figures` is the number computed anew: none where the files already fail."""

    files: int
    figures: int
    faults: list[str]


def find_release(workspace_folder: Path, name: str) -> tuple[Workspace, Path]:
    """By its path, or by its place under published/. A month alone means its latest release."""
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
    faults = archive.altered_files(folder, manifest)
    is_draft = folder.parent.name == "drafts"
    with open_warehouse(workspace) as warehouse:
        if not is_draft and not archive.is_on_record(warehouse, folder, manifest):
            faults.append(f"{archive.MANIFEST} has changed, or the release was not made from this warehouse.")
    if faults:
        return Verification(len(manifest["files"]), 0, faults)
    faults = [_describe(row) for row in _differences(workspace, folder, manifest, progress)]
    if faults and manifest["calculation"] != calculation_fingerprint():
        faults.append(f"The release was made by fundperf {manifest['version']}, whose calculation was another.")
    return Verification(len(manifest["files"]), pq.read_metadata(folder / "figures.parquet").num_rows, faults)


def _differences(workspace: Workspace, folder: Path, manifest: Manifest, progress: Progress) -> list[Row]:
    with tempfile.TemporaryDirectory(prefix="fundperf-") as temporary:
        with open_warehouse(workspace) as warehouse, warehouse.known_at(manifest["revision"]):
            settings = Settings.model_validate(stored_settings(warehouse)["settings"])
            days = warehouse.column(SQL.requested_days)
            # Revoking a delivery leaves the feed as if it had never come, so only those in force are replayed.
            deliveries = archive.deliveries_in_force(warehouse)
            for sha256 in {delivery["sha256"] for delivery in deliveries}:
                write_content(warehouse, sha256, Path(temporary, sha256))
        scratch = Workspace(Path(temporary))
        # Today's cluster computes, if there is one; that of the release may be long gone.
        operation = settings.operation.model_copy(update={"cluster": workspace.cluster})
        settings = settings.model_copy(update={"operation": operation})
        vars(scratch)["settings"] = settings  # In place of the fundperf.toml that it would read.
        with open_warehouse(scratch, write=True) as warehouse:
            record_settings(warehouse)
            for day in days:
                request_day(warehouse, day)
            for done, each in enumerate(deliveries, 1):
                replay(warehouse, each, Path(temporary, each["sha256"]))
                progress("deliveries", done, 0)
            compute_stale(warehouse, progress)
            candidates = candidates_of(warehouse, datetime.date.fromisoformat(manifest["as_of"]))
            given = archive.read_table(folder, "figures")
            return list(table_of(warehouse, SQL.differences, candidates=candidates, given_figures=given).to_pylist())


def replay(warehouse: Warehouse, delivery: Row, path: Path) -> None:
    file = WaitingFile(
        path, delivery["file"], delivery["sha256"], None, delivery["reading_rule"], lineage=delivery["lineage"]
    )
    with as_then(delivery):
        deliver(warehouse, file)


def _describe(row: Row) -> str:
    key = " ".join(str(row[name]) for name in ("share_class", "as_of", "standard", "subject", "currency", "metric"))
    released, recomputed = (row[name] if row[name] is not None else "no value" for name in ("released", "recomputed"))
    dates = ", over other dates" if released == recomputed else ""
    return f"{key} {row['period']}: the release has {released}, and the deliveries give {recomputed}{dates}."
