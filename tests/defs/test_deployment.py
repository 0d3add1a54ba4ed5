"""Two workspaces in a team's own deployment: a stock instance on Postgres, its daemon, and a process for each step."""

import csv
import datetime
import json
import os
import signal
import subprocess
import sys
import time
import uuid
from pathlib import Path
from types import SimpleNamespace

import dagster as dg
import pytest
import sqlalchemy
from pytest import approx

from fundperf_pipeline.defs.assets.partitions import partition_of
from fundperf_pipeline.defs.lineage import save_lineage
from tests.defs.records import ASSETS, FUNDS, IN_USE, MONTHS, PATIENCE_SECONDS, PRICES, cells, eventually, failed_checks

pytestmark = pytest.mark.slow

SETTINGS = '[operation]\nfirst_month = "2024-09"\noverdue_days = 100000\nsensor_seconds = 10\nschedule_zone = "UTC"\n'


@pytest.fixture(scope="module")
def storage(postgres):
    server, name = sqlalchemy.make_url(postgres).set(drivername="postgresql+psycopg2"), f"dagster_{uuid.uuid4().hex}"
    engine = sqlalchemy.create_engine(server, isolation_level="AUTOCOMMIT", poolclass=sqlalchemy.NullPool)
    with engine.connect() as connection:
        connection.exec_driver_sql(f"create database {name}")
        yield {"postgres": {"postgres_url": server.set(database=name).render_as_string(hide_password=False)}}
        connection.exec_driver_sql(f"drop database {name} with (force)")


@pytest.fixture(scope="module")
def host(storage, copy_of_first_run, tmp_path_factory):
    """The Swiss funds have a new price and their sensor, the Austrian ones a suspect price and their schedule."""
    home, swiss, austrian = tmp_path_factory.mktemp("host"), copy_of_first_run(), copy_of_first_run()
    swiss.configure(SETTINGS + "schedule = false")
    swiss.prices({"2025-01-31": 113.12}, "C")
    austrian.configure(SETTINGS + "sensor = false\nschedule = false")
    january = {name: PRICES[name]["2024-12-31"] * (1.3 if name == "C" else 1.01) for name in FUNDS}
    austrian.send("nav", [{"share_class": name, "date": "2025-01-31", "nav": nav} for name, nav in january.items()])
    for company in (swiss, austrian):
        save_lineage(company.workspace)

    (home / "dagster.yaml").write_text(json.dumps({"storage": storage, "telemetry": {"enabled": False}}))
    location = {
        "python_module": {"module_name": "tests.defs.host", "working_directory": str(Path(__file__).parents[2])}
    }
    (home / "workspace.yaml").write_text(json.dumps({"load_from": [location]}))
    folders = {"DAGSTER_HOME": str(home), "SWISS_FUNDS": str(swiss.root), "AUSTRIAN_FUNDS": str(austrian.root)}
    with (home / "daemon.log").open("w") as log:
        terms = {"cwd": home, "env": os.environ | folders, "stdout": log, "stderr": log}
        # Switched on before its time is set, the schedule fires however long the daemon takes to start.
        subprocess.run([sys.executable, "-m", "dagster", "schedule", "start", "at_daily"], check=True, **terms)
        soon = datetime.datetime.fromtimestamp(time.time() + 60, datetime.UTC)
        austrian.configure(SETTINGS + f'sensor = false\nauto_publish = true\nschedule_time = "{soon:%H:%M}"')
        daemon = subprocess.Popen([Path(sys.executable).with_name("dagster-daemon"), "run"], **terms)
    try:
        with dg.DagsterInstance.from_config(str(home)) as instance:
            yield SimpleNamespace(instance=instance, swiss=swiss, austrian=austrian)
    finally:
        daemon.send_signal(signal.SIGTERM)
        daemon.wait(PATIENCE_SECONDS)


