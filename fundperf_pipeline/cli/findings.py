"""`fundperf findings` and `fundperf findings acknowledge`."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

from fundperf_pipeline import clock
from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.cli.options import Format, FormatOption, WorkspaceOption, workspace_of
from fundperf_pipeline.cli.output import counted, print_paragraph, print_rows, say
from fundperf_pipeline.phrases import place
from fundperf_pipeline.warehouse.connection import Row
from fundperf_pipeline.warehouse.workspace import Workspace

app = typer.Typer(rich_markup_mode=None)


@app.callback(invoke_without_command=True)
def findings(
    context: typer.Context,
    workspace: WorkspaceOption = Path(),
    every: Annotated[bool, typer.Option("--all", help="Each case by itself, and acknowledged warnings too.")] = False,
    output: FormatOption = Format.table,
) -> None:
    """List what was refused, withheld or doubted, with file, line and cause."""
    if context.invoked_subcommand:
        return
    from fundperf_pipeline.reports.findings import COLUMNS, all_findings, open_findings

    with open_warehouse(Workspace.at(workspace)) as warehouse:
        rows = (all_findings if every else open_findings)(warehouse, clock.today())
    if output is not Format.table:
        columns = (*COLUMNS[:-1], "acknowledged", COLUMNS[-1]) if every else COLUMNS
        print_rows(columns, ([row[name] for name in columns] for row in rows), output)
    elif rows:
        print_findings(rows)
    else:
        say("There are no open findings.")


@app.command()
def acknowledge(
    context: typer.Context,
    finding: Annotated[str, typer.Argument(metavar="ID", help="The warning's id in `fundperf findings`.")],
    note: Annotated[str, typer.Option(help="Why it needs no correction. It is kept with your name.")],
    workspace: WorkspaceOption = Path(),
) -> None:
    """Take a warning off the list, with a note. Suspect data then holds no release back."""
    from fundperf_pipeline.reports import findings

    with open_warehouse(workspace_of(context, workspace), write=True) as warehouse:
        cases = findings.acknowledge(warehouse, finding, note, clock.today())
    say(f"Acknowledged {counted(cases, 'case')}. `fundperf findings --all` still shows the note.")


def print_findings(rows: Sequence[Row]) -> None:
    from fundperf_pipeline.reports.holds import remedy_of

    for row in rows:
        where = place(row["file"], row["line"])
        is_error = row["severity"] == "error"
        heading = " ".join(filter(None, [row["severity"], "" if is_error else f"[{row['finding']}]", where]))
        note = f" Acknowledged: {row['acknowledged']}" if row.get("acknowledged") else ""
        note += f" {remedy_of(row)}" if row["holds_release"] else ""
        print_paragraph(heading, row["message"] + note, "red" if is_error else "yellow")
