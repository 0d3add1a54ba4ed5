"""The adjusted NAV and the month ends. One pass over a class's daily prices makes both."""

from collections.abc import Iterator
from typing import Any

import dagster as dg

from fundperf_pipeline.calculation.compute import prepare_prices
from fundperf_pipeline.calculation.grid import read_grid
from fundperf_pipeline.defs.assets.tables import computed_spec, count_rows
from fundperf_pipeline.defs.partitions import register_grid
from fundperf_pipeline.defs.turn import Turn

DESCRIPTIONS = {
    "adjusted_nav": "Each class's daily prices, judged and adjusted for distributions and splits. It is a view: the"
    " rows counted are the stored adjustment factors.",
    "month_ends": "The adjusted closing price of each class, index, exchange rate and money market at every month end,"
    " and at each other day that figures are kept for.",
}


def price_assets() -> dg.AssetsDefinition:
    @dg.multi_asset(
        name="prepare_prices",
        specs=[computed_spec(name, text, skippable=True) for name, text in DESCRIPTIONS.items()],
        can_subset=True,
        required_resource_keys={"turn"},
    )
    def _prices(context: dg.AssetExecutionContext) -> Iterator[dg.MaterializeResult[Any]]:
        turn: Turn = context.resources.turn
        with turn.warehouse(context.run.run_id) as warehouse:
            prepare_prices(warehouse, turn.progress)
            register_grid(context.instance, read_grid(warehouse))
            metadata = {
                "adjusted_nav": count_rows(warehouse, "prepared.adjustment_factors"),
                "month_ends": count_rows(warehouse, "prepared.valuations"),
            }
        for name in DESCRIPTIONS:
            if dg.AssetKey(name) in context.selected_asset_keys:
                yield dg.MaterializeResult(asset_key=name, metadata=metadata[name])

    return _prices
