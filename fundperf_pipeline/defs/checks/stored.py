"""The Pandera model of what the computed assets store."""

import json
from collections.abc import Sequence
from typing import Any

import pandera.pandas as pa
from pandera.errors import SchemaErrors

from fundperf_pipeline.calculation.steps import ASSET_STEPS, tables_of
from fundperf_pipeline.defs.checks.health import Verdict
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.statements import Statements, filled
from fundperf_pipeline.whole_files import write_whole

SQL = Statements(__file__)

TABLES: dict[str, Sequence[str]] = {
    "adjusted_nav": ["history.adjustment_factors"],
    "month_ends": ["history.valuations"],
    **{asset: tables_of(*steps) for asset, steps in ASSET_STEPS.items()},
}

# What rounding may leave beyond a bound that the arithmetic keeps.
SLACK = 1e-9


def _within(low: float, high: float = float("inf")) -> Any:
    return pa.Field(in_range={"min_value": low - SLACK, "max_value": high + SLACK}, nullable=True, coerce=True)


class StoredRows(pa.DataFrameModel):
    """The bounds that hold by definition, for whichever of these columns a table has. Rates are stored in per cent."""

    factor: float | None = _within(0)
    cumulative_factor: float | None = _within(0)
    adjusted: float | None = _within(0)
    link_rate: float | None = _within(0)
    cumulative: float | None = _within(-100)
    pa_by_root: float | None = _within(-100)
    pa_by_days: float | None = _within(-100)
    return_pa: float | None = _within(-100)
    savings_plan_value: float | None = _within(0)
    volatility: float | None = _within(0)
    tracking_error: float | None = _within(0)
    max_drawdown: float | None = _within(-100, 0)
    recovery_days: float | None = _within(0)
    positive_months: float | None = _within(0, 100)
    fund_rank: float | None = _within(1)
    quartile: float | None = _within(1, 4)


def fits_model(warehouse: Warehouse, asset: str) -> Verdict:
    """Validate each column's lowest and highest value, so that only those leave DuckDB.

    No stored row ever changes, so those that have passed once are not read again.
    """
    file, revision = warehouse.workspace.state / "validated.json", warehouse.last_revision()
    passed = json.loads(file.read_text(encoding="utf-8")) if file.is_file() else {}
    after = passed[asset] if passed.get(asset, revision + 1) <= revision else 0
    if not (faults := [fault for table in TABLES[asset] for fault in _faults(warehouse, table, after)]):
        write_whole(file, json.dumps(passed | {asset: revision}))
    return Verdict(faults)


def _faults(warehouse: Warehouse, table: str, after: int) -> list[Row]:
    if not (names := [name for name in warehouse.db.table(table).columns if name in StoredRows.to_schema().columns]):
        return []
    extremes = warehouse.run(filled(SQL.extremes, table=table), names=names, revision=after).df()
    try:
        StoredRows.validate(extremes, lazy=True)
    except SchemaErrors as errors:
        return [
            {"cause": case["check"], "message": f"{table}.{case['column']} has the value {case['failure_case']}."}
            for case in errors.failure_cases.to_dict("records")
        ]
    return []
