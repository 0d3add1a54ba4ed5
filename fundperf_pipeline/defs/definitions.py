"""What `fundperf ui` and `dagster dev` load, for the workspace FUNDPERF_WORKSPACE, else ./fundperf-demo."""

import os

import dagster as dg

from fundperf_pipeline.defs.build import build_definitions


@dg.definitions
def defs() -> dg.Definitions:
    folder = os.environ.get("FUNDPERF_WORKSPACE") or "fundperf-demo"
    # No other assets share these runs, and their ops follow one another.
    own_process = dg.Definitions(executor=dg.in_process_executor)
    return dg.Definitions.merge(build_definitions(folder), own_process)
