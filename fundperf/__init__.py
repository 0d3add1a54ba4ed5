"""fundperf for notebooks and scripts. The names in `__all__` are the whole public Python API.

import fundperf

funds = fundperf.Workspace("my-funds")
funds.run()
funds.figures(metric="return", period="1Y")
"""

from fundperf._workspace import RunResult, Workspace, build_definitions
from fundperf_pipeline.errors import FundperfError

__all__ = ["FundperfError", "RunResult", "Workspace", "build_definitions"]
