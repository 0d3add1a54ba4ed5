"""The deliveries: their list, each one's lines and bytes, and revoking one."""

from pathlib import PurePosixPath
from urllib.parse import quote

from starlette.responses import Response

from fundperf_pipeline.desk.evidence import own_lines
from fundperf_pipeline.desk.jobs import Job, Result
from fundperf_pipeline.desk.pages.runs import run_after_change
from fundperf_pipeline.desk.turns import own_turn
from fundperf_pipeline.desk.visit import Visit
from fundperf_pipeline.errors import UsageError
from fundperf_pipeline.intake import revocation
from fundperf_pipeline.intake.contents import read_content
from fundperf_pipeline.intake.inbox import delivery_numbered
from fundperf_pipeline.reports.figures import select_deliveries


def show_all(visit: Visit) -> Response:
    rows, sought = [], visit.asked("q").casefold().strip()
    if visit.has_warehouse:
        with visit.reading() as warehouse:
            rows = [row for row in select_deliveries(warehouse).rows() if sought in row["file"].casefold()]
    return visit.page("deliveries", deliveries=visit.paged(rows[::-1]))


def show(visit: Visit) -> Response:
    number = visit.asked_number("number")
    with visit.reading() as warehouse:
        lines = own_lines(warehouse, number, visit.asked_number("line") or None, 10, waits=True)
        return visit.page("delivery", delivery=select_deliveries(warehouse).rows()[number - 1], lines=lines)


def download(visit: Visit) -> Response:
    with visit.reading() as warehouse:
        delivery = delivery_numbered(warehouse, visit.asked_number("number"))
        content = b"".join(read_content(warehouse, delivery["sha256"]))
    disposition = f"attachment; filename*=utf-8''{quote(PurePosixPath(delivery['file']).name, safe='')}"
    return Response(content, headers={"Content-Disposition": disposition}, media_type="application/octet-stream")


def revoke(visit: Visit) -> Response:
    number = visit.asked_number("number")

    def work(job: Job) -> Result:
        if not (reason := job.typed.get("reason", "").strip()):
            raise UsageError("Give a reason. It is kept with your name.")
        with own_turn(visit.workspace, job) as warehouse:
            revocation.revoke(warehouse, delivery_numbered(warehouse, number), reason)
        return run_after_change(visit, job)

    return visit.start(visit.new_job(f"Revoking delivery {number}", f"/deliveries/{number}"), work)
