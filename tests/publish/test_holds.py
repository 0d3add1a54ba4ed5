"""Suspect data and withheld figures hold a release back, and every command says so."""

import datetime
import re
import shutil

import pytest

from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.publish.gate.candidates import candidates_of
from fundperf_pipeline.publish.gate.rules import judge, states_of
from fundperf_pipeline.reports.findings import open_findings
from tests.commands import fundperf
from tests.company import Company, month_ends
from tests.publish.releases import AS_OF, ON, lean_release, send_classes

CALM = {day: round(100 * 1.002**n, 2) for n, day in enumerate(month_ends("2022-12", 19))}
BVI = {"standards": "bvi", "pricing": "monthly"}


def verdict(company, as_of=AS_OF):
    with open_warehouse(company.workspace) as warehouse:
        candidates, states = candidates_of(warehouse, as_of), states_of(warehouse, as_of, [])
        return judge(warehouse, candidates, states, as_of, as_of + datetime.timedelta(10))


def held(company, as_of=AS_OF):
    return {each.share_class for each in verdict(company, as_of).held_back}


def holding(company):
    with open_warehouse(company.workspace) as warehouse:
        return [row for row in open_findings(warehouse, ON) if row["holds_release"]]


def said(company, *arguments):
    result = fundperf(*arguments, "-w", company.root, merged=True)
    return result.returncode, " ".join(result.stdout.split())


def test_every_command_names_the_one_acknowledgement_that_clears_a_day(company, lean):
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
    company.prices({AS_OF: 80}, "A", confirmed=True)
    assert held(company.run()) == set()


@pytest.fixture(scope="module")
def troubled(tmp_path_factory):
    """A price that jumped years ago, a benchmark that changed on a day without a level, and one that was private."""
    company = Company(tmp_path_factory.mktemp("troubled"))
    prices = {day: 100 if str(day) < "2021-11" else 120 for day in month_ends("2020-06", 49)}
    sfama = {"standards": "sfama", "pricing": "monthly", "nav": CALM}
    send_classes(company, {"JUMPED": BVI | {"nav": prices}, "CHANGED": sfama, "PRIVATE": sfama})
    company.levels("OLD", CALM, "CHF")
    company.levels("NEW", CALM, "CHF")
    company.send(
        "benchmarks",
        """share_class,valid_from,index,private,change_reason
        CHANGED,2022-01-01,OLD,,
        CHANGED,2023-11-16,NEW,,New policy
        PRIVATE,2022-01-01,OLD,true,
        PRIVATE,2023-11-01,NEW,false,New policy""",
    )
    return company.run()


def test_an_old_move_is_a_warning_that_publish_names(troubled, tmp_path):
    company = troubled.copy(tmp_path)
    assert "JUMPED" in held(company, datetime.date(2022, 6, 30))
    release = lean_release(company)
    assert release.standards("JUMPED") == {"bvi"}
    assert any(re.match(r"Finding \w+ is open: .* on 2021-11-30", text) for text in release.outcome.warnings)
    assert [finding["share_class"] for finding in holding(company)] == ["CHANGED"]
    assert "JUMPED" not in held(company, datetime.date(2022, 6, 30)), "a release has now rested on it"


def test_a_withheld_required_figure_is_a_finding_at_once(troubled):
    [finding] = holding(troubled)
    assert (finding["share_class"], finding["cause"]) == ("CHANGED", "withheld_figure")
    assert "2023-11-15" in finding["message"]
    assert "CHANGED,held" in said(troubled, "status", "--format", "csv")[1].replace('"', "").replace("overdue, ", "")
    [private] = [each for each in verdict(troubled).held_back if each.share_class == "PRIVATE"]
    assert "from 2022-01-01 is private" in private.problem


def test_the_real_funds_need_no_acknowledgement_at_their_last_year_end(reference_data, tmp_path):
    shutil.copytree(reference_data / "real/inbox", tmp_path / "inbox", copy_function=shutil.copyfile)
    company = Company(tmp_path).run()
    rows = company.query("select share_class, last_date from prepared.track_ranges where basis = 'nav'")
    year_ends = {row["share_class"]: datetime.date(row["last_date"].year - 1, 12, 31) for row in rows}
    assert len(year_ends) == 11
    released, findings = set(), set()
    for day in set(year_ends.values()):
        judged = verdict(company, day)
        released |= {name for name, _ in judged.passed if year_ends[name] == day}
        suspected = (each for each in judged.held_back if year_ends[each.share_class] == day)
        findings |= {found for each in suspected for found in re.findall(r"acknowledge (\w+)", each.remedy)}
    assert (released, findings) == (set(year_ends), set())
