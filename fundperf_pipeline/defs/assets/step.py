"""What the assets share while a step of a Dagster run materialises them."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import dagster as dg

from fundperf_pipeline.defs.graph import upstream_assets
from fundperf_pipeline.defs.mount import COMMAND_TAG, Mount, WorkspaceResource
from fundperf_pipeline.defs.records import REVISION, Records
from fundperf_pipeline.feeds.names import FEED_NAMES
from fundperf_pipeline.runs.run import Run, open_run
from fundperf_pipeline.warehouse.connection import Row, Warehouse

Events = Iterator[dg.MaterializeResult[Any] | dg.AssetMaterialization | dg.AssetObservation | dg.AssetCheckEvaluation]


@dataclass(frozen=True)
class Step:
    context: dg.AssetExecutionContext
    mount: Mount
    run: Run

    @property
    def warehouse(self) -> Warehouse:
        return self.run.warehouse

    @property
    def is_update(self) -> bool:
        """The job `update` follows the ledger, and passes over what has not changed. Any other run, and a part of
        that job, materialises what it was asked for."""
        return self.is_job("update") and all(map(self.selects, ("month_ends", "figures")))

    @property
    def is_command(self) -> bool:
        return COMMAND_TAG in self.context.run.tags

    @property
    def has_partitions(self) -> bool:
        return bool(self.context.has_partition_key or self.context.has_partition_key_range)

    def is_job(self, name: str) -> bool:
        return bool(self.context.job_name == self.mount.name(name))

    def selects(self, asset: str) -> bool:
        return self.mount.key(asset) in self.context.selected_asset_keys

    @property
    def records(self) -> Records:
        return Records(self.context.instance, self.mount, self.run.found)

    def result(
        self, asset: str, metadata: Mapping[str, Any], *, is_output: bool = True
    ) -> dg.MaterializeResult[Any] | dg.AssetMaterialization:
        """An unpartitioned asset's materialisation: as an output of the step, or reported beside them."""
        key, stamped = self.mount.key(asset), {**metadata, REVISION: self.warehouse.last_revision()}
        return (dg.MaterializeResult if is_output else dg.AssetMaterialization)(asset_key=key, metadata=stamped)


@contextmanager
def open_step(context: dg.AssetExecutionContext, mount: Mount) -> Iterator[Step]:
    """Revisions made inside are filed under the Dagster run."""
    resource: WorkspaceResource = getattr(context.resources, mount.resource_key)
    takes_in = any(mount.key(feed) in context.selected_asset_keys for feed in FEED_NAMES)
    with open_run(resource.workspace(), fetches=takes_in and context.job_name == mount.name("update")) as run:
        run.warehouse.run_id = context.run.run_id
        yield Step(context, mount, run)


def asset_spec(mount: Mount, name: str, description: str, **terms: Any) -> dg.AssetSpec:
    return dg.AssetSpec(
        mount.key(name),
        deps=[mount.key(asset) for asset in upstream_assets(name)],
        description=description,
        group_name=mount.group,
        skippable=True,
        **{"kinds": {"duckdb"}, **terms},
    )


def table(rows: Sequence[Row], *columns: str) -> dg.TableMetadataValue:
    return dg.MetadataValue.table(
        [dg.TableRecord({name: "" if row.get(name) is None else str(row[name]) for name in columns}) for row in rows],
        dg.TableSchema([dg.TableColumn(name) for name in columns]),
    )
