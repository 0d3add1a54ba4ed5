"""What `fundperf ui` and `dagster dev` load, for the workspace FUNDPERF_WORKSPACE, else ./fundperf-demo."""

import dagster as dg

from fundperf_pipeline.defs.build import build_definitions
from fundperf_pipeline.defs.home import served_workspace


@dg.definitions
def defs() -> dg.Definitions:
    # No other assets share these runs, and their steps follow one another.
    own_process = dg.Definitions(executor=dg.in_process_executor)
    return dg.Definitions.merge(build_definitions(str(served_workspace().root)), own_process)
