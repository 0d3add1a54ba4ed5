"""`fundperf close` says what the gate would do, by cause, and runs and `status` tell when that changes."""

import csv
import datetime
import io
import json

import pytest

import fundperf
from fundperf_pipeline.closing.releases import outdated_months
from fundperf_pipeline.reports import alerts
from tests import clock
from tests.commands import fundperf as command
from tests.company import Company, month_ends
from tests.intake.steps import opened
from tests.publish.releases import Release
from tests.reports.exports.exporting import globbed
from tests.shortcuts import without_dagster, without_derivations, without_pdfs, without_workbook
from tests.sql.calm_prices import calm

AS_OF, ON = datetime.date(2024, 12, 31), datetime.date(2025, 1, 10)
MONTHLY = {str(day): 100 + number / 10 for number, day in enumerate(month_ends("2023-12", 13))}
DAILY = calm(263)
SFAMA = {"standards": "sfama", "no_benchmark_reason": "None fits"}
PEERS = [f"PEER-{number}" for number in range(5)]


def said(company, *arguments):
    result = command(*arguments, "-w", company.root, merged=True)
    return result.returncode, " ".join(result.stdout.split())


def items_of(company):
    return list(csv.DictReader(io.StringIO(company.cli("close", "--as-of", AS_OF, "--format", "csv").stdout)))


@pytest.fixture(scope="module", autouse=True)
def lean():
    with without_pdfs(), without_derivations(), without_workbook(), without_dagster():
        yield


@pytest.fixture(scope="module")
def month(tmp_path_factory):
    """Each class has a story of its own. It is listed before and after a release, which is tried twice."""
    company = Company(tmp_path_factory.mktemp("close"))
    master = {
        "SOUND": {},
        "UNPRICED": {},
        "SLIPPED": {"name": "Rigi Equities A"},
        "COSTS": {"standards": "oak", "name": "Rigi Bonds A"},
        "UNEXPLAINED": {"standards": "sfama"},
        "LISTED": SFAMA | {"standards": "sfama bvi", "basis": "market"},
        "ENDED": {"termination_date": "2024-06-30"},
        **{name: {"standards": "sfama", "pricing": "daily"} for name in ("TRACKER-1", "TRACKER-2")},
        **{name: SFAMA | {"category": "Bonds", "category_source": "Own"} for name in PEERS},
    }
    terms = {"currency": "CHF", "pricing": "monthly", "standards": "bvi"}
    company.send("share_classes", [{"share_class": name} | terms | own for name, own in master.items()])
    prices = dict.fromkeys(master, MONTHLY) | {
        "UNPRICED": dict(list(MONTHLY.items())[:12]),
        "ENDED": dict(list(MONTHLY.items())[:7]),
        "SLIPPED": MONTHLY | {str(AS_OF): 1012},
        "PEER-0": MONTHLY | {str(AS_OF): 131.2},
        "TRACKER-1": DAILY,
        "TRACKER-2": DAILY,
    }
    market = MONTHLY | {str(AS_OF): 131.2}
    company.send(
        "nav",
        [
            {"share_class": name, "date": day, "nav": at, "net_assets": 1e6}
            | {"market_price": market[day] if name == "LISTED" else None}
            for name, history in prices.items()
            for day, at in history.items()
        ],
        "prices.csv",
    )
    booking = {"share_class": "COSTS", "type": "operating", "amount": 1000, "months": 1}
    company.send("costs", [booking | {"date": day} for day in list(MONTHLY)[1:12]], "ledger.csv")
    company.levels("WORLD", dict(list(DAILY.items())[:-2]), "CHF")
    company.send("benchmarks", "share_class,valid_from,index\nTRACKER-1,2020-01-01,WORLD\nTRACKER-2,2020-01-01,WORLD")
    with opened(company):
        company.before = items_of(company.run())
        company.table = said(company, "close")[1]
        company.statuses = fundperf.Workspace(company.root).status().set_index("share_class")
        company.release = Release(company, AS_OF, ON)
        company.again = Release(company, AS_OF, ON)
        company.after = items_of(company)
        company.of_a_peer = company.query("from figures where share_class = 'PEER-1' and as_of = ?", AS_OF)
    return company


def test_each_class_has_the_state_and_cause_of_its_story(month):
    found = {(row["share_class"], row["state"], row["cause"], row["feed"], row["series"]) for row in month.before}
    assert found == {
        ("SOUND", "ready", "", "", ""),
        ("UNPRICED", "waiting", "not_arrived", "nav", "UNPRICED"),
        ("SLIPPED", "held", "step", "nav", "SLIPPED"),
        ("COSTS", "waiting", "not_arrived", "costs", "COSTS"),
        ("UNEXPLAINED", "held", "no_benchmark_reason", "", ""),
        ("LISTED", "held", "suspect_move", "nav", "LISTED"),
        ("TRACKER-1", "waiting", "not_arrived", "index_levels", "WORLD"),
        ("TRACKER-2", "waiting", "not_arrived", "index_levels", "WORLD"),
        ("PEER-0", "held", "suspect_move", "nav", "PEER-0"),
        *((name, "waiting", "suspect_move", "nav", "PEER-0") for name in PEERS[1:]),
    }


def test_status_holds_the_classes_that_the_checklist_holds(month):
    """A wait for the class's own price is no state of its own: it becomes `overdue`."""
    states = {name: set(state.split(", ")) for name, state in month.statuses["state"].items()}
    for state, but in (("held", set()), ("waiting", {"UNPRICED"})):
        listed = {row["share_class"] for row in month.before if row["state"] == state}
        assert {name for name in states if state in states[name]} == listed - but
    assert "no_benchmark_reason" in month.statuses["detail"]["UNEXPLAINED"]


