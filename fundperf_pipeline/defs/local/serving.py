"""Dagster's web server and daemon for one workspace."""

import os
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

from dagster_shared.ipc import interrupt_ipc_subprocess, open_ipc_subprocess
from filelock import FileLock, Timeout

from fundperf_pipeline.defs.lineage import save_lineage
from fundperf_pipeline.defs.local.instance import close_dead_runs, home_for_dagster, open_instance
from fundperf_pipeline.defs.mount import STARTED_VARIABLE
from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.registry import BUNDLE, capability_folders
from fundperf_pipeline.warehouse.addresses import LOOPBACK, listening_socket, note_address
from fundperf_pipeline.warehouse.workspace import Workspace
from fundperf_pipeline.whole_files import write_whole

# The UI has no login, and whoever reaches it can start runs.
HOST = LOOPBACK


def serve(workspace: Workspace, port: int, on_ready: Callable[[str], None]) -> None:
    """Serve until interrupted. `on_ready` gets the address once the UI answers."""
    workspace.settings  # noqa: B018 - a fault in fundperf.toml is told here, not in a traceback of Dagster's
    try:
        held = FileLock(workspace.state / "ui.lock").acquire(blocking=False)
    except Timeout:
        raise FundperfError(
            f"`fundperf ui` is already running for {workspace.root}. Use that one, or stop it."
        ) from None
    with held:
        listening_socket(HOST, port).close()
        note_address(workspace, "dagster", f"http://{HOST}:{port}")
        with open_instance(workspace) as instance:
            # The daemon's queue would wait for them for ever.
            close_dead_runs(instance, of_commands=False)
        with home_for_dagster(workspace) as home:
            _run_services(workspace, home, port, on_ready)


def _run_services(workspace: Workspace, home: Path, port: int, on_ready: Callable[[str], None]) -> None:
    write_whole(home / "workspace.yaml", (BUNDLE / "workspace.yaml").read_text(encoding="utf-8"))
    save_lineage(workspace)
    environment = os.environ | {"DAGSTER_HOME": str(home), "FUNDPERF_WORKSPACE": str(workspace.root)}
    environment["FUNDPERF_CAPABILITIES"] = os.pathsep.join(map(str, capability_folders()[1:]))
    environment[STARTED_VARIABLE] = str(time.time())
    command = [sys.executable, "-m", "dagster", "dev", "--host", HOST, "--port", str(port), "--log-level", "warning"]
    log = home / "ui.log"
    # A shell starts background jobs with interrupts ignored. Dagster would inherit that, and could not be stopped.
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, signal.default_int_handler)
    with log.open("w", encoding="utf-8") as stream:
        services = open_ipc_subprocess(command, cwd=home, env=environment, stdout=stream, stderr=subprocess.STDOUT)
    try:
        while services.poll() is None and not _answers(port):
            time.sleep(0.3)
        if services.poll() is None:
            on_ready(f"http://{HOST}:{port}")
        while services.poll() is None:
            time.sleep(0.5)
    except KeyboardInterrupt:
        interrupt_ipc_subprocess(services)
        services.wait()
    else:
        raise FundperfError(f"Dagster has stopped. Its messages are in {log.resolve()}.")


def _answers(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex((HOST, port)) == 0
