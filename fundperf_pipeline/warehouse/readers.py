"""Who reads what. This is the one source for what goes stale, what a suspect row reaches and which check fails.

A reader is a family of metrics, or an entry under `readers`. An input is a class's own rows of a feed, or an entry
under `inputs`.
"""

from functools import cache
from typing import Any

from fundperf_pipeline.errors import FundperfError, did_you_mean
from fundperf_pipeline.registry import declared, owners

READERS: dict[str, dict[str, Any]] = declared("families") | declared("readers")
# Every figure is dated by its class's closing prices. So these make it stale, even if it reads none of their values.
DATING = ("share_classes", "fund_events", "nav", "corporate_actions")


@cache
def inputs_of(reader: str) -> frozenset[str]:
    """Collect what a reader `reads`, its capability's settings, and the inputs of those that it `builds_on`."""
    entry, owner = READERS[reader], (owners("families") | owners("readers"))[reader]
    for key, known in (("reads", [*declared("feeds"), *declared("inputs")]), ("builds_on", list(READERS))):
        for name in sorted(set(entry.get(key, ())) - set(known)):
            raise FundperfError(
                f"{owner.folder}: {reader} {key} {name}, which is not declared.{did_you_mean(name, known)}"
            )
    settings = [f"settings for {owner.name}"] * ("settings" in owner.declarations)
    return frozenset([*entry.get("reads", ()), *settings]).union(*map(inputs_of, entry.get("builds_on", ())))


@cache
def readings() -> list[dict[str, Any]]:
    """List each reader's steps and inputs. One that is not read `by_value` only dates its figures. A reader
    `is_limited` to the classes of its `only_for`, and an input `is_own` if it is a class's own rows."""
    own = [*declared("feeds"), "price_sources"]
    return [
        {"reader": reader, "step": step, "input": name}
        | {"by_value": name in inputs_of(reader), "is_limited": "only_for" in entry, "is_own": name in own}
        for reader, entry in READERS.items()
        for step in entry["steps"]
        for name in sorted(inputs_of(reader).union(DATING))
    ]


def declared_marks() -> dict[str, str]:
    """Write the SQL for the marks that a model may have, besides {{ additions }}."""
    feeds = declared("feeds")
    days = {name: feed.get("day", "date") for name, feed in feeds.items() if "series" not in feed and name != "nav"}
    rows = (
        f"select '{name}' as feed, share_class, {day} as date, delivery_id, line from {name}"
        for name, day in days.items()
        if day
    )
    limits = (
        f"select distinct '{reader}' as reader, columns('^(share_class|input|until_day)$') from {source}"
        for reader, entry in READERS.items()
        for source in entry.get("only_for", ())
    )
    return {
        "dated_rows": "\nunion all\n".join(rows),
        "limits": "\nunion all by name\n".join(limits),
        "accumulating_feeds": str([name for name, feed in feeds.items() if feed.get("accumulates")]),
        "grouped_feeds": str([name for name, feed in feeds.items() if feed.get("has_groups")]),
    }
