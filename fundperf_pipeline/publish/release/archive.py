"""The folders of releases and drafts, and their manifests."""

import datetime
import json
import re
import shutil
from operator import itemgetter
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.hashes import file_sha256
from fundperf_pipeline.publish.content import Manifest
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.statements import Statements
from fundperf_pipeline.warehouse.workspace import Workspace
from fundperf_pipeline.whole_files import write_whole

SQL = Statements(__file__)

MANIFEST = "manifest.json"
PARTIAL, _DISCARDED = ".partial", ".discarded"

# What every manifest has, whichever version wrote it.
_NEEDED = (
    *("release", "published_on", "prepared_at", "version", "calculation", "revision", "fingerprint"),
    *("notice_fingerprint", "settings", "released", "held_back", "restated", "deliveries"),
)

# What file browsers leave in a folder that they show.
_LITTER = (".DS_Store", "Thumbs.db", "desktop.ini")


def releases_in(month: Path) -> list[Path]:
    """List a month's releases, oldest first."""
    found = [path for path in month.glob("r*") if re.fullmatch(r"r[1-9]\d*", path.name) and path.is_dir()]
    return sorted(found, key=lambda path: int(path.name[1:]))


def releases_of(workspace: Workspace, as_of: datetime.date) -> list[Path]:
    return releases_in(workspace.published / as_of.isoformat())


def all_releases(workspace: Workspace) -> list[Path]:
    return releases_before(workspace, datetime.date.max)


def all_drafts(workspace: Workspace) -> list[Path]:
    return sorted(workspace.published.with_name("drafts").glob("????-??-??"))


def releases_before(workspace: Workspace, as_of: datetime.date) -> list[Path]:
    months = sorted(month for month in workspace.published.glob("????-??-??") if month.name < as_of.isoformat())
    return [release for month in months for release in releases_in(month)]


def last_number(workspace: Workspace, as_of: datetime.date) -> int:
    """Find the month's highest number. The warehouse remembers a deleted release, and published/ outlasts a restore."""
    with open_warehouse(workspace) as warehouse:
        names = [row["release"] for row in warehouse.rows(SQL.on_record) if row["as_of"] == as_of]
    names += [release.name for release in releases_of(workspace, as_of)]
    return max((int(name[1:]) for name in names), default=0)


def next_release(workspace: Workspace, as_of: datetime.date) -> Path:
    return workspace.published / as_of.isoformat() / f"r{last_number(workspace, as_of) + 1}"


def lost_releases(warehouse: Warehouse, as_of: datetime.date) -> list[str]:
    """Name those that are gone of the month that a notice compares with: this one, else the last published."""
    made = sorted({(row["as_of"], row["release"]) for row in warehouse.rows(SQL.on_record) if row["as_of"] <= as_of})
    names = (f"{month}/{release}" for month, release in made if month == made[-1][0])
    return [name for name in names if not (warehouse.workspace.published / name).is_dir()]


def draft_folder(workspace: Workspace, as_of: datetime.date) -> Path:
    """Return the draft's folder. It lies outside published/, so that no copy of that folder sends one out."""
    return workspace.published.with_name("drafts") / as_of.isoformat()


def read_manifest(folder: Path) -> Manifest:
    try:
        manifest: Manifest = json.loads((folder / MANIFEST).read_text(encoding="utf-8"))
        datetime.date.fromisoformat(manifest["as_of"]), manifest["files"].items(), itemgetter(*_NEEDED)(manifest)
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
    write_whole(folder / MANIFEST, text + "\n", draft=folder.with_name(f".{MANIFEST}.new"))


def file_hashes(folder: Path) -> dict[str, str]:
    paths = (path for path in folder.rglob("*") if path.is_file() and path.name not in _LITTER)
    return dict(sorted((p.relative_to(folder).as_posix(), file_sha256(p)) for p in paths if p != folder / MANIFEST))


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
    return _record(folder, manifest) in warehouse.rows(SQL.on_record)


def let_out(workspace: Workspace, folder: Path, manifest: Manifest) -> Path:
    """Record a release and move it in place by one rename, so that it appears whole or not at all."""
    target: Path = workspace.published / manifest["as_of"] / manifest["release"]
    record = _record(folder, manifest)
    note = "release {as_of}/{release}, manifest {manifest_sha256}".format(**record)
    with open_warehouse(workspace, write=True) as warehouse, warehouse.revision("release", note) as revision:
        warehouse.run(SQL.record, revision=revision, share_classes=list(manifest["released"]), **record)
        workspace.make_folder(workspace.published)
        target.parent.mkdir(exist_ok=True)
    return folder.rename(target)


def clear_unfinished(workspace: Workspace) -> None:
    """Undo what a failed or killed publication left. A release that was recorded and not renamed reached nobody."""
    homes = workspace.published, workspace.published.with_name("drafts")
    if (workspace.published / PARTIAL / MANIFEST).is_file():
        with open_warehouse(workspace, write=True) as warehouse:
            _strike_off(warehouse, workspace.published / PARTIAL)
    for home in homes:
        (home / f".{MANIFEST}.new").unlink(missing_ok=True)
        for name in (PARTIAL, _DISCARDED):
            shutil.rmtree(home / name, ignore_errors=True)


def discard(draft: Path) -> None:
    """Delete a draft. It loses its name first, so that a kill leaves no half of it."""
    if draft.is_dir():
        shutil.rmtree(draft.rename(draft.with_name(_DISCARDED)), ignore_errors=True)


def _strike_off(warehouse: Warehouse, folder: Path) -> None:
    own = file_sha256(folder / MANIFEST)
    for month, release, digest in warehouse.run(SQL.on_record).fetchall():
        if digest == own and not (warehouse.workspace.published / month.isoformat() / release).is_dir():
            warehouse.run(SQL.strike_off, as_of=month, release=release)


def _record(folder: Path, manifest: Manifest) -> Row:
    """Return what the warehouse vouches for a manifest by."""
    return {
        "as_of": datetime.date.fromisoformat(manifest["as_of"]),
        "release": manifest["release"],
        "manifest_sha256": file_sha256(folder / MANIFEST),
    }


def _damaged(path: Path, error: Exception) -> FundperfError:
    return FundperfError(f"{path} is missing or damaged ({error}). Restore it from a backup.")


def month_to_publish(workspace: Workspace, today: datetime.date) -> datetime.date | None:
    if not workspace.warehouse.is_file():
        return None
    with open_warehouse(workspace) as warehouse:
        return last_closed_month(warehouse, today)


def last_closed_month(warehouse: Warehouse, today: datetime.date) -> datetime.date | None:
    """Find the latest month end before today for which a class has a closing price."""
    as_of: datetime.date | None = warehouse.value(SQL.last_closed_month, today=today)
    return as_of
