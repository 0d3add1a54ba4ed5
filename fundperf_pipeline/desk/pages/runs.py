"""Starting a run, and a job's page: its progress, and then what came of it."""

from starlette.exceptions import HTTPException
from starlette.responses import Response

from fundperf_pipeline.desk.jobs import Job, Result
from fundperf_pipeline.desk.rendering import link
from fundperf_pipeline.desk.visit import Visit, go_to
from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.runs.pipeline import run_pipeline

# A short job ends within this, and shows no progress.
_PATIENCE_SECONDS = 0.7


def start(visit: Visit) -> Response:
    return visit.start(
        visit.new_job("Run", "/"), lambda job: {"summary": run_pipeline(visit.workspace, progress=job.progress)}
    )


def run_after_change(visit: Visit, job: Job) -> Result:
    """Bring the figures up to date. The change stands even if that fails, so its form is not offered again."""
    try:
        return {"summary": run_pipeline(visit.workspace, progress=job.progress), "is_saved": True}
    except (FundperfError, OSError) as error:
        return {"run_failure": str(error), "is_saved": True}


def show(visit: Visit) -> Response:
    if not (job := visit.desk.jobs.get(visit.asked("job"))):
        raise HTTPException(404, "This page is no longer kept. The log says what was done.")
    has_ended = job.ended.wait(_PATIENCE_SECONDS)
    if has_ended and job.failure and job.user == visit.user:
        return go_to(link(job.back, failed=job.name))
    if has_ended and "leads_to" in job.result:
        return go_to(job.result["leads_to"])
    return visit.page("job", job=job, has_ended=has_ended)
