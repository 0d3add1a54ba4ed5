"""The steps of the ledger, and the tables that each one stores."""

from fundperf_pipeline.warehouse.bundle import sql_files

# Market series are judged first, as a distribution may be converted at their rates.
PRICE_STEPS = ("markets", "prices")
PREPARED_TABLES = ("price_verdicts", "adjustment_factors", "valuations", "track_ranges", "price_findings")

FIGURE_TABLES = {
    "performance": ("returns",),
    "risk": ("oekb_risk", "oak_risk"),
    "benchmark": ("benchmark_returns", "benchmark_risk"),
    "category": ("category_returns",),
}

# These also hold figures for each class's latest price.
MID_MONTH_TABLES = ("returns", "benchmark_returns")

# The assets that are partitioned by fund × month, and the steps that each one carries out.
ASSET_STEPS = {"performance": ("performance",), "risk": ("risk",), "benchmark": ("benchmark", "category")}


def single_figure_queries(step: str) -> list[str]:
    """A query sql/<step>/*_figures.sql gives figures in the long form, which are stored in `single_figures`."""
    return [relation for relation in sql_files(step) if relation.endswith("_figures")]
