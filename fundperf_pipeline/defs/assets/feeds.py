"""One asset per feed."""

from typing import Any

import dagster as dg

from fundperf_pipeline.defs.assets.step import Events, Step, asset_spec, table
from fundperf_pipeline.defs.assets.tables import count_rows
from fundperf_pipeline.defs.mount import Mount
from fundperf_pipeline.feeds.names import FEED_NAMES
from fundperf_pipeline.feeds.registry import FEEDS, SQL_TYPES, Feed
from fundperf_pipeline.intake.deliveries import take_in
from fundperf_pipeline.intake.inbox import record_survey, survey_inbox
from fundperf_pipeline.runs.summary import deliveries_after
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)

DELIVERIES_SHOWN = 20


def feed_specs(mount: Mount) -> list[dg.AssetSpec]:
    return [
        asset_spec(
            mount,
            name,
            f"{FEEDS[name].description}\n\nTaken in from `inbox/{name}/`. Key: {', '.join(FEEDS[name].key)}.",
            kinds={"pandera", "duckdb"},
            metadata={"dagster/column_schema": _schema(FEEDS[name]), "dagster/table_name": name},
        )
        for name in FEED_NAMES
    ]


def take_in_feeds(step: Step) -> Events:
    if not (selected := list(filter(step.selects, FEED_NAMES))):
        return
    warehouse, survey = step.warehouse, survey_inbox(step.warehouse)
    record_survey(warehouse, survey)
    changes = last_changes(warehouse)
    for name in selected:
        reported = step.records.materialised_at(name)
        if name in survey.changed_feeds:
            step.run.progress(name, 0, 0)
            for count, _ in enumerate(take_in(warehouse, name, survey), 1):
                step.run.progress(name, count, 0)
        elif step.is_update and reported is not None and changes.get(name, 0) <= reported:
            continue
        yield step.result(name, describe(warehouse, name, reported or 0))


def last_changes(warehouse: Warehouse) -> dict[str, int]:
    """Return the last revision that changed each feed."""
    return dict(warehouse.run(SQL.last_changes).fetchall())


def describe(warehouse: Warehouse, feed: str, after: int) -> dict[str, Any]:
    """Return a feed's metadata, with the deliveries that came after a revision."""
    return count_rows(warehouse, feed) | _deliveries(deliveries_after(warehouse, after, feed))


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
    kept = dg.TableColumn("kept_from", "varchar", "The delivery and line of each value that a correction kept, as JSON")
    return dg.TableSchema([*declared, *(dg.TableColumn(name, "bigint", text) for name, text in origin.items()), kept])


def _deliveries(deliveries: list[Row]) -> dict[str, Any]:
    counts = ("rows_read", "rows_new", "rows_corrected", "rows_withdrawn", "rows_refused")
    totals = {name.replace("_", " "): sum(delivery[name] for delivery in deliveries) for name in counts}
    return totals | {"deliveries": table(deliveries[-DELIVERIES_SHOWN:], "delivery_id", "file", *counts, "sha256")}
