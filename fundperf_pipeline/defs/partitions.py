"""The grid of funds × months as Dagster's partitions. Both sides grow with the data, so both are dynamic."""

import datetime
import re
from collections.abc import Collection, Iterable
from urllib.parse import unquote

import dagster as dg
from dagster._core.storage.tags import ASSET_PARTITION_RANGE_END_TAG, ASSET_PARTITION_RANGE_START_TAG

from fundperf_pipeline.calculation.grid import Cell, Grid, Rectangle, months_between
from fundperf_pipeline.errors import UsageError

CELLS = dg.MultiPartitionsDefinition(
    {"fund": dg.DynamicPartitionsDefinition(name="fund"), "month": dg.DynamicPartitionsDefinition(name="month")}
)

# What Dagster's keys forbid or its range syntax [a...b] would misread, and the escape character itself.
_FORBIDDEN = re.compile(r'[%|,\[\]"\x00-\x1f]|\.(?=\.|$)|^[. ]| $')


def fund_key(fund: str) -> str:
    """The fund's name, with what a key cannot hold escaped as in a URL."""
    return _FORBIDDEN.sub(lambda found: f"%{ord(found[0]):02X}", fund)


def month_key(month: datetime.date) -> str:
    return month.isoformat()[:7]


def cell_key(cell: Cell) -> dg.MultiPartitionKey:
    return dg.MultiPartitionKey({"fund": fund_key(cell.fund), "month": month_key(cell.month)})


def cell_of(key: str) -> Cell:
    fund, month = key.split("|")
    try:
        return Cell(unquote(fund), datetime.date.fromisoformat(f"{month}-01"))
    except ValueError:
        raise UsageError(f"The partition {month} is no month. Months are written as 2024-12.") from None


def rectangle_around(cells: Collection[Cell]) -> Rectangle:
    months = {cell.month for cell in cells}
    return Rectangle(tuple(sorted({cell.fund for cell in cells})), min(months), max(months))


def register_grid(instance: dg.DagsterInstance, grid: Grid) -> None:
    """Make Dagster's partitions those of the grid. A range follows the order of entry, so months go in in order."""
    months = months_between(grid.first_month, max(grid.last_months.values(), default=grid.first_month))
    funds, month_keys = [fund_key(fund) for fund in grid.last_months], [month_key(month) for month in months]
    known_funds, known_months = instance.get_dynamic_partitions("fund"), instance.get_dynamic_partitions("month")
    _delete(instance, "fund", set(known_funds) - set(funds))
    if list(known_months) != month_keys[: len(known_months)]:
        _delete(instance, "month", known_months)
    if set(known_funds) != set(funds):
        instance.add_dynamic_partitions("fund", funds)
    if list(known_months) != month_keys:
        instance.add_dynamic_partitions("month", month_keys)


def range_tags(instance: dg.DagsterInstance, cells: Rectangle) -> dict[str, str]:
    """The tags of a single-run backfill. Scattered funds get none, as a range would name those between them too."""
    known = list(map(unquote, instance.get_dynamic_partitions("fund")))
    chosen = set(cells.funds)
    places = [place for place, fund in enumerate(known) if fund in chosen]
    if not places or places[-1] - places[0] >= len(places):
        return {}
    return {
        ASSET_PARTITION_RANGE_START_TAG: cell_key(Cell(known[places[0]], cells.from_month)),
        ASSET_PARTITION_RANGE_END_TAG: cell_key(Cell(known[places[-1]], cells.to_month)),
    }


def _delete(instance: dg.DagsterInstance, dimension: str, keys: Iterable[str]) -> None:
    for key in keys:
        instance.delete_dynamic_partition(dimension, key)
