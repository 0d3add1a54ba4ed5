"""What the warehouse knows about computed cells: which they are, their rows, and the deliveries behind them."""

import datetime
import json
from collections import Counter, defaultdict
from collections.abc import Collection
from typing import Any

from fundperf_pipeline.calculation.grid import Cell, Grid
from fundperf_pipeline.calculation.scope import BEGINNING, FOREVER
from fundperf_pipeline.calculation.steps import ASSET_STEPS, stored_by, tables_of
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.models import SINGLE_FIGURES
from fundperf_pipeline.warehouse.statements import Statements, filled

SQL = Statements(__file__)

CAUSES_SHOWN = 12


def cells_computed_after(warehouse: Warehouse, grid: Grid, asset: str, revision: int) -> set[Cell]:
    """The cells that later revisions took out of the ledger."""
    cleared = warehouse.run(SQL.cleared_after, revision=revision, steps=ASSET_STEPS[asset]).fetchall()
    return {cell for fund, start in cleared for cell in grid.cells(fund, start, FOREVER)}


def describe_cells(
    warehouse: Warehouse, grid: Grid, asset: str, cells: Collection[Cell], after: int
) -> dict[Cell, dict[str, Any]]:
    """Each cell's metadata. Its `cause` is what made it stale, if it was computed for that after `after`."""
    steps = ASSET_STEPS[asset]
    funds = json.dumps(sorted({cell.fund for cell in cells}))
    earliest = min(cell.month for cell in cells)
    start = BEGINNING if earliest <= grid.first_month else earliest
    rows: Counter[Cell] = Counter()
    terms = {"funds": funds, "sources": list(stored_by(*steps)), "from_month": start, "first_month": grid.first_month}
    for table in tables_of(*steps):
        source = "stored.source" if table.endswith(SINGLE_FIGURES) else "null"
        for fund, month, count in warehouse.run(filled(SQL.cell_rows, table=table, source=source), **terms).fetchall():
            rows[Cell(fund, grid.cell_months(fund, month, month)[0])] += count
    causes: dict[str, list[Row]] = defaultdict(list)
    for cause in warehouse.rows(SQL.cell_causes, funds=funds, steps=steps, from_month=earliest, most=CAUSES_SHOWN):
        causes[cause["fund"]].append(cause)
    return {
        cell: {"dagster/partition_row_count": rows[cell]} | _causes_of(cell, grid, causes[cell.fund], after)
        for cell in cells
    }


def _causes_of(cell: Cell, grid: Grid, causes: list[Row], after: int) -> dict[str, str]:
    end: datetime.date = grid.held_months(cell.fund, cell.month, cell.month)[1] if causes else FOREVER
    reaching = [cause for cause in causes if cause["from_month"] <= end][:CAUSES_SHOWN]
    return {
        "cause": "; ".join(cause["note"] for cause in reaching if cause["cleared_in"] > after) or "asked for",
        "latest deliveries": "; ".join(cause["note"] for cause in reaching if cause["kind"] == "delivery"),
    }
