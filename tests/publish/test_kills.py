"""A kill at any step of `publish` or `approve` leaves a whole release or none, and no false warning."""

import signal
import subprocess
import sys
from pathlib import Path

import pytest

from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.publish.release import archive
from fundperf_pipeline.publish.release.publishing import approve, publish
from tests.publish.releases import AS_OF, ON

pytestmark = pytest.mark.slow

PROJECT = Path(__file__).parents[2]
# Dies just before the first such call of the operating system on a path with that ending.
KILLED_AT = """
import datetime, os, signal, sys
from fundperf_pipeline.publish.release import publishing
from fundperf_pipeline.warehouse.workspace import Workspace
from tests.shortcuts import without_derivations, without_pdfs

root, command, step, ending, *days = sys.argv[1:]

def dying(event, arguments):
    if event == step and str(arguments[0]).endswith(ending):
        os.kill(os.getpid(), signal.SIGKILL)

sys.addaudithook(dying)
with without_pdfs(), without_derivations():
    getattr(publishing, command)(Workspace.at(root), *map(datetime.date.fromisoformat, days))
"""
MANIFEST_STEPS = [("open", "manifest.json.new"), ("os.rename", "manifest.json.new"), ("os.mkdir", f"published/{AS_OF}")]


def kill(funds, command, steps):
    """Each attempt meets what the one before has left."""
    sizes = []
    for step in steps:
        arguments = [sys.executable, "-c", KILLED_AT, funds.root, command, *step, str(AS_OF), str(ON)]
        assert subprocess.run(arguments, cwd=PROJECT, check=False).returncode == -signal.SIGKILL, step
        assert not archive.releases_of(funds.workspace, AS_OF)
        sizes += [path.stat().st_size for path in funds.root.glob("*/*/manifest.json")]
    assert all(sizes)


def assert_first_release(funds, outcome):
    manifest = archive.read_manifest(outcome.folder)
    assert (outcome.folder.name, archive.altered_files(outcome.folder, manifest)) == ("r1", [])
    assert not any("gone" in warning for warning in outcome.warnings + manifest["warnings"])
    assert [path.name for path in funds.root.glob("*/.*") if path.parent.name in ("published", "drafts")] == []
    with open_warehouse(funds.workspace) as warehouse:
        assert archive.is_on_record(warehouse, outcome.folder, manifest)


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no SIGKILL")
def test_a_killed_publication_is_made_again_under_its_number(funds, lean):
    kill(funds, "publish", [*MANIFEST_STEPS[1:], ("os.rename", ".partial"), ("shutil.rmtree", "published/.partial")])
    assert_first_release(funds, publish(funds.workspace, AS_OF, ON))


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no SIGKILL")
def test_a_killed_approval_leaves_the_draft_to_be_approved(funds, monkeypatch, lean):
    funds.configure("[publish]\nfour_eyes = true")
    monkeypatch.setenv("LOGNAME", "preparer")
    publish(funds.workspace, AS_OF, ON)
    monkeypatch.setenv("LOGNAME", "approver")
    kill(funds, "approve", [*MANIFEST_STEPS, ("os.rename", ".partial")])
    assert not (funds.root / "public").exists()
    assert_first_release(funds, approve(funds.workspace, AS_OF, ON))


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no SIGKILL")
def test_a_kill_leaves_the_public_folder_whole_and_the_next_publication_brings_it_up_to_date(repriced, tmp_path, lean):
    funds = repriced.copy(tmp_path)

    def public():
        return {path: path.read_bytes() for path in (funds.root / "public").rglob("*") if path.is_file()}

    before = public()
    arguments = [sys.executable, "-c", KILLED_AT, funds.root, "publish", "open", ".public.partial/index.html"]
    assert subprocess.run([*arguments, str(AS_OF), str(ON)], cwd=PROJECT, check=False).returncode == -signal.SIGKILL
    assert (len(archive.releases_of(funds.workspace, AS_OF)), public()) == (2, before)
    assert not publish(funds.workspace, AS_OF, ON).is_new
    assert b"release r2" in public()[funds.root / "public" / "factsheets" / "A.en.html"]
    assert not list(funds.root.glob(".public*"))
