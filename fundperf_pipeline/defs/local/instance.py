"""A workspace's Dagster instance, as the commands use it."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager

import dagster as dg
from dagster._core.instance.ref import InstanceRef
from dagster._core.storage.dagster_run import IN_PROGRESS_RUN_STATUSES
from dagster._core.storage.tags import BACKFILL_ID_TAG
from sqlalchemy.exc import DatabaseError

from fundperf_pipeline.defs.home import dagster_home
from fundperf_pipeline.defs.local.backfills import record_backfill
from fundperf_pipeline.defs.local.storage import WorkspaceStorage
from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.warehouse.bundle import BUNDLE
from fundperf_pipeline.warehouse.workspace import Workspace

# Marks the runs that a command carries out in its own process, and so under its run lock.
COMMAND_TAG = "fundperf/command"

_UNFINISHED = [dg.DagsterRunStatus.NOT_STARTED, *IN_PROGRESS_RUN_STATUSES]


@contextmanager
def open_instance(workspace: Workspace) -> Iterator[dg.DagsterInstance]:
    home = dagster_home(workspace)
    config = {"workspace": str(workspace.root), "plans_cells": False}
    storage = {"module": WorkspaceStorage.__module__, "class": WorkspaceStorage.__name__, "config": config}
    reference = InstanceRef.from_dir(str(home), config_dir=str(BUNDLE), overrides={"storage": {"custom": storage}})
    try:
        with dg.DagsterInstance.from_ref(reference) as instance:
            yield instance
    except (DatabaseError, sqlite3.DatabaseError) as error:
        raise FundperfError(
            f"Dagster's records in {home} cannot be used: {getattr(error, 'orig', error)}. No figure is harmed."
            " If the disk is full, make room and run again; if they are damaged, delete that folder."
        ) from error


def close_killed_commands(instance: dg.DagsterInstance) -> None:
    """The caller holds the run lock, so no other command's run can be alive."""
    for run in instance.get_runs(dg.RunsFilter(statuses=_UNFINISHED)):
        if COMMAND_TAG in run.tags:
            backfill_id = run.tags.get(BACKFILL_ID_TAG)
            if backfill_id and not instance.get_backfill(backfill_id):
                record_backfill(instance, backfill_id, "Interrupted", {}, [], succeeded=False)
            instance.report_run_failed(run, "Its process was ended. The next run continues where it stopped.")


def close_runs_of_former_ui(instance: dg.DagsterInstance) -> None:
    """Called before the daemon starts, whose queue would wait for them for ever."""
    for run in instance.get_runs(dg.RunsFilter(statuses=_UNFINISHED)):
        if COMMAND_TAG not in run.tags:
            instance.report_run_failed(run, "The UI that started it was ended. The next run continues its work.")
