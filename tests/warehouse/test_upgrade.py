"""A stored workspace opens, whole, in every later release.

Each archive was written by the release of its format, from fictional funds with withheld figures: a run, a release,
two corrections, the revocation of the second, and another release. `said/` holds what that release printed.
"""

import csv
import datetime
import hashlib
import io
import json
import os
import signal
import subprocess
import sys
import tarfile
from pathlib import Path

import pytest
from pytest import approx
from typer.testing import CliRunner

from fundperf_pipeline.cli.main import application
from tests.company import KEY, Company
from tests.publish.releases import Release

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


@pytest.fixture(params=sorted(Path(__file__).parent.glob("format-*.tar.xz")), ids=lambda path: path.name)
def stored(request, tmp_path):
    with tarfile.open(request.param) as archive:
        archive.extractall(tmp_path)
    return Company(tmp_path)


def printed(company, *arguments):
    result = CliRunner().invoke(application(), [*map(str, arguments), "-w", str(company.root)], catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.stdout


def assert_said_again(company, name, text, ignored=()):
    """Every column that the former release printed. More may follow."""
    before = list(csv.DictReader(io.StringIO((company.root / "said" / name).read_text(encoding="utf-8"))))
    rows, columns = list(csv.DictReader(io.StringIO(text))), [name for name in before[0] if name not in ignored]
    assert [[row[name] for name in columns] for row in rows] == [[row[name] for name in columns] for row in before]


def assert_whole(company):
    for number, moment in enumerate(json.loads((company.root / "said/moments.json").read_text())):
        text = printed(company, "figures", "--as-of", "all", "--known-at", moment, "--format", "csv")
        assert_said_again(company, f"figures-{number}.csv", text)
    for command in ("restatements", "deliveries"):
        assert_said_again(company, f"{command}.csv", printed(company, command, "--format", "csv"))


@pytest.mark.slow
def test_every_earlier_state_stays_and_the_upgrade_restates_nothing(stored):
    assert_whole(stored)
    codes = f"select {', '.join(KEY)}, reason_code from figures where value is null order by all"
    migrated = stored.query(codes)
    assert len({row["reason_code"] for row in migrated}) >= 7
    assert_whole(stored.run())
    assert stored.query(codes) == migrated
    text = printed(stored, "figures", "--as-of", "all", "--format", "csv")
    assert_said_again(stored, "figures-3.csv", text, ignored=["revision"])
    for delivery in stored.query("from deliveries"):
        copy = stored.root / f"delivery-{delivery['delivery_id']}"
        printed(stored, "deliveries", "export", delivery["delivery_id"], "--output", copy)
        assert copy.read_bytes() == (stored.root / "inbox" / delivery["file"]).read_bytes()
    [november] = stored.query("select nav from nav where share_class = 'A' and date = '2026-11-30'")
    stored.send("nav", [{"share_class": "A", "date": "2026-11-30", "nav": november["nav"] * 1.01}], "later.csv")
    before = stored.value("2026-11-30", "bvi", "return", "1M", currency="EUR")
    assert stored.run().value("2026-11-30", "bvi", "return", "1M", currency="EUR") == approx(
        (100 + before) * 1.01 - 100
    )


@pytest.mark.slow
def test_its_releases_verify(stored):
    stored.run()
    for release in ("r1", "r2"):
        printed(stored, "verify", stored.root / "published/2026-11-30" / release)


@pytest.mark.slow
def test_publishing_again_finds_nothing_new_and_a_correction_is_told_against_its_release(stored):
    former = stored.run().root / "published/2026-11-30/r2"
    on = datetime.date.fromisoformat(json.loads((former / "manifest.json").read_text())["published_on"])
    again = Release(stored, datetime.date(2026, 11, 30), on)
    assert (again.folder, again.outcome.is_new) == (former, False)

    [november] = stored.query("select nav from nav where share_class = 'A' and date = '2026-11-30'")
    stored.send("nav", [{"share_class": "A", "date": "2026-11-30", "nav": november["nav"] * 1.01}], "later.csv")
    key = {"share_class": "A", "standard": "bvi", "subject": "fund", "currency": "EUR", "period": "1M"}
    [given] = again.rows(**key, metric="return")
    [told] = Release(stored.run(), datetime.date(2026, 11, 30), on).rows("restatements.csv", **key, metric="return")
    assert told["old_value"] == given["value"]
    assert float(told["new_value"]) == approx((100 + float(given["value"])) * 1.01 - 100)


@pytest.mark.slow
def test_a_kill_at_any_step_of_the_migration_leaves_it_whole(stored):
    """The last one comes after the commit, and before the file is closed."""
    for statement in (5, 6, 7, 12, 24, 1000):
        killed = subprocess.run([sys.executable, "-c", KILLED_AT, stored.root, str(statement)], check=False)
        assert killed.returncode == -signal.SIGKILL
    assert_whole(stored)


def test_a_read_only_copy_is_read_and_left_as_it_is(stored):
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
