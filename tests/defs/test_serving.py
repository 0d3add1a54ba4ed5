"""`fundperf ui` itself: the web server in a browser, and the daemon."""

import json
import shutil
import signal
import socket
import subprocess
import sys
import time
import urllib.request

import pytest
from playwright.sync_api import expect, sync_playwright

from fundperf_pipeline.defs.local.instance import open_instance
from tests.defs.records import last_event, recorded_cells, runs

# Only a bound, for a machine that is busy.
PATIENCE_SECONDS = 120


@pytest.fixture(scope="module")
def ui(copy_of_first_run):
    company = copy_of_first_run()
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    command = [sys.executable, "-m", "fundperf_pipeline", "ui", "--port", str(port), "-w", company.root]
    # As a shell script's `fundperf ui &` starts it.
    in_background = None if sys.platform == "win32" else lambda: signal.signal(signal.SIGINT, signal.SIG_IGN)
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, preexec_fn=in_background) as process:
        try:
            said = process.stderr.readline() + process.stderr.readline()
            assert f"http://127.0.0.1:{port}" in said
            yield company, f"http://127.0.0.1:{port}"
        finally:
            process.terminate()
            process.wait(PATIENCE_SECONDS)


def eventually(condition):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(1)


def test_the_daemon_picks_up_a_dropped_file(ui):
    company, _ = ui
    company.prices({"2025-01-31": 113.12}, "C")
    eventually(lambda: ("risk", "Gamma", "2025-01") in recorded_cells(company))
    eventually(lambda: all(run.is_finished for run in runs(company)))
    assert company.value("2025-01-31", "oekb", "return", "1M", "C") == pytest.approx(1)
    assert {run.status.value for run in runs(company)} == {"SUCCESS"}
    assert "inbox" in {run.tags.get("dagster/sensor_name") for run in runs(company)}


def test_the_daemon_carries_out_a_backfill_launched_in_the_ui(ui):
    company, address = ui
    before = last_event(company)
    launch = """mutation ($terms: LaunchBackfillParams!) {
        launchPartitionBackfill(backfillParams: $terms) { ... on LaunchBackfillSuccess { backfillId } } }"""
    terms = {"assetSelection": [{"path": ["risk"]}], "partitionNames": ["Beta|2024-10", "Beta|2024-11"]}
    body = json.dumps({"query": launch, "variables": {"terms": terms}}).encode()
    request = urllib.request.Request(f"{address}/graphql", body, {"Content-Type": "application/json"})
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request) as answer:
        backfill_id = json.load(answer)["data"]["launchPartitionBackfill"]["backfillId"]
    with open_instance(company.workspace) as instance:
        eventually(lambda: instance.get_backfill(backfill_id).status.value != "REQUESTED")
        assert instance.get_backfill(backfill_id).status.value == "COMPLETED_SUCCESS"
    assert recorded_cells(company, before) == {("risk", "Beta", "2024-10"), ("risk", "Beta", "2024-11")}
    assert sum(run.tags.get("dagster/backfill") == backfill_id for run in runs(company)) == 1


@pytest.mark.skipif(not shutil.which("chromium"), reason="needs Chromium")
def test_a_browser_shows_the_lineage_and_the_deliveries_behind_a_partition(ui):
    _, address = ui
    expect.set_options(timeout=PATIENCE_SECONDS * 1000)
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        page.route(lambda url: not url.startswith(address), lambda route: route.abort())
        page.goto(f"{address}/asset-groups")
        for asset in ("nav", "adjusted_nav", "performance", "releases"):
            expect(page.get_by_text(asset, exact=True).first).to_be_visible()
        page.goto(f"{address}/assets/month_ends")
        expect(page.get_by_text("adjustment_factors.cumulative_factor").first).to_be_visible()
        page.goto(f"{address}/assets/performance?view=partitions")
        page.get_by_text("Alpha", exact=True).first.click()
        page.get_by_text("2024-11", exact=True).first.click()
        expect(page.get_by_text("inbox/nav/0-history.csv").first).to_be_visible()


def test_a_second_ui_for_the_workspace_is_refused(ui):
    company, address = ui
    result = company.cli("ui", "--port", address.rpartition(":")[2])
    assert result.returncode == 1
    assert "already running" in result.stderr
