"""Figures that rest on costs, flows, holdings and accounts."""

from collections.abc import Iterator

from fundperf_pipeline.figures.explain.explanation import FigureKey
from fundperf_pipeline.warehouse.connection import Row, Warehouse


def missing_accounts(warehouse: Warehouse, key: FigureKey, profile: Row) -> Iterator[str]:
    yield from ()
