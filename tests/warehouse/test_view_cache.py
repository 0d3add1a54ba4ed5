"""A cached view has the rows of the plain view, whatever has happened since it was cached."""

import re
from pathlib import Path

import pytest

import fundperf_pipeline
from fundperf_pipeline.calculation.installation import macros, open_warehouse
from fundperf_pipeline.feeds.registry import FEEDS
from fundperf_pipeline.warehouse.models import models_of
from tests.company import Company, month_ends
from tests.intake.steps import opened

PRICES = dict.fromkeys(month_ends("2023-12", 13), 100)
RENAME = "update history.share_classes set name = 'Renamed'"


@pytest.fixture(scope="module")
def renamed(tmp_path_factory):
    """Class A was called First at the revision that comes with it, and is called Second now."""
    company = Company(tmp_path_factory.mktemp("renamed"))
    company.add_class("A", PRICES, pricing="monthly", name="First")
    with opened(company) as warehouse:
        company.run("prices")
        then = warehouse.last_revision()
        company.send("share_classes", "share_class,name\nA,Second")
        return company.run("prices"), then


@pytest.fixture
def warehouse(renamed, tmp_path):
    with open_warehouse(renamed[0].copy(tmp_path).workspace, write=True) as warehouse:
        assert name(warehouse) == "Second"
        yield warehouse


def name(warehouse):
    warehouse.cache_views("class_terms", "live_deliveries")
    return warehouse.value("select name from class_terms")


def causes(company):
    """Each view that is cached as empty must be so by its own query, over the cached views that it reads."""
    views, checked = models_of("view"), set()

    def check(view):
        checked.add(view.name)
        for read in view.reads:
            if read in views and read not in checked:
                check(views[read])
        warehouse.cache_views(view.name)
        if view.needs and not warehouse.rows(f"from {view.name} limit 1"):
            assert warehouse.rows(view.text) == [], view.name

    with opened(company) as warehouse:
        company.run("prices")
        for top in ("finding_details", "cautions", "holds"):
            check(views[top])
        cached = warehouse.rows("from finding_details order by all")
        warehouse.views.clear()
        assert warehouse.rows("from finding_details order by all") == cached
    return {row["cause"] for row in cached}


def test_a_write_drops_only_the_tables_that_rest_on_it(warehouse):
    warehouse.run(RENAME)
    assert warehouse.views.tables == {"live_deliveries"}
    assert name(warehouse) == "Renamed"


def test_a_rollback_leaves_no_table_behind(warehouse):
    with pytest.raises(LookupError), warehouse.transaction():
        warehouse.run(RENAME)
        raise LookupError(name(warehouse))
    assert name(warehouse) == "Second"
    warehouse.run(RENAME)
    assert name(warehouse) == "Renamed"


def test_the_past_has_tables_of_its_own(warehouse, renamed):
    present = set(warehouse.views.tables)
    with warehouse.known_at(renamed[1]):
        assert name(warehouse) == "First"
    assert warehouse.views.tables == present
    assert name(warehouse) == "Second"
    with warehouse.known_at(renamed[1]):
        warehouse.run(RENAME)
    assert name(warehouse) == "Renamed"


@pytest.mark.parametrize("relation", ["share_classes", "class_terms"])
def test_a_stand_in_counts_only_inside_its_block(warehouse, relation):
    with warehouse.views.stand_in(relation, f"select * replace ('Other' as name) from {relation}"):
        assert name(warehouse) == "Other"
    assert name(warehouse) == "Second"


def test_a_view_without_its_needs_is_empty_and_what_it_reads_is_left_alone(warehouse):
    warehouse.views.clear()
    warehouse.cache_views("mergers")
    assert warehouse.views.tables == {"mergers"}
    assert warehouse.rows("from mergers") == []


def test_a_large_view_stays_a_view_and_those_below_it_are_cached(warehouse):
    warehouse.cache_views("figures")
    assert warehouse.views.tables & {"figures", "figure_versions", "cautions"} == {"cautions"}


def test_no_cached_view_reads_a_variable_that_the_cache_does_not_watch():
    bodies = dict(re.findall(r"macro (\w+)\((.*?);", macros(), flags=re.DOTALL))
    texts = [view.text for view in models_of("view").values() if not view.is_large]
    for text in texts:
        texts += {bodies[word] for word in re.findall(r"(\w+)\(", text) if word in bodies} - set(texts)
    assert set(re.findall(r"getvariable\('(\w+)'", "".join(texts))) == {"known_revision"}


def test_no_finding_is_lost_as_the_optional_feeds_arrive(company):
    company.add_class("A", PRICES, pricing="monthly", standards="oekb")
    company.prices({"2024-12-31": 100}, net_assets=0)
    company.send("rates", "currency,date,rate_pct,name\nEUR,2023-12-01,3,EONIA")
    assert causes(company) == {"zero_net_assets", "not_euribor"}
    company.prices({"2024-12-31": 125}, net_assets=1000)
    company.send("share_classes", "share_class,valid_from,currency\nA,2024-06-01,CHF")
    company.add_class("B", standards="priips")
    company.send("holdings", "share_class,date,position,weight\nA,2024-12-31,Cash,0.5")
    assert causes(company) == {"not_euribor", "suspect_move", "undatable_change", "no_holding_period", "weights"}


def test_no_module_writes_or_hides_a_relation_behind_the_cache():
    source = "".join(path.read_text(encoding="utf-8") for path in Path(fundperf_pipeline.__file__).parent.rglob("*.py"))
    temporary = set(re.findall(r'(?:temporary_table|temporary_view|registered)\([\w.]+, "(\w+)"', source))
    assert "scope" in temporary and not temporary & {*models_of("view"), *FEEDS}
    assert not re.findall(r"warehouse\.db\.execute\((?:filled\()?SQL.*", source)
