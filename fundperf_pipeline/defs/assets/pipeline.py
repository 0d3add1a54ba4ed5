"""The op that materialises any selection of the assets from the feeds to `restatements`, and evaluates their checks.

It is one op, as dagster-dbt has one for a project's models. DuckDB admits one writer, so ops could not overlap, and
each would start a process of its own only to wait for the lock.
"""

import dagster as dg

from fundperf_pipeline.calculation.grid import read_grid
from fundperf_pipeline.calculation.steps import ASSET_STEPS
from fundperf_pipeline.defs.assets.cells import cell_specs, compute_cells
from fundperf_pipeline.defs.assets.execution import Events, Execution, open_execution
from fundperf_pipeline.defs.assets.specs import unpartitioned_specs
from fundperf_pipeline.defs.checks.declared import check_specs, evaluate
from fundperf_pipeline.defs.mount import CAUSE_TAG, OP, Mount
from fundperf_pipeline.defs.partitions import register_grid
from fundperf_pipeline.defs.records import as_metadata
from fundperf_pipeline.feeds.names import FEED_NAMES
from fundperf_pipeline.intake.inbox import survey_inbox
from fundperf_pipeline.runs.assets import PRICE_ASSETS, describe, last_changes


def pipeline_assets(mount: Mount, optional: list[str]) -> dg.AssetsDefinition:
    @dg.multi_asset(
        name=mount.name(OP),
        specs=[*unpartitioned_specs(mount, optional), *cell_specs(mount)],
        check_specs=check_specs(mount),
        can_subset=True,
        backfill_policy=dg.BackfillPolicy.single_run(),
        required_resource_keys={mount.resource_key},
    )
    def _pipeline(context: dg.AssetExecutionContext) -> Events:
        with open_execution(context, mount) as execution:
            run = execution.run
            run.goes_on = context.job_def.has_node_named(mount.name("releases"))
            yield from _take_in(execution)
            yield from _prepare_prices(execution)
            yield from compute_cells(execution)
            if execution.selects("figures"):
                # For an output, Dagster looks up the partitions that its op has made, and fails if the run names none.
                is_output = execution.has_partitions or not any(map(execution.selects, ASSET_STEPS))
                yield from _materialise(execution, "figures", is_output=is_output)
            if execution.selects("restatements"):
                yield from _materialise(execution, "restatements")
            yield from evaluate(run, context.selected_asset_check_keys)
            if cause := run.cause():
                context.instance.add_run_tags(context.run.run_id, {CAUSE_TAG: cause})
            if execution.selects("exports"):
                yield from _materialise(execution, "exports")

    return _pipeline


def _take_in(execution: Execution) -> Events:
    if feeds := list(filter(execution.selects, FEED_NAMES)):
        run = execution.run
        run.take_in(survey_inbox(run.warehouse), feeds)
        if execution.is_update:
            changes = last_changes(run.warehouse)
            feeds = execution.records.missed({feed: changes[feed] for feed in feeds})
        for feed in feeds:
            yield from _materialise(execution, feed)


def _prepare_prices(execution: Execution) -> Events:
    """Report both assets if a price has changed, as one pass over a class's daily prices makes both."""
    if any(map(execution.selects, PRICE_ASSETS)):
        has_changed = execution.run.prepare_prices()
        register_grid(execution.context.instance, execution.mount, read_grid(execution.run.warehouse))
        for asset in PRICE_ASSETS:
            if execution.selects(asset) or has_changed:
                yield from _materialise(execution, asset, is_output=execution.selects(asset))


def _materialise(execution: Execution, asset: str, *, is_output: bool = True) -> Events:
    """Report an unpartitioned asset: as an output of the op, or beside them."""
    metadata = as_metadata(describe(execution.run, asset, execution.records.materialised_at(asset)))
    warning = {} if asset == "exports" else execution.warn_of_stale_inputs(asset)
    event = dg.MaterializeResult if is_output else dg.AssetMaterialization
    yield event(asset_key=execution.mount.key(asset), metadata=metadata | warning)
