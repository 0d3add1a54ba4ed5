"""Temporary warehouses that hold a release's inputs, and nothing that was computed."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from fundperf_pipeline.calculation.compute import Progress
from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.calculation.ledger import record_settings
from fundperf_pipeline.feeds.registry import FEEDS
from fundperf_pipeline.intake.deliveries import deliver
from fundperf_pipeline.intake.inbox import WaitingFile, reading_day
from fundperf_pipeline.intake.staging import reading_on
from fundperf_pipeline.intake.touches import record_touches
from fundperf_pipeline.publish.verification.evidence import INPUT_TABLES, Evidence
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.statements import Statements, filled
from fundperf_pipeline.warehouse.workspace import Workspace

SQL = Statements(__file__)


@contextmanager
def from_stored_rows(evidence: Evidence) -> Iterator[Warehouse]:
    """Open a warehouse with the rows that were stored then, all of them stale."""
    with _empty(evidence) as warehouse:
        for table in INPUT_TABLES:
            _load(warehouse, evidence, table)
        record_settings(warehouse)
        for name in {delivery["feed"] for delivery in evidence.deliveries}:
            numbers = [delivery["delivery_id"] for delivery in evidence.deliveries if delivery["feed"] == name]
            record_touches(warehouse, FEEDS[name], 0, numbers)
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
    """Laying the tables and views takes as long as computing a small release, so it is done once."""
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
