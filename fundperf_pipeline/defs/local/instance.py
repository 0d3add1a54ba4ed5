"""A workspace's own Dagster instance, as the commands use it."""

import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import unquote

import dagster as dg
import yaml
from sqlalchemy.exc import DatabaseError

from fundperf_pipeline.defs.mount import COMMAND_TAG
from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.registry import BUNDLE
from fundperf_pipeline.warehouse.workspace import Workspace
from fundperf_pipeline.whole_files import write_whole

KILLED = "Its process was ended. The next run continues where it stopped."

_UNFINISHED = [dg.DagsterRunStatus[name] for name in ("NOT_STARTED", "STARTING", "STARTED", "CANCELING")]


@contextmanager
def open_instance(workspace: Workspace) -> Iterator[dg.DagsterInstance]:
    text = (BUNDLE / "dagster.yaml").read_text(encoding="utf-8")
    try:
        with home_for_dagster(workspace) as home:
            # The file is for `fundperf ui`. Dagster reads its path as a pattern, and misses it under a name with [ ].
            write_whole(home / "dagster.yaml", text)
            with dg.DagsterInstance.local_temp(str(home), overrides=yaml.safe_load(text)) as instance:
                yield instance
    except (DatabaseError, sqlite3.DatabaseError, FileExistsError) as error:
        raise FundperfError(
            f"Dagster's records in {workspace.state / 'dagster'} cannot be used: {getattr(error, 'orig', error)}."
            " No figure is harmed. If the disk is full, make room and run again; if they are damaged, delete that"
            " folder."
        ) from error


@contextmanager
def home_for_dagster(workspace: Workspace) -> Iterator[Path]:
    """Give Dagster a path to its records. It puts that into a URL unescaped, so `My%20Funds` needs a link."""
    (home := workspace.state / "dagster").mkdir(exist_ok=True)
    if unquote(str(home)) == str(home):
        yield home
        return
    with tempfile.TemporaryDirectory(prefix="fundperf-") as folder:
        Path(folder, "dagster").symlink_to(home, target_is_directory=True)
        yield Path(folder, "dagster")


def close_dead_runs(instance: dg.DagsterInstance, *, of_commands: bool) -> None:
    """Mark unfinished runs as failed: those of commands under the run lock, or the others before the daemon starts."""
    for run in instance.get_runs(dg.RunsFilter(statuses=_UNFINISHED)):
        if (COMMAND_TAG in run.tags) == of_commands:
            instance.report_run_failed(run, KILLED)
