"""Before a release, each query is asked for its whole result: an increment misses deleted and late rows."""

import datetime
from concurrent.futures import ThreadPoolExecutor, wait

from fundperf_pipeline.calculation.compute import Progress
from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.calculation.ledger import record_settings, stale_until
from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.intake.fetches import WHOLE_RESULT
from fundperf_pipeline.intake.inbox import refused_files, survey_inbox
from fundperf_pipeline.intake.sources.fetching import fetch_whole_results
from fundperf_pipeline.phrases import some_of
from fundperf_pipeline.warehouse.workspace import Workspace


def confirm_queries(workspace: Workspace, as_of: datetime.date, progress: Progress) -> None:
    """Take in the whole results, and refuse the release unless the figures up to `as_of` still rest on them."""
    folders = tuple(f"{source.folder}/" for source in workspace.settings.sources if source.query)
    if not folders or not workspace.warehouse.is_file():
        return
    from fundperf_pipeline.intake.deliveries import take_in

    if faults := _fetch(workspace, progress):
        raise FundperfError(
            f"Nothing was released, as a release needs each query's whole result. {' '.join(faults)} Try again when it"
            " answers, or check it under [[sources]]."
        )
    with open_warehouse(workspace, write=True) as warehouse:
        # Any other file waits for a run, and the publication rules hold all classes back until then.
        if not all(file.startswith(folders) for file in survey_inbox(warehouse).unread):
            return
        record_settings(warehouse)
        stale = stale_until(warehouse, as_of)
        sources = {"/".join(delivery["file"].split("/")[:2]) for delivery in take_in(warehouse)}
        if refused := refused_files(warehouse) & {folder + WHOLE_RESULT for folder in folders}:
            raise FundperfError(
                f"Nothing was released: the whole result in {some_of(refused)} was refused."
                " `fundperf findings` has the cause. Mend it, and call `fundperf run`."
            )
        if changed := set(stale_until(warehouse, as_of)).difference(stale):
            raise FundperfError(
                f"Nothing was released: the result of {some_of(sources)} has changed since the figures of"
                f" {some_of(changed)} were computed. Call `fundperf run`, check them, and publish again."
            )


def _fetch(workspace: Workspace, progress: Progress) -> list[str]:
    """Fetch in a thread, as a Dagster run holds the warehouse and lets readers in only when told of progress."""
    with ThreadPoolExecutor(1) as thread:
        faults = thread.submit(fetch_whole_results, workspace)
        while wait([faults], 0.5).not_done:
            progress("queries", 0, 0)
    return faults.result()
