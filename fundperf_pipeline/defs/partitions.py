"""The grid of funds × months as Dagster's partitions. Both sides grow with the data, so both are dynamic."""

import datetime
import re
from urllib.parse import unquote

import dagster as dg

from fundperf_pipeline.calculation.grid import Cell, Grid, months_between
from fundperf_pipeline.defs.mount import Mount
from fundperf_pipeline.errors import UsageError

# What Dagster's keys forbid or its range syntax [a...b] would misread, and the escape character itself.
_FORBIDDEN = re.compile(r'[%|,\[\]"\x00-\x1f]|\.(?=\.|$)|^[. ]| $')


def fund_key(fund: str) -> str:
    """Escape, as in a URL, what a key cannot hold of a fund's name."""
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


def cell_partitions(mount: Mount) -> dg.MultiPartitionsDefinition:
    return dg.MultiPartitionsDefinition(
        {side: dg.DynamicPartitionsDefinition(name=mount.name(side)) for side in ("fund", "month")}
    )


def grid_months(grid: Grid) -> list[datetime.date]:
    return months_between(grid.first_month, max(grid.last_months.values(), default=grid.first_month))


def register_grid(instance: dg.DagsterInstance, mount: Mount, grid: Grid) -> None:
    """Make Dagster's partitions those of the grid. A range follows the order of entry, so months go in in order."""
    funds, months = list(map(fund_key, grid.last_months)), list(map(month_key, grid_months(grid)))
    fund_side, month_side = mount.name("fund"), mount.name("month")
    known_funds, known_months = instance.get_dynamic_partitions(fund_side), instance.get_dynamic_partitions(month_side)
    for fund in set(known_funds) - set(funds):
        instance.delete_dynamic_partition(fund_side, fund)
    for month in known_months if list(known_months) != months[: len(known_months)] else ():
        instance.delete_dynamic_partition(month_side, month)
    if set(known_funds) != set(funds):
        instance.add_dynamic_partitions(fund_side, funds)
    if list(known_months) != months:
        instance.add_dynamic_partitions(month_side, months)
