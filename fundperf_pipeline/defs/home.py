"""Where the embedded instance's records lie, and how far they have kept up with the warehouse. It needs no Dagster."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import unquote

from fundperf_pipeline.warehouse.workspace import Workspace
from fundperf_pipeline.whole_files import write_whole

DEMO_FOLDER = "fundperf-demo"

# `fundperf ui` leaves the time of its start here, in seconds since 1970.
STARTED_VARIABLE = "FUNDPERF_UI_STARTED"


def served_workspace() -> Workspace:
    """The workspace of a process that Dagster started."""
    return Workspace.at(os.environ.get("FUNDPERF_WORKSPACE") or DEMO_FOLDER)


def dagster_home(workspace: Workspace) -> Path:
    home = workspace.state / "dagster"
    home.mkdir(exist_ok=True)
    return home


@contextmanager
def home_for_dagster(workspace: Workspace) -> Iterator[Path]:
    """Give Dagster a path to its records. It puts that into a URL unescaped, so `My%20Funds` needs a link."""
    home = dagster_home(workspace)
    if unquote(str(home)) == str(home):
        yield home
        return
    with tempfile.TemporaryDirectory(prefix="fundperf-") as folder:
        Path(folder, "dagster").symlink_to(home, target_is_directory=True)
        yield Path(folder, "dagster")


def recorded_revision(workspace: Workspace) -> int:
    """Return the warehouse's last revision after the last `fundperf run` that had work."""
    try:
        return int(_recorded_file(workspace).read_text(encoding="utf-8"))
    except (FileNotFoundError, ValueError):
        return 0


def set_recorded_revision(workspace: Workspace, revision: int) -> None:
    write_whole(_recorded_file(workspace), str(revision))


def _recorded_file(workspace: Workspace) -> Path:
    return dagster_home(workspace) / "recorded_revision"
