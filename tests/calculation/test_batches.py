"""A batch is a pure function of inputs that are cut to its classes."""

import multiprocessing
import shutil
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pytest

from fundperf_pipeline.calculation import writer
from fundperf_pipeline.calculation.batch import open_batch
from fundperf_pipeline.calculation.inputs import leaves_of, read_inputs
from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.calculation.pure_batch import compute_batch
from fundperf_pipeline.calculation.scope import Scope
from fundperf_pipeline.calculation.steps import FIGURE_STEPS, stored_by
from fundperf_pipeline.warehouse.models import models
from tests.company import Company, assert_same_figures, month_ends, refresh
from tests.intake.steps import opened, take_in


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
                # The views become tables, or each would be planned again for every model that reads it.
                views = [name for name in leaves_of(stored_by("prices", *FIGURE_STEPS)) if name in models()]
                for name in (*views, *stored_by("prices", *FIGURE_STEPS)):
                    batch.build(name)
                whole = {name: batch.db.table(name).to_arrow_table() for name in stored_by("prices", *FIGURE_STEPS)}
            for step in ("prices", *FIGURE_STEPS):
                batches.append(read_inputs(warehouse, step, scope, memory_mb=300))
                expected.append({name: whole[name] for name in stored_by(step) if whole[name]})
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
    """They are computed in one batch."""
    return delivered.copy(tmp_path_factory.mktemp("in-one")).run()


def test_a_batch_carries_no_other_classes_rows(in_one):
    with open_warehouse(in_one.workspace) as warehouse:
        for step in ("prices", "performance", "risk", "benchmark"):
            for name, rows in read_inputs(warehouse, step, [Scope("A"), Scope("C")], 300).tables.items():
                assert "'B" not in str(rows.to_pylist()), name


def test_few_batches_are_in_flight_on_a_given_executor(delivered, in_one, tmp_path, monkeypatch):
    company = delivered.copy(tmp_path)
    monkeypatch.setattr(writer, "BATCH_CLASSES", 1)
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
