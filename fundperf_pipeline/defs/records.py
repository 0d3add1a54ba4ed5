"""What a Dagster instance has on record about a workspace, and our values as its metadata."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import dagster as dg

from fundperf_pipeline.defs.mount import Mount


@dataclass(frozen=True)
class Records:
    """Each event of an asset names the warehouse's last `revision` at the time.

    A warehouse from a backup is older than what the instance has seen, so no revision counts beyond `found`.
    """

    instance: dg.DagsterInstance
    mount: Mount
    found: int

    def materialised_at(self, asset: str) -> int | None:
        """Return the revision at which an unpartitioned asset was last materialised."""
        event = self.instance.get_latest_materialization_event(self.mount.key(asset))
        return self._revision_of(event.asset_materialization if event else None)

    def complete_at(self, asset: str) -> int:
        """Return the revision up to which every computed partition of an asset is on record."""
        records = self.instance.fetch_observations(self.mount.key(asset), limit=1).records
        return self._revision_of(records[0].asset_observation if records else None) or 0

    def missed(self, changes: Mapping[str, int]) -> list[str]:
        """Return the assets whose last change is not on record."""
        reported = {asset: self.materialised_at(asset) for asset in changes}
        return [asset for asset, since in reported.items() if since is None or since < changes[asset]]

    def _revision_of(self, event: dg.AssetMaterialization | dg.AssetObservation | None) -> int | None:
        revision = event.metadata.get("revision") if event else None
        return min(revision.value or 0, self.found) if isinstance(revision, dg.IntMetadataValue) else None


def as_metadata(values: Mapping[str, Any]) -> dict[str, Any]:
    """Turn each list of rows into a table."""
    return {name: table(value, *value[0]) if isinstance(value, list) else value for name, value in values.items()}


def table(rows: Sequence[Mapping[str, Any]], *columns: str) -> dg.TableMetadataValue:
    return dg.MetadataValue.table(
        [dg.TableRecord({name: "" if row.get(name) is None else str(row[name]) for name in columns}) for row in rows],
        dg.TableSchema([dg.TableColumn(name) for name in columns]),
    )
