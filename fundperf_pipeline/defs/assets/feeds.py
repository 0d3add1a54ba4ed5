"""One asset per feed, with the results of reading and validating its files as checks."""

from collections.abc import Iterator
from typing import Any

import dagster as dg

from fundperf_pipeline.defs.assets.tables import GROUP, count_rows
from fundperf_pipeline.defs.graph import upstream_assets
from fundperf_pipeline.defs.summary import deliveries_after
from fundperf_pipeline.defs.turn import Turn
from fundperf_pipeline.feeds.names import FEED_NAMES
from fundperf_pipeline.feeds.registry import FEEDS, SQL_TYPES, Feed
from fundperf_pipeline.intake.deliveries import take_in
from fundperf_pipeline.warehouse.connection import Row
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)

ROWS_SHOWN = 20

CHECKS = {
    "files_understood": "No file in the feed's folder is refused as a whole.",
    "rows_valid": "No row that the reader or the feed's Pandera model refused is still waiting to be mended.",
}


def feed_asset(name: str) -> dg.AssetsDefinition:
    feed = FEEDS[name]

    @dg.asset(
        name=name,
        description=f"{feed.description}\n\nTaken in from `inbox/{name}/`. Key: {', '.join(feed.key)}.",
        group_name=GROUP,
        kinds={"pandera", "duckdb"},
        deps=upstream_assets(name),
        metadata={"dagster/column_schema": _schema(feed), "dagster/table_name": name},
        check_specs=[dg.AssetCheckSpec(check, asset=name, description=text) for check, text in CHECKS.items()],
        # Feeds go in their order, and before any other step.
        op_tags={"dagster/priority": str(len(FEED_NAMES) - FEED_NAMES.index(name))},
        required_resource_keys={"turn"},
    )
    def _feed(context: dg.AssetExecutionContext) -> Iterator[dg.MaterializeResult[Any] | dg.AssetCheckResult]:
        turn: Turn = context.resources.turn
        with turn.warehouse(context.run.run_id) as warehouse:
            turn.progress(name, 0, 0)
            for count, _ in enumerate(take_in(warehouse, name) if turn.reads_inbox else (), 1):
                turn.progress(name, count, 0)
            deliveries = deliveries_after(warehouse, turn.reported, name)
            refusals = warehouse.rows(SQL.open_refusals, feed=name, most=ROWS_SHOWN)
            metadata = count_rows(warehouse, name)
        yield dg.MaterializeResult(metadata=metadata | _deliveries(deliveries))
        yield _check("files_understood", [row for row in refusals if row["whole_file"]])
        yield _check("rows_valid", [row for row in refusals if not row["whole_file"]])

    return _feed


def _schema(feed: Feed) -> dg.TableSchema:
    declared = [
        dg.TableColumn(
            column.name,
            SQL_TYPES[column.kind],
            column.description,
            dg.TableColumnConstraints(nullable=not column.required),
        )
        for column in feed.columns.values()
    ]
    origin = {"delivery_id": "The delivery that the row came in", "line": "Its line in the delivered file"}
    return dg.TableSchema([*declared, *(dg.TableColumn(name, "bigint", text) for name, text in origin.items())])


def _deliveries(deliveries: list[Row]) -> dict[str, Any]:
    counts = ("rows_read", "rows_new", "rows_corrected", "rows_withdrawn", "rows_refused")
    totals = {name.replace("_", " "): sum(delivery[name] for delivery in deliveries) for name in counts}
    return totals | {"deliveries": _table(deliveries[-ROWS_SHOWN:], "delivery_id", "file", *counts, "sha256")}


def _check(name: str, refusals: list[Row]) -> dg.AssetCheckResult:
    shown = {"first refusals": _table(refusals, "file", "line", "cause", "value", "message")} if refusals else {}
    return dg.AssetCheckResult(
        check_name=name, passed=not refusals, metadata={"refused": refusals[0]["refusals"] if refusals else 0, **shown}
    )


def _table(rows: list[Row], *columns: str) -> dg.TableMetadataValue:
    return dg.MetadataValue.table(
        [dg.TableRecord({name: "" if row[name] is None else str(row[name]) for name in columns}) for row in rows],
        dg.TableSchema([dg.TableColumn(name) for name in columns]),
    )
