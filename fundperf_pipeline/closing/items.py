"""A line of a month's checklist."""

from dataclasses import dataclass, fields

# A class is in the first of these that any of its items has.
OUTDATED, HELD, WAITING, READY, RELEASED = STATES = "outdated", "held", "waiting", "ready", "released"


@dataclass(frozen=True)
class Item:
    """One thing that is open for a class, or its state if nothing is. `finding` is the id in `fundperf findings`."""

    share_class: str
    name: str
    company: str | None
    state: str
    feed: str | None = None
    series: str | None = None
    cause: str | None = None
    message: str | None = None
    finding: str | None = None


COLUMNS = tuple(each.name for each in fields(Item))
