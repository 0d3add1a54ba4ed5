"""The desk's web server."""

import warnings
from collections.abc import Callable
from contextlib import suppress
from urllib.parse import urlsplit

import uvicorn

from fundperf_pipeline.desk.access import Access
from fundperf_pipeline.desk.app import application
from fundperf_pipeline.desk.rendering import link
from fundperf_pipeline.desk.visit import Desk
from fundperf_pipeline.errors import RunInProgress, UsageError
from fundperf_pipeline.warehouse.addresses import LOOPBACK, listening_socket, note_address
from fundperf_pipeline.warehouse.workspace import Workspace

OWN_MACHINE = (LOOPBACK, "localhost")
_EVERY_ADDRESS = ("0.0.0.0", "::", "")


def host_names(desk: Desk, host: str) -> list[str]:
    """List the names under which the desk answers, if it may listen on that address at all."""
    url = desk.settings.desk.url
    if desk.access.link_token:
        if host not in OWN_MACHINE:
            raise UsageError(
                f"With no accounts, the desk listens only on {LOOPBACK}. Add one with `fundperf users add` first."
            )
        return list(OWN_MACHINE)
    if host in _EVERY_ADDRESS and not url:
        raise UsageError("Set url under [desk] in fundperf.toml to the address that people will open.")
    names = [*OWN_MACHINE, urlsplit(url or "").hostname, f"[{host}]" if ":" in host else host]
    return [name for name in names if name]


def serve(workspace: Workspace, host: str, port: int, on_ready: Callable[[str], None]) -> None:
    """Serve until interrupted. `on_ready` gets the link to open."""
    desk = Desk(workspace.root, workspace.settings, Access(workspace))
    names = host_names(desk, host)
    # A page says so itself.
    warnings.simplefilter("ignore", RunInProgress)
    with listening_socket(host, port) as listener:
        own = f"http://{names[-1] if host not in (*OWN_MACHINE, *_EVERY_ADDRESS) else LOOPBACK}"
        address = f"{own}:{listener.getsockname()[1]}"
        note_address(workspace, "desk", address)
        token = desk.access.link_token
        on_ready(link(f"{address if token else desk.settings.desk.url or address}/", token=token))
        # A log of requests would hold the link's token.
        config = uvicorn.Config(application(desk, names), log_level="warning", access_log=False, server_header=False)
        with suppress(KeyboardInterrupt):
            uvicorn.Server(config).run([listener])
