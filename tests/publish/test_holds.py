"""Suspect data and withheld figures hold a release back, and every command says so."""

import datetime

import pytest

from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.closing.checklist import read_checklist
from fundperf_pipeline.findings.reader import open_findings
from tests.commands import fundperf
from tests.company import month_ends
from tests.intake.steps import opened
from tests.publish.releases import AS_OF, ON, send_classes
from tests.publish.varied import CALM
from tests.publish.verdicts import held
from tests.shortcuts import without_dagster, without_news

BVI = {"standards": "bvi", "pricing": "monthly"}


def holding(company):
    with open_warehouse(company.workspace) as warehouse:
        return [vars(each) for each in open_findings(warehouse, ON) if each.holds_release]


def said(company, *arguments):
    result = fundperf(*arguments, "-w", company.root, merged=True)
    return result.returncode, " ".join(result.stdout.split())


@pytest.fixture
def connected(company):
    with opened(company), without_dagster(), without_news():
        yield


def test_every_command_names_the_one_acknowledgement_that_clears_a_day(company, connected, lean):
    shocked = CALM | {AS_OF: 90}
    send_classes(company, {name: BVI | {"nav": CALM if name == "CALM" else shocked} for name in ("A", "B", "CALM")})
    run = company.cli("run")
    assert run.returncode == 3
    assert "findings acknowledge" in run.stderr
    [finding] = holding(company)
    command = f"fundperf findings acknowledge {finding['finding']} --note"
    assert command in said(company, "findings")[1]
    assert command in said(company, "status", "--format", "csv")[1]
    assert "! Suspect row of nav for A on 2024-06-30" in said(company, "figures", "--share-class", "A")[1]
    code, text = said(company, "publish", "--as-of", AS_OF, "--on", ON)
    assert (code, command in text) == (3, True)
    assert held(company) == {"A", "B"}, "a release of another class has not rested on it"
    assert held(company, datetime.date(2024, 5, 31)) == set()

    said(company, "findings", "acknowledge", finding["finding"], "--note", "The market fell")
    company.prices(shocked, "B", net_assets=1_000_000)
    company.prices({AS_OF: 80}, "A")
    assert held(company.run()) == {"A"}, "the same price stays acknowledged, and another price is another suspect"
    assert {row["share_class"] for row in company.figures() if row["caution"]} == {"A"}


def test_a_price_that_is_sent_again_as_confirmed_holds_nothing_back(corrected, merged):
    [suspect] = [each for each in corrected.outcome.held_back if each.share_class == "CONFIRMED"]
    assert "findings acknowledge" in suspect.remedy
    assert (merged.held("CONFIRMED"), merged.standards("CONFIRMED")) == (set(), {"bvi"})


def test_an_old_move_holds_unless_an_earlier_version_has_released_the_class_on_it(company, connected):
    jumped = {day: 100 if str(day) < "2021-11" else 120 for day in month_ends("2020-06", 49)}
    send_classes(company, {"JUMPED": BVI | {"nav": jumped}})
    with open_warehouse(company.run().workspace, write=True) as warehouse:
        with warehouse.revision("release", "r1") as revision:
            warehouse.db.execute(
                "insert into history.releases values (?, ?, 'r1', '', ['JUMPED'], true)", [revision, AS_OF]
            )
        assert "JUMPED" in held(company), "this version releases nothing that is suspect"
        warehouse.run("update history.releases set is_final = false")
        assert "JUMPED" not in held(company)
        assert company.query("from figures where share_class = 'JUMPED' and status = 'suspect'") == []


def test_a_withheld_required_figure_is_a_finding_at_once(ruled):
    """One benchmark changes on a day without a level, and another was private."""
    with open_warehouse(ruled.company.workspace) as warehouse:
        [finding] = [each for each in holding(ruled.company) if each["share_class"] in ("MID-MONTH", "ONCE-PRIVATE")]
        assert (finding["share_class"], finding["cause"]) == ("MID-MONTH", "withheld_figure")
        assert "2023-11-15" in finding["message"]
        status = said(ruled.company, "status", "--format", "csv")[1]
        [item] = [each for each in read_checklist(warehouse, AS_OF).items if each.share_class == "MID-MONTH"]
    assert (item.state, item.cause) == ("held", "no_level"), "no next delivery will fill so old a gap"
    assert "MID-MONTH,withheld" in status.replace('"', "").replace("overdue, ", ""), "July is being closed by now"
    [private] = [each for each in ruled.outcome.held_back if each.share_class == "ONCE-PRIVATE"]
    assert "from 2022-01-01 is private" in private.problem