def finished_run(host, job, number=1):
    def find():
        runs = host.instance.get_runs(dg.RunsFilter(job_name=job), ascending=True)[number - 1 :]
        return runs and runs[0].is_finished and runs[0]

    run = eventually(find)
    assert run.is_success, events(host, run, dg.DagsterEventType.STEP_FAILURE)
    return run


def events(host, run, kind):
    return [entry.dagster_event.event_specific_data for entry in host.instance.all_logs(run.run_id, of_type=kind)]


def materialised(host, run):
    return [each.materialization for each in events(host, run, dg.DagsterEventType.ASSET_MATERIALIZATION)]


def partitions(host, run):
    found = [
        (each.asset_key.path[-1], partition_of(each.partition)) for each in materialised(host, run) if each.partition
    ]
    return {(asset, cell.fund, f"{cell.month:%Y-%m}") for asset, cell in found}


def rows_of(host, run, *key):
    [found] = [each for each in materialised(host, run) if each.asset_key == dg.AssetKey(key)]
    return found.metadata["dagster/row_count"].value


def test_a_dropped_file_and_its_correction_reach_the_hosts_event_log_and_its_asset(host):
    first = finished_run(host, "ch_update")
    assert host.swiss.value("2025-01-31", "oekb", "return", "1M", "C") == approx(100 * (113.12 / 112 - 1))
    # What a command had computed before came with this run, or with the job that catches up.
    earlier = host.instance.get_runs(dg.RunsFilter(job_name="ch_catch_up"))
    reported = partitions(host, first).union(*(partitions(host, run) for run in earlier))
    assert reported == cells(ASSETS, [fund for fund, _ in FUNDS.values()], [*MONTHS, "2025-01"])
    assert rows_of(host, first, "ch", "restatements") == 0

    host.swiss.send("nav", "share_class,date,nav\nC,2024-12-31,112.4", "correction.csv")
    second = finished_run(host, "ch_update", 2)
    assert partitions(host, second) == cells(IN_USE, ["Gamma"], ["2024-12", "2025-01"])
    assert rows_of(host, second, "ch", "restatements") == len(host.swiss.query("from restatements")) > 0
    assert second.tags["dagster/sensor_name"] == "ch_inbox"
    assert second.tags["fundperf/cause"] == "delivery 4, inbox/nav/correction.csv"
    checks = events(host, second, dg.DagsterEventType.ASSET_CHECK_EVALUATION)
    assert dg.AssetKey(["ch", "performance"]) in {check.asset_key for check in checks}
    assert not failed_checks(checks)

    [website] = materialised(host, finished_run(host, "refresh_website"))
    assert website.metadata["return"].value == approx(100 * (113.12 / 112.4 - 1))
    assert not host.swiss.workspace.published.exists()


def test_the_schedule_fires_and_holds_back_the_class_with_a_suspect_price(host):
    run = finished_run(host, "at_update")
    assert run.tags["dagster/schedule_name"] == "at_daily"
    suspect = failed_checks(events(host, run, dg.DagsterEventType.ASSET_CHECK_EVALUATION))
    fault = suspect["figures nothing_withheld_or_suspect"].metadata["first faults"].records[0]
    assert [fault.data[name] for name in ("file", "line", "cause")] == ["inbox/nav/0001.csv", "4", "suspect_move"]

    assert rows_of(host, run, "at", "releases") == len(FUNDS) - 1
    with (host.austrian.workspace.published / "2025-01-31" / "r1" / "held_back.csv").open(encoding="utf-8-sig") as held:
        assert {row["share_class"] for row in csv.DictReader(held) if row["standard"] == "bvi"} == {"C"}
    # Its two steps were two processes, and one run for the warehouse.
    starts = host.instance.all_logs(run.run_id, of_type=dg.DagsterEventType.STEP_START)
    assert len({entry.dagster_event.pid for entry in starts}) == 2
    assert [row["ended_with"] is not None for row in host.austrian.query("from history.runs")] == [True, True]
