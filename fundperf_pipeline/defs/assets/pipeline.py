"""The op that materialises any selection of the assets from the feeds to `restatements`, and evaluates their checks.

It is one op, as dagster-dbt has one for a project's models. DuckDB admits one writer, so ops could not overlap, and
each would start a process of its own only to wait for the lock.
"""

from collections.abc import Collection

import dagster as dg

from fundperf_pipeline.calculation.grid import read_grid
from fundperf_pipeline.calculation.steps import ASSET_STEPS
from fundperf_pipeline.defs.assets.execution import Events, Execution, open_execution
from fundperf_pipeline.defs.assets.partitions import compute_partitions, partition_specs, register_grid
from fundperf_pipeline.defs.assets.specs import unpartitioned_specs
from fundperf_pipeline.defs.checks.declared import check_specs, evaluate
from fundperf_pipeline.defs.mount import CAUSE_TAG, OP, Mount, as_metadata
from fundperf_pipeline.feeds.names import FEED_NAMES
from fundperf_pipeline.intake.inbox import survey_inbox
from fundperf_pipeline.runs.assets import PRICE_ASSETS, VIEW_ASSETS, describe, last_changes


def pipeline_assets(mount: Mount, optional: list[str]) -> dg.AssetsDefinition:
    @dg.multi_asset(
        name=mount.name(OP),
        specs=[*unpartitioned_specs(mount, optional), *partition_specs(mount)],
        check_specs=check_specs(mount),
        can_subset=True,
        backfill_policy=dg.BackfillPolicy.single_run(),
        required_resource_keys={mount.resource_key},
    )
    def _pipeline(context: dg.AssetExecutionContext) -> Events:
        with open_execution(context, mount) as execution:
            run = execution.run
            run.goes_on = context.job_def.has_node_named(mount.name("releases"))
            if feeds := list(filter(execution.selects, FEED_NAMES)):
                run.take_in(survey_inbox(run.warehouse), feeds)
                changes = {feed: at for feed, at in last_changes(run.warehouse).items() if feed in feeds}
                yield from _report(execution, execution.records.missed(changes) if execution.is_update else feeds)
            if prices := list(filter(execution.selects, PRICE_ASSETS)):
                # One pass over a class's daily prices makes both.
                has_changed = run.prepare_prices()
                register_grid(context.instance, mount, read_grid(run.warehouse))
                yield from _report(execution, PRICE_ASSETS if has_changed else prices)
            yield from compute_partitions(execution)
            yield from _report(execution, list(filter(execution.selects, VIEW_ASSETS)))
            yield from evaluate(run, context.selected_asset_check_keys)
            if cause := run.cause():
                context.instance.add_run_tags(context.run.run_id, {CAUSE_TAG: cause})
            if execution.selects("exports"):
                yield from _report(execution, ["exports"])

    return _pipeline


def _report(execution: Execution, assets: Collection[str]) -> Events:
    """Report unpartitioned assets: as outputs of the op, or beside them."""
    # For the output `figures`, Dagster looks up the partitions that its op has made, and fails if the run names none.
    lacks_partitions = not execution.has_partitions and any(map(execution.selects, ASSET_STEPS))
    for asset, since in execution.records.materialised_at(assets).items():
        is_output = execution.selects(asset) and not (asset == "figures" and lacks_partitions)
        event = dg.MaterializeResult if is_output else dg.AssetMaterialization
        warning = execution.warn_of_stale_inputs(asset) if asset in VIEW_ASSETS else {}
        metadata = as_metadata(describe(execution.run, asset, since)) | warning
        yield event(asset_key=execution.mount.key(asset), metadata=metadata)
