"""Python imports this as it starts, so each process that a test starts has the tests' clock."""

import datetime
import os
from contextlib import suppress

with suppress(ImportError):
    from fundperf_pipeline import clock

    clock.offset = datetime.timedelta(seconds=float(os.environ["FUNDPERF_TEST_CLOCK"]))
