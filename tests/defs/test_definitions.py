"""The definitions as the UI and the daemon load them."""

import datetime
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import dagster as dg
import pytest
from dagster._core.storage.tags import ASSET_PARTITION_RANGE_END_TAG, ASSET_PARTITION_RANGE_START_TAG

from fundperf_pipeline.calculation.grid import Cell
from fundperf_pipeline.defs import definitions
from fundperf_pipeline.defs.automation import daily_schedule, inbox_sensor
from fundperf_pipeline.defs.local.instance import open_instance
from fundperf_pipeline.defs.partitions import cell_key
from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.settings.operation import Operation
from fundperf_pipeline.warehouse.locks import run_lock
from tests.defs.records import ASSETS, MONTHS, ODD_NAME, cells, last_event, materialisations, recorded_cells, values

SNAPSHOT = Path(__file__).with_name("asset_graph.txt")


@pytest.fixture(scope="module")
def defs(first_run):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("FUNDPERF_WORKSPACE", str(first_run[0].root))
        return definitions.defs()


@pytest.fixture
def served(funds, monkeypatch):
    monkeypatch.setenv("FUNDPERF_WORKSPACE", str(funds.root))
    return funds


def from_the_ui(defs, company, assets, **terms):
    with open_instance(company.workspace) as instance:
        job = defs.resolve_implicit_global_asset_job_def()
        return job.execute_in_process(instance=instance, asset_selection=list(map(dg.AssetKey, assets)), **terms)


def key(fund, month):
    return cell_key(Cell(fund, datetime.date.fromisoformat(f"{month}-01")))


def test_the_asset_graph_is_as_recorded(defs):
    """After a change that is meant, copy the lines that differ into asset_graph.txt."""
    lines = [
        f"{spec.key.to_user_string()}{' [fund × month]' if spec.partitions_def else ''} <-"
        + "".join(sorted(f" {dep.asset_key.to_user_string()}" for dep in spec.deps))
        for spec in defs.resolve_all_asset_specs()
    ]
    assert sorted(lines) == SNAPSHOT.read_text(encoding="utf-8").splitlines()


def test_every_asset_has_a_description_and_columns(defs):
    for spec in defs.resolve_all_asset_specs():
        assert spec.description
        assert all(column.type for column in spec.metadata["dagster/column_schema"].columns), spec.key


def test_column_lineage_leads_from_a_figure_to_the_feeds(defs):
    specs = {spec.key.to_user_string(): spec for spec in defs.resolve_all_asset_specs()}

    def sources(asset, column):
        deps = specs[asset].metadata["dagster/column_lineage"].deps_by_column[column]
        return {(dep.asset_key.to_user_string(), dep.column_name) for dep in deps}

    assert ("risk", "max_drawdown") in sources("figures", "value")
    # The drawdown passes through NumPy.
    assert ("month_ends", "adjusted") in sources("risk", "max_drawdown")
    assert {("nav", "nav"), ("adjusted_nav", "adjustment_factors.cumulative_factor")} <= sources(
        "month_ends", "adjusted"
    )
    assert ("corporate_actions", "amount") in sources("adjusted_nav", "factor")
    assert ("rates", "rate_pct") in sources("risk", "sharpe") - sources("risk", "volatility")
    for name, spec in specs.items():
        for column in getattr(spec.metadata.get("dagster/column_lineage"), "deps_by_column", ()):
            for asset, source in sources(name, column):
                assert source in {each.name for each in specs[asset].metadata["dagster/column_schema"].columns}


