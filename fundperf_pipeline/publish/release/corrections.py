"""What readers were given, and which of it has changed since."""

import datetime
from pathlib import Path

import pyarrow as pa

from fundperf_pipeline.publish.arrow import table_of
from fundperf_pipeline.publish.content import Corrections
from fundperf_pipeline.publish.release import archive
from fundperf_pipeline.warehouse.connection import Warehouse
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)


def corrections(warehouse: Warehouse, as_of: datetime.date) -> Corrections | None:
    """Of this month end's releases, else of those of the last one that was published. None without either."""
    earlier = archive.releases_before(warehouse.workspace, as_of)
    former = archive.releases_of(warehouse.workspace, as_of) or (earlier and archive.releases_in(earlier[-1].parent))
    if not former:
        return None
    given = [table for release in former for table in _given_in(release)]
    numbered = [table.append_column("release", pa.repeat(n, len(table))) for n, table in enumerate(given)]
    given_figures = pa.concat_tables(numbered, promote_options="default")
    manifest = archive.read_manifest(former[-1])
    revision = manifest["revision"]
    with warehouse.known_at(revision):
        told = warehouse.rows(SQL.record_mergers)
    mergers = [merger for merger in warehouse.rows(SQL.record_mergers) if merger not in told]
    warehouse.set_variable("restated_after", revision)
    try:
        restated = table_of(warehouse, SQL.restated, given_figures=given_figures, as_of=as_of)
        other_months = _corrected_months(warehouse, [each for each in earlier if each not in former])
    finally:
        warehouse.set_variable("restated_after", None)
    return Corrections(former[-1], manifest, restated, other_months, mergers)


def _corrected_months(warehouse: Warehouse, releases: list[Path]) -> list[str]:
    months = {datetime.date.fromisoformat(release.parent.name): release.parent for release in releases}
    rows = warehouse.rows(SQL.restated_months, months=list(months)) if months else []
    corrected = []
    for month in {row["as_of"] for row in rows}:
        manifests = [archive.read_manifest(release) for release in archive.releases_in(months[month])]
        given = {name for manifest in manifests for name in manifest["released"]}
        untold = (row for row in rows if row["as_of"] == month and row["revision"] > manifests[-1]["revision"])
        if any(row["share_class"] in given for row in untold):
            corrected.append(month.isoformat())
    return sorted(corrected)


def _given_in(release: Path) -> list[pa.Table]:
    """A figure that is held back reaches readers too, if the notice corrects it."""
    figures = archive.read_table(release, "figures")
    if not (release / "restatements.parquet").is_file():
        return [figures]
    return [archive.read_table(release, "restatements").rename_columns({"new_value": "value"}), figures]
