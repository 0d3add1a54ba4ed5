"""A check fails on the assets that its cause reaches, and on no other."""

import math
from collections import Counter

import pytest

from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.defs.checks.health import Health
from fundperf_pipeline.defs.checks.tally import observe_statuses
from fundperf_pipeline.defs.mount import Mount
from fundperf_pipeline.findings.reader import read_findings
from tests.company import Company, month_ends
from tests.defs.records import ASSETS, failed_checks, revoke, verdicts
from tests.intake.steps import opened

DAYS = month_ends("2021-12", 37)
COMPUTED = ("adjusted_nav", *ASSETS, "figures")
STANDARDS = {"PLAIN": "bvi", "FULL": "oak priips", "COSTLY": "oak", "LATE": "oak", "HELD": "oak", "WEIGHED": "oak"}


def wavy(days=DAYS):
    return {day: round(100 * 1.004**month * (1 + 0.01 * math.sin(month)), 2) for month, day in enumerate(days)}


@pytest.fixture(scope="module")
def troubled(tmp_path_factory):
    """Each class has one fault."""
    company = Company(tmp_path_factory.mktemp("troubled"))
    company.configure("[operation]\noverdue_days = 100000")
    terms = {"currency": "EUR", "pricing": "monthly", "holding_period_years": 1}
    company.send(
        "share_classes", [{"share_class": name, "standards": each, **terms} for name, each in STANDARDS.items()]
    )
    prices = {name: wavy() for name in (*STANDARDS, "NOBODY")}
    for name in ("PLAIN", "FULL"):
        prices[name][DAYS[-1]] *= 1.3
    rows = ((name, day, nav) for name, own in prices.items() for day, nav in own.items())
    company.send("nav", [{"share_class": name, "date": day, "nav": nav, "net_assets": 1e6} for name, day, nav in rows])
    levels = {"STOCKS": wavy(), "BEHIND": wavy(DAYS[:-2])}
    rows = ((index, day, level) for index, own in levels.items() for day, level in own.items())
    company.send("index_levels", [{"index": i, "date": day, "level": at, "currency": "EUR"} for i, day, at in rows])
    company.send(
        "benchmarks",
        """share_class,valid_from,index,weight
        FULL,2021-12-31,STOCKS,1
        LATE,2021-12-31,BEHIND,1
        WEIGHED,2021-12-31,STOCKS,0.5""",
    )
    company.send("costs", "share_class,date,type,Amount (USD),months\nCOSTLY,2024-12-31,operating,9000,12")
    company.send(
        "holdings", "share_class,date,position,market_value,currency\nHELD,2024-12-31,X,1,EUR\nHELD,2024-12-31,Y,1,JPY"
    )
    with open_warehouse(company.run().workspace):
        yield company


@pytest.fixture(scope="module")
def reached(troubled):
    """By class, the assets whose check names it."""
    found = {}
    with open_warehouse(troubled.workspace) as warehouse:
        health = Health(warehouse, lambda: read_findings(warehouse))
        for asset in COMPUTED:
            for fault in health.nothing_withheld_or_suspect(asset).faults:
                found.setdefault(fault["share_class"], set()).add(asset)
    return found


@pytest.mark.parametrize(
    ("share_class", "assets"),
    [
        pytest.param("FULL", {"adjusted_nav", "performance", "risk", "benchmark", "priips"}, id="a suspect price"),
        pytest.param("PLAIN", {"adjusted_nav", "performance"}, id="one of a class that has only returns"),
        pytest.param("COSTLY", {"performance"}, id="costs in another currency"),
        pytest.param("LATE", {"benchmark"}, id="an index that is behind"),
        pytest.param("WEIGHED", {"benchmark"}, id="a blend that does not add up"),
        pytest.param("HELD", {"risk"}, id="a portfolio in two currencies"),
    ],
)
def test_a_fault_fails_the_assets_that_read_its_row(reached, share_class, assets):
    assert reached[share_class] == {*assets, "figures"}


def test_the_figures_of_the_month_are_counted_by_their_status(troubled):
    with open_warehouse(troubled.workspace) as warehouse:
        [observed] = observe_statuses(warehouse, Mount(troubled.root))
    counts = Counter(row["status"] for row in troubled.figures(as_of=DAYS[-1]))
    assert {name: observed.metadata[name].value for name in ("final", "suspect", "withheld")} == counts
    assert observed.metadata["classes with the most that are not final"].records[0].data["share_class"] == "FULL"


def test_rows_that_wait_for_an_unknown_class_fail_a_check_of_their_feed(troubled):
    failed = failed_checks(verdicts(troubled, "classes_known"))
    assert list(failed) == ["nav classes_known"]
    assert "NOBODY is not in share_classes, so its 37 rows wait" in failed["nav classes_known"].description


def test_only_the_assets_that_read_a_revoked_delivery_are_out_of_date(troubled, tmp_path):
    with opened(company := troubled.copy(tmp_path)):
        [costs] = company.query("from deliveries where feed = 'costs'")
        revoke(company, costs["delivery_id"])
        failed = failed_checks(verdicts(company, "up_to_date"))
    assert failed.keys() == {"performance up_to_date", "figures up_to_date"}