def test_cells_materialised_from_the_ui_equal_those_of_the_command(defs, served, copy_of_first_run):
    by_command, before = copy_of_first_run(), last_event(served)
    for company in (served, by_command):
        company.send("nav", "share_class,date,nav\nA,2024-12-31,112.5\nD,2024-11-30,112")
    assert by_command.cli("run").returncode == 0

    from_the_ui(defs, served, ["nav"])
    # Beta's average needs the return of its peer Alpha, which is stale.
    from_the_ui(defs, served, ["benchmark"], partition_key=key("Beta", "2024-12"))
    assert ("performance", "Alpha", "2024-12") in recorded_cells(served, before)
    assert served.value("2024-12-31", "sfama", "return", "2024", "B", "category") == pytest.approx((12.5 + 4 * 12) / 5)

    peers = {ASSET_PARTITION_RANGE_START_TAG: "Eta", ASSET_PARTITION_RANGE_END_TAG: "Kappa"}
    from_the_ui(defs, served, ["benchmark"], tags={tag: key(fund, "2024-12") for tag, fund in peers.items()})

    before = last_event(served)
    from_the_ui(defs, served, ASSETS, partition_key=key("Alpha", "2024-12"))
    span = {ASSET_PARTITION_RANGE_START_TAG: "2024-11", ASSET_PARTITION_RANGE_END_TAG: "2024-12"}
    from_the_ui(defs, served, ASSETS, tags={tag: key(ODD_NAME, month) for tag, month in span.items()})
    assert recorded_cells(served, before) == cells(ASSETS, ["Alpha"], MONTHS[3:]) | cells(
        ASSETS, [ODD_NAME], MONTHS[2:]
    )
    assert "nav/0001.csv" in materialisations(served, "risk")[0].metadata["cause"].value
    assert values(served) == values(by_command)


def test_a_run_from_the_ui_waits_for_the_run_lock(defs, served):
    served.configure("[operation]\nlock_wait_seconds = 0")
    with run_lock(served.workspace), ThreadPoolExecutor() as elsewhere:
        error = elsewhere.submit(from_the_ui, defs, served, ["month_ends"]).exception()
    assert "Gave up waiting for another run" in str(error.__cause__ or error)


def test_the_sensor_waits_until_the_inbox_has_stopped_changing(served, monkeypatch):
    sensor, cursor = inbox_sensor(Operation(sensor_seconds=30)), None
    now = time.time()

    def starts_a_run(seconds):
        nonlocal cursor
        with open_instance(served.workspace) as instance, monkeypatch.context() as patch:
            patch.setattr(time, "time", lambda: now + seconds)
            tick = sensor.evaluate_tick(dg.build_sensor_context(instance=instance, cursor=cursor))
        cursor = tick.cursor
        return bool(tick.run_requests)

    assert [starts_a_run(seconds) for seconds in (0, 31, 62)] == [False, True, False]
    served.send("nav", "share_class,date,nav", "growing.csv")
    assert not starts_a_run(100)
    served.send("nav", "share_class,date,nav\nA,2025-01-31,113", "growing.csv")
    assert [starts_a_run(seconds) for seconds in (131, 140, 162, 193)] == [False, False, True, False]


def test_the_schedule_keeps_the_time_and_zone_of_the_settings():
    schedule = daily_schedule(Operation(schedule_time="07:45", schedule_zone="Europe/Vienna"))
    assert (schedule.cron_schedule, schedule.execution_timezone) == ("45 7 * * *", "Europe/Vienna")


@pytest.mark.parametrize("setting", ['schedule_time = "25:00"', 'schedule_zone = "Zürich"'])
def test_a_wrong_time_or_zone_is_named_with_its_line(company, setting):
    company.configure(f"[operation]\n{setting}")
    with pytest.raises(FundperfError, match=f"line 2: operation.{setting.split()[0]}"):
        assert company.workspace.settings


def test_the_schedule_takes_in_what_waits_and_publishes_the_month_that_has_closed(defs, served):
    served.prices({"2024-12-31": 112.5}, "C")
    with open_instance(served.workspace) as instance:
        context = dg.build_schedule_context(instance, repository_def=defs.get_repository_def())
        [request] = defs.resolve_schedule_def("daily").evaluate_tick(context).run_requests
        defs.resolve_job_def("update").execute_in_process(request.run_config, instance)
    [release] = materialisations(served, "releases")
    assert Path(release.metadata["folder"].value) == served.root / "published" / "2024-12-31" / "r1"
    assert (served.root / "published" / "2024-12-31" / "r1" / "manifest.json").is_file()
    assert served.value("2024-12-31", "sfama", "return", "2024", "C") == pytest.approx(12.5)
