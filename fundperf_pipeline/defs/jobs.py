"""The jobs. The daemon and the commands launch the same ones."""

from collections.abc import Iterable
from typing import Any

import dagster as dg

from fundperf_pipeline.defs.graph import RELATIONS
from fundperf_pipeline.defs.mount import Mount
from fundperf_pipeline.feeds.names import FEED_NAMES

COMPUTED_ASSETS = [asset for asset in RELATIONS if asset not in FEED_NAMES]


def update_job(mount: Mount, assets: Iterable[str] = (*RELATIONS, "releases")) -> Any:
    return dg.define_asset_job(
        mount.name("update"),
        list(map(mount.key, assets)),
        description="Takes in new deliveries and computes all that is stale, as `fundperf run` does. It needs no"
        " partitions. Any that are chosen are computed again as well.",
    )


def recompute_job(mount: Mount) -> Any:
    return dg.define_asset_job(
        mount.name("recompute"),
        list(map(mount.key, COMPUTED_ASSETS)),
        description="Computes partitions again from what is stored, stale or not, as `fundperf backfill` does.",
    )