def test_the_table_has_one_line_for_a_cause_with_names_and_the_source(month):
    assert "Waiting: TRACKER-1, TRACKER-2" in month.table
    assert month.table.count("came from inbox/index_levels/") == 1
    assert "Rigi Bonds A (COSTS) The costs of December 2024 have not arrived." in month.table
    assert "The last row, of 2024-11-30, came from inbox/costs/ledger.csv." in month.table
    assert "Not due: ENDED" in month.table
    assert "The market price of LISTED goes" in month.table and "The NAV of PEER-0 goes" in month.table


def test_an_acknowledgement_is_offered_for_a_suspect_alone(month):
    offered = {row["share_class"] for row in month.before if "acknowledge" in row["message"]}
    assert offered == {"LISTED", "PEER-0"}


def test_the_gate_releases_what_the_checklist_said_and_no_more_the_second_time(month):
    assert month.again.folder == month.release.folder
    assert month.release.manifest["released"] == {"SOUND": ["bvi"], "LISTED": ["bvi"]} | {
        name: ["sfama"] for name in PEERS[1:]
    }
    assert {row["share_class"] for row in month.after if row["state"] == "released"} == {"SOUND", *PEERS[1:]}


def test_a_peers_suspect_price_is_in_no_released_average(month):
    for subject, status in (("category", "suspect"), ("fund", "final")):
        assert {row["status"] for row in month.of_a_peer if row["subject"] == subject} == {status}
    released = month.release.rows(share_class="PEER-1", as_of=str(AS_OF), subject="category")
    assert {(row["value"], row["status"], row["reason_code"]) for row in released} == {("", "withheld", "suspect")}
    assert said(month, "verify", month.release.folder)[0] == 0


def test_a_price_that_is_held_back_shows_under_no_other_standard(month):
    texts = [path for path in month.release.folder.rglob("*") if path.suffix in (".csv", ".html", ".xml")]
    showing = {path.name for path in texts if "131.2" in path.read_text(encoding="utf-8")}
    assert showing == {"index.html", "held_back.csv"}


def test_a_run_status_and_the_alerts_tell_of_a_ready_month_and_of_outdated_releases(company, monkeypatch):
    sent = []
    monkeypatch.setattr(alerts, "send", lambda address, title, body: sent.append(body) or True)
    settings = '[operation]\noverdue_days = 100000\n[alerts]\nto = ["json://127.0.0.1:9"]'
    company.configure(settings)
    company.add_class("A", MONTHLY, standards="bvi", pricing="monthly")
    company.add_class("B", dict(list(MONTHLY.items())[:12]), standards="bvi", pricing="monthly")
    *_, october, november, december = MONTHLY

    def publish(day):
        said(company, "publish", "--as-of", day, "--on", ON)

    def outdated():
        return [str(day) for day in outdated_months(warehouse, remember=True)]

    with opened(company) as warehouse:
        assert "December 2024: 1 ready, 1 waiting." in said(company, "run")[1]
        assert sent == []
        publish(october)
        publish(november)
        company.send("nav", f"share_class,date,nav\nB,{december},101.2\nA,{october},101.05")
        assert "December 2024 is ready." in said(company, "run")[1]
        assert "December 2024 is ready." in sent.pop()
        assert "December 2024 is ready." in said(company, "status")[1]

        # A month stays outdated until a notice has told its readers. December's corrects November, the month released
        # before it, and not October.
        assert outdated() == [october, november]
        publish(december)
        assert outdated() == [october]
        assert said(company, "status", "--check")[0] == 3
        publish(october)
        assert said(company, "status", "--check")[0] == 0

        company.prices({december: 101.3}, "A")
        line = "The release of December 2024 is outdated for A:"
        assert line in said(company, "run")[1]
        assert line in sent.pop()
        code, text = said(company, "status", "--check")
        assert (code, line in text) == (3, True)
        frame = fundperf.Workspace(company.root).close()
        assert dict(zip(frame["share_class"], frame["state"], strict=True)) == {"A": "outdated", "B": "released"}
        publish(december)
        assert f"Resolved:\n- {line}" in sent.pop()
        assert {row["state"] for row in json.loads(company.cli("close", "--format", "json").stdout)} == {"released"}

    # A rule holds a class in the export too, and what is suspect after the month holds nothing yet.
    company.configure(f'{settings}\n[exports]\nfolder = "current"')
    company.add_class("C", MONTHLY, standards="sfama", pricing="monthly")
    company.prices({"2025-01-03": 131.2}, "A")
    with opened(company), clock.on(ON):
        company.cli("run")
        assert said(company, "status", "--check")[0] == 3
    states = dict(globbed(company.root / "current", "status", "share_class, string_split(state, ', ')[-1]"))
    assert (states["A"], states["C"]) == ("suspect", "held")


def test_refused_rows_need_a_decision_and_first_costs_call_for_a_new_release(month, tmp_path):
    with opened(company := month.copy(tmp_path)):
        company.send("nav", "share_class,date,nav\nUNPRICED,2024-12-31,1O1.2")
        company.send("costs", "share_class,date,type,amount,months\nSOUND,2024-12-31,operating,12000,12")
        company.send("share_classes", "share_class,currency,pricing,category\nNEW,CHF,montly,Bonds")
        company.prices({AS_OF: 101.2}, "PEER-0")
        found = {row["share_class"]: (row["state"], row["feed"]) for row in items_of(company.run())}
    assert found["UNPRICED"] == ("held", "nav")
    assert found["NEW"] == ("held", "share_classes")
    assert found["SOUND"] == ("ready", "")
    assert found["PEER-0"] == ("waiting", "share_classes"), "the refused class may be a peer"
