"""Real processes that are killed, interrupted, doubled or out of disk."""

import random
import signal
import subprocess
import sys

import pytest

from fundperf_pipeline.runs.pipeline import run_pipeline
from fundperf_pipeline.warehouse.locks import run_lock
from tests.defs.records import IN_USE, MONTHS, PEERS_OF_ALPHA, cells, cells_of, eventually, missed, runs, values

pytestmark = [pytest.mark.slow, pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals and limits")]

CORRECTION = "share_class,date,nav\nA,2024-11-30,111.5\nC,2025-01-31,-1"
CORRECTED_CELLS = cells(IN_USE, ["Alpha"], MONTHS[2:]) | cells(["benchmark"], PEERS_OF_ALPHA, MONTHS[2:])

# The real command, which sends itself a signal as soon as the named function has returned.
SIGNALLED_RUN = """
import os, pkgutil, sys
from fundperf_pipeline.cli.main import main

owner, name, number = sys.argv[1:4]
owner = pkgutil.resolve_name(owner)
function = getattr(owner, name)

def then_signal(*arguments, **keywords):
    result = function(*arguments, **keywords)
    os.kill(os.getpid(), int(number))
    return result

setattr(owner, name, then_signal)
sys.argv[1:4] = ["run"]
main()
"""


@pytest.fixture(scope="module")
def corrected(copy_of_first_run):
    """The figures after the correction, from a run that nothing disturbed."""
    company = copy_of_first_run()
    company.send("nav", CORRECTION)
    return values(company.run())


def signalled_run(company, owner, function, number):
    command = [sys.executable, "-c", SIGNALLED_RUN, f"fundperf_pipeline.{owner}", function, str(int(number))]
    return subprocess.run([*command, "-w", company.root], capture_output=True, text=True)


def assert_continues(company, corrected):
    summary = run_pipeline(company.workspace)
    assert values(company) == corrected
    assert cells_of(missed(company)) >= CORRECTED_CELLS
    assert all(run.is_finished for run in runs(company))
    # What the dead run could not tell is told now.
    assert ([each["rows_refused"] for each in summary.deliveries], summary.needs_a_look) == ([1], True)
    assert summary.figures_restated == len(company.query("from restatements"))


@pytest.mark.parametrize(
    ("owner", "function"),
    [
        pytest.param("intake.deliveries", "record_changes", id="inside the delivery's transaction"),
        pytest.param("calculation.writer", "clear_scope", id="inside a batch's transaction"),
        pytest.param("runs.run", "prepare_prices", id="between two steps"),
        pytest.param("runs.run", "count_restatements", id="when all is computed"),
    ],
)
def test_a_killed_run_continues(funds, corrected, owner, function):
    funds.send("nav", CORRECTION)
    assert signalled_run(funds, owner, function, signal.SIGKILL).returncode == -signal.SIGKILL
    assert eventually(lambda: [run for run in runs(funds) if run.is_failure])
    assert_continues(funds, corrected)


def test_ctrl_c_ends_a_run_without_a_traceback(funds, corrected):
    funds.send("nav", CORRECTION)
    result = signalled_run(funds, "runs.run", "prepare_prices", signal.SIGINT)
    assert result.returncode == 130
    assert "Traceback" not in result.stderr
    assert_continues(funds, corrected)


def test_of_two_runs_at_once_the_second_waits(funds, corrected):
    funds.send("nav", CORRECTION)
    command = [sys.executable, "-m", "fundperf_pipeline", "run", "-w", funds.root]
    with run_lock(funds.workspace):
        both = [subprocess.Popen(command, stderr=subprocess.PIPE, text=True) for _ in range(2)]
        for process in both:
            assert process.stderr.readline().startswith("Waiting for another run (process ")
    ends = sorted((process.wait(), process.communicate()[1]) for process in both)
    assert [status for status, _ in ends] == [0, 3]
    assert "Nothing new" in ends[0][1]
    assert values(funds) == corrected
    assert len(funds.query("from deliveries")) == 3


def run_on_a_full_disk(company, limit):
    import resource

    result = subprocess.run(
        [sys.executable, "-B", "-m", "fundperf_pipeline", "run", "-w", company.root],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)),
        capture_output=True,
        text=True,
    )
    assert "If the disk is full" in result.stderr
    assert "Traceback" not in result.stderr
    return result


def test_a_full_disk_fails_plainly_and_the_next_run_continues(funds, corrected):
    funds.send("nav", CORRECTION)
    (bulky := funds.root / "inbox" / "nav" / "bulky.bin").write_bytes(random.Random(1).randbytes(20_000_000))
    result = run_on_a_full_disk(funds, 10_000_000)
    assert (result.returncode, "warehouse.duckdb" in result.stderr) == (1, True), result.stderr
    bulky.unlink()
    assert_continues(funds, corrected)


def test_a_run_ends_although_dagster_s_records_find_no_room(funds, corrected):
    funds.send("nav", CORRECTION)
    result = run_on_a_full_disk(funds, 60_000)
    assert (result.returncode, "Dagster's records" in result.stderr) == (3, True), result.stderr
    assert "1 corrected, 1 refused" in result.stderr
    assert values(funds) == corrected
    assert cells_of(missed(funds)) >= CORRECTED_CELLS
