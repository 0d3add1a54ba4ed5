"""Prices whose class arrives after them, or changes its currency later."""

from types import SimpleNamespace

import pytest
from pytest import approx

from fundperf_pipeline.calculation.ledger import stale_classes
from tests.company import Company
from tests.intake.steps import opened, revoke_delivery, take_in

APRIL, MAY = "2024-04-30", "2024-05-31"


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    """The workspace after each of three runs. Each class has its own files, and a test below."""
    company = Company(tmp_path_factory.mktemp("last"))
    company.add_class("RELABELLED", {APRIL: 100, MAY: 101}, standards="oekb")
    company.prices({APRIL: 100, MAY: 101}, "WAITING")
    company.send("share_classes", "share_class,currency,pricing,standards\nPENCE,GBP,monthly,oekb", "pence-1.csv")
    company.send("nav", f"share_class,date,nav\nPENCE,{APRIL},100", "pence-1.csv")
    first = company.run("performance").copy(tmp_path_factory.mktemp("first"))

    company.add_class("RELABELLED", currency="USD")
    company.add_class("WAITING", pricing="monthly", standards="oekb")
    company.send("share_classes", "share_class,currency,pricing,standards\nPENCE,GBp,monthly,oekb", "pence-2.csv")
    company.send("nav", f"share_class,date,nav\nPENCE,{MAY},10200", "pence-2.csv")
    second = company.run().copy(tmp_path_factory.mktemp("second"))

    company.configure('[[files]]\npattern = "*/pence-*"\ndecimal = "."')
    with opened(company):
        revoke_delivery(company, 1)
        company.run("performance")
    return SimpleNamespace(first=first, second=second, last=company)


def return_of_may(company, share_class):
    query = """select currency, value from bare_figures
               where share_class = ? and as_of = ? and standard = 'oekb' and metric = 'return' and period = '1M'"""
    [row] = company.query(query, share_class, MAY)
    return row["currency"], row["value"]


def test_rows_wait_for_their_class_and_a_repeat_touches_nothing(runs, tmp_path):
    first, second = (
        [(row["share_class"], row["cause"]) for row in company.findings() if row["share_class"] != "RELABELLED"]
        for company in (runs.first, runs.second)
    )
    assert (first, second) == ([("WAITING", "unknown_class")], [])
    assert return_of_may(runs.second, "WAITING") == ("EUR", approx(1))
    company = runs.second.copy(tmp_path)
    company.prices({MAY: 101}, "WAITING")
    with opened(company) as warehouse:
        assert len(take_in(company)) == 1
        assert stale_classes(warehouse) == {}


def test_stored_prices_are_never_relabelled(runs):
    figures = "from bare_figures where share_class = 'RELABELLED'"
    assert runs.first.query(figures)
    assert runs.second.query(figures) == []
    assert {row["cause"] for row in runs.second.findings("error")} == {"foreign_currency"}
    assert return_of_may(runs.last, "RELABELLED") == ("USD", approx(1))


def test_reading_again_keeps_the_currency_that_was_assumed(runs):
    assert len(runs.last.query("from deliveries where file like '%pence%' and revoked_at is not null")) == 4
    assert return_of_may(runs.last, "PENCE")[1] == approx(2)
