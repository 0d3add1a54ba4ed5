"""Reading findings and cautions in stages gives the rows of the plain views."""

from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.reports.stages import CAUTIONS, FINDINGS
from fundperf_pipeline.warehouse.models import models
from fundperf_pipeline.warehouse.stages import staged
from tests.company import month_ends

PRICES = dict.fromkeys(month_ends("2023-12", 13), 100)


def causes(company):
    with open_warehouse(company.run("prices").workspace) as warehouse:

        def read():
            return [warehouse.rows(f"from {view} order by all") for view in ("finding_details", "cautions", "holds")]

        plain = read()
        with staged(warehouse, FINDINGS), staged(warehouse, CAUTIONS):
            assert read() == plain
    return {row["cause"] for row in plain[0]}


def test_each_view_is_staged_after_those_that_it_reads():
    for stages in (FINDINGS, CAUTIONS):
        for place, view in enumerate(stages):
            assert not set(models()[view].reads) & set(stages[place:]), view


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
