"""Where a workspace stands in a Dagster deployment: its folder, its names, and what an instance has on record."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import dagster as dg
from pydantic import Field

from fundperf_pipeline.warehouse.addresses import address_of
from fundperf_pipeline.warehouse.workspace import Workspace

CAUSE_TAG = "fundperf/cause"
# Marks the runs that a command carries out, and so under its run lock.
COMMAND_TAG = "fundperf/command"
# `fundperf ui` leaves the time of its start here, in seconds since 1970.
STARTED_VARIABLE = "FUNDPERF_UI_STARTED"
OP = "bring_up_to_date"


class WorkspaceResource(dg.ConfigurableResource[None]):
    """A fundperf workspace."""

    folder: str = Field(description="The folder that holds inbox/, fundperf.toml and warehouse.duckdb")

    def workspace(self) -> Workspace:
        return Workspace.at(self.folder)


@dataclass(frozen=True)
class Mount:
    folder: Path
    prefix: str | None = None

    def workspace(self) -> Workspace:
        """Open it anew for each call, so that it sees a changed fundperf.toml."""
        return Workspace.at(self.folder)

    def key(self, asset: str) -> dg.AssetKey:
        return dg.AssetKey([self.prefix, asset] if self.prefix else asset)

    def name(self, name: str) -> str:
        """Return the name of a job, op, schedule, sensor, resource or set of partitions."""
        return f"{self.prefix}_{name}" if self.prefix else name

    @property
    def group(self) -> str:
        """Name the one group of all assets, as the UI opens the graph with each of several folded away."""
        return self.prefix or "fundperf"

    @property
    def resource_key(self) -> str:
        return self.name("fundperf")

    def link_to_desk(self, path: str = "/") -> dict[str, dg.UrlMetadataValue]:
        return {"desk": dg.MetadataValue.url(address_of(Workspace(self.folder), "desk") + path)}

    def resources(self) -> dict[str, WorkspaceResource]:
        return {self.resource_key: WorkspaceResource(folder=str(self.folder))}


@dataclass(frozen=True)
class Records:
    """Each event of an asset names the warehouse's last `revision` at the time.

    A warehouse from a backup is older than what the instance has seen, so no revision counts beyond `found`.
    """

    instance: dg.DagsterInstance
    mount: Mount
    found: int

    def materialised_at(self, assets: Collection[str]) -> dict[str, int | None]:
        """Return the revision at which each of these unpartitioned assets was last materialised."""
        entries = (each.asset_entry for each in self.instance.get_asset_records(list(map(self.mount.key, assets))))
        last = {entry.asset_key.path[-1]: entry.last_materialization for entry in entries}
        events = {asset: entry.asset_materialization for asset, entry in last.items() if entry}
        return {asset: self._revision_of(events.get(asset)) for asset in assets}

    def missed(self, changes: Mapping[str, int]) -> dict[str, int | None]:
        """Return the same for those whose last change is not on record."""
        reported = self.materialised_at(changes)
        return {asset: since for asset, since in reported.items() if since is None or since < changes[asset]}

    def complete_at(self, asset: str) -> int:
        """Return the revision up to which every computed partition of an asset is on record."""
        records = self.instance.fetch_observations(self.mount.key(asset), limit=1).records
        return self._revision_of(records[0].asset_observation if records else None) or 0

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
