"""Options that several commands share."""

import os
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from fundperf_pipeline.errors import UsageError
from fundperf_pipeline.standards.definitions import BUILT_IN
from fundperf_pipeline.warehouse.workspace import CLUSTER_VARIABLE, Workspace

STANDARD_HELP = f"{', '.join(BUILT_IN)}, or one of your own."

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
ShareClassesOption = Annotated[list[str] | None, typer.Option(metavar="CLASS", help="Only this class or index.")]
KnownAtOption = Annotated[
    str | None,
    typer.Option(metavar="TIMESTAMP", help="What we knew then, such as 2025-01-31T18:00 (local time, or add Z)."),
]


def workspace_of(context: typer.Context, own: Path) -> Workspace:
    """Find a subcommand's workspace: -w may stand before or after the subcommand's name."""
    source = context.get_parameter_source("workspace")
    is_own = source and source.name == "COMMANDLINE"
    return Workspace.at(own if is_own or not context.parent else context.parent.params["workspace"])


def require_file(file: Path) -> None:
    if not file.is_file():
        raise UsageError(f"{file} is a folder. Name one file." if file.is_dir() else f"There is no file {file}.")


def _use_cluster(address: str | None) -> None:
    """Put the cluster's address in the environment, through which it reaches every step of the run."""
    if address is not None:
        os.environ[CLUSTER_VARIABLE] = address


ClusterOption = Annotated[
    str | None,
    typer.Option(metavar="ADDRESS", callback=_use_cluster, help="A Dask scheduler whose workers compute."),
]
