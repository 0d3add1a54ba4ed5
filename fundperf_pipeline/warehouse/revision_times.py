"""When each revision was known, although the clock may have been wrong for some of them."""

import datetime
from collections.abc import Sequence
from itertools import takewhile

from fundperf_pipeline import clock
from fundperf_pipeline.warehouse.connection import SQL, Warehouse

# A clock that is kept right steps back by less than this.
ADJUSTMENT = datetime.timedelta(minutes=1)


def known_since(warehouse: Warehouse) -> dict[int, datetime.datetime]:
    """Give each revision its time in UTC. One of a wrong clock gets that of the next good one."""
    recorded = dict(warehouse.run(SQL.revision_times).fetchall())
    since = utc_now()
    times = []
    for time in reversed(credible_times(list(recorded.values()), since)):
        since = time or since
        times.append(since)
    return dict(zip(recorded, reversed(times), strict=True))


def note_right_time(warehouse: Warehouse) -> None:
    """Record, after a run with a wrong clock, a time by which its revisions were known."""
    recorded = [time for _, time in warehouse.run(SQL.revision_times).fetchall()]
    now = utc_now()
    *_, last, present = None, *credible_times([*recorded, now], now)
    if recorded and last is None and present:
        with warehouse.revision("clock", "the clock differs from that of the run before"):
            pass


def utc_now() -> datetime.datetime:
    return clock.now().replace(tzinfo=None)


def credible_times(recorded: Sequence[datetime.datetime], now: datetime.datetime) -> list[datetime.datetime | None]:
    """Return the times in their order, never falling, with None for those of a clock that was ahead or behind."""
    times: list[datetime.datetime | None] = [None] * len(recorded)
    good: list[tuple[int, datetime.datetime]] = []
    for at, time in enumerate(recorded):
        if time > now + ADJUSTMENT:
            continue
        if good and time < (latest := good[-1][1]) - ADJUSTMENT:
            # The clock went back. Of the two stretches that overlap, the shorter one is taken as wrong.
            before = list(takewhile(lambda entry: entry[1] > time, reversed(good)))  # noqa: B023
            after = max(takewhile(latest.__gt__, recorded[at:]))
            if after - time <= max(latest - before[-1][1], datetime.timedelta(days=1)):
                continue
            del good[-len(before) :]
        good.append((at, max(time, good[-1][1]) if good else time))
    for at, time in good:
        times[at] = time
    return times
