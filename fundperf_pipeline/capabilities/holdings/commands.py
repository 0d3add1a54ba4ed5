"""`fundperf holdings`: a group's list of investments, in a form that can be worked on (OAK 7)."""

import datetime
from pathlib import Path
from typing import Annotated

import typer

from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.cli.options import NEEDS_A_LOOK, Format, FormatOption, WorkspaceOption
from fundperf_pipeline.cli.output import print_rows, print_table, say
from fundperf_pipeline.errors import UsageError
from fundperf_pipeline.reports.queries import check_filters, parse_day
from fundperf_pipeline.standards.rounding import rounded
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.statements import Statements
from fundperf_pipeline.warehouse.workspace import Workspace

SQL = Statements(__file__)

_SHOWN = ("position", "name", "market_value", "weight_pct", "maturity", "coupon_pct", "yield_pct")
_PLACES = {"market_value": 2, "weight_pct": 2, "coupon_pct": 3, "yield_pct": 2}


def holdings(
    share_class: Annotated[str, typer.Argument(metavar="SHARE_CLASS", help="The class or investment group.")],
    as_of: Annotated[
        str | None, typer.Option(metavar="DATE", help="The latest holdings on or before this day. Default: the latest.")
    ] = None,
    output: FormatOption = Format.table,
    workspace: WorkspaceOption = Path(),
) -> None:
    """List a group's holdings, as investors may ask for them (OAK 7). CSV and JSON have every column."""
    until = parse_day(as_of) if as_of else None
    with open_warehouse(Workspace.at(workspace)) as warehouse:
        name, day, rows = _latest_holdings(warehouse, share_class, until)
    if output is Format.table:
        _print_holdings(rows, f"{name}: holdings of {day}, in {rows[0]['currency']}")
    else:
        print_rows(list(rows[0]), (list(row.values()) for row in rows), output)
    if reason := rows[0]["reason"]:
        say(f"The list may be incomplete. {reason}", "yellow")
        raise typer.Exit(NEEDS_A_LOOK)


def _latest_holdings(
    warehouse: Warehouse, share_class: str, until: datetime.date | None
) -> tuple[str, datetime.date, list[Row]]:
    """Read the class's name as it is stored, the day of its last holdings up to `until`, and those holdings."""
    [name] = check_filters(warehouse, share_class=share_class)["share_class"]
    days = warehouse.column(SQL.holdings_days, share_class=name)
    if not days:
        raise UsageError(f"{name} has no holdings. Put them in inbox/holdings, and call `fundperf run`.")
    if until and until < days[0]:
        raise UsageError(f"{name} has no holdings on or before {until}. Its first are of {days[0]}.")
    day = max(day for day in days if not until or day <= until)
    return name, day, warehouse.rows(SQL.holdings, share_class=name, day=day)


def _print_holdings(rows: list[Row], title: str) -> None:
    columns = [name for name in _SHOWN if any(row[name] is not None for row in rows)]
    print_table(
        [name.replace("_pct", " %").replace("_", " ") for name in columns],
        ([rounded(row[c], _PLACES[c]) if isinstance(row[c], float) else row[c] for c in columns] for row in rows),
        title=title,
        wrap="name",
    )
