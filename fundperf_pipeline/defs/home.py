"""Where Dagster's records lie, and how far they have kept up with the warehouse. It needs no Dagster."""

import os
from pathlib import Path

from fundperf_pipeline.warehouse.workspace import Workspace

DEMO_FOLDER = "fundperf-demo"


def served_workspace() -> Workspace:
    """The workspace of a process that Dagster started."""
    return Workspace.at(os.environ.get("FUNDPERF_WORKSPACE") or DEMO_FOLDER)


def dagster_home(workspace: Workspace) -> Path:
    home = workspace.state / "dagster"
    home.mkdir(exist_ok=True)
    return home


def recorded_revision(workspace: Workspace) -> int:
    """Dagster has a record of all that the warehouse stored up to this revision."""
    try:
        return int((dagster_home(workspace) / "recorded_revision").read_text(encoding="utf-8"))
    except (FileNotFoundError, ValueError):
        return 0


def set_recorded_revision(workspace: Workspace, revision: int) -> None:
    write_whole(dagster_home(workspace) / "recorded_revision", str(revision))


def write_whole(path: Path, text: str) -> None:
    """Whenever the process dies, the file has either its old text or the new one."""
    draft = path.with_name(f"{path.name}.{os.getpid()}.tmp")
    try:
        draft.write_text(text, encoding="utf-8")
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
