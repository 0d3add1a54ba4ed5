"""Where a workspace stands among a deployment's definitions: its folder, and its names."""

from dataclasses import dataclass
from pathlib import Path

import dagster as dg
from pydantic import Field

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
        """One for all assets, as the UI opens the graph with each of several folded away."""
        return self.prefix or "fundperf"

    @property
    def resource_key(self) -> str:
        return self.name("fundperf")

    def resources(self) -> dict[str, WorkspaceResource]:
        return {self.resource_key: WorkspaceResource(folder=str(self.folder))}
