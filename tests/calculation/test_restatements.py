"""A figure or price that is taken away, and comes back later, is a correction like any other."""

from types import SimpleNamespace

import pytest
from pytest import approx

from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.warehouse.connection import as_rows
from tests.company import Company
from tests.intake.steps import opened, revoke_delivery

YEAR = """from restatements where standard = 'bvi' and period = '1Y' and metric = 'return' and as_of = '2023-12-31'
          order by revision"""
HEADER = "share_class,date,nav,deleted\n"


def restated_by_next_run(company):
    with open_warehouse(company.workspace) as warehouse:
        before = warehouse.last_revision()
    with open_warehouse(company.run("performance").workspace) as warehouse:
        warehouse.set_variable("restated_after", before)
        rows = as_rows(warehouse.db.execute(YEAR))
        warehouse.run("reset variable restated_after")
    return rows


@pytest.fixture(scope="module")
def restated(tmp_path_factory):
    """Each class's closing price is 112, then gone, then 110. Meanwhile NO_ROW has no figure, and REASON has one that
    is withheld. That of REVOKED is replaced within one run."""
    company = Company(tmp_path_factory.mktemp("restatements"))
    names = "NO_ROW", "REASON", "REVOKED"
    company.send("share_classes", [{"share_class": name, "currency": "EUR", "pricing": "monthly"} for name in names])
    company.send("nav", HEADER + "".join(f"{name},2022-12-31,100,\n" for name in names) + "REASON,2024-01-31,111,")
    company.send("nav", HEADER + "NO_ROW,2023-12-31,112,\nREASON,2023-12-31,112,")
    wrong = company.prices({"2023-12-31": 112}, "REVOKED")
    with opened(company):
        [delivery] = company.run("performance").query("from deliveries where file = ?", f"nav/{wrong.name}")

        company.send("nav", HEADER + "NO_ROW,2023-12-31,,true\nREASON,2023-12-31,,true")
        revoke_delivery(company, delivery["delivery_id"])
        company.prices({"2023-12-31": 110}, "REVOKED")
        first = restated_by_next_run(company)

        company.send("nav", HEADER + "NO_ROW,2023-12-31,110,\nREASON,2023-12-31,110,", "right.csv")
        return SimpleNamespace(first=first, second=restated_by_next_run(company), ever=company.query(YEAR))


def of(share_class, rows):
    return [row for row in rows if row["share_class"] == share_class]


@pytest.mark.parametrize("name", ["NO_ROW", "REASON"])
def test_a_figure_that_comes_back_is_restated_and_its_price_tested(restated, name):
    [gone], [back] = of(name, restated.first), of(name, restated.second)
    assert (gone["old_value"], gone["new_value"]) == (approx(12), None)
    assert (gone["reason"] is not None) == (name == "REASON")
    assert (back["old_value"], back["new_value"]) == (None, approx(10))
    assert back["cause"].endswith("right.csv")
    assert (back["nav_error_pct"], back["exceeds_limit"]) == (approx(100 * 2 / 110), True)
    assert of(name, restated.ever) == [gone, back]


def test_a_revoked_price_is_tested_against_the_one_that_is_sent_in_its_place(restated):
    [row] = of("REVOKED", restated.first)
    assert (row["old_value"], row["new_value"]) == approx((12, 10))
    assert (row["nav_error_pct"], row["exceeds_limit"]) == (approx(100 * 2 / 110), True)
