"""An instance learns of what was done without it."""

import datetime
import shutil

import dagster as dg
import pytest

from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.defs import automation
from fundperf_pipeline.defs.assets.releases import unreported_releases
from fundperf_pipeline.defs.catching_up import catch_up_job, is_behind
from fundperf_pipeline.defs.graph import RELATIONS
from fundperf_pipeline.defs.local.instance import open_instance
from fundperf_pipeline.defs.mount import Mount, Records
from fundperf_pipeline.runs.pipeline import run_pipeline
from tests import clock
from tests.defs.records import (
    ASSETS,
    EVERY_CELL,
    IN_USE,
    MONTHS,
    ODD_NAME,
    PEERS_OF_ALPHA,
    REQUESTED_DAY,
    catch_up,
    cells,
    cells_of,
    health_tick,
    last_event,
    materialisations,
    missed,
    recorded_cells,
    revoke,
    runs,
    without_checks,
)
from tests.shortcuts import without_derivations, without_pdfs, without_workbook


@pytest.fixture
def elsewhere():
    """An instance that has seen nothing."""
    with dg.DagsterInstance.ephemeral() as instance:
        yield instance


def test_the_first_run_leaves_every_cell_and_every_asset_to_report(first_run):
    company, _ = first_run
    assert recorded_cells(company) == EVERY_CELL
    assert materialisations(company, "nav")[0].metadata["dagster/row_count"].value == 7 * 13
    assert [len(materialisations(company, asset)) for asset in ("month_ends", "figures", "fx")] == [1, 1, 1]
    assert missed(company) == []


def test_scattered_funds_and_a_requested_day_share_one_run(first_run, second_run):
    funds, said, _ = second_run
    [run] = runs(funds)[: -len(runs(first_run[0]))]
    assert run.job_name == "update"
    assert "delivery 3, inbox/nav/late.csv" in run.tags["fundperf/cause"]
    with open_warehouse(funds.workspace):
        assert funds.query("from bare_figures where as_of = ? and share_class = 'B'", REQUESTED_DAY)
        assert (
            funds.query("from history.revisions where note like 'performance%' order by 1")[-1]["run_id"] == run.run_id
        )
        restated = len(funds.query("from restatements"))
    assert materialisations(funds, "restatements")[0].metadata["dagster/row_count"].value == restated > 0
    assert f"Restated {restated:,} figures: " in said


@without_checks()
def test_the_sensor_starts_the_job_for_a_correction_and_its_peers_averages_from_that_month_on(
    first_run, second_run, tmp_path, monkeypatch
):
    funds, before = second_run[0].copy(tmp_path), last_event(first_run[0])
    assert recorded_cells(funds, before) == set()

    tick = health_tick(funds)
    assert len(tick.run_requests) == 1
    # A run that fails is started again.
    with open_instance(funds.workspace) as instance:
        instance.report_run_failed(instance.create_run_for_job(catch_up_job(Mount(funds.root))))
    monkeypatch.setattr(automation, "RETRY_SECONDS", -60)
    assert len(health_tick(funds, cursor=tick.cursor).run_requests) == 1
    catch_up(funds)
    assert (
        recorded_cells(funds, before)
        == (
            cells(IN_USE, ["Alpha"], MONTHS[1:])
            | cells(["benchmark"], PEERS_OF_ALPHA, MONTHS[1:])
            | cells(IN_USE, [ODD_NAME], MONTHS[2:])
            # The month of the requested day.
            | cells(IN_USE, ["Gamma", *PEERS_OF_ALPHA], MONTHS[3:])
        )
    )
    [november] = [m for m in materialisations(funds, "performance", before) if m.partition == "Alpha|2024-11"]
    assert november.metadata["cause"].value == "delivery 3, inbox/nav/late.csv"
    assert november.metadata["rests on nav"].value == "inbox/nav/late.csv (no. 3), inbox/nav/0-history.csv (no. 2)"
    stored = "from history.returns where share_class = 'A' and as_of = '2024-11-30' and replaced_in is null"
    assert november.metadata["dagster/partition_row_count"].value >= len(funds.query(stored)) > 0
    assert missed(funds) == []


