"""`fundperf deliveries`, with `export` and `revoke`."""

import shutil
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.cli.options import Format, FormatOption, WorkspaceOption, workspace_of
from fundperf_pipeline.cli.output import print_rows, print_table, say
from fundperf_pipeline.errors import UsageError
from fundperf_pipeline.intake.inbox import delivery_numbered
from fundperf_pipeline.reports.figures import select_deliveries
from fundperf_pipeline.warehouse.connection import Row, as_rows
from fundperf_pipeline.warehouse.locks import run_lock
from fundperf_pipeline.warehouse.workspace import Workspace

app = typer.Typer(rich_markup_mode=None)

DeliveryArgument = Annotated[int, typer.Argument(metavar="NUMBER", help="Its number in `fundperf deliveries`.")]


@app.callback(invoke_without_command=True)
def deliveries(
    context: typer.Context, workspace: WorkspaceOption = Path(), output: FormatOption = Format.table
) -> None:
    """List the files that came in, give back their bytes, or revoke one."""
    if context.invoked_subcommand:
        return
    with open_warehouse(Workspace.at(workspace)) as warehouse:
        result = warehouse.run(select_deliveries(warehouse).statement)
        columns, rows = [column[0] for column in result.description], as_rows(result)
    if output is Format.table:
        print_deliveries(rows)
    else:
        print_rows(columns, (list(row.values()) for row in rows), output)


@app.command()
def export(
    context: typer.Context,
    number: DeliveryArgument,
    output: Annotated[Path | None, typer.Option(metavar="FILE", help="A new file. Default: standard output.")] = None,
    workspace: WorkspaceOption = Path(),
) -> None:
    """Give back a delivery's bytes, exactly as they came."""
    from fundperf_pipeline.intake.contents import read_content

    if output and output.exists():
        raise UsageError(f"{output} exists already. Name a new file.")
    with tempfile.TemporaryFile() as spool:
        with open_warehouse(workspace_of(context, workspace)) as warehouse:
            spool.writelines(read_content(warehouse, delivery_numbered(warehouse, number)["sha256"]))
        spool.seek(0)
        if output:
            with output.open("xb") as target:
                shutil.copyfileobj(spool, target)
        else:
            shutil.copyfileobj(spool, sys.stdout.buffer)


@app.command()
def revoke(
    context: typer.Context,
    number: DeliveryArgument,
    reason: Annotated[str, typer.Option(help="Why it was wrong. It is kept with your name.")],
    workspace: WorkspaceOption = Path(),
) -> None:
    """Revoke a wrong delivery as a whole, as if it had never come. Its bytes and the revocation stay on record."""
    from fundperf_pipeline.intake import revocation

    opened = workspace_of(context, workspace)
    with run_lock(opened), open_warehouse(opened, write=True) as warehouse:
        delivery = delivery_numbered(warehouse, number)
        revocation.revoke(warehouse, delivery, reason)
    say(f"Delivery {number}, inbox/{delivery['file']}, is revoked. `fundperf run` recomputes what rested on it.")


def print_deliveries(rows: Sequence[Row], title: str = "", *, with_state: bool = True) -> None:
    lines = [
        [
            row["delivery"],
            *([row["taken_in_at"][:16].replace("T", " ")] if with_state else []),
            row["file"].removeprefix("inbox/"),
            _effect(row),
        ]
        for row in rows
    ]
    print_table(["no.", *(["taken in (UTC)"] if with_state else []), "file", "rows"], lines, title, wrap="rows")


def _effect(row: Row) -> str:
    if row["state"] == "revoked":
        return f"revoked by {row['revoked_by']} on {row['revoked_at'][:10]}: {row['revocation_reason']}"
    if row["state"] == "refused":
        return "the file was refused"
    counts = [
        f"{count:,} {kind}" for kind in ("new", "corrected", "withdrawn", "refused") if (count := row[f"rows_{kind}"])
    ]
    author = f" (by {row['author']}: {row['reason']})" if row["author"] else ""
    return (", ".join(counts) or "nothing new") + author
