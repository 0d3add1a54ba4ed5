"""The op that materialises any selection of the assets from the feeds to `restatements`, and evaluates their checks.

It is one op, as dagster-dbt has one for a project's models. DuckDB admits one writer, so steps could not overlap, and
each would start a process of its own only to wait for the lock.
"""

import dagster as dg

from fundperf_pipeline.defs.assets import cells, exports, feeds, prices, tables
from fundperf_pipeline.defs.assets.step import Events, Step, open_step
from fundperf_pipeline.defs.checks.declared import check_specs, evaluate_selected
from fundperf_pipeline.defs.mount import CAUSE_TAG, Mount
from fundperf_pipeline.defs.provenance import first_of
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)

OP = "bring_up_to_date"


def pipeline_assets(mount: Mount, *, with_checks: bool = True) -> dg.AssetsDefinition:
    @dg.multi_asset(
        name=mount.name(OP),
        specs=[
            *feeds.feed_specs(mount),
            *prices.price_specs(mount),
            *cells.cell_specs(mount),
            *tables.table_specs(mount),
            *exports.export_specs(mount),
        ],
        check_specs=check_specs(mount) if with_checks else [],
        can_subset=True,
        backfill_policy=dg.BackfillPolicy.single_run(),
        required_resource_keys={mount.resource_key},
    )
    def _pipeline(context: dg.AssetExecutionContext, config: cells.CellsConfig) -> Events:
        with open_step(context, mount) as step:
            if context.selected_asset_keys:
                step.run.begin()
            step.run.goes_on = context.job_def.has_node_named(mount.name("releases"))
            yield from feeds.take_in_feeds(step)
            yield from prices.prepare(step)
            yield from cells.compute(step, config)
            yield from tables.present(step)
            yield from evaluate_selected(step)
            _name_the_cause(step)
            yield from exports.write(step)

    return _pipeline


def _name_the_cause(step: Step) -> None:
    if causes := step.warehouse.column(SQL.causes_after, revision=step.run.found):
        step.context.instance.add_run_tags(step.context.run.run_id, {CAUSE_TAG: first_of(causes)})
