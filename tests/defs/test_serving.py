"""`fundperf ui` on the demo: the web server in a browser, and the daemon. The tests follow one another."""

import json
import re
import shutil
import signal
import socket
import subprocess
import sys
import urllib.request

import pytest

from fundperf_pipeline.defs.graph import RELATIONS
from fundperf_pipeline.defs.local.instance import open_instance
from tests.commands import fundperf
from tests.company import Company
from tests.defs.records import (
    ASSETS,
    PATIENCE_SECONDS,
    cells,
    eventually,
    last_event,
    materialisations,
    recorded_cells,
    revoke,
    runs,
)
from tests.shortcuts import without_derivations, without_pdfs

pytestmark = pytest.mark.slow

needs_chromium = pytest.mark.skipif(not shutil.which("chromium"), reason="needs Chromium")


@pytest.fixture(scope="module")
def ui(tmp_path_factory):
    folder = tmp_path_factory.mktemp("served") / "demo"
    with without_pdfs(), without_derivations():
        assert fundperf("demo", folder).returncode == 0
    company = Company(folder)
    settings = company.workspace.settings_file.read_text(encoding="utf-8")
    company.configure(settings.replace("[operation]", "[operation]\nschedule = false\nsensor_seconds = 2"))
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    command = [sys.executable, "-m", "fundperf_pipeline", "ui", "--port", str(port), "-w", company.root]
    # As a shell script's `fundperf ui &` starts it.
    in_background = None if sys.platform == "win32" else lambda: signal.signal(signal.SIGINT, signal.SIG_IGN)
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, preexec_fn=in_background) as process:
        try:
            said = process.stderr.readline() + process.stderr.readline()
            assert f"http://127.0.0.1:{port}" in said
            wait_for_the_sensors_run(company, 1)
            yield company, f"http://127.0.0.1:{port}"
        finally:
            process.terminate()
            process.wait(PATIENCE_SECONDS)


@pytest.fixture(scope="module")
def page(ui):
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1600, "height": 1100})
        page.set_default_timeout(PATIENCE_SECONDS * 1000)
        page.route(re.compile(r"^https?://(?!127\.0\.0\.1)"), lambda route: route.abort())
        yield page


def wait_for_the_sensors_run(company, number):
    def finished():
        return [run for run in runs(company) if run.tags.get("dagster/sensor_name") == "inbox" and run.is_finished]

    eventually(lambda: len(finished()) >= number)
    assert all(run.is_success for run in finished())


def colours(page, address):
    """Of each asset's frame in the graph, once all have one."""
    page.goto(f"{address}/asset-groups")
    frames = """() => Object.fromEntries([...document.querySelectorAll('[class*=minimalAssetNodeBox i]')]
        .map(box => [box.innerText.trim(), getComputedStyle(box).borderTopColor]))"""

    def read():
        found = {name: hue(frame) for name, frame in page.evaluate(frames).items()}
        return found.keys() >= {*RELATIONS, "releases"} and "grey" not in found.values() and found

    return eventually(read)


def hue(colour):
    red, green = map(int, re.findall(r"\d+", colour)[:2])
    return "red" if red > green + 50 else "green" if green > red + 50 else "grey"


def red_assets(page, address):
    return {asset for asset, colour in colours(page, address).items() if colour == "red"}


@needs_chromium
def test_the_graph_is_green_on_the_demo_and_a_partition_names_its_deliveries(ui, page):
    company, address = ui
    assert set(colours(page, address).values()) == {"green"}
    # The demo made it by command, before the UI was there.
    [release] = materialisations(company, "releases")
    assert release.metadata["folder"].value == str(next(company.root.glob("published/*/r1")))
    page.goto(f"{address}/assets/month_ends")
    page.get_by_text("adjustment_factors.cumulative_factor").first.wait_for(state="visible")
    page.goto(f"{address}/assets/benchmark?view=partitions")
    page.get_by_text("EURO-BALANCED", exact=True).first.click()
    page.get_by_text(re.compile(r"^\d{4}-11$")).first.click()
    for file in ("nav/euro-balanced.csv", "fx/euro.csv", "index_levels/indices.csv"):
        page.get_by_text(f"inbox/{file} (no.").first.wait_for(state="visible")


@needs_chromium
def test_the_graph_is_red_after_a_revocation_and_after_a_slipped_decimal_point(ui, page):
    company, address = ui
    [costs] = company.query("from deliveries where feed = 'costs'")
    revoke(company, costs["delivery_id"])
    assert eventually(lambda: red_assets(page, address) >= {"performance", "figures"})
    assert "risk" not in red_assets(page, address)

    [price] = company.query("from nav where share_class = 'US-GROWTH' order by date desc limit 1 offset 40")
    company.send("nav", f"share_class,date,nav\nUS-GROWTH,{price['date']},{price['nav'] * 10}", "slipped.csv")
    wait_for_the_sensors_run(company, 2)
    # The class has SFAMA alone, and so no risk figures.
    assert red_assets(page, address) == {"adjusted_nav", "performance", "benchmark", "figures"}
    page.goto(f"{address}/assets/adjusted_nav?view=checks&checkDetail=nothing_withheld_or_suspect")
    page.get_by_text("inbox/nav/slipped.csv").first.wait_for(state="visible")


def test_the_daemon_carries_a_backfill_of_all_assets_to_success(ui):
    """As "Materialize all" launches it."""
    company, address = ui
    before, months = last_event(company), sorted({month for _, _, month in recorded_cells(company)})[1:3]
    launch = """mutation ($terms: LaunchBackfillParams!) {
        launchPartitionBackfill(backfillParams: $terms) { ... on LaunchBackfillSuccess { backfillId } } }"""
    assets = [{"path": [asset]} for asset in (*RELATIONS, "releases")]
    terms = {"assetSelection": assets, "partitionNames": [f"SWISS-EQ|{month}" for month in months]}
    body = json.dumps({"query": launch, "variables": {"terms": terms}}).encode()
    request = urllib.request.Request(f"{address}/graphql", body, {"Content-Type": "application/json"})
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request) as answer:
        backfill_id = json.load(answer)["data"]["launchPartitionBackfill"]["backfillId"]
    with open_instance(company.workspace) as instance:
        eventually(lambda: instance.get_backfill(backfill_id).status.value != "REQUESTED")
        assert instance.get_backfill(backfill_id).status.value == "COMPLETED_SUCCESS"
    assert recorded_cells(company, before) == cells(ASSETS, ["SWISS-EQ"], months)
    assert [path.name for path in company.root.glob("published/*/*")] == ["r1"]


def test_a_second_ui_for_the_workspace_is_refused(ui):
    company, address = ui
    result = company.cli("ui", "--port", address.rpartition(":")[2])
    assert result.returncode == 1
    assert "already running" in result.stderr
