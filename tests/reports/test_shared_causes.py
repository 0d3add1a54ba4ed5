"""One cause in many daily files is one finding."""

from unittest.mock import patch

import pytest

from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.findings.reader import read_findings
from fundperf_pipeline.reports import alerts
from fundperf_pipeline.runs.summary import new_findings, note_run, state_of
from tests.company import Company
from tests.intake.steps import opened


def send_day(company, day, more="Visum", cells="ab"):
    company.send("nav", f"share_class,date,nav,{more}\nA,2024-03-{day},100,{cells}", f"prices-{day}.csv")


def cases(company):
    with open_warehouse(company.workspace) as warehouse:
        return [case for case in read_findings(warehouse) if case.at_intake]


def at_intake(company, severity):
    return [row for row in company.findings(severity) if (row["file"] or "").startswith("inbox/nav/")]


@pytest.fixture(scope="module")
def daily(tmp_path_factory):
    company = Company(tmp_path_factory.mktemp("daily"))
    company.add_class()
    for day in (11, 12):
        send_day(company, day)
    for day in (13, 14, 15):
        send_day(company, day, "net_assets", f"see note {day}")
        company.send("nav", f"share_class,date,nav\nA,0{day - 10}/02/2024,100", f"unclear-{day}.csv")
    company.send("nav", "share_class,nav\nA,100", "undated.csv")
    with open_warehouse(company.run("prices").workspace):
        yield company


def test_each_cause_is_one_finding_and_is_new_once(daily):
    counts = sorted((row["cause"], row["cases"]) for row in at_intake(daily, None))
    assert counts == [
        ("file_refused", 1),
        ("file_refused", 3),
        ("net_assets is not readable", 3),
        ("unknown columns", 2),
    ]
    assert "1 more like it, in 2 files" in at_intake(daily, "warning")[0]["message"]
    assert len(new_findings(cases(daily), set())) == 4


def test_another_file_is_news_only_if_it_loses_rows(daily):
    found = cases(daily)
    known = {state_of(case) for case in found if case.file[-6:-4] not in ("12", "15")}
    assert [case.severity for case in new_findings(found, known)] == ["error", "error"]


def test_an_alert_has_one_line_for_each_cause(daily, tmp_path):
    company, bodies = daily.copy(tmp_path), []
    company.configure('[alerts]\nto = ["json://127.0.0.1"]')
    with open_warehouse(company.workspace) as warehouse:
        note_run(warehouse, None, read_findings(warehouse))
    with patch.object(alerts, "send", lambda _, __, body: bodies.append(body) or True):
        alerts.send_news(company.workspace)
    [body] = bodies
    assert (body.count("- inbox/nav/"), body.count("2 more like it.")) == (3, 2)


def test_an_acknowledgement_covers_tomorrows_file_but_no_other_column(daily, tmp_path):
    with opened(company := daily.copy(tmp_path)):
        [warning] = at_intake(company, "warning")
        assert "2 cases" in company.cli("findings", "acknowledge", warning["finding"], "--note", "Initials").stderr
        send_day(company, 18)
        send_day(company, 19, "Visum,Kommentar", "ab,cd")
        company.run("prices")
        assert [row["file"] for row in at_intake(company, "warning")] == ["inbox/nav/prices-19.csv"]
        assert company.cli("findings", "--all", "--format", "csv").stdout.count("Initials") == 3
