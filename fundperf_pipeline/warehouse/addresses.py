"""The addresses of the desk and of Dagster's UI, by which they link to each other, and the alerts to the desk."""

import os
import socket
from contextlib import suppress
from typing import Literal

from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.warehouse.workspace import Workspace
from fundperf_pipeline.whole_files import write_whole

Server = Literal["desk", "dagster"]

LOOPBACK = "127.0.0.1"
PORTS: dict[Server, int] = {"dagster": 3000, "desk": 3001}


def listening_socket(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        reason = os.strerror(error.errno) if error.errno and error.errno > 0 else str(error)
        raise FundperfError(f"Port {port} cannot be used: {reason}. Choose another with --port.") from None


def note_address(workspace: Workspace, server: Server, address: str) -> None:
    with suppress(OSError):
        write_whole(workspace.state / f"{server}.address", address)


def address_of(workspace: Workspace, server: Server) -> str:
    """Return the address under [desk], else that at which the server last started, else its default."""
    with suppress(FundperfError):
        settings = workspace.settings.desk
        if url := settings.url if server == "desk" else settings.dagster_url:
            return url
    with suppress(OSError):
        return (workspace.state_to_read / f"{server}.address").read_text(encoding="utf-8")
    return f"http://{LOOPBACK}:{PORTS[server]}"
