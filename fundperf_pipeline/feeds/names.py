"""The feeds' names, kept apart from their models so that looking at the inbox needs no Pandera."""

from fundperf_pipeline.errors import did_you_mean

# Deliveries of one run are taken in in this order: master data before the rows that refer to it.
FEED_NAMES = (
    "share_classes",
    "fund_events",
    "nav",
    "corporate_actions",
    "fx",
    "rates",
    "index_levels",
    "benchmarks",
    "costs",
    "cash_flows",
    "holdings",
    "property_accounts",
    "supplied_figures",
    "texts",
)


def feed_hint(name: str) -> str:
    """For a name that is no feed's: a sentence, with a leading space, that gives the closest one or else all."""
    return did_you_mean(name, FEED_NAMES) or f" The feeds are {', '.join(FEED_NAMES)}."
