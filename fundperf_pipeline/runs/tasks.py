"""What the tasks of a run or a publication are called, where their progress is shown."""

from fundperf_pipeline.feeds.names import FEED_NAMES

LABELS = {feed: f"Taking in {feed}" for feed in FEED_NAMES} | {
    "markets": "Checking rates and indices",
    "prices": "Adjusting prices",
    "figures": "Computing figures",
    "peers": "Comparing peers",
    "restatements": "Looking for restatements",
    "queries": "Asking the databases for their whole results",
    "checking": "Checking the publication rules",
    "factsheets": "Writing factsheets",
    "tables": "Writing tables",
    "deliveries": "Reading the deliveries again",
}
