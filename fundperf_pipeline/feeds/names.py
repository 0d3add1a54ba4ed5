"""The feeds' names, kept apart from their models so that looking at the inbox needs no Pandera."""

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
