"""`fundperf users`, with `add`, `list` and `remove`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from fundperf_pipeline.cli.options import Format, FormatOption, WorkspaceOption, workspace_of
from fundperf_pipeline.cli.output import print_rows, print_table, say
from fundperf_pipeline.desk.roles import Role

app = typer.Typer(rich_markup_mode=None, no_args_is_help=True)

Name = Annotated[str, typer.Argument(metavar="NAME", help="The account's name.")]


@app.callback()
def users(workspace: WorkspaceOption = Path()) -> None:
    """Add, list or remove the desk's accounts."""


@app.command()
def add(
    context: typer.Context,
    name: Name,
    role: Annotated[Role, typer.Option(help="Each role may do all that those before it may.")],
    workspace: WorkspaceOption = Path(),
) -> None:
    """Add an account. It asks for the password, or reads it from standard input."""
    from fundperf_pipeline.desk.accounts import add_account, check_new_name

    check_new_name(home := workspace_of(context, workspace), name)
    if sys.stdin.isatty():
        password = typer.prompt("Password", hide_input=True, confirmation_prompt=True, err=True)
    else:
        password = sys.stdin.readline().rstrip("\r\n")
    add_account(home, name, role, password)
    say(f"{name} can now sign in at the desk, as {role}.")


@app.command("list")
def list_users(
    context: typer.Context, workspace: WorkspaceOption = Path(), output: FormatOption = Format.table
) -> None:
    """List the accounts and their roles."""
    from fundperf_pipeline.desk.accounts import COLUMNS, list_accounts

    rows = list_accounts(workspace_of(context, workspace))
    if output is not Format.table:
        print_rows(COLUMNS, rows, output)
    elif rows:
        print_table(COLUMNS, rows)
    else:
        say("There are no accounts. The desk opens only through the link that it prints.")


@app.command()
def remove(context: typer.Context, name: Name, workspace: WorkspaceOption = Path()) -> None:
    """Remove an account, and end its sessions. What it did stays in the log."""
    from fundperf_pipeline.desk.accounts import remove_account

    remove_account(workspace_of(context, workspace), name)
    say(f"The account {name} is removed.")
