"""What an approver reads: what a release changes against the last, and all that was decided by hand."""

import datetime
from dataclasses import dataclass
from pathlib import Path

from fundperf_pipeline.publish.arrow import table_of
from fundperf_pipeline.publish.content import Manifest
from fundperf_pipeline.publish.documents.factsheet import FACTSHEETS
from fundperf_pipeline.publish.formats.file_names import file_stems
from fundperf_pipeline.publish.release import archive
from fundperf_pipeline.warehouse.actions import BY_HAND, read_log
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)


@dataclass(frozen=True)
class Review:
    """`former` is the manifest of the release before. `by_hand` is what people have done since that, `confirmed` the
    values that were sent as confirmed, and `earlier` what they did before. `factsheets` are each class's files."""

    former: Manifest | None
    added: list[str]
    dropped: list[str]
    deliveries: int
    restated: list[Row]
    by_hand: list[Row]
    earlier: list[Row]
    confirmed: list[Row]
    factsheets: list[tuple[str, list[str]]]


def review_of(warehouse: Warehouse, folder: Path, manifest: Manifest, *, is_draft: bool) -> Review:
    as_of = datetime.date.fromisoformat(manifest["as_of"])
    month = archive.releases_of(warehouse.workspace, as_of)
    before = archive.releases_before(warehouse.workspace, as_of) + (month if is_draft else month[: month.index(folder)])
    former = archive.read_manifest(before[-1]) if before else None
    since, had = (former["revision"], former["released"]) if former else (0, {})
    # An acknowledgement after the draft may leave it as it is, and still belongs to what is approved.
    until = warehouse.last_revision() if is_draft else manifest["revision"]
    done = [row for row in read_log(warehouse, BY_HAND) if row["revision"] <= until]
    with warehouse.known_at(until):
        confirmed = warehouse.rows(SQL.confirmed)
    restated = []
    if manifest["restated"]:
        restated = table_of(warehouse, SQL.restated, restated=archive.read_table(folder, "restatements")).to_pylist()
    known = {each["delivery_id"] for each in former["deliveries"]} if former else set()
    return Review(
        former,
        sorted(manifest["released"].keys() - had.keys()) if former else [],
        sorted(had.keys() - manifest["released"].keys()),
        sum(each["delivery_id"] not in known for each in manifest["deliveries"]),
        restated,
        [row for row in done if row["revision"] > since],
        [row for row in done if row["revision"] <= since and not row["is_revoked"]],
        confirmed,
        _factsheets(manifest),
    )


def _factsheets(manifest: Manifest) -> list[tuple[str, list[str]]]:
    files: dict[str, list[str]] = {}
    for file in (file for file in manifest["files"] if file.startswith(f"{FACTSHEETS}/")):
        files.setdefault(file.removeprefix(f"{FACTSHEETS}/").rsplit(".", 2)[0], []).append(file)
    return [(name, files.get(stem, [])) for name, stem in file_stems(list(manifest["released"])).items()]
