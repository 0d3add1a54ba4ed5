"""A batch is a pure function of inputs that are cut to its classes."""

import multiprocessing
import shutil
from collections import Counter
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pytest

from fundperf_pipeline.calculation import tables, writer
from fundperf_pipeline.calculation.batch import Scope, open_batch, scope_table
from fundperf_pipeline.calculation.compute import compute_steps, prepare_prices
from fundperf_pipeline.calculation.grid import choose_rectangle, read_grid
from fundperf_pipeline.calculation.inputs import compares_peers, read_inputs
from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.calculation.ledger import record_settings, stale_classes
from fundperf_pipeline.calculation.pure_batch import compute_batch
from fundperf_pipeline.calculation.steps import FIGURE_STEPS, stored_by
from fundperf_pipeline.warehouse.models import models
from tests.company import Company, assert_same_figures, month_ends, refresh
from tests.intake.steps import opened, take_in

OWN_STEPS = [step for step in FIGURE_STEPS if not compares_peers(step)]


def inputs_of(warehouse, steps, scope):
    with scope_table(warehouse, scope):
        return read_inputs(warehouse, steps, memory_mb=300)


def ordered(table):
    """Numbers are left out of the order, as their last bits depend on the order of a sum."""
    return sorted(table.to_pylist(), key=lambda row: str([cell for cell in row.values() if type(cell) is not float]))


def test_batches_give_the_same_rows_in_a_process_that_has_no_workspace(traced, tmp_path):
    """The expected rows are those of the models on the whole warehouse, with no input cut."""
    copy = traced.copy(tmp_path / "copy")
    batches, expected = [], []
    with open_warehouse(copy.workspace) as warehouse:
        # What a batch must bring along is then in no scope: absorbed classes, indices, and every other peer.
        names = warehouse.column("select share_class from classes except select absorbed_class from mergers order by 1")
        for scope in ([Scope(name) for name in names[start::2]] for start in (0, 1)):
            with open_batch(warehouse, scope) as batch:
                for name in stored_by("prices", *FIGURE_STEPS):
                    batch.build(name)
                whole = {name: batch.db.table(name).to_arrow_table() for name in stored_by("prices", *FIGURE_STEPS)}
            for steps in (["prices"], *([step] for step in FIGURE_STEPS), OWN_STEPS):
                batches.append(inputs_of(warehouse, steps, scope))
                expected.append({name: whole[name] for name in stored_by(*steps) if whole[name]})
    shutil.rmtree(copy.root)
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        results = list(process.map(compute_batch, batches))
    assert {name for tables in expected for name in tables} >= {"returns", "risk", "category_returns", "cost_figures"}
    for ours, theirs in zip(results, expected, strict=True):
        assert {name for name, rows in ours.items() if rows} == theirs.keys()
        for name in theirs:
            for row, other in zip(ordered(ours[name]), ordered(theirs[name]), strict=True):
                assert row == other or row == pytest.approx(other, rel=1e-9, abs=1e-9), name


def add_classes(company):
    names, days = "ABC", month_ends("2022-12", 4)
    company.send("share_classes", [{"share_class": name, "currency": "EUR", "pricing": "monthly"} for name in names])
    prices = [(name, day, 100 + rank * n) for rank, name in enumerate(names) for n, day in enumerate(days)]
    company.send("nav", [{"share_class": name, "date": day, "nav": price} for name, day, price in prices])
    levels = [{"index": f"{name} index", "date": day, "level": at, "currency": "EUR"} for name, day, at in prices]
    company.send("index_levels", levels)
    legs = [{"share_class": name, "valid_from": days[0], "index": f"{name} index"} for name in names]
    company.send("benchmarks", legs)
    return company


@pytest.fixture(scope="module")
def delivered(tmp_path_factory):
    """Three classes, each with an index of its own."""
    take_in(company := add_classes(Company(tmp_path_factory.mktemp("delivered"))))
    return company


@pytest.fixture(scope="module")
def in_one(delivered, tmp_path_factory):
    """They are computed in one batch. `built` says how often the figures' steps plan and run each model as a table."""
    company, create = delivered.copy(tmp_path_factory.mktemp("in-one")), tables.ModelTables._create
    company.built = Counter()

    def counted(self, relation, query):
        company.built[relation] += relation in models() and query == models()[relation].text
        create(self, relation, query)

    with opened(company) as warehouse, pytest.MonkeyPatch.context() as patch:
        record_settings(warehouse)
        prepare_prices(warehouse)
        before = warehouse.last_revision()
        patch.setattr(tables.ModelTables, "_create", counted)
        compute_steps(warehouse, FIGURE_STEPS)
        company.revisions, company.stale = warehouse.last_revision() - before, stale_classes(warehouse)
    return company


def test_a_batch_carries_no_other_classes_rows(in_one):
    with open_warehouse(in_one.workspace) as warehouse:
        for steps in (["prices"], OWN_STEPS):
            for name, rows in inputs_of(warehouse, steps, [Scope("A"), Scope("C")]).tables.items():
                assert "'B" not in str(rows.to_pylist()), name


def test_few_batches_are_in_flight_on_a_given_executor(delivered, in_one, tmp_path, monkeypatch):
    company = delivered.copy(tmp_path)
    monkeypatch.setattr(writer, "BATCH_CLASSES", 2)
    in_flight, memory = [], []

    class Watched(ThreadPoolExecutor):
        def submit(self, function, inputs, stored_rows):
            stored = warehouse.value("select count(*) from history.revisions where kind = 'computation'")
            in_flight.append(len(in_flight) + 1 - stored)
            memory.append(inputs.memory_mb)
            return super().submit(function, inputs, stored_rows)

    with Watched(8) as executor, opened(company) as warehouse:
        refresh(warehouse, executor=executor)
    assert (max(in_flight), set(memory)) == (2, {300})
    assert_same_figures(company.by_key(), in_one.by_key())


def test_a_model_that_several_steps_read_is_built_once(in_one):
    built = in_one.built
    assert (in_one.revisions, in_one.stale) == (1, {})
    assert (built["series"], built["points"], built["risk_windows"], max(built.values())) == (1, 1, 1, 1)
    # Nothing is converted, and the price steps have shown this model's columns.
    assert built["exchange_rates"] == 0


def test_a_step_without_input_has_no_batch_and_no_revision(in_one, tmp_path):
    class Refusing(ThreadPoolExecutor):
        def submit(self, *task):
            pytest.fail("a batch was handed out")

    idle = [step for step in FIGURE_STEPS if step not in ("performance", "risk", "benchmark")]
    with Refusing() as executor, opened(in_one.copy(tmp_path)) as warehouse:
        before = warehouse.last_revision()
        warehouse.run("insert into history.stale select 'A', unnest($idle), beginning(), forever(), 1", idle=idle)
        assert list(stale_classes(warehouse)) == ["A"]
        compute_steps(warehouse, FIGURE_STEPS, executor=executor)
        compute_steps(warehouse, idle, choose_rectangle(read_grid(warehouse), [], None, None), executor=executor)
        assert (warehouse.last_revision(), stale_classes(warehouse)) == (before, {})


def test_a_step_that_loses_its_input_ends_its_stored_rows(in_one, tmp_path):
    company, current = in_one.copy(tmp_path), "from history.benchmark_returns where replaced_in is null"
    assert company.query(current)
    legs = [{"share_class": name, "valid_from": "2022-12-31", "index": f"{name} index"} for name in "ABC"]
    company.send("benchmarks", [leg | {"deleted": True} for leg in legs])
    assert company.run().query(current) == []
