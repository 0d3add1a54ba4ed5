"""What the warehouse knows about computed cells: which they are, their rows, and the deliveries behind them."""

import datetime
import json
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from functools import cached_property
from typing import Any

from fundperf_pipeline.calculation.grid import Cell, Grid
from fundperf_pipeline.calculation.scope import BEGINNING, FOREVER
from fundperf_pipeline.calculation.steps import ASSET_STEPS, PRICE_STEPS, stored_by, tables_of
from fundperf_pipeline.feeds.registry import FEEDS
from fundperf_pipeline.intake.tables import fitted
from fundperf_pipeline.warehouse.connection import Warehouse
from fundperf_pipeline.warehouse.models import SINGLE_FIGURES
from fundperf_pipeline.warehouse.statements import Statements, filled
from fundperf_pipeline.warehouse.temporary import registered, temporary_view

SQL = Statements(__file__)

CAUSES_SHOWN = 3
DELIVERIES_NAMED = 4
ROWS = "dagster/partition_row_count"


def cells_computed_after(warehouse: Warehouse, grid: Grid, asset: str, revision: int) -> set[Cell]:
    """The cells that later revisions took out of the ledger."""
    cleared = warehouse.run(SQL.cleared_after, revision=revision, steps=ASSET_STEPS[asset]).fetchall()
    return {cell for fund, start in cleared for cell in grid.cells(fund, start, FOREVER)}


class Provenance:
    """Describes the cells of any asset, once the inbox has been read and the prices are prepared."""

    def __init__(self, warehouse: Warehouse, grid: Grid) -> None:
        self.warehouse, self.grid = warehouse, grid

    def describe(self, asset: str, cells: Collection[Cell], after: int) -> dict[Cell, dict[str, Any]]:
        """Each cell's metadata. Its `cause` is what made it stale, if it was computed for that after `after`."""
        described: dict[Cell, dict[str, Any]] = {cell: {ROWS: 0, "cause": "nothing to compute"} for cell in cells}
        # A fund has no figures after the month of its latest price.
        last_months = {
            cell: self.grid.held_months(cell.fund, cell.month, cell.month)[1]
            for cell in cells
            if cell.month <= self.grid.last_months.get(cell.fund, BEGINNING)
        }
        if not last_months:
            return described
        steps = ASSET_STEPS[asset]
        rows, causes = self._rows(steps, last_months), defaultdict(list)
        for cause in self.warehouse.rows(SQL.cell_causes, steps=steps, after=after):
            causes[cause["fund"]].append(cause)
        for cell, last in last_months.items():
            notes = [cause["note"] for cause in causes[cell.fund] if cause["from_month"] <= last]
            if notes or rows[cell]:
                described[cell] = {ROWS: rows[cell], "cause": first_of(notes) or "asked for"}
        for fund, month, feed, deliveries in self._deliveries(steps, last_months):
            described[Cell(fund, month)][f"rests on {feed}"] = deliveries
        return described

    def _rows(self, steps: Sequence[str], cells: Collection[Cell]) -> Counter[Cell]:
        first, earliest = self.grid.first_month, min(cell.month for cell in cells)
        terms = {
            "funds": json.dumps(sorted({cell.fund for cell in cells})),
            "sources": list(stored_by(*steps)),
            "from_month": BEGINNING if earliest <= first else earliest,
            "first_month": first,
        }
        rows: Counter[Cell] = Counter()
        for table in tables_of(*steps):
            query = filled(SQL.cell_rows, table=table, source="stored.source" if SINGLE_FIGURES in table else "null")
            for fund, month, count in self.warehouse.run(query, **terms).fetchall():
                rows[Cell(fund, self.grid.cell_months(fund, month, month)[0])] += count
        return rows

    def _deliveries(self, steps: Sequence[str], last_months: dict[Cell, datetime.date]) -> list[tuple[Any, ...]]:
        cells = json.dumps([cell._asdict() | {"last_month": last} for cell, last in last_months.items()], default=str)
        with registered(self.warehouse.db, "fund_deliveries", self._fund_deliveries):
            terms = {"cells": cells, "steps": [*PRICE_STEPS, *steps], "named": DELIVERIES_NAMED}
            return self.warehouse.run(SQL.cell_deliveries, **terms).fetchall()

    @cached_property
    def _fund_deliveries(self) -> Any:
        feeds = self.warehouse.column(SQL.delivering_feeds)
        series = "\nunion all\n".join(fitted(FEEDS[feed], SQL.delivered_series) for feed in feeds)
        with temporary_view(self.warehouse.db, "delivered_series", series):
            return self.warehouse.db.sql(SQL.fund_deliveries).to_arrow_table()


def first_of(causes: Sequence[str]) -> str:
    more = [f"and {len(causes) - CAUSES_SHOWN:,} more"] if len(causes) > CAUSES_SHOWN else []
    return "; ".join([*causes[:CAUSES_SHOWN], *more])
