"""What a release gave its readers, read from its own files."""

import datetime
from dataclasses import dataclass
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc

from fundperf_pipeline.publish.arrow import table_of
from fundperf_pipeline.publish.content import Manifest
from fundperf_pipeline.publish.release import archive
from fundperf_pipeline.registry import hooks
from fundperf_pipeline.warehouse.connection import Warehouse
from fundperf_pipeline.warehouse.statements import Statements, filled

SQL = Statements(__file__)

KEY = ("share_class", "as_of", "standard", "subject", "currency", "metric", "period")
_COLUMNS = [*KEY, "value", "unit", "places", "start_date", "converted_from"]


@dataclass(frozen=True)
class FormerRelease:
    """`revision` is None where this warehouse did not make the release, as after a restore from a backup."""

    folder: Path
    manifest: Manifest
    revision: int | None

    @classmethod
    def read(cls, warehouse: Warehouse, folder: Path) -> "FormerRelease":
        manifest = archive.read_manifest(folder)
        return cls(
            folder, manifest, manifest["revision"] if archive.is_on_record(warehouse, folder, manifest) else None
        )

    @property
    def as_of(self) -> datetime.date:
        return datetime.date.fromisoformat(self.manifest["as_of"])

    def numbers(self, warehouse: Warehouse) -> pa.Table:
        """Read its figures and key facts, and what its notice corrected. One with no value was withdrawn."""
        figures = archive.read_table(self.folder, "figures").filter(pc.field("value").is_valid())
        tables = [figures, self._facts(warehouse)]
        if "restatements.parquet" in self.manifest["files"]:
            tables.append(archive.read_table(self.folder, "restatements").rename_columns({"new_value": "value"}))
        return pa.concat_tables([table.select(_COLUMNS) for table in tables], promote_options="permissive")

    def prices(self) -> pa.Table | None:
        return archive.read_table(self.folder, "prices") if "prices.parquet" in self.manifest["files"] else None

    def _facts(self, warehouse: Warehouse) -> pa.Table:
        if "facts.parquet" in self.manifest["files"]:
            return archive.read_table(self.folder, "facts")
        # Version 1.0 had them only on its factsheets.
        with warehouse.known_at(self.revision):
            facts = facts_of(warehouse, list(self.manifest["released"]) if self.revision else [], [self.as_of])
        return facts.filter(pc.field("metric").isin(["nav", "market_price", "net_assets", "front_load"]))


def facts_of(warehouse: Warehouse, share_classes: list[str], months: list[datetime.date]) -> pa.Table:
    """Select the numbers on a factsheet that are no figures, with the columns of a figure."""
    query = filled(SQL.facts, additions="".join(f"union all ({each})" for each in hooks("release", "FACTS")))
    decimals = warehouse.workspace.settings.publish.decimals
    return table_of(warehouse, query, share_classes=share_classes, months=months, decimals=decimals)
