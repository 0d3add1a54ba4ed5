"""The folders of releases and drafts, and their manifests."""

import datetime
import hashlib
import json
import re
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.publish.content import Manifest
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.statements import Statements
from fundperf_pipeline.warehouse.workspace import Workspace

SQL = Statements(__file__)

MANIFEST = "manifest.json"

# What file browsers leave in a folder that they show.
_LITTER = (".DS_Store", "Thumbs.db", "desktop.ini")


def releases_in(month: Path) -> list[Path]:
    """Oldest first."""
    found = [path for path in month.glob("r*") if re.fullmatch(r"r[1-9]\d*", path.name) and path.is_dir()]
    return sorted(found, key=lambda path: int(path.name[1:]))


def releases_of(workspace: Workspace, as_of: datetime.date) -> list[Path]:
    return releases_in(workspace.published / as_of.isoformat())


def releases_before(workspace: Workspace, as_of: datetime.date) -> list[Path]:
    months = sorted(month for month in workspace.published.glob("????-??-??") if month.name < as_of.isoformat())
    return [release for month in months for release in releases_in(month)]


def next_release(workspace: Workspace, as_of: datetime.date) -> Path:
    number = max((int(release.name[1:]) for release in releases_of(workspace, as_of)), default=0) + 1
    return workspace.published / as_of.isoformat() / f"r{number}"


def draft_folder(workspace: Workspace, as_of: datetime.date) -> Path:
    """Drafts lie outside published/, so that whatever copies that folder never sends one out."""
    return workspace.published.with_name("drafts") / as_of.isoformat()


def read_manifest(folder: Path) -> Manifest:
    try:
        manifest: Manifest = json.loads((folder / MANIFEST).read_text(encoding="utf-8"))
        datetime.date.fromisoformat(manifest["as_of"]), manifest["files"].items(), manifest["fingerprint"]
    except (OSError, ValueError, LookupError, TypeError, AttributeError) as error:
        raise _damaged(folder / MANIFEST, error) from None
    return manifest


def read_table(folder: Path, name: str) -> pa.Table:
    try:
        return pq.read_table(folder / f"{name}.parquet")
    except (OSError, pa.ArrowInvalid) as error:
        raise _damaged(folder / f"{name}.parquet", error) from None


def write_manifest(folder: Path, manifest: Manifest) -> None:
    text = json.dumps(manifest, indent=1, ensure_ascii=False, default=str)
    (folder / MANIFEST).write_text(text + "\n", encoding="utf-8", newline="\n")


def file_hashes(folder: Path) -> dict[str, str]:
    paths = (path for path in folder.rglob("*") if path.is_file() and path.name not in _LITTER)
    return dict(sorted((p.relative_to(folder).as_posix(), _hash(p)) for p in paths if p != folder / MANIFEST))


def altered_files(folder: Path, manifest: Manifest) -> list[str]:
    listed, found = manifest["files"], file_hashes(folder)
    return [
        f"{name} {'is missing' if name not in found else 'has changed' if name in listed else 'was added'}."
        for name in sorted(listed.keys() | found.keys())
        if listed.get(name) != found.get(name)
    ]


def deliveries_in_force(warehouse: Warehouse) -> list[Row]:
    return warehouse.rows(SQL.deliveries)


def is_on_record(warehouse: Warehouse, folder: Path, manifest: Manifest) -> bool:
    return bool(warehouse.value(SQL.is_on_record, **_record(folder, manifest)))


def let_out(workspace: Workspace, folder: Path, manifest: Manifest) -> Path:
    """One rename makes the release, so it appears whole or not at all."""
    target: Path = workspace.published / manifest["as_of"] / manifest["release"]
    record = _record(folder, manifest)
    note = "release {as_of}/{release}, manifest {manifest_sha256}".format(**record)
    with open_warehouse(workspace, write=True) as warehouse, warehouse.revision("release", note) as revision:
        warehouse.run(SQL.record, revision=revision, share_classes=list(manifest["released"]), **record)
        target.parent.mkdir(parents=True, exist_ok=True)
    return folder.rename(target)


def _record(folder: Path, manifest: Manifest) -> dict[str, str]:
    """By this the warehouse vouches for a manifest."""
    return {"as_of": manifest["as_of"], "release": manifest["release"], "manifest_sha256": _hash(folder / MANIFEST)}


def _damaged(path: Path, error: Exception) -> FundperfError:
    return FundperfError(f"{path} is missing or damaged ({error}). Restore it from a backup.")


def _hash(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()
