"""What the warehouse knows about computed partitions: which they are, their rows, and the deliveries behind them."""

import datetime
import json
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from typing import Any

import pyarrow as pa

from fundperf_pipeline.calculation.batch import BEGINNING, FOREVER
from fundperf_pipeline.calculation.grid import Grid, Partition
from fundperf_pipeline.calculation.steps import ASSET_STEPS, PRICE_STEPS, stored_by, tables_of
from fundperf_pipeline.feeds.registry import FEEDS
from fundperf_pipeline.intake.tables import fitted
from fundperf_pipeline.phrases import first_of
from fundperf_pipeline.runs.assets import last_changes
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.models import SINGLE_FIGURES
from fundperf_pipeline.warehouse.statements import Statements, filled, registered, temporary_table

SQL = Statements(__file__)

DELIVERIES_NAMED = 4
ROWS = "dagster/partition_row_count"


class Provenance:
    """Describes the partitions of any asset, once the inbox has been read and the prices are prepared."""

    def __init__(self, warehouse: Warehouse, grid: Grid) -> None:
        self.warehouse, self.grid = warehouse, grid
        self._fund_of = dict(warehouse.run(SQL.funds).fetchall())
        self._delivered: tuple[set[str], pa.Table] | None = None

    def computed_after(self, asset: str, revision: int) -> set[Partition]:
        """Return the partitions that later revisions took out of the ledger."""
        cleared = self.warehouse.run(SQL.cleared_after, revision=revision, steps=ASSET_STEPS[asset]).fetchall()
        starts = {(self._fund_of[name], start) for name, start in cleared if name in self._fund_of}
        return {partition for fund, start in starts for partition in self.grid.partitions(fund, start, FOREVER)}

    def describe(self, asset: str, partitions: Collection[Partition], after: int) -> dict[Partition, Row]:
        """Return each partition's metadata. Its `cause` is what made it stale, if it was computed since `after`."""
        described: dict[Partition, Row] = {each: {ROWS: 0, "cause": "nothing to compute"} for each in partitions}
        # A fund has no figures after the month of its latest price.
        last_months = {
            partition: self.grid.held_months(partition.fund, partition.month, partition.month)[1]
            for partition in partitions
            if partition.month <= self.grid.last_months.get(partition.fund, BEGINNING)
        }
        if not last_months:
            return described
        steps, funds, causes = ASSET_STEPS[asset], {partition.fund for partition in last_months}, defaultdict(list)
        classes = {name: fund for name, fund in self._fund_of.items() if fund in funds}
        members = pa.table({"share_class": list(classes), "fund": list(classes.values())})
        with registered(self.warehouse.db, "described_classes", members):
            rows = self._rows(steps, last_months, (min(classes), max(classes)))
            for cause in self.warehouse.rows(SQL.partition_causes, steps=steps, after=after):
                causes[cause["fund"]].append(cause)
            rested_on = self._deliveries(steps, last_months)
        for partition, last in last_months.items():
            notes = [cause["note"] for cause in causes[partition.fund] if cause["from_month"] <= last]
            if notes or rows[partition]:
                described[partition] = {ROWS: rows[partition], "cause": first_of(notes) or "asked for"}
        for fund, month, feed, deliveries in rested_on:
            described[Partition(fund, month)][f"rests on {feed}"] = deliveries
        return described

    def _rows(self, steps: Sequence[str], asked: Collection[Partition], names: tuple[str, str]) -> Counter[Partition]:
        first, earliest = self.grid.first_month, min(partition.month for partition in asked)
        terms = {
            "first_class": names[0],
            "last_class": names[1],
            "sources": list(stored_by(*steps)),
            "from_month": BEGINNING if earliest <= first else earliest,
            "first_month": first,
        }
        rows: Counter[Partition] = Counter()
        for table in tables_of(*steps):
            source = "stored.source" if SINGLE_FIGURES in table else "null"
            query = filled(SQL.partition_rows, table=table, source=source)
            for fund, month, count in self.warehouse.run(query, **terms).fetchall():
                rows[Partition(fund, self.grid.partition_months(fund, month, month)[0])] += count
        return rows

    def _deliveries(self, steps: Sequence[str], last_months: dict[Partition, datetime.date]) -> list[tuple[Any, ...]]:
        asked = json.dumps([each._asdict() | {"last_month": last} for each, last in last_months.items()], default=str)
        delivered = self._fund_deliveries({partition.fund for partition in last_months})
        with registered(self.warehouse.db, "fund_deliveries", delivered):
            terms = {"asked": asked, "steps": [*PRICE_STEPS, *steps], "named": DELIVERIES_NAMED}
            return self.warehouse.run(SQL.partition_deliveries, **terms).fetchall()

    def _fund_deliveries(self, funds: set[str]) -> pa.Table:
        """Find what these funds rest on. The assets of one run mostly describe the same funds, and share the answer."""
        if not self._delivered or not funds <= self._delivered[0]:
            db = self.warehouse.db
            self.warehouse.cache_views("dependants")
            with temporary_table(db, "used_series", SQL.used_series):
                feeds = [feed for feed, revision in last_changes(self.warehouse).items() if revision and feed in FEEDS]
                series = "\nunion all\n".join(fitted(FEEDS[feed], SQL.delivered_series) for feed in feeds)
                with temporary_table(db, "delivered_series", series):
                    self._delivered = funds, db.sql(SQL.fund_deliveries).to_arrow_table()
        return self._delivered[1]
