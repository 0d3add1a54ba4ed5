"""What a Dagster instance has on record about a workspace, and so what it has yet to learn."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import dagster as dg

from fundperf_pipeline.calculation.grid import Cell
from fundperf_pipeline.defs.mount import Mount
from fundperf_pipeline.defs.partitions import cell_of, grid_months
from fundperf_pipeline.defs.provenance import Provenance

# In an asset's events: the warehouse's last revision at the time.
REVISION = "revision"


@dataclass(frozen=True)
class Records:
    """A warehouse from a backup is older than what the instance has seen, so no revision counts beyond `found`."""

    instance: dg.DagsterInstance
    mount: Mount
    found: int

    def materialised_at(self, asset: str) -> int | None:
        """Return the revision at which an unpartitioned asset was last materialised."""
        event = self.instance.get_latest_materialization_event(self.mount.key(asset))
        return self._revision_in(event.asset_materialization.metadata if event and event.asset_materialization else {})

    def complete_at(self, asset: str) -> int:
        """Return the revision up to which every computed partition of an asset is on record."""
        records = self.instance.fetch_observations(self.mount.key(asset), limit=1).records
        observation = records[0].asset_observation if records else None
        return self._revision_in(observation.metadata if observation else {}) or 0

    def unreported_cells(self, asset: str, provenance: Provenance) -> set[Cell]:
        """Return the partitions that were computed since, and those that were never reported."""
        known = set(map(cell_of, self.instance.get_materialized_partitions(self.mount.key(asset))))
        grid = {Cell(fund, month) for month in grid_months(provenance.grid) for fund in provenance.grid.last_months}
        return provenance.cells_computed_after(asset, self.complete_at(asset)) | (grid - known)

    def _revision_in(self, metadata: Mapping[str, dg.MetadataValue[Any]]) -> int | None:
        return min(int(metadata[REVISION].value), self.found) if REVISION in metadata else None
