"""Which asset stores which relation, and so, read off the SQL, which asset depends on which."""

from functools import cache

from fundperf_pipeline.calculation.computed import COMPUTED
from fundperf_pipeline.calculation.steps import ASSET_STEPS, stored_by
from fundperf_pipeline.feeds.names import FEED_NAMES
from fundperf_pipeline.feeds.registry import FEEDS
from fundperf_pipeline.warehouse.models import SINGLE_FIGURES, models, models_of

# Each asset's relations, upstream assets first.
RELATIONS: dict[str, tuple[str, ...]] = {
    **{feed: (feed,) for feed in FEED_NAMES},
    "adjusted_nav": ("adjusted_nav", *(table for table in stored_by("prices") if table != "valuations")),
    "month_ends": ("valuations",),
    **{asset: tuple(stored_by(*steps)) for asset, steps in ASSET_STEPS.items()},
    "figures": ("figures", "figure_versions"),
    "restatements": ("restatements",),
}
OWNERS = {relation: asset for asset, relations in RELATIONS.items() for relation in relations}


def stored_as(name: str) -> list[str]:
    """List the relations whose rows a name stands for: `prepared.valuations` holds those of `valuations`."""
    relation = name.rpartition(".")[2]
    if relation == SINGLE_FIGURES:
        return list(models_of("figures"))
    return [relation] if relation in OWNERS or relation == name else []


def upstream_assets(asset: str) -> list[str]:
    """List an asset's inputs, but no feeds and prices that a longer path implies, as they would hide the graph."""
    implied = {earlier for other in _read_by(asset) for earlier in ancestors(other)}
    return [other for other in _read_by(asset) if other in ASSET_STEPS or other not in implied]


@cache
def ancestors(asset: str) -> set[str]:
    return {earlier for other in _read_by(asset) for earlier in (other, *ancestors(other))}


@cache
def _read_by(asset: str) -> list[str]:
    """List the assets whose relations this one's queries read, through any views and tables of the batch."""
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
        elif relation in models():
            waiting += [source for name in models()[relation].reads for source in stored_as(name)]
    # Judging prices also reads the month ends of market series, from an earlier pass of its own. That is no cycle.
    order = list(RELATIONS)
    return [other for other in order[: order.index(asset)] if other in found]
