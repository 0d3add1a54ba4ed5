"""`fundperf ui`."""

from pathlib import Path
from typing import Annotated

import typer

from fundperf_pipeline.cli.options import WorkspaceOption
from fundperf_pipeline.cli.output import say
from fundperf_pipeline.warehouse.workspace import Workspace


def ui(
    workspace: WorkspaceOption = Path(),
    port: Annotated[int, typer.Option(min=1, max=65535, metavar="N", help="The port on 127.0.0.1.")] = 3000,
) -> None:
    """Start Dagster's web UI, with the daily schedule and the inbox sensor."""
    served = Workspace.at(workspace)
    say("Starting Dagster …")
    from fundperf_pipeline.defs.local.serving import serve

    serve(served, port, lambda address: say(f"The UI is at {address}/asset-groups. Stop it with Ctrl+C."))
