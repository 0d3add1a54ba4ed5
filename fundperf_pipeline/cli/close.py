"""`fundperf close`."""

import datetime
from dataclasses import astuple
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fundperf_pipeline import clock
from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.cli.options import Format, FormatOption, WorkspaceOption
from fundperf_pipeline.cli.output import print_indented, print_paragraph, print_rows, print_table, say
from fundperf_pipeline.closing.items import COLUMNS, HELD, OUTDATED, READY, RELEASED, WAITING, Item
from fundperf_pipeline.phrases import counted, some_of
from fundperf_pipeline.warehouse.connection import Row
from fundperf_pipeline.warehouse.workspace import Workspace

if TYPE_CHECKING:
    from fundperf_pipeline.closing.checklist import Checklist

_MOST_CAUSES, _MOST_CASES = 20, 5
_HEADINGS = {
    OUTDATED: ("Outdated", "red"),
    HELD: ("Needs a decision", "red"),
    WAITING: ("Waiting", "yellow"),
    RELEASED: ("Released without some figures", None),
}


def close(
    as_of: Annotated[
        datetime.datetime | None,
        typer.Option(formats=["%Y-%m-%d"], metavar="DATE", help="The month end; default: the latest that is over."),
    ] = None,
    workspace: WorkspaceOption = Path(),
    output: FormatOption = Format.table,
) -> None:
    """List what a month still waits for, what needs a decision, and what is ready or released."""
    from fundperf_pipeline.closing.checklist import arrivals, month_asked_for, read_checklist

    with open_warehouse(Workspace.at(workspace)) as warehouse:
        checklist = read_checklist(warehouse, month_asked_for(warehouse, as_of and as_of.date(), clock.today()))
        feeds = arrivals(warehouse, checklist) if output is Format.table else []
    if output is Format.table:
        _print_checklist(checklist, feeds)
    else:
        print_rows(COLUMNS, map(astuple, checklist.items), output)


def _print_checklist(checklist: "Checklist", feeds: list[Row]) -> None:
    release = f" The latest release is {checklist.release}." if checklist.release else ""
    print_paragraph(f"{checklist.as_of:%B %Y}: {checklist.counts}.{release}", style="bold")
    if feeds:
        print_table(list(feeds[0]), [list(row.values()) for row in feeds], title=" ")
    groups = checklist.by_cause()
    for group in groups[:_MOST_CAUSES]:
        heading, style = _HEADINGS[group[0].state]
        print_paragraph(f"\n{heading}: {_named(group)}", style=style)
        _print_cases(list(dict.fromkeys(str(item.message) for item in group)))
    if len(groups) > _MOST_CAUSES:
        say(f"\n{len(groups) - _MOST_CAUSES:,} more causes stand in --format csv.")
    if checklist.left_out:
        say(f"\nNot due: {some_of({f'{left.share_class} ({left.why})' for left in checklist.left_out})}.")
    if checklist.has(READY):
        classes = counted(checklist.passing, "class", "classes")
        say(f"\n`fundperf publish --as-of {checklist.as_of}` would release {classes} now.", "green")


def _print_cases(messages: list[str]) -> None:
    """Show the cases that one decision would close, so that none is acknowledged unseen."""
    for message in messages[:_MOST_CASES]:
        print_indented(message)
    if len(messages) > _MOST_CASES:
        print_indented(f"The same decision covers {len(messages) - _MOST_CASES:,} more cases: see --format csv.")


def _named(group: list[Item]) -> str:
    names = {item.name + f" ({item.share_class})" * (item.name != item.share_class) for item in group}
    return some_of(names, 3)
