"""The feeds' names, kept apart from their models so that looking at the inbox needs no Pandera."""

from fundperf_pipeline.errors import did_you_mean
from fundperf_pipeline.registry import declared

FEED_NAMES = tuple(declared("feeds"))


def feed_hint(name: str) -> str:
    """Name the feed that is closest to a wrong name, or else all, in a sentence with a leading space."""
    return did_you_mean(name, FEED_NAMES) or f" The feeds are {', '.join(FEED_NAMES)}."
