"""With `cluster` set, a real scheduler's workers compute the batches and set the PDFs."""

import datetime
import json
import os
import shutil
import socket
import subprocess
import sys
import time
from pathlib import Path

import pytest

import fundperf_pipeline
from fundperf_pipeline.calculation import writer
from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.calculation.ledger import stale_classes
from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.registry import BUNDLE
from tests.company import Company, assert_same_figures, refresh
from tests.traced_funds import walk

pytestmark = pytest.mark.slow

LOCAL = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class Cluster:
    def __init__(self, folder):
        self.folder, self.processes, self.dask = folder, [], pytest.importorskip("distributed")
        card = folder / "scheduler.json"
        self.start("scheduler", "--port", "0", "--scheduler-file", card)
        while not (card.exists() and card.read_text().endswith("}")):
            assert self.processes[0].poll() is None
            time.sleep(0.1)
        self.address = json.loads(card.read_text())["address"]
        self.client = self.dask.Client(self.address, set_as_default=False)

    def start(self, *arguments, code=BUNDLE):
        command = [sys.executable, "-m", "dask", *map(str, arguments), *LOCAL]
        environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(code), os.environ["PYTHONPATH"]])}
        self.processes.append(subprocess.Popen(command, cwd=self.folder, env=environment, stderr=subprocess.DEVNULL))
        return self.processes[-1]

    def workers(self, count, code=BUNDLE):
        expected = len(self.client.nthreads()) + count
        started = [self.start("worker", self.address, "--nthreads", 1, "--no-nanny", code=code) for _ in range(count)]
        self.client.wait_for_workers(expected, timeout=120)
        return started


@pytest.fixture
def cluster(tmp_path):
    started = Cluster(tmp_path)
    yield started
    started.client.close(timeout=2)
    for process in started.processes:
        process.kill()
        process.wait()


def small_funds(company, address):
    company.configure(f'[operation]\ncluster = "{address}"\ncluster_wait_seconds = 3')
    company.send("share_classes", [{"share_class": name, "currency": "EUR", "standards": "oekb"} for name in "ABCD"])
    for seed, name in enumerate("ABCD"):
        company.prices(walk(seed, 100), name)
    return company


def test_the_figures_equal_a_local_runs_though_a_worker_is_killed_at_its_batch(company, cluster, monkeypatch):
    small_funds(company, cluster.address)
    local = Company(shutil.copytree(company.root, cluster.folder / "local"))
    local.configure("")
    workers, killed = {process.pid: process for process in cluster.workers(2)}, []
    pids = cluster.client.run(os.getpid)
    monkeypatch.setattr(writer, "BATCH_CLASSES", 2)

    def kill_a_busy_worker(warehouse):
        busy = [address for address, tasks in cluster.client.processing().items() if tasks]
        if busy and not killed:
            killed.append(workers[pids[busy[0]]])
            killed[0].kill()

    monkeypatch.setattr("fundperf_pipeline.warehouse.connection.Warehouse.let_readers_in", kill_a_busy_worker)
    with cluster.dask.get_task_stream(cluster.client) as stream:
        company.run()
    monkeypatch.undo()
    assert len(killed) == len(cluster.client.nthreads()) == 1
    # Two batches of prices, and two of figures.
    assert len(stream.data) >= 4
    assert_same_figures(company.by_key(), local.run().by_key())
    with cluster.dask.get_task_stream(cluster.client) as stream:
        done = company.cli("publish", "--as-of", "2024-12-31", "--on", datetime.date(2025, 1, 10))
    assert done.returncode == 0, done.stderr
    assert len(stream.data) >= len(list(company.root.glob("published/*/r1/factsheets/*.pdf"))) >= 4


def test_no_worker_another_version_and_no_scheduler_are_named_and_nothing_is_half_stored(company, cluster):
    small_funds(company, cluster.address)
    with pytest.raises(FundperfError, match=r"has had no worker for 3 seconds.*dask worker tcp://127"):
        company.run()
    other = cluster.folder / "other"
    shutil.copytree(Path(fundperf_pipeline.__file__).parent, other / "fundperf_pipeline")
    shutil.copytree(BUNDLE / "sql", other / "sql")
    (other / "sql/macros/9_more.sql").write_text("create macro more() as 1")
    cluster.workers(1, code=other)
    with pytest.raises(FundperfError, match=r"The worker at tcp://\S+ has fundperf .* Install the same on both"):
        company.run()
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        company.configure(f'[operation]\ncluster = "127.0.0.1:{unused.getsockname()[1]}"\ncluster_wait_seconds = 1')
        with pytest.raises(FundperfError, match=r"The scheduler at 127\S+ cannot be reached"):
            company.run()
    assert company.figures() == []
    company.configure("")
    with open_warehouse(company.workspace, write=True) as warehouse:
        assert stale_classes(warehouse).keys() == set("ABCD")
        refresh(warehouse)
        assert stale_classes(warehouse) == {}
