"""The runs that a person starts: `fundperf run`, `fundperf backfill`, and a trial on a copy."""

import datetime
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from fundperf_pipeline import clock
from fundperf_pipeline.calculation.compute import Progress, quietly
from fundperf_pipeline.calculation.grid import choose_rectangle, read_grid
from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.calculation.ledger import record_settings, request_day
from fundperf_pipeline.errors import UsageError
from fundperf_pipeline.intake.inbox import record_survey, recorded_messages, survey_inbox
from fundperf_pipeline.runs.assets import COMPUTED_ASSETS, optional_assets
from fundperf_pipeline.runs.recording import recorded
from fundperf_pipeline.runs.run import Run, open_run
from fundperf_pipeline.runs.summary import RunSummary
from fundperf_pipeline.warehouse.connection import scratch_copy
from fundperf_pipeline.warehouse.workspace import Workspace


def run_pipeline(workspace: Workspace, as_of: datetime.date | None = None, progress: Progress = quietly) -> RunSummary:
    """Take in the waiting files and compute all that is stale. With `as_of`, keep figures for that day too."""
    _refuse_future_day(as_of)
    with open_run(workspace, progress, fetches=True) as run:
        warehouse = run.warehouse
        if as_of:
            request_day(warehouse, as_of)
        survey = survey_inbox(warehouse)
        if survey.changed_feeds or run.has_work:
            assets = [*sorted(survey.changed_feeds), *COMPUTED_ASSETS, *optional_assets(warehouse.workspace)]
            with recorded(run, "run", "update", assets):
                run.begin()
                run.update(survey)
        else:
            if survey.skipped != recorded_messages(warehouse, "strays"):
                run.begin()
            record_survey(warehouse, survey)
    return run.summary


def backfill(
    workspace: Workspace,
    funds: Sequence[str] = (),
    from_month: datetime.date | None = None,
    to_month: datetime.date | None = None,
    progress: Progress = quietly,
) -> RunSummary:
    """Compute these partitions again, stale or not; by default all. The inbox is left alone."""
    with open_run(workspace, progress) as run:
        # Refuses a wrong request before anything starts. Preparing the prices may still add months.
        choose_rectangle(read_grid(run.warehouse), funds, from_month, to_month)
        with recorded(run, "backfill", "recompute", COMPUTED_ASSETS):
            run.begin()
            run.prepare_prices()
            run.compute(rectangle=choose_rectangle(read_grid(run.warehouse), funds, from_month, to_month))
    return run.summary


@contextmanager
def trial_run(workspace: Workspace, as_of: datetime.date | None = None) -> Iterator[Run]:
    """Open a run on a copy of the warehouse, which is thrown away. Look at it before and after its `update`."""
    _refuse_future_day(as_of)
    with scratch_copy(workspace) as copy, open_warehouse(copy, write=True) as warehouse:
        record_settings(warehouse)
        if as_of:
            request_day(warehouse, as_of)
        yield Run(warehouse)


def _refuse_future_day(as_of: datetime.date | None) -> None:
    if as_of and as_of > clock.today():
        raise UsageError(f"{as_of} lies in the future, so it has no figures yet. Give today or an earlier day.")
