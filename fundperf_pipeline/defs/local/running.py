"""`fundperf run` and `fundperf backfill`. Dagster is imported only once there is work for it."""

import datetime
import logging
from collections.abc import Sequence

from fundperf_pipeline import clock
from fundperf_pipeline.calculation.compute import Progress, quietly
from fundperf_pipeline.calculation.grid import choose_rectangle, read_grid
from fundperf_pipeline.calculation.ledger import request_day
from fundperf_pipeline.defs.home import recorded_revision, set_recorded_revision
from fundperf_pipeline.errors import UsageError
from fundperf_pipeline.feeds.names import FEED_NAMES
from fundperf_pipeline.intake.inbox import record_survey, recorded_strays, survey_inbox
from fundperf_pipeline.runs.run import Run, open_run
from fundperf_pipeline.runs.summary import RunSummary
from fundperf_pipeline.warehouse.statements import Statements
from fundperf_pipeline.warehouse.workspace import Workspace

SQL = Statements(__file__)

__all__ = ["RunSummary", "backfill", "refuse_future_day", "run_pipeline"]

log = logging.getLogger(__name__)


def run_pipeline(workspace: Workspace, as_of: datetime.date | None = None, progress: Progress = quietly) -> RunSummary:
    """Take in the waiting files and compute all that is stale. With `as_of`, keep figures for that day too."""
    refuse_future_day(as_of)
    with open_run(workspace, progress, fetches=True) as run:
        warehouse = run.warehouse
        if as_of:
            request_day(warehouse, as_of)
        survey, recorded = survey_inbox(warehouse), recorded_revision(workspace)
        has_work = survey.changed_feeds or run.is_unfinished or warehouse.value(SQL.is_behind, revision=recorded)
        if has_work or survey.strays != recorded_strays(warehouse):
            run.begin()
        record_survey(warehouse, survey)
        if has_work:
            _update(run, survey.changed_feeds, recorded)
    return run.summary


def backfill(
    workspace: Workspace,
    funds: Sequence[str] = (),
    from_month: datetime.date | None = None,
    to_month: datetime.date | None = None,
    progress: Progress = quietly,
) -> RunSummary:
    """Compute these cells again, stale or not; by default all. The inbox is left alone."""
    with open_run(workspace, progress) as run:
        # Refuses a wrong request before anything starts. Preparing the prices may still add months.
        choose_rectangle(read_grid(run.warehouse), funds, from_month, to_month)
        run.progress("starting", 0, 0)
        from fundperf_pipeline.defs.local.launching import launch_recompute

        launch_recompute(workspace, funds, from_month, to_month)
    return run.summary


def refuse_future_day(as_of: datetime.date | None) -> None:
    if as_of and as_of > clock.today():
        raise UsageError(f"{as_of} lies in the future, so it has no figures yet. Give today or an earlier day.")


def _update(run: Run, changed_feeds: set[str], recorded: int) -> None:
    """Each event costs time, so those feeds are left out of which Dagster has nothing to learn."""
    workspace = run.warehouse.workspace
    if recorded > run.found:
        log.warning(
            "%s is older than the last run here, or was missing. Unless you restored a backup, earlier deliveries and"
            " figures are lost with the former file: put it back.",
            workspace.warehouse,
        )
        set_recorded_revision(workspace, recorded := run.found)
    feeds = run.warehouse.column(SQL.feeds_after, revision=recorded, feeds=list(FEED_NAMES))
    run.progress("starting", 0, 0)
    from fundperf_pipeline.defs.local.launching import launch_update

    launch_update(workspace, {*feeds, *changed_feeds})
    set_recorded_revision(workspace, run.warehouse.last_revision())
