"""A command's recomputation, as an entry of the UI's Backfills page."""

import time
from collections.abc import Mapping, Sequence

import dagster as dg
from dagster._core.definitions.assets.graph.asset_graph_subset import AssetGraphSubset
from dagster._core.execution.asset_backfill import AssetBackfillData
from dagster._core.execution.backfill import BulkActionStatus, PartitionBackfill

from fundperf_pipeline.calculation.grid import Cell
from fundperf_pipeline.defs.partitions import CELLS, cell_key

CAUSES_SHOWN = 20


def record_backfill(
    instance: dg.DagsterInstance,
    backfill_id: str,
    title: str,
    cells: Mapping[str, Sequence[Cell]],
    causes: Sequence[str],
    *,
    succeeded: bool,
    began: float | None = None,
) -> None:
    """It is entered once it has ended, as the daemon would take an open one over. `cells` are each asset's."""
    target = AssetGraphSubset(  # type: ignore[call-arg]
        partitions_subsets_by_asset_key={
            dg.AssetKey(asset): CELLS.subset_with_partition_keys(map(cell_key, done))
            for asset, done in cells.items()
            if done
        },
    )
    began = began or time.time()
    progress = AssetBackfillData.empty(target, began, instance)._replace(
        requested_runs_for_target_roots=True, requested_subset=target, materialized_subset=target
    )
    more = [f"and {len(causes) - CAUSES_SHOWN:,} more"] if len(causes) > CAUSES_SHOWN else []
    instance.add_backfill(
        PartitionBackfill(
            backfill_id,
            BulkActionStatus.COMPLETED_SUCCESS if succeeded else BulkActionStatus.COMPLETED_FAILED,
            from_failure=False,
            tags={"cause": causes[-1] + (f" and {len(causes) - 1:,} more" if causes[1:] else "")} if causes else {},
            backfill_timestamp=began,
            backfill_end_timestamp=time.time(),
            asset_selection=list(target.asset_keys),
            asset_backfill_data=progress,
            title=title,
            description="; ".join([*causes[:CAUSES_SHOWN], *more]) or None,
        )
    )
