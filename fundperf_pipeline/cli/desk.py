"""`fundperf desk`."""

from pathlib import Path
from typing import Annotated

import typer

from fundperf_pipeline.cli.options import WorkspaceOption
from fundperf_pipeline.cli.output import say
from fundperf_pipeline.warehouse.addresses import LOOPBACK, PORTS
from fundperf_pipeline.warehouse.workspace import Workspace


def desk(
    workspace: WorkspaceOption = Path(),
    port: Annotated[int, typer.Option(min=0, max=65535, metavar="N", help="0 takes a free one.")] = PORTS["desk"],
    host: Annotated[
        str, typer.Option(metavar="H", help="The address to listen on; another needs accounts.")
    ] = LOOPBACK,
) -> None:
    """Start the pages on which to close a month in the browser."""
    served = Workspace.at(workspace)
    from fundperf_pipeline.desk.serving import OWN_MACHINE, serve

    def tell(link: str) -> None:
        if host not in OWN_MACHINE:
            say("The desk does not encrypt. Let people reach it only through a proxy with TLS.", "yellow")
        say("The desk is open at this link. Stop it with Ctrl+C.")
        typer.echo(link)

    serve(served, host, port, tell)
