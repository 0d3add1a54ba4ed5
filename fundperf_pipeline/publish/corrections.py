"""What readers were given, and which of it has changed since."""

import datetime
from dataclasses import dataclass
from pathlib import Path

import pyarrow as pa

from fundperf_pipeline.publish import archive
from fundperf_pipeline.warehouse.bundle import sql_text
from fundperf_pipeline.warehouse.connection import Warehouse


@dataclass(frozen=True)
class Corrections:
    """`restated` has the rows of release/restated, since the release `former`."""

    former: Path
    restated: pa.Table


def corrections(warehouse: Warehouse, as_of: datetime.date) -> Corrections | None:
    """Of this month end's releases, else of those of the last one that was published. None without either."""
    earlier = archive.releases_before(warehouse.workspace, as_of)
    former = archive.releases_of(warehouse.workspace, as_of) or (earlier and archive.releases_in(earlier[-1].parent))
    if not former:
        return None
    given = [table for release in former for table in _given_in(release)]
    numbered = [table.append_column("release", pa.repeat(n, len(table))) for n, table in enumerate(given)]
    warehouse.db.register("given_figures", pa.concat_tables(numbered, promote_options="default"))
    warehouse.set_variable("restated_after", archive.read_manifest(former[-1])["revision"])
    try:
        restated = warehouse.db.sql(sql_text("release/restated"), params={"as_of": as_of}).to_arrow_table()
    finally:
        warehouse.set_variable("restated_after", None)
    return Corrections(former[-1], restated)


def _given_in(release: Path) -> list[pa.Table]:
    """A figure that is held back reaches readers too, if the notice corrects it."""
    figures = archive.read_table(release, "figures")
    if not (release / "restatements.parquet").is_file():
        return [figures]
    return [archive.read_table(release, "restatements").rename_columns({"new_value": "value"}), figures]
