"""A whole run, a backfill and the month's release. Dagster is imported only once there is work for it."""

import datetime
import gc
import logging
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

from fundperf_pipeline.calculation.compute import Progress, quietly
from fundperf_pipeline.calculation.grid import choose_rectangle, read_grid
from fundperf_pipeline.calculation.ledger import request_day
from fundperf_pipeline.defs.home import recorded_revision, set_recorded_revision
from fundperf_pipeline.defs.summary import RunSummary, begin, conclude, was_interrupted
from fundperf_pipeline.defs.turn import Turn, take_turn
from fundperf_pipeline.errors import UsageError
from fundperf_pipeline.intake.inbox import delivery_count, record_survey, recorded_strays, survey_inbox
from fundperf_pipeline.warehouse.connection import Warehouse
from fundperf_pipeline.warehouse.statements import Statements
from fundperf_pipeline.warehouse.workspace import Workspace

SQL = Statements(__file__)

if TYPE_CHECKING:
    from fundperf_pipeline.defs.local.launching import Launcher

__all__ = ["RunSummary", "backfill", "publish_closed_month", "refuse_future_day", "run_pipeline"]

log = logging.getLogger(__name__)


def run_pipeline(workspace: Workspace, as_of: datetime.date | None = None, progress: Progress = quietly) -> RunSummary:
    """Take in the waiting files and compute all that is stale. With `as_of`, keep figures for that day too."""
    refuse_future_day(as_of)
    with take_turn(workspace, progress) as turn, turn.warehouse() as warehouse:
        if as_of:
            request_day(warehouse, as_of)
        survey = survey_inbox(warehouse)
        has_work = bool(survey.changed_feeds) or _is_behind(turn, warehouse)
        if not has_work and survey.strays == recorded_strays(warehouse):
            record_survey(warehouse, survey)
            return RunSummary(has_no_deliveries=not delivery_count(warehouse))
        outset = begin(turn, warehouse)
        record_survey(warehouse, survey)
        if has_work:
            with _launcher(turn, warehouse, "run") as launcher:
                launcher.take_in(survey.changed_feeds)
                launcher.compute_stale()
        return conclude(turn, warehouse, outset)


def backfill(
    workspace: Workspace,
    funds: Sequence[str] = (),
    from_month: datetime.date | None = None,
    to_month: datetime.date | None = None,
    progress: Progress = quietly,
) -> RunSummary:
    """Compute these cells again, stale or not; by default all. The inbox is left alone."""
    with take_turn(workspace, progress) as turn, turn.warehouse() as warehouse:
        turn.reads_inbox = False
        # Refuses a wrong request before anything starts. Preparing the prices may still add months.
        choose_rectangle(read_grid(warehouse), funds, from_month, to_month)
        outset = begin(turn, warehouse)
        with _launcher(turn, warehouse, "backfill") as launcher:
            launcher.take_in(set())
            launcher.recompute(choose_rectangle(read_grid(warehouse), funds, from_month, to_month))
        return conclude(turn, warehouse, outset)


def publish_closed_month(workspace: Workspace) -> None:
    """Materialise `releases`, if a month has closed that has none."""
    from fundperf_pipeline.defs.local.launching import open_launcher
    from fundperf_pipeline.publish.release import month_to_publish

    with take_turn(workspace) as turn:
        if month_to_publish(turn.workspace, datetime.date.today()):
            with open_launcher(turn, "schedule") as launcher:
                launcher.publish()


def refuse_future_day(as_of: datetime.date | None) -> None:
    if as_of and as_of > datetime.date.today():
        raise UsageError(f"{as_of} lies in the future, so it has no figures yet. Give today or an earlier day.")


def _is_behind(turn: Turn, warehouse: Warehouse) -> bool:
    """Whether figures are stale, or Dagster's records lack something."""
    recorded = recorded_revision(turn.workspace)
    return was_interrupted(turn.workspace) or warehouse.value(SQL.is_behind, revision=recorded)


@contextmanager
def _launcher(turn: Turn, warehouse: Warehouse, command: str) -> Iterator["Launcher"]:
    turn.progress("starting", 0, 0)
    with _without_garbage_collection():
        from fundperf_pipeline.defs.local.launching import open_launcher

    if recorded_revision(turn.workspace) > turn.reported:
        log.warning(
            "%s is older than the last run here, or was missing. Unless you restored a backup, earlier deliveries and"
            " figures are lost with the former file: put it back.",
            turn.workspace.warehouse,
        )
    turn.reported = min(recorded_revision(turn.workspace), turn.reported)
    set_recorded_revision(turn.workspace, turn.reported)
    with open_launcher(turn, command) as launcher:
        yield launcher
    set_recorded_revision(turn.workspace, warehouse.last_revision())


@contextmanager
def _without_garbage_collection() -> Iterator[None]:
    """Imports make no garbage, yet looking for it takes a fifth of their time."""
    if "dagster" in sys.modules or not gc.isenabled():
        yield
        return
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()
