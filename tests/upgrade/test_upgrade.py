"""A stored workspace opens, whole, in every later release.

Each archive was written by the release of its format, from fictional funds with withheld figures: a run, a release,
two corrections, the revocation of the second, and another release. `said/` holds what that release printed. That of
format 2 also has a folder and a query as its sources, a logo, a standard of its own and Dagster's records.
Its class DOUBTED has a closing price that is set aside. That release took the day before's, which no longer stands in.
Its SFAMA costs of June to November were of the financial year, and are now of the twelve months to June.
"""

import csv
import datetime
import hashlib
import io
import json
import os
import re
import signal
import subprocess
import sys
import tarfile
from pathlib import Path

import pytest
from pytest import approx

from fundperf_pipeline.calculation import ledger
from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.intake.contents import read_content
from fundperf_pipeline.publish.release.archive import releases_of
from fundperf_pipeline.publish.release.corrections import changed_since
from fundperf_pipeline.publish.release.publishing import dry_run
from fundperf_pipeline.publish.verification import verify
from tests.company import KEY, Company
from tests.intake.steps import opened, revoke_delivery, take_in
from tests.publish.releases import lean_release

REASONS = f"select {', '.join(KEY)}, reason_code from bare_figures where value is null order by all"

KILLED_AT = """
import itertools, os, signal, sys
from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.warehouse.connection import Warehouse
from fundperf_pipeline.warehouse.workspace import Workspace

run, calls = Warehouse.run, itertools.count(1)

def dying(self, *arguments, **parameters):
    result = run(self, *arguments, **parameters)
    if next(calls) == int(sys.argv[2]):
        os.kill(os.getpid(), signal.SIGKILL)
    return result

Warehouse.run = dying
with open_warehouse(Workspace.at(sys.argv[1]), write=True):
    os.kill(os.getpid(), signal.SIGKILL)
"""


ARCHIVES = sorted(Path(__file__).parent.glob("format-*.tar.xz"))
MONTH_END = datetime.date(2026, 11, 30)
SLIPPED = {"format-1.tar.xz": set(), "format-2.tar.xz": {"DOUBTED"}}


def unpacked(archive, folder):
    with tarfile.open(archive) as opened:
        opened.extractall(folder)
    return Company(folder)


def reasons_of(company):
    return {tuple(row.values()): row for row in company.query(REASONS)}


@pytest.fixture(scope="module", params=ARCHIVES, ids=lambda path: path.name)
def archive(request):
    return request.param


@pytest.fixture
def stored(archive, tmp_path):
    return unpacked(archive, tmp_path)


@pytest.fixture(scope="module")
def upgraded(archive, tmp_path_factory):
    """After the first `fundperf run`, with the reasons that it had before. Copy it before changing it."""
    company = unpacked(archive, tmp_path_factory.mktemp("upgraded"))
    company.reasons_before = reasons_of(company)
    done = company.cli("run")
    assert done.returncode in (0, 3), done.stderr
    # A query is asked for its whole result, which has nothing new.
    assert re.findall("Read .*", done.stderr) in ([], ["Read 1 file: 0 new rows."])
    assert "Sources are down" not in done.stderr
    return company


def printed(company, *arguments):
    done = company.cli(*arguments)
    assert done.returncode == 0, done.stderr
    return done.stdout


def is_of_the_half_year(row):
    is_swiss_cost = row.get("standard") == "sfama" and row.get("metric") in ("ter", "performance_fee")
    return is_swiss_cost and "06" <= str(row["as_of"])[5:7] <= "11"


def is_new_since(row):
    return is_of_the_half_year(row) or row.get("metric", "").startswith("cost_")


def assert_said_again(company, name, text, ignored=(), apart=()):
    """Every column that the former release printed. More may follow."""
    before = list(csv.DictReader(io.StringIO((company.root / "said" / name).read_text(encoding="utf-8"))))
    rows, columns = list(csv.DictReader(io.StringIO(text))), [name for name in before[0] if name not in ignored]
    rows = [row for row in rows if not row.get("file", "").endswith("/query.parquet")]
    rows, before = ([row for row in each if row.get("share_class") not in apart] for each in (rows, before))
    if apart:
        rows, before = ([row for row in each if not is_new_since(row)] for each in (rows, before))
    assert [[row[name] for name in columns] for row in rows] == [[row[name] for name in columns] for row in before]


def assert_whole(company, apart=()):
    for number, moment in enumerate(json.loads((company.root / "said/moments.json").read_text())):
        text = printed(company, "figures", "--as-of", "all", "--known-at", moment, "--format", "csv")
        assert_said_again(company, f"figures-{number}.csv", text)
    for command in ("restatements", "deliveries"):
        assert_said_again(company, f"{command}.csv", printed(company, command, "--format", "csv"), apart=apart)


