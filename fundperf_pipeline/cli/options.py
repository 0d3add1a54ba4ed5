"""Options that several commands share."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

# The exit status of a command that is done, but refused or withheld something that a person should look at.
NEEDS_A_LOOK = 3


class Format(StrEnum):
    table = "table"
    csv = "csv"
    json = "json"


WorkspaceOption = Annotated[
    Path,
    typer.Option("--workspace", "-w", envvar="FUNDPERF_WORKSPACE", metavar="DIR", help="The workspace's folder."),
]
FormatOption = Annotated[Format, typer.Option("--format", help="How to print the rows.")]
