"""What Dagster shows of the assets that have no partitions."""

from collections.abc import Iterator
from typing import Any

import dagster as dg

from fundperf_pipeline.defs.graph import upstream_assets
from fundperf_pipeline.defs.mount import Mount
from fundperf_pipeline.feeds.registry import FEEDS, SQL_TYPES, Feed

DESCRIPTIONS = {
    "adjusted_nav": "Each class's daily prices, judged and adjusted for distributions and splits. It is a view: the"
    " rows counted are the stored adjustment factors.",
    "month_ends": "The adjusted closing price of each class, index, exchange rate and money market at every month end,"
    " and at each other day that figures are kept for.",
    "figures": "Every current figure of every standard, one a row, with its value or the reason why it has none. It is"
    " a view: the rows counted are the stored ones, each of which holds several figures. Its latest event says"
    " how many figures of the last month end are final, suspect and withheld.",
    "restatements": "Each figure that changed or was withdrawn, with its old value, its new one and the delivery that"
    " caused it (OeKB 1.3.3). The rows counted are those added since it was last materialised.",
}
EXPORTS = "The current figures, series, classes, findings and status, for other programs to read."


def unpartitioned_specs(mount: Mount, optional: list[str]) -> Iterator[dg.AssetSpec]:
    for name, feed in FEEDS.items():
        text = f"{feed.description}\n\nTaken in from `inbox/{name}/`. Key: {', '.join(feed.key)}."
        metadata = {"dagster/column_schema": _schema(feed), "dagster/table_name": name}
        yield asset_spec(mount, name, text, kinds={"pandera", "duckdb"}, metadata=metadata)
    yield from (asset_spec(mount, name, text) for name, text in DESCRIPTIONS.items())
    if "exports" in optional:
        yield asset_spec(mount, "exports", EXPORTS, ["figures", "adjusted_nav"], kinds={"parquet"})


def asset_spec(mount: Mount, name: str, description: str, deps: list[str] | None = None, **terms: Any) -> dg.AssetSpec:
    """Declare an asset. Unless `deps` are given, they are read off its SQL."""
    terms["metadata"] = terms.get("metadata", {}) | mount.link_to_desk()
    return dg.AssetSpec(
        mount.key(name),
        deps=list(map(mount.key, deps or upstream_assets(name))),
        description=description,
        group_name=mount.group,
        skippable=True,
        **{"kinds": {"duckdb"}, **terms},
    )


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