def test_every_released_format_has_its_archive():
    assert [path.name for path in ARCHIVES][:2] == ["format-1.tar.xz", "format-2.tar.xz"]


@pytest.fixture
def without_the_slip(upgraded, archive, tmp_path):
    """And without the TER of the half-year and the PRIIPs costs, which readers would see too. It is held open."""
    company = upgraded.copy(tmp_path)
    with opened(company) as warehouse:
        if SLIPPED[archive.name]:
            company.send("nav", "share_class,date,nav,deleted\nDOUBTED,2025-06-30,,true", "withdrawn.csv")
            with warehouse.revision("settings", "the former cost year") as revision:
                warehouse.run("update history.standards set terms = replace(terms, 'half_yearly', 'financial')")
                warehouse.run(ledger.SQL.add_change, revision=revision, reach="all", day=None)
            company.run()
        warehouse.run("delete from history.single_figures where starts_with(metric, 'cost_')")
        yield company


@pytest.fixture
def held_open(upgraded):
    with open_warehouse(upgraded.workspace) as warehouse:
        yield warehouse


def test_every_earlier_state_stays_and_the_upgrade_restates_only_what_rested_on_a_slip(upgraded, archive, held_open):
    slipped, before, now = SLIPPED[archive.name], upgraded.reasons_before, reasons_of(upgraded)
    assert_whole(upgraded, slipped)
    assert len({row["reason_code"] for row in before.values()}) >= 7
    added = [row for key, row in now.items() if key not in before and not is_new_since(row)]
    assert {(row["share_class"], row["reason_code"]) for row in added} == {
        (name, "unusable_closing_price") for name in slipped
    }
    assert {row["share_class"] for key, row in before.items() if key not in now} <= slipped
    text = printed(upgraded, "figures", "--as-of", "all", "--format", "csv")
    # Format 1 stored its sentences. Once computed again, this reason has today's.
    text = text.replace("a slipped decimal point, or else a 1:10 split", "a 1:10 split")
    assert_said_again(upgraded, "figures-3.csv", text, ignored=["revision"], apart=slipped)
    for delivery in held_open.rows("from deliveries"):
        content = b"".join(read_content(held_open, delivery["sha256"]))
        assert content == (upgraded.root / "inbox" / delivery["file"]).read_bytes()


FINDINGS = {
    "format-1.tar.xz": {
        "d7271b3f57": "amount is not readable",
        "c1456efdd3": "step",
        "383671daa5": "withheld_figure",
        "70ad9b3ef5": "gap",
        "14c0608521": "no_exchange_rate",
        "cdd509fbc0": "overdue",
    },
    "format-2.tar.xz": {
        "2b729c8a60": "amount is not readable",
        "e49a5f69c9": "set_aside",
        "f7e77fd122": "withheld_figure",
        "3a358ec2ad": "gap",
        "b76db072d4": "unknown_class",
        "f215c7ffc5": "no_exchange_rate",
    },
}


def test_its_findings_keep_their_ids_and_acknowledgements(upgraded, archive):
    rows = list(csv.DictReader(io.StringIO(printed(upgraded, "findings", "--all", "--format", "csv"))))
    assert FINDINGS[archive.name].items() <= {row["finding"]: row["cause"] for row in rows}.items()
    assert [bool(row["acknowledged"]) for row in rows] == [row["finding"] == "b76db072d4" for row in rows]
    assert "holds" not in {row["effect"] for row in rows}


@pytest.mark.parametrize("release", ["r1", "r2"])
def test_its_releases_verify(upgraded, archive, release):
    result = verify(upgraded.workspace, upgraded.root / "published" / str(MONTH_END) / release)
    assert (result.faults, result.readings) == ([], [])
    differing = {(row["share_class"], row["recomputed"]) for row in result.differences if not is_of_the_half_year(row)}
    assert differing == {(name, None) for name in SLIPPED[archive.name]}
    moved = list(filter(is_of_the_half_year, result.differences))
    assert bool(moved) == (archive == ARCHIVES[1])
    assert [row for row in moved if row["recomputed"] is None or row["end_date"] != datetime.date(2026, 6, 30)] == []
    assert result.figures > 100


def published_on(release):
    return datetime.date.fromisoformat(json.loads((release / "manifest.json").read_text())["published_on"])


