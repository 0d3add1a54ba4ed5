"""A workspace as part of a team's own Dagster deployment."""

import os
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from fundperf_pipeline.defs.build import Definitions


def build_definitions(folder: str | os.PathLike[str], prefix: str | None = None) -> "Definitions":
    """Build a workspace's assets, checks, jobs, schedule and sensors, as `dagster.Definitions` to merge with yours.

    With a prefix, asset keys are `[prefix, name]` and every other name is `prefix_name`, so that several workspaces
    can share a code location.
    """
    from fundperf_pipeline.defs import build

    return build.build_definitions(os.fspath(folder), prefix)
