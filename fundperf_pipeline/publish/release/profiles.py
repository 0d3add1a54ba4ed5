"""What a release says of each class besides its figures."""

import datetime
from collections.abc import Sequence

import pyarrow as pa

from fundperf_pipeline.calculation.batch import NO_BENCHMARK_VALUES, Scope, open_batch
from fundperf_pipeline.calculation.compute import Progress
from fundperf_pipeline.publish.arrow import rows_by_class, table_of
from fundperf_pipeline.publish.gate.candidates import texts_of
from fundperf_pipeline.registry import hooks
from fundperf_pipeline.standards.catalogue import METRICS
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.statements import Statements, filled

SQL = Statements(__file__)

_BATCH_CLASSES = 250


def profiles_of(warehouse: Warehouse, released: pa.Table, as_of: datetime.date, progress: Progress) -> list[Row]:
    flags = [f"released.share_class in ({q}) as {n}," for each in hooks("release", "FLAGS") for n, q in each.items()]
    query = filled(SQL.profiles, additions="".join(flags))
    profiles: list[Row] = table_of(warehouse, query, released=released, as_of=as_of).to_pylist()
    texts = rows_by_class(texts_of(warehouse, as_of))
    compared = [name for name, metric in METRICS.items() if metric.only_compared]
    supplied = rows_by_class(table_of(warehouse, SQL.supplied, as_of=as_of, compared=compared))
    for profile in profiles:
        profile["texts"] = texts.get(profile["share_class"])
        profile["supplied"] = {row["metric"]: row["value"] for row in supplied.get(profile["share_class"], ())}
    for start in range(0, len(profiles), _BATCH_CLASSES):
        progress("checking", start, len(profiles))
        _add_series(warehouse, profiles[start : start + _BATCH_CLASSES], as_of)
    if profiles:
        progress("checking", len(profiles), len(profiles))
    return profiles


def growth_of(warehouse: Warehouse, share_class: str, basis: str, as_of: datetime.date) -> Row | None:
    """Read what a factsheet's chart would show of a class: its `days`, and the levels of `fund` and `benchmark`."""
    profile: Row = {"share_class": share_class, "basis": basis}
    _add_series(warehouse, [profile], as_of)
    growth: Row | None = profile["growth"]
    return growth


def _add_series(warehouse: Warehouse, profiles: Sequence[Row], as_of: datetime.date) -> None:
    month, by_class = as_of.replace(day=1), {profile["share_class"]: profile for profile in profiles}
    for profile in profiles:
        profile |= {"growth": None, "conversions": []}
    with open_batch(warehouse, [Scope(name, month, month) for name in by_class]) as batch:
        batch.stand_in("rate_sources", SQL.rate_sources)
        if not (has_benchmarks := warehouse.value(SQL.has_benchmarks)):
            batch.stand_in("benchmark_values", NO_BENCHMARK_VALUES)
        for query in (SQL.growth, SQL.conversion_rates):
            batch.build_inputs_of(query)
        listed = [name for name, profile in by_class.items() if profile["basis"] == "market"]
        for row in warehouse.rows(SQL.growth, as_of=as_of, listed=listed):
            by_class[row["share_class"]]["growth"] = row
        for row in warehouse.rows(SQL.conversion_rates, as_of=as_of):
            by_class[row["share_class"]]["conversions"].append(row)
        if has_benchmarks:
            batch.build_inputs_of(SQL.index_conversions)
            for row in warehouse.rows(SQL.index_conversions, as_of=as_of):
                by_class[row["share_class"]].setdefault("index_conversions", []).append(row)
