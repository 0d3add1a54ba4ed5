"""The models alone: rows in and rows out, in memory, with no file, no validation and no ledger.

    funds = Calculation()
    funds.add_class("A", {"2024-04-30": 100, "2024-05-31": 101})
    funds.value("2024-05-31", "bvi", "return", "1M")
    funds.query("from monthly_returns")

Give all rows first. A question then builds the models that it reads, and no others.
"""

import json
from contextlib import ExitStack
from functools import cache, cached_property

import pyarrow as pa

from fundperf_pipeline import clock
from fundperf_pipeline.calculation.batch import Scope, open_batch
from fundperf_pipeline.calculation.computed import COMPUTED
from fundperf_pipeline.calculation.inputs import wanted_models
from fundperf_pipeline.calculation.installation import warehouse_in_memory
from fundperf_pipeline.calculation.pure_batch import WRITTEN_JOIN_ORDER
from fundperf_pipeline.calculation.steps import FIGURE_STEPS, stored_by
from fundperf_pipeline.calculation.tables import is_built
from fundperf_pipeline.feeds.registry import FEEDS
from fundperf_pipeline.intake.tables import append
from fundperf_pipeline.settings import Settings
from fundperf_pipeline.standards.catalogue import METRICS
from fundperf_pipeline.warehouse.connection import Warehouse, as_rows
from fundperf_pipeline.warehouse.models import SINGLE_FIGURES, models, relations_read_by
from fundperf_pipeline.warehouse.statements import registered
from tests.company import Company, figures_by_key
from tests.sql.feed_rows import FeedRows

REVISION = 1
PRICE_MODELS, FIGURE_MODELS = stored_by("prices"), stored_by(*FIGURE_STEPS)
MARKETS = "select base || '/' || quote from fx union select currency from rates union select index from index_levels"
CLASSES = "select distinct share_class from share_classes"

# conftest.py closes these after each file of tests.
open_calculations = ExitStack()
_process = ExitStack()


@cache
def _empty_warehouse():
    warehouse = _process.enter_context(warehouse_in_memory())
    warehouse.run("set threads = 1")
    warehouse.run(WRITTEN_JOIN_ORDER)
    return warehouse


