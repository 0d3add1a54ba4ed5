"""What the models' headers declare, and what parsing finds in them."""

from graphlib import TopologicalSorter

import pytest
import sqlglot

from fundperf_pipeline.calculation.batch import Scope, open_batch
from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.warehouse.models import models, models_of, relations_read_by
from fundperf_pipeline.warehouse.statements import quoted


@pytest.mark.parametrize(
    ("query", "relations"),
    [
        ("select a is distinct from b, 'from nowhere' from history.returns -- join more", {"history.returns"}),
        ("with nav as (from nav) from nav, fx", {"nav", "fx"}),
        ("with a as (from rates), b as (from a) from b where $day in (select date from fx)", {"rates", "fx"}),
        ("with recursive chain as (from mergers union all from chain) from chain", {"mergers"}),
        ("from (with fx as (select 1) from fx), fx", {"fx"}),
    ],
)
def test_a_query_reads_the_relations_that_are_not_its_own_steps(query, relations):
    assert set(relations_read_by(query)) == relations


def test_dependencies_are_those_that_a_second_parser_finds():
    for model in models().values():
        tree = sqlglot.parse_one(model.text, dialect="duckdb")
        steps = {step.alias for step in tree.find_all(sqlglot.exp.CTE)}
        named = [table for table in tree.find_all(sqlglot.exp.Table) if table.name]
        tables = {sqlglot.exp.table_name(table).replace('"', "") for table in named}
        assert tables - steps <= set(model.reads) <= tables, model.name


@pytest.fixture(scope="module")
def batch(traced):
    with open_warehouse(traced.workspace) as warehouse:
        scope = [Scope(name) for name in warehouse.column("select distinct share_class from prepared.track_ranges")]
        with open_batch(warehouse, scope) as opened:
            yield opened


def test_each_declared_grain_is_unique(batch):
    repeated = []
    for name in TopologicalSorter({name: model.reads for name, model in models().items()}).static_order():
        if not (model := models().get(name)):
            continue
        batch.build_inputs_of(f"from {name}")
        grain = ", ".join(map(quoted, model.grain))
        if grain and batch.warehouse.rows(f"select {grain} from {quoted(name)} group by all having count(*) > 1"):
            repeated.append(name)
    assert repeated == []


def test_an_intermediate_model_has_no_row_without_its_needs(batch):
    for model in (model for model in models_of("intermediate").values() if model.needs):
        assert set(model.needs) <= set(model.reads), model.name
        batch.build_inputs_of(model.text)
        emptied = ", ".join(f"{need} as (from {need} limit 0)" for need in model.needs)
        assert batch.warehouse.rows(f"with {emptied} from ({model.text}\n)") == [], model.name
