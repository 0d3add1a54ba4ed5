"""The assets that have no partitions, and what a run says about each. The values are plain, so they fit into JSON."""

from collections.abc import Mapping
from typing import Any

from fundperf_pipeline.calculation.steps import FIGURE_STEPS, PRICE_STEPS, tables_of
from fundperf_pipeline.feeds.names import FEED_NAMES
from fundperf_pipeline.runs.run import Run
from fundperf_pipeline.runs.summary import deliveries_after
from fundperf_pipeline.warehouse.connection import Warehouse
from fundperf_pipeline.warehouse.statements import Statements
from fundperf_pipeline.warehouse.workspace import Workspace

SQL = Statements(__file__)

DELIVERIES_SHOWN = 20

# Each with the relation whose rows are counted.
PRICE_ASSETS = {"adjusted_nav": "prepared.adjustment_factors", "month_ends": "prepared.valuations"}
VIEW_ASSETS = ("figures", "restatements")
COMPUTED_ASSETS = (*PRICE_ASSETS, *VIEW_ASSETS)


def optional_assets(workspace: Workspace) -> list[str]:
    """Return those that exist only if the settings ask for them."""
    return ["exports"] if workspace.settings.exports.folder or workspace.settings.exports.database else []


def last_changes(warehouse: Warehouse) -> dict[str, int]:
    """Return the last revision that changed each feed and each computed asset, or 0."""
    return {
        **dict.fromkeys(FEED_NAMES, 0),
        **dict(warehouse.run(SQL.last_deliveries).fetchall()),
        **dict.fromkeys(PRICE_ASSETS, warehouse.value(SQL.last_computation, steps=list(PRICE_STEPS))),
        **dict.fromkeys(VIEW_ASSETS, warehouse.value(SQL.last_computation, steps=list(FIGURE_STEPS))),
    }


def describe(run: Run, asset: str, since: int | None) -> dict[str, Any]:
    """Return an asset's metadata, for an instance that last saw it materialised at the revision `since`, or never."""
    warehouse, said = run.warehouse, dict[str, Any]()
    if asset in FEED_NAMES:
        said = _count_rows(warehouse, asset) | _describe_deliveries(warehouse, asset, since or 0)
    elif asset in PRICE_ASSETS:
        said = _count_rows(warehouse, PRICE_ASSETS[asset])
    elif asset == "figures":
        said = _count_rows(warehouse, *tables_of(*FIGURE_STEPS))
    elif asset == "restatements":
        run.progress("restatements", 0, 0)
        counts = dict(run.restatements(run.began_after if since is None else since))
        said = {"dagster/row_count": counts.pop("restated"), **_in_words(counts)}
    elif asset == "exports":
        said = {f"rows written to the {target}": rows for target, rows in run.export().items()}
    return said | {"revision": warehouse.last_revision()}


def _count_rows(warehouse: Warehouse, *relations: str) -> dict[str, int]:
    """Count a view by its stored rows, as counting its own would mean computing it all."""
    return {"dagster/row_count": sum(warehouse.value(SQL.row_count, relation=relation) for relation in relations)}


def _describe_deliveries(warehouse: Warehouse, feed: str, after: int) -> dict[str, Any]:
    deliveries = deliveries_after(warehouse, after, feed)
    counts = ("rows_read", "rows_new", "rows_corrected", "rows_withdrawn", "rows_refused")
    columns = ("delivery_id", "file", *counts, "sha256")
    shown = [{name: delivery[name] for name in columns} for delivery in deliveries[-DELIVERIES_SHOWN:]]
    totals = _in_words({name: sum(delivery[name] for delivery in deliveries) for name in counts})
    return totals | ({"deliveries": shown} if shown else {})


def _in_words(counts: Mapping[str, int]) -> dict[str, Any]:
    return {name.replace("_", " "): count for name, count in counts.items()}