class Calculation(FeedRows):
    """Each has a transaction of its own on the one warehouse, and never commits it."""

    figure, value = Company.figure, Company.value

    def __init__(self, requested_days=()):
        super().__init__()
        self._requested_days = requested_days
        self._given = {}
        self._stored = set()
        self._listed = self._tables = None
        self._lifetime = ExitStack()

    def send(self, feed, rows):
        assert "_warehouse" not in vars(self), "give all rows before the first question"
        super().send(feed, rows)

    def give(self, model, rows):
        """Put these dicts in the place of an intermediate model. They need only the columns that are read."""
        assert "_warehouse" not in vars(self), "give all rows before the first question"
        assert models()[model].kind == "intermediate"
        self._given[model] = pa.Table.from_pylist(rows)

    def query(self, sql, *parameters):
        """The query may read any model, view or feed."""
        self._prepare(relations_read_by(sql))
        self._warehouse.cache_views(*relations_read_by(sql))
        return as_rows(self._warehouse.db.execute(sql, parameters))

    def figures(self, **filters):
        """Rows of `bare_figures`."""
        for name in _sources(filters.get("metric"), filters.get("subject")):
            self._store(FIGURE_MODELS[name])
        if self._listed != self._stored:
            self._warehouse.run("create or replace temporary table listed_figures as from bare_figures")
            self._listed = set(self._stored)
        conditions = " and ".join(f"cast({column} as varchar) = ?" for column in filters) or "true"
        query = f"from listed_figures where {conditions} order by all"
        return as_rows(self._warehouse.db.execute(query, list(map(str, filters.values()))))

    def by_key(self):
        self._prepare(["bare_figures"])
        return figures_by_key(self._warehouse)

    def findings(self, severity=None):
        return [row for row in self.query("from findings order by all") if severity in (None, row["severity"])]

    @cached_property
    def _warehouse(self):
        empty = _empty_warehouse()
        warehouse = Warehouse(empty.workspace, open_calculations.enter_context(empty.db.cursor()), writable=True)
        open_calculations.enter_context(self._lifetime)
        warehouse.db.begin()
        warehouse.run(
            "insert into history.revisions values ($revision, $now, 'delivery', '', '', null)",
            revision=REVISION,
            now=clock.now().replace(tzinfo=None),
        )
        settings = json.dumps(Settings().model_dump(mode="json"))
        warehouse.db.execute("insert into history.settings values (?, ?, '', '')", [REVISION, settings])
        for day in self._requested_days:
            warehouse.db.execute("insert into history.requested_days values (?, ?)", [REVISION, day])
        for number, feed in enumerate(sorted(self.feeds, key=list(FEEDS).index), 1):
            _insert(warehouse, feed, self.feeds[feed], number)
        for name, rows in self._given.items():
            warehouse.db.register(f"given_{name}", rows)
        return warehouse

    def _prepare(self, relations):
        """Store the results that these relations rest on, and build those of them that are a batch's."""
        reached = self._upstream(relations)
        if any(name.startswith("prepared.") for name in reached):
            self._judge_prices()
        for model in FIGURE_MODELS.values():
            if _table(model) in reached:
                self._store(model)
        for name in filter(is_built, relations):
            self._open_batch().build(name)

    def _upstream(self, relations):
        found = list(relations)
        for name in found:
            if name not in self._given and (relation := COMPUTED.get(name) or models().get(name)):
                found += [read for read in relation.reads if read not in found]
        return found

    def _judge_prices(self):
        """The markets come first, as a distribution may be converted at their rates."""
        if self._stored:
            return
        self._lifetime.close()
        self._tables = None
        for series in (MARKETS, CLASSES):
            if names := self._warehouse.column(series):
                with ExitStack() as lifetime:
                    tables = self._batch(names, lifetime)
                    for name in PRICE_MODELS:
                        tables.build(name)
                    for model in PRICE_MODELS.values():
                        _add_results(self._warehouse, model)
        self._stored |= PRICE_MODELS.keys()

    def _store(self, model):
        if model.name not in self._stored:
            self._judge_prices()
            self._open_batch()
            # A model may read its own stored rows.
            self._stored.add(model.name)
            if model.name in wanted_models(self._warehouse, [model]):
                self._prepare([model.name])
                _add_results(self._warehouse, model)

    def _open_batch(self):
        """One batch serves every step of the figures, so that each model is built once."""
        if self._tables is None:
            names = self._warehouse.column(f"{CLASSES} union select index from index_levels")
            self._tables = self._batch(names, self._lifetime)
        return self._tables

    def _batch(self, names, lifetime):
        scope = [Scope(name) for name in sorted(names)]
        self._warehouse.cache_views("merger_chains", "current_settings")
        tables = lifetime.enter_context(open_batch(self._warehouse, scope))
        for name in self._given:
            tables.stand_in(name, f"from given_{name}")
        return tables


def _sources(metric, subject):
    """The models that can have such a figure."""
    if metric and METRICS[metric].model:
        return [METRICS[metric].model]
    if metric and METRICS[metric].family.name == "return" and subject == "fund":
        return ["returns"]
    return FIGURE_MODELS


def _table(model):
    return f"history.{model.name if model.kind == 'stored' else SINGLE_FIGURES}"


def _insert(warehouse, feed, rows, number):
    """As one delivery, whose first row is in line 2. The table's columns give the cells their types."""
    keys = {tuple(str(row.get(column) or "") for column in FEEDS[feed].key) for row in rows}
    assert len(keys) == len(rows), f"a row of {feed} is given twice"
    counts = dict.fromkeys(("size", "rows_read", "rows_new", "rows_corrected", "rows_withdrawn", "rows_passed_over"), 0)
    file = {"feed": feed, "file": f"{feed}/rows.csv", "sha256": "", "reading_rule": "{}", "refused": False}
    place = {"delivery_id": number, "precedence": number, "lineage": number, "written_in": REVISION}
    append(warehouse, "deliveries", [counts | file | place])
    cells = {
        column: pa.array([None if row.get(column) in (None, "") else str(row[column]) for row in rows], pa.string())
        for column in dict.fromkeys(column for row in rows for column in row)
    }
    with registered(warehouse.db, "cells", pa.table(cells | {"line": range(2, len(rows) + 2)})):
        source = f"select *, false as deleted, {number} as delivery_id, {REVISION} as written_in from cells"
        warehouse.run(f"insert into history.{feed} by name {source}")


def _add_results(warehouse, model):
    """A model of long figures may lack some of the table's columns, and have more for its derivation."""
    rows = f"select *, '{model.name}' as source, {REVISION} as written_in from temp.{model.name}"
    stored = warehouse.db.table(_table(model)).columns
    source = f"select columns(lambda name: name in {stored}) from ({rows})"
    warehouse.run(f"insert into {_table(model)} by name {source}")