@pytest.mark.usefixtures("one_connection")
def test_a_partition_lists_its_own_and_its_peers_deliveries_and_marks_a_revoked_one(funds, elsewhere):
    for number, name in enumerate("AAACABA", 3):
        funds.prices({f"2024-12-{number:02}": 111.5}, name)
    revoke(funds.run("prices"), 3)
    # What is stale must not show as materialised.
    assert {event.asset_key.path[-1] for event in missed(funds)} == {"nav"}
    events = missed(funds.run(), elsewhere)

    def rests_on(asset, partition):
        [event] = [each for each in events if (each.asset_key.path[-1], each.partition) == (asset, partition)]
        return event.metadata["rests on nav"].value.replace("inbox/nav/", "")

    assert rests_on("benchmark", "Alpha|2024-12") == (
        "0007.csv (no. 9), 0006.csv (no. 8), 0005.csv (no. 7), 0003.csv (no. 5),"
        " no. 4, 0001.csv (no. 3, REVOKED), no. 2"
    )
    assert "no. 8" not in rests_on("performance", "Alpha|2024-12")
    assert rests_on("performance", "Alpha|2024-10") == "0-history.csv (no. 2)"
    assert {event.asset_key.path[-1] for event in events} == {*RELATIONS, *ASSETS}


def test_deleted_records_are_made_again_without_computing(funds):
    shutil.rmtree(funds.root / ".fundperf")
    summary = run_pipeline(funds.workspace)
    assert (summary.partitions_computed, summary.deliveries, summary.new_findings) == (0, [], [])
    events = missed(funds)
    assert [each.metadata["rows new"].value for each in events if each.asset_key.path == ["nav"]] == [7 * 13]
    assert cells_of(events) == EVERY_CELL


@without_checks()
def test_a_draft_and_a_release_by_command_appear_once_on_any_instance(funds, elsewhere, monkeypatch):
    cursor = None

    def news():
        nonlocal cursor
        tick = health_tick(funds, elsewhere, cursor)
        cursor, events = tick.cursor, [each for each in tick.asset_events if each.asset_key.path == ["releases"]]
        for event in events:
            elsewhere.report_runless_asset_event(event)
        return events

    with open_warehouse(funds.workspace) as warehouse:
        assert is_behind(Records(elsewhere, Mount(funds.root), warehouse.last_revision()), warehouse)
    funds.configure(funds.workspace.settings_file.read_text() + "[publish]\nfour_eyes = true")
    with without_pdfs(), without_derivations(), without_workbook():
        funds.cli("publish", "--as-of", "2024-12-31")
    [draft] = news()
    assert draft.description == "A draft waits for `fundperf approve`."

    monkeypatch.setenv("LOGNAME", "approver")
    funds.cli("approve", "--as-of", "2024-12-31")
    [release] = news()
    assert isinstance(release, dg.AssetMaterialization)
    assert release.metadata["folder"].value == str(funds.root / "published" / "2024-12-31" / "r1")
    assert (release.metadata["dagster/row_count"].value, release.metadata["is new"].value) == (7, True)
    with clock.on(clock.TODAY + datetime.timedelta(2)), dg.DagsterInstance.ephemeral() as later:
        [old] = unreported_releases(later, dg.AssetKey("releases"), funds.workspace)
    assert not old.metadata["is new"].value
    assert list(unreported_releases(elsewhere, dg.AssetKey("releases"), funds.workspace)) == []
    # A change of anything else reads no manifest.
    funds.prices({"2025-01-31": 113}, "C")
    monkeypatch.delattr(automation, "unreported_releases")
    assert health_tick(funds, elsewhere, cursor).asset_events
