"""From a message to the forms in which to enter what it asks for."""

import re
from collections import Counter

from fundperf_pipeline.desk.rendering import link
from fundperf_pipeline.feeds.registry import FEEDS, Feed

_FEEDS_OF_A_COLUMN = Counter(name for feed in FEEDS.values() for name in feed.columns)


def entry_addresses(message: str, own_feed: str | None, series: str | None, share_class: str | None) -> dict[str, str]:
    """Give the form of a message's own feed, for its series, and that of each feed which it names, for the class."""
    addresses = {}
    for feed in sorted(FEEDS.values(), key=lambda feed: feed.name != own_feed):
        if feed.name == own_feed and series:
            key = zip(feed.series, series.split("/", len(feed.series) - 1), strict=False)
            addresses[feed.name] = link(f"/entries/{feed.name}", **dict(key))
        elif feed.name == own_feed or _is_named(feed, message):
            addresses[feed.name] = link(f"/entries/{feed.name}", share_class=share_class)
    return addresses


def _is_named(feed: Feed, message: str) -> bool:
    """A column such as launch_date names its feed too."""
    columns = (name for name in feed.columns if "_" in name and _FEEDS_OF_A_COLUMN[name] == 1)
    return bool(re.search(rf"\b({'|'.join([f'(in|to|of|inbox)[ /]{feed.name}', *columns])})\b", message))
