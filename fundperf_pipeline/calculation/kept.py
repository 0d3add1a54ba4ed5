"""The small views that every step reads. Planning one takes longer than reading it, so a run keeps their rows."""

from collections.abc import Iterable
from graphlib import TopologicalSorter

from fundperf_pipeline.calculation.steps import stored_by
from fundperf_pipeline.calculation.tables import upstream
from fundperf_pipeline.warehouse.connection import Warehouse
from fundperf_pipeline.warehouse.models import models_of
from fundperf_pipeline.warehouse.stages import keep

# These grow with the rows of a feed, and not with the classes.
_LARGE = {"positions", "cost_bookings"}


def keep_views(warehouse: Warehouse, relations: Iterable[str]) -> None:
    """The views among these relations, and those that they read."""
    views = models_of("view")
    wanted = {name: views[name].reads for name in upstream(relations, through_views=True) if name in views}
    keep(warehouse, (name for name in TopologicalSorter(wanted).static_order() if name in wanted.keys() - _LARGE))


def forget_judged_prices(warehouse: Warehouse) -> None:
    """Called when a price step ends. None of its batches rests on what another one stores."""
    stored = {f"{schema}.{table}" for schema in ("history", "prepared") for table in stored_by("prices")}
    warehouse.forget([name for name in warehouse.kept if stored.intersection(upstream([name], through_views=True))])
