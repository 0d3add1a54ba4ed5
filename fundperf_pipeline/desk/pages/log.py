"""Who did what."""

from starlette.responses import Response

from fundperf_pipeline.desk.cases import recall_cases
from fundperf_pipeline.desk.visit import Visit
from fundperf_pipeline.warehouse.actions import BY_HAND, read_log


def show(visit: Visit) -> Response:
    rows, cases = [], {}
    if visit.has_warehouse:
        with visit.reading() as warehouse:
            rows = read_log(warehouse, () if visit.asked("all") else (*BY_HAND, "draft", "release"))
            cases = recall_cases(visit).each
    return visit.page("log", log=visit.paged(rows), cases=cases)
