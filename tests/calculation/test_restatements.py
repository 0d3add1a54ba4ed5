"""A figure or price that is taken away, and comes back later, is a correction like any other."""

import pytest
from pytest import approx

from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.intake.revocation import revoke
from fundperf_pipeline.warehouse.connection import as_rows

YEAR = "from restatements where standard = 'bvi' and period = '1Y' and metric = 'return' and as_of = '2023-12-31'"


def restated_by_next_run(company):
    with open_warehouse(company.workspace) as warehouse:
        before = warehouse.last_revision()
    with open_warehouse(company.run().workspace) as warehouse:
        warehouse.set_variable("restated_after", before)
        return as_rows(warehouse.db.execute(YEAR))


@pytest.mark.parametrize("later_prices", [{}, {"2024-01-31": 111}], ids=["no row meanwhile", "a reason meanwhile"])
def test_a_figure_that_comes_back_is_restated_and_its_price_tested(company, later_prices):
    company.add_class(nav={"2022-12-31": 100, **later_prices}, pricing="monthly")
    company.prices({"2023-12-31": 112})
    company.run().send("nav", "share_class,date,deleted\nA,2023-12-31,true")
    [gone] = restated_by_next_run(company)
    assert (gone["old_value"], gone["new_value"]) == (approx(12), None)
    right = company.prices({"2023-12-31": 110})
    [back] = restated_by_next_run(company)
    assert (back["old_value"], back["new_value"]) == (None, approx(10))
    assert back["cause"].endswith(right.name)
    assert (back["nav_error_pct"], back["exceeds_limit"]) == (approx(100 * 2 / 110), True)
    assert company.query(f"{YEAR} order by revision") == [gone, back]


def test_a_revoked_price_is_tested_against_the_one_that_is_sent_in_its_place(company):
    company.add_class(nav={"2022-12-31": 100}, pricing="monthly")
    wrong = company.prices({"2023-12-31": 112})
    [delivery] = company.run().query("from deliveries where file = ?", f"nav/{wrong.name}")
    with open_warehouse(company.workspace, write=True) as warehouse:
        revoke(warehouse, delivery, "sent in error")
    company.prices({"2023-12-31": 110})
    [row] = restated_by_next_run(company)
    assert (row["old_value"], row["new_value"]) == approx((12, 10))
    assert (row["nav_error_pct"], row["exceeds_limit"]) == (approx(100 * 2 / 110), True)
