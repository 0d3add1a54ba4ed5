"""The published views, `figures` and `restatements`, and what every asset of the warehouse says about itself."""

import dagster as dg

from fundperf_pipeline.calculation.steps import ASSET_STEPS, FIGURE_STEPS, tables_of
from fundperf_pipeline.defs.assets.step import Events, Step, asset_spec
from fundperf_pipeline.defs.checks.health import stale_in
from fundperf_pipeline.defs.graph import ancestors
from fundperf_pipeline.defs.mount import Mount
from fundperf_pipeline.phrases import some_of
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)

DESCRIPTIONS = {
    "figures": "Every current figure of every standard, one a row, with its value or the reason why it has none. It is"
    " a view: the rows counted are the stored ones, each of which holds several figures.",
    "restatements": "Each figure that changed or was withdrawn, with its old value, its new one and the delivery that"
    " caused it (OeKB 1.3.3). The rows counted are those added since it was last materialised.",
}


def table_specs(mount: Mount) -> list[dg.AssetSpec]:
    return [asset_spec(mount, name, text) for name, text in DESCRIPTIONS.items()]


def present(step: Step) -> Events:
    if step.selects("figures"):
        rows = describe_figures(step.warehouse)
        # For an output, Dagster looks up the partitions that its step has made, and fails if the run names none.
        is_output = step.has_partitions or not any(map(step.selects, ASSET_STEPS))
        yield step.result("figures", rows | stale_inputs(step, "figures"), is_output=is_output)
    if step.selects("restatements"):
        step.run.progress("restatements", 0, 0)
        reported = step.records.materialised_at("restatements")
        counts = step.run.restatements(step.run.begin() if reported is None else reported)
        yield step.result("restatements", describe_restatements(counts) | stale_inputs(step, "restatements"))


def describe_figures(warehouse: Warehouse) -> dict[str, int]:
    return count_rows(warehouse, *tables_of(*FIGURE_STEPS))


def describe_restatements(counts: Row) -> dict[str, int]:
    details = {name.replace("_", " "): count for name, count in counts.items() if name != "restated"}
    return {"dagster/row_count": counts["restated"], **details}


def count_rows(warehouse: Warehouse, *relations: str) -> dict[str, int]:
    """A view is counted by its stored rows, as counting its own would mean computing it all."""
    return {"dagster/row_count": sum(warehouse.value(SQL.row_count, relation=relation) for relation in relations)}


def stale_inputs(step: Step, asset: str) -> dict[str, str]:
    """The metadata by which an asset says that it rests on stale figures. The run's log gets a warning, too."""
    steps = [name for upstream in ancestors(asset) for name in ASSET_STEPS.get(upstream, ())]
    if not (stale := steps and stale_in(step.warehouse, steps)):
        return {}
    step.context.log.warning(f"{asset} rests on stale figures of {some_of(stale)}.")
    return {"stale inputs": some_of(stale)}
