"""The published views, `figures` and `restatements`, and what every asset of the warehouse says about itself."""

from typing import Any

import dagster as dg

from fundperf_pipeline.calculation.steps import FIGURE_STEPS, tables_of
from fundperf_pipeline.defs.graph import upstream_assets
from fundperf_pipeline.defs.summary import count_restatements
from fundperf_pipeline.defs.turn import Turn
from fundperf_pipeline.warehouse.connection import Warehouse
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)

# One group, as the UI opens the graph with each of several folded away.
GROUP = "fundperf"


def computed_spec(name: str, description: str, **terms: Any) -> dg.AssetSpec:
    deps = upstream_assets(name)
    return dg.AssetSpec(name, deps=deps, description=description, group_name=GROUP, kinds={"duckdb"}, **terms)


def count_rows(warehouse: Warehouse, *relations: str) -> dict[str, int]:
    """An asset's metadata. A view is counted by its stored rows, as counting its own would mean computing it all."""
    counts = [warehouse.value(SQL.row_count, relation=relation) for relation in relations]
    return {"dagster/row_count": sum(counts), "revision": warehouse.last_revision()}


def figures_asset() -> dg.AssetsDefinition:
    description = (
        "Every current figure of every standard, one a row, with its value or the reason why it has none. It is a"
        " view: the rows counted are the stored ones, each of which holds several figures."
    )

    @dg.multi_asset(name="figures", specs=[computed_spec("figures", description)], required_resource_keys={"turn"})
    def _figures(context: dg.AssetExecutionContext) -> dg.MaterializeResult[Any]:
        stored = tables_of(*FIGURE_STEPS)
        with context.resources.turn.warehouse() as warehouse:
            return dg.MaterializeResult(metadata=count_rows(warehouse, *stored))

    return _figures


def restatements_asset() -> dg.AssetsDefinition:
    description = (
        "Each figure that changed or was withdrawn, with its old value, its new one and the delivery that caused it"
        " (OeKB 1.3.3). The rows counted are those that the run added."
    )

    @dg.multi_asset(
        name="restatements",
        specs=[computed_spec("restatements", description)],
        required_resource_keys={"turn"},
    )
    def _restatements(context: dg.AssetExecutionContext) -> dg.MaterializeResult[Any]:
        turn: Turn = context.resources.turn
        turn.progress("restatements", 0, 0)
        with turn.warehouse() as warehouse:
            counts = count_restatements(turn, warehouse)
        details = {name.replace("_", " "): count for name, count in counts.items() if name != "restated"}
        return dg.MaterializeResult(metadata={"dagster/row_count": counts["restated"], **details})

    return _restatements
