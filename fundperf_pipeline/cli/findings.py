"""`fundperf findings` and `fundperf findings acknowledge`."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

from fundperf_pipeline import clock
from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.cli.options import Format, FormatOption, WorkspaceOption, workspace_of
from fundperf_pipeline.cli.output import print_paragraph, print_rows, say
from fundperf_pipeline.findings.finding import COLUMNS, Finding
from fundperf_pipeline.phrases import counted, place
from fundperf_pipeline.warehouse.workspace import Workspace

app = typer.Typer(rich_markup_mode=None)


@app.callback(invoke_without_command=True)
def findings(
    context: typer.Context,
    workspace: WorkspaceOption = Path(),
    every: Annotated[bool, typer.Option("--all", help="Each case by itself, and acknowledged warnings too.")] = False,
    output: FormatOption = Format.table,
) -> None:
    """List what was refused, withheld or suspect, with file, line and cause."""
    if context.invoked_subcommand:
        return
    from fundperf_pipeline.findings.reader import open_findings, read_findings

    with open_warehouse(Workspace.at(workspace)) as warehouse:
        rows = (read_findings if every else open_findings)(warehouse, clock.today())
    if output is not Format.table:
        columns = (*COLUMNS[:-2], "acknowledged", *COLUMNS[-2:]) if every else COLUMNS
        print_rows(columns, ([getattr(row, name) for name in columns] for row in rows), output)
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
    from fundperf_pipeline.findings import reader

    with open_warehouse(workspace_of(context, workspace), write=True) as warehouse:
        cases = reader.acknowledge(warehouse, finding, note, clock.today())
    say(f"Acknowledged {counted(cases, 'case')}. `fundperf findings --all` still shows the note.")


def print_findings(findings: Sequence[Finding]) -> None:
    for each in findings:
        is_error = each.severity == "error"
        heading = [each.severity, "" if is_error else f"[{each.finding}]", place(each.file, each.line)]
        note = f" Acknowledged: {each.acknowledged}" if each.acknowledged else ""
        text = each.message + note + each.hold_note
        print_paragraph(" ".join(filter(None, heading)), text, "red" if is_error else "yellow")
