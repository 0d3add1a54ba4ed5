"""The jobs. The daemon and the commands launch the same ones."""

from collections.abc import Iterable
from typing import Any

import dagster as dg

from fundperf_pipeline.calculation.steps import ASSET_STEPS
from fundperf_pipeline.defs.graph import RELATIONS
from fundperf_pipeline.defs.mount import Mount
from fundperf_pipeline.feeds.names import FEED_NAMES

COMPUTED_ASSETS = [asset for asset in RELATIONS if asset not in FEED_NAMES]
UNPARTITIONED_ASSETS = [asset for asset in RELATIONS if asset not in ASSET_STEPS]


def update_job(mount: Mount, assets: Iterable[str] = (*RELATIONS, "releases")) -> Any:
    """A job that targets a partitioned asset asks for partitions at its launch, but only the ledger knows them, and
    only after intake. So this one targets their checks alone, and its step materialises the stale partitions."""
    partitioned = dg.AssetSelection.assets(*map(mount.key, ASSET_STEPS)).without_checks()
    return dg.define_asset_job(
        mount.name("update"),
        dg.AssetSelection.assets(*map(mount.key, [*assets, *mount.optional_assets])) - partitioned,
        description=f"Takes in new deliveries, and materialises the partitions of {', '.join(ASSET_STEPS)} that are"
        " then stale, as `fundperf run` does. Launched by hand, it publishes nothing.",
    )


def recompute_job(mount: Mount) -> Any:
    return dg.define_asset_job(
        mount.name("recompute"),
        list(map(mount.key, COMPUTED_ASSETS)),
        description="Computes partitions again from what is stored, stale or not, as `fundperf backfill` does.",
    )
