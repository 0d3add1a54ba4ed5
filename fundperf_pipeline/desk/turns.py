"""Two people may decide one thing at once. The second is told, and changes nothing."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import takewhile
from textwrap import shorten

from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.calculation.ledger import stale_classes
from fundperf_pipeline.desk.jobs import Job
from fundperf_pipeline.errors import UsageError
from fundperf_pipeline.intake.inbox import survey_inbox
from fundperf_pipeline.runs.pipeline import run_pipeline
from fundperf_pipeline.warehouse.actions import read_log
from fundperf_pipeline.warehouse.connection import Warehouse
from fundperf_pipeline.warehouse.locks import run_lock
from fundperf_pipeline.warehouse.workspace import Workspace


@contextmanager
def own_turn(workspace: Workspace, job: Job) -> Iterator[Warehouse]:
    """Open the warehouse once all that came before is taken in and computed. No other run begins meanwhile."""
    with run_lock(workspace):
        with open_warehouse(workspace, write=True) as warehouse:
            is_behind = survey_inbox(warehouse).unread or stale_classes(warehouse)
        if is_behind:
            run_pipeline(workspace, progress=job.progress)
        with open_warehouse(workspace, write=True) as warehouse:
            yield warehouse


def overtaken(warehouse: Warehouse, job: Job, what: str) -> UsageError:
    """Say that something has changed since the job's form was shown, and what people have done since."""
    seen = job.typed.get("revision", "")
    since = takewhile(lambda row: seen.isdecimal() and row["revision"] > int(seen), read_log(warehouse))
    told = [
        f"{row['user_name']}: {shorten(row['summary'], 300)}" + (f" ({row['reason']})" if row["reason"] else "")
        for row in since
    ]
    return UsageError(f"{what} since you opened the page." + "".join(f" Meanwhile, {each}." for each in told[:3]))