def test_publishing_again_finds_nothing_new_until_a_logo_or_text_is(without_the_slip, archive):
    company = without_the_slip
    former = company.root / "published" / str(MONTH_END) / "r2"
    on = published_on(former)
    assert dry_run(company.workspace, MONTH_END, on).folder == former
    if archive == ARCHIVES[0]:
        return  # It has no logo.

    logo = (company.root / "logo.svg").read_text()
    (company.root / "logo.svg").write_text(logo.replace("L30", "L40"))
    assert dry_run(company.workspace, MONTH_END, on).folder is None
    (company.root / "logo.svg").write_text(logo)
    company.send("texts", "share_class,language,kind,text\nA,en,objective,A fictional objective")
    outcome = dry_run(company.run().workspace, MONTH_END, on)
    assert (outcome.folder, outcome.classes) == (None, 3)


@pytest.mark.parametrize("archive", ARCHIVES[1:2], indirect=True, ids=lambda path: path.name)
def test_a_figure_that_the_upgrade_adds_corrects_no_release(upgraded):
    with open_warehouse(upgraded.workspace) as warehouse:
        assert not changed_since(warehouse, releases_of(upgraded.workspace, MONTH_END), ["A"], [])


@pytest.mark.parametrize("archive", ARCHIVES[:1], indirect=True, ids=lambda path: path.name)
def test_a_correction_is_told_against_the_figures_and_the_nav_of_its_release(upgraded, tmp_path):
    company = upgraded.copy(tmp_path)
    former = company.root / "published" / str(MONTH_END) / "r2"
    with opened(company):
        [november] = company.query(
            "select share_class, date, nav from nav where share_class = 'A' and date = ?", MONTH_END
        )
        company.send("nav", [november | {"nav": november["nav"] * 1.01}], "later.csv")
        release = lean_release(company.run(), MONTH_END, published_on(former))

    key = {
        "share_class": "A",
        "standard": "bvi",
        "subject": "fund",
        "currency": "EUR",
        "metric": "return",
        "period": "1M",
    }
    with (former / "figures.csv").open(encoding="utf-8") as stream:
        [given] = [row for row in csv.DictReader(stream) if key.items() <= row.items()]
    [told] = release.rows("restatements.csv", **key)
    assert told["old_value"] == given["value"]
    assert float(told["new_value"]) == approx((100 + float(given["value"])) * 1.01 - 100)
    [nav] = release.rows("restatements.csv", share_class="A", metric="nav")
    assert (float(nav["old_value"]), float(nav["new_value"])) == approx((november["nav"], november["nav"] * 1.01))
    assert f"NAV per unit of 30/11/2026, from {november['nav']} to" in (release.folder / "notice.en.html").read_text()


def test_a_repeat_that_an_earlier_version_read_under_another_key_is_not_lost_in_silence(company):
    """The first version gave an exceptional distribution no `event_id`, and stored only the first of two copies."""
    company.add_class("A", {"2024-04-30": 100, "2024-05-31": 98})
    for name in ("first.csv", "repeat.csv"):
        company.send("corporate_actions", "share_class,ex_date,type,amount,event_id\nA,2024-05-31,income,3,extra", name)
    with opened(company) as warehouse:
        take_in(company)
        warehouse.run("update history.corporate_actions set event_id = null")
        warehouse.run("update history.deliveries set reader = 1")
        revoke_delivery(company, 3)
        assert company.run("performance").value("2024-05-31", "oekb", "return", "1M") is None
        assert [(row["cause"], row["file"]) for row in company.findings("error")] == [
            ("read_differently", "inbox/corporate_actions/repeat.csv")
        ]
        revoke_delivery(company, 4)
        company.send("corporate_actions", "share_class,ex_date,type,amount,event_id\nA,2024-05-31,income,3,extra")
        assert company.run("performance").value("2024-05-31", "oekb", "return", "1M") == approx(1)


@pytest.mark.slow
def test_a_kill_at_any_step_of_the_migration_leaves_it_whole(stored):
    """The last one comes after the commit, and before the file is closed."""
    for statement in (5, 6, 7, 12, 24, 1000):
        killed = subprocess.run([sys.executable, "-c", KILLED_AT, stored.root, str(statement)], check=False)
        assert killed.returncode == -signal.SIGKILL
    assert_whole(stored)


def test_a_read_only_copy_is_read_and_left_as_it_is(tmp_path):
    stored = unpacked(ARCHIVES[0], tmp_path)
    warehouse = stored.workspace.warehouse
    before = hashlib.sha256(warehouse.read_bytes()).digest()
    for path in (warehouse, stored.root):
        path.chmod(0o555)
    as_user = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
    command = [sys.executable, "-m", "fundperf_pipeline", "figures", "--as-of", "all", "--format", "csv"]
    done = subprocess.run([*as_user, *command, "-w", stored.root], capture_output=True, text=True)
    stored.root.chmod(0o755)
    assert done.returncode == 0, done.stderr
    assert_said_again(stored, "figures-3.csv", done.stdout)
    assert hashlib.sha256(warehouse.read_bytes()).digest() == before
