"""Which asset stores which relation, and so, read off the SQL, which asset depends on which."""

from functools import cache

from fundperf_pipeline.calculation.batch import BATCH_FOLDERS
from fundperf_pipeline.calculation.computed import COMPUTED
from fundperf_pipeline.calculation.installation import VIEW_FOLDERS
from fundperf_pipeline.calculation.steps import ASSET_STEPS, FIGURE_TABLES, PREPARED_TABLES, single_figure_queries
from fundperf_pipeline.feeds.names import FEED_NAMES
from fundperf_pipeline.feeds.registry import FEEDS
from fundperf_pipeline.warehouse.bundle import relations_read_by, sql_files

# Each asset's relations, upstream assets first.
RELATIONS: dict[str, tuple[str, ...]] = {
    **{feed: (feed,) for feed in FEED_NAMES},
    "adjusted_nav": ("adjusted_nav", *(table for table in PREPARED_TABLES if table != "valuations")),
    "month_ends": ("valuations",),
    **{
        asset: tuple(relation for step in steps for relation in (*FIGURE_TABLES[step], *single_figure_queries(step)))
        for asset, steps in ASSET_STEPS.items()
    },
    "figures": ("figures", "figure_versions"),
    "restatements": ("restatements",),
}
OWNERS = {relation: asset for asset, relations in RELATIONS.items() for relation in relations}

# The stored table that holds the rows of every query sql/<step>/*_figures.sql.
SINGLE_FIGURES = "single_figures"


def query_of(relation: str) -> str | None:
    """The file of sql/ that defines a view or a table of the batch."""
    return sql_files(*BATCH_FOLDERS, *VIEW_FOLDERS).get(relation)


def stored_as(name: str) -> list[str]:
    """The relations whose rows a name in a query stands for: `prepared.valuations` holds those of `valuations`."""
    relation = name.rpartition(".")[2]
    if relation == SINGLE_FIGURES:
        return [query for step in FIGURE_TABLES for query in single_figure_queries(step)]
    return [relation] if relation in OWNERS or relation == name else []


def upstream_assets(asset: str) -> list[str]:
    """The edges of the graph. Those from feeds and prices that a longer path implies would hide it, so they go."""
    implied = {earlier for other in _read_by(asset) for earlier in _ancestors(other)}
    return [other for other in _read_by(asset) if other in ASSET_STEPS or other not in implied]


@cache
def _ancestors(asset: str) -> set[str]:
    return {earlier for other in _read_by(asset) for earlier in (other, *_ancestors(other))}


@cache
def _read_by(asset: str) -> list[str]:
    """Those whose relations the asset's queries read, through any views and tables of the batch."""
    if asset in FEED_NAMES:
        # Master data is taken in before the rows that refer to it.
        return ["share_classes"] if asset != "share_classes" and "share_class" in FEEDS[asset].key else []
    found, seen, waiting = set(), set(), list(RELATIONS[asset])
    while waiting:
        relation = waiting.pop()
        if relation in seen:
            continue
        seen.add(relation)
        if OWNERS.get(relation, asset) != asset:
            found.add(OWNERS[relation])
        elif relation in COMPUTED:
            waiting += COMPUTED[relation].reads
        elif query := query_of(relation):
            waiting += [source for name in relations_read_by(query) for source in stored_as(name)]
    # Judging prices also reads the month ends of market series, from an earlier pass of its own. That is no cycle.
    order = list(RELATIONS)
    return [other for other in order[: order.index(asset)] if other in found]
