"""What a release rested on, copied out so that no run waits, and temporary warehouses that are rebuilt from it."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from fundperf_pipeline.calculation.compute import Progress
from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.calculation.ledger import record_settings
from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.feeds.names import FEED_NAMES
from fundperf_pipeline.feeds.registry import FEEDS
from fundperf_pipeline.intake.contents import write_content
from fundperf_pipeline.intake.current_rows import record_changes
from fundperf_pipeline.intake.deliveries import deliver
from fundperf_pipeline.intake.inbox import WaitingFile, reading_day
from fundperf_pipeline.intake.isins import delivered_classes
from fundperf_pipeline.intake.staging import reading_on
from fundperf_pipeline.publish.content import Manifest
from fundperf_pipeline.publish.release import archive
from fundperf_pipeline.settings import Settings
from fundperf_pipeline.standards.stored import stored_settings
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.statements import Statements, filled
from fundperf_pipeline.warehouse.workspace import Workspace

SQL = Statements(__file__)

# The tables of `history` that figures are computed from, but for those that the settings fill.
INPUT_TABLES = (
    *("revisions", "requested_days", "deliveries", "revocations", "document_links", "problems", "closures"),
    *FEED_NAMES,
)


@dataclass(frozen=True)
class Evidence:
    """`deliveries` are those in force, in the order in which they apply. `classes` says whom each one's ISINs meant."""

    folder: Path
    settings: Settings
    deliveries: list[Row]
    classes: dict[int, dict[str, str]]
    faults: list[str]

    def rows_of(self, table: str) -> Path:
        return self.folder / f"{table}.parquet"

    def bytes_of(self, delivery: Row) -> Path:
        return self.folder / str(delivery["sha256"])


def gather_evidence(warehouse: Warehouse, manifest: Manifest, folder: Path) -> Evidence:
    """Copy the rows and bytes of the release's revision into a folder, and compare them with the manifest."""
    # A setting that this version no longer has cannot count. If it had an effect, the calculation has changed too.
    settings = Settings.model_validate(manifest["settings"], extra="ignore")
    # Today's cluster computes, if there is one; that of the release may be long gone.
    operation = settings.operation.model_copy(update={"cluster": warehouse.workspace.cluster})
    with warehouse.known_at(manifest["revision"]):
        deliveries, stored = archive.deliveries_in_force(warehouse), stored_settings(warehouse)
        faults = _unlisted(deliveries, manifest["deliveries"])
        faults += [
            f"The manifest and the warehouse differ in the release's {name}."
            for name in ("settings", "version", "calculation")
            if stored.get(name) != manifest[name]
        ]
        classes = {each["delivery_id"]: delivered_classes(warehouse, each["delivery_id"]) for each in deliveries}
        evidence = Evidence(folder, settings.model_copy(update={"operation": operation}), deliveries, classes, faults)
        for table in INPUT_TABLES:
            warehouse.db.sql(_as_known(warehouse, table)).write_parquet(str(evidence.rows_of(table)))
    for sha256, delivery in {str(each["sha256"]): each for each in deliveries}.items():
        try:
            write_content(warehouse, sha256, evidence.bytes_of(delivery))
        except FundperfError:
            faults.append(f"The stored bytes of {_named(delivery)} no longer have their hash.")
    return evidence


def _as_known(warehouse: Warehouse, table: str) -> str:
    if table in FEED_NAMES:
        return filled(SQL.feed_rows, table=table)
    columns = warehouse.db.table(f"history.{table}").columns
    written_in = next((name for name in ("written_in", "revision") if name in columns), "null")
    return filled(SQL.other_rows, table=table, column=written_in)


def _unlisted(stored: list[Row], listed: list[Row]) -> list[str]:
    """Compare the warehouse's deliveries with those that the manifest vouches for."""
    ours, theirs = ({_identity(row): row for row in rows} for rows in (stored, listed))
    return [
        *(f"The warehouse lacks {_named(theirs[key])}, or records it otherwise." for key in theirs.keys() - ours),
        *(f"The manifest does not list {_named(ours[key])} as it is stored." for key in ours.keys() - theirs),
    ]


def _identity(delivery: Row) -> tuple[int, str, int]:
    """Identify a delivery. The manifests of the first reader do not name it."""
    return delivery["delivery_id"], delivery["sha256"], delivery.get("reader", 1)


def _named(delivery: Row) -> str:
    return f"delivery {delivery['delivery_id']} (inbox/{delivery['file']})"


@contextmanager
def from_stored_rows(evidence: Evidence) -> Iterator[Warehouse]:
    """Open a warehouse with the rows that were stored then, all of them stale."""
    with _empty(evidence) as warehouse:
        for table in INPUT_TABLES:
            _load(warehouse, evidence, table)
        record_settings(warehouse)
        for name in {delivery["feed"] for delivery in evidence.deliveries}:
            numbers = [delivery["delivery_id"] for delivery in evidence.deliveries if delivery["feed"] == name]
            record_changes(warehouse, FEEDS[name], 0, numbers)
        yield warehouse


@contextmanager
def from_delivered_bytes(evidence: Evidence, progress: Progress) -> Iterator[Warehouse]:
    """Open a warehouse that has taken in the deliveries anew, numbered from 1 in their order.

    Revoking a delivery leaves the feed as if it had never come, so those in force are enough.
    """
    with _empty(evidence) as warehouse:
        _load(warehouse, evidence, "requested_days")
        record_settings(warehouse)
        for done, delivery in enumerate(evidence.deliveries, 1):
            replay(warehouse, delivery, evidence.bytes_of(delivery), evidence.classes[delivery["delivery_id"]])
            progress("deliveries", done, 0)
        yield warehouse


def replay(warehouse: Warehouse, delivery: Row, path: Path, classes: dict[str, str]) -> None:
    """Take in a delivery's bytes under its name, rule and classes, as of the day that they came on."""
    place = {name: delivery[name] for name in ("lineage", "follows")}
    file = WaitingFile(path, delivery["file"], delivery["sha256"], None, delivery["reading_rule"], place=place)
    with reading_on(reading_day(delivery)):
        deliver(warehouse, file, classes)


@contextmanager
def _empty(evidence: Evidence) -> Iterator[Warehouse]:
    """Open a copy of a blank warehouse. Laying its tables and views takes as long as computing a small release."""
    with tempfile.TemporaryDirectory(dir=evidence.folder) as folder:
        blank, scratch = Workspace(evidence.folder), Workspace(Path(folder))
        if not blank.warehouse.exists():
            with open_warehouse(blank, write=True):
                pass
        shutil.copyfile(blank.warehouse, scratch.warehouse)
        vars(scratch)["settings"] = evidence.settings  # In place of the fundperf.toml that it would read.
        with open_warehouse(scratch, write=True) as warehouse:
            yield warehouse


def _load(warehouse: Warehouse, evidence: Evidence, table: str) -> None:
    warehouse.run(filled(SQL.load, table=table), file=str(evidence.rows_of(table)))
