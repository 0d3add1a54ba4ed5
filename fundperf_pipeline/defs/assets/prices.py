"""The adjusted NAV and the month ends. One pass over a class's daily prices makes both."""

import dagster as dg

from fundperf_pipeline.calculation.compute import prepare_prices
from fundperf_pipeline.calculation.grid import read_grid
from fundperf_pipeline.defs.assets.step import Events, Step, asset_spec
from fundperf_pipeline.defs.assets.tables import count_rows
from fundperf_pipeline.defs.mount import Mount
from fundperf_pipeline.defs.partitions import register_grid

DESCRIPTIONS = {
    "adjusted_nav": "Each class's daily prices, judged and adjusted for distributions and splits. It is a view: the"
    " rows counted are the stored adjustment factors.",
    "month_ends": "The adjusted closing price of each class, index, exchange rate and money market at every month end,"
    " and at each other day that figures are kept for.",
}
COUNTED = {"adjusted_nav": "prepared.adjustment_factors", "month_ends": "prepared.valuations"}


def price_specs(mount: Mount) -> list[dg.AssetSpec]:
    return [asset_spec(mount, name, text) for name, text in DESCRIPTIONS.items()]


def prepare(step: Step) -> Events:
    if not any(map(step.selects, DESCRIPTIONS)):
        return
    done = prepare_prices(step.warehouse, step.run.progress)
    if not step.is_command:
        register_grid(step.context.instance, step.mount, read_grid(step.warehouse))
    for name, relation in COUNTED.items():
        if step.selects(name) or done.revisions:
            yield step.result(name, count_rows(step.warehouse, relation), is_output=step.selects(name))
