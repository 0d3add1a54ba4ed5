"""Setting the product's clock, in this process and in those that it starts."""

import datetime
import os
from contextlib import contextmanager
from pathlib import Path

from fundperf_pipeline import clock

VARIABLE = "FUNDPERF_TEST_CLOCK"
# Every test runs on this day, an Easter Monday, from noon on. It lies after the stored workspaces were made.
TODAY = datetime.date(2027, 3, 29)


def start():
    """The workers of one session take the clock of the process that started them."""
    if VARIABLE in os.environ:
        clock.offset = datetime.timedelta(seconds=float(os.environ[VARIABLE]))
    else:
        _show(TODAY)
        folders = [str(Path(__file__).parent), os.environ.get("PYTHONPATH")]
        os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, folders))


@contextmanager
def on(day):
    """Inside, it is noon on that day."""
    before = clock.offset
    _show(day)
    try:
        yield
    finally:
        _shift(before)


def _show(day):
    _shift(clock.offset + (datetime.datetime.combine(day, datetime.time(12)).astimezone() - clock.now()))


def _shift(offset):
    clock.offset, os.environ[VARIABLE] = offset, str(offset.total_seconds())
