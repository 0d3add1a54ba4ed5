"""Which asset has which check, the Pandera model of what the computed assets store, and the verdicts for Dagster."""

import json
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import dagster as dg
import pandera.pandas as pa
from pandera.errors import SchemaErrors

from fundperf_pipeline.calculation.steps import ASSET_STEPS, tables_of
from fundperf_pipeline.defs.checks.health import Health, Verdict
from fundperf_pipeline.defs.mount import Mount, table
from fundperf_pipeline.feeds.names import FEED_NAMES
from fundperf_pipeline.feeds.registry import FEEDS
from fundperf_pipeline.phrases import place
from fundperf_pipeline.runs.run import Run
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

FAULTS_SHOWN = 20

# Each check's assets, and what holds if it passes.
CHECKS = {
    "files_understood": (FEED_NAMES, "No file in the feed's folder is refused as a whole."),
    "rows_valid": (FEED_NAMES, "No row that the reader or the feed's Pandera model refused still waits to be mended."),
    "classes_known": (
        # A text may name a fund or a company instead.
        [name for name in FEED_NAMES if name not in ("share_classes", "texts") and "share_class" in FEEDS[name].key],
        "No row waits for a class that share_classes lacks.",
    ),
    "up_to_date": (
        ("adjusted_nav", "month_ends", *ASSET_STEPS, "figures"),
        "No class is stale. For `figures`, also no file waits in the inbox, and the settings are applied.",
    ),
    "nothing_withheld_or_suspect": (
        ("adjusted_nav", *ASSET_STEPS, "figures"),
        "No open error, withheld latest return or finding that holds a release back reaches this asset.",
    ),
    "prices_not_overdue": (("adjusted_nav", "figures"), "Each class has the prices that its calendar makes due."),
    "fits_model": (tuple(TABLES), "The stored rows keep the bounds of their Pandera model."),
}


def check_specs(mount: Mount) -> list[dg.AssetCheckSpec]:
    return [
        dg.AssetCheckSpec(name, asset=mount.key(asset), description=text)
        for name, (assets, text) in CHECKS.items()
        for asset in assets
    ]


def evaluate(run: Run, keys: Iterable[dg.AssetCheckKey]) -> Iterator[dg.AssetCheckEvaluation]:
    health = Health(run.warehouse, run.findings)
    for key in sorted(keys, key=str):
        asset = key.asset_key.path[-1]
        verdict = fits_model(health.warehouse, asset) if key.name == "fits_model" else getattr(health, key.name)(asset)
        yield _evaluation(key.asset_key, key.name, verdict)


def _evaluation(asset: dg.AssetKey, check: str, verdict: Verdict) -> dg.AssetCheckEvaluation:
    if not verdict.faults:
        return dg.AssetCheckEvaluation(asset_key=asset, check_name=check, passed=True)
    first, shown = verdict.faults[0], verdict.faults[:FAULTS_SHOWN]
    where = place(first.get("file"), first.get("line")) or first.get("share_class")
    return dg.AssetCheckEvaluation(
        asset_key=asset,
        check_name=check,
        passed=False,
        severity=dg.AssetCheckSeverity.WARN if verdict.only_warnings else dg.AssetCheckSeverity.ERROR,
        description=": ".join(filter(None, [where, first["message"]])),
        metadata={
            "faults": len(verdict.faults),
            "first faults": table(shown, "share_class", "file", "line", "cause", "value", "message"),
        },
    )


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
