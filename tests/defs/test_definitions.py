"""The definitions as the UI and the daemon load them."""

import ast
import datetime
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from unittest.mock import patch

import dagster as dg
import pytest

import fundperf
from fundperf_pipeline.calculation.grid import Partition, read_grid
from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.defs.assets import releases
from fundperf_pipeline.defs.assets.partitions import partition_key, register_grid
from fundperf_pipeline.defs.automation import daily_schedule, inbox_sensor
from fundperf_pipeline.defs.build import update_job
from fundperf_pipeline.defs.mount import STARTED_VARIABLE, Mount
from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.publish.release.publishing import Outcome
from fundperf_pipeline.settings.operation import Operation
from fundperf_pipeline.warehouse.locks import run_lock
from tests.defs.records import (
    ASSETS,
    CORRECTIONS,
    IN_USE,
    MONTHS,
    ODD_NAME,
    REQUESTED_DAY,
    cells,
    cells_of,
    failed_checks,
    health_tick,
    revoke,
    tick_of,
    values,
    verdicts,
)
from tests.shortcuts import without_derivations, without_news, without_pdfs, without_workbook

SNAPSHOT = Path(__file__).with_name("asset_graph.txt")
RANGE_TAGS = ("dagster/asset_partition_range_start", "dagster/asset_partition_range_end")


@pytest.fixture(scope="module")
def defs(first_run):
    return fundperf.build_definitions(first_run[0].root)


@pytest.fixture
def launch(defs, funds):
    """As the UI's launchpad would, with the resource pointed at this copy of the workspace."""

    def launch(assets=None, *, ops=None, **terms):
        config = {"resources": {"fundperf": {"config": {"folder": str(funds.root)}}}, "ops": ops or {}}
        config["loggers"] = {"console": {"config": {"log_level": "CRITICAL"}}}
        selection = assets and list(map(dg.AssetKey, assets))
        job = defs.resolve_implicit_global_asset_job_def()
        return job.execute_in_process(config, instance, asset_selection=selection, **terms)

    with dg.DagsterInstance.ephemeral() as instance, without_news():
        with open_warehouse(funds.workspace) as warehouse:
            register_grid(instance, Mount(funds.root), read_grid(warehouse))
        yield launch


def without_preview():
    """A run that may not publish does not ask the gate what a release would hold."""
    return patch.object(releases, "dry_run", lambda *_: Outcome(None))


def materialised(result, asset=None):
    events = (event.materialization for event in result.get_asset_materialization_events())
    return [event for event in events if asset in (None, event.asset_key.path[-1])]


def key(fund, month):
    return partition_key(Partition(fund, datetime.date.fromisoformat(f"{month}-01")))


def between(first, last):
    return dict(zip(RANGE_TAGS, (key(*first), key(*last)), strict=True))


def test_one_module_imports_what_is_private_to_dagster():
    private = set()
    for file in Path(fundperf.__file__).parents[1].glob("fundperf*/**/*.py"):
        text = file.read_text(encoding="utf-8")
        for node in ast.walk(ast.parse(text if "dagster" in text else "")):
            if isinstance(node, ast.Import | ast.ImportFrom):
                names = [f"{getattr(node, 'module', '')}.{each.name}".lstrip(".") for each in node.names]
                private |= {file.name for name in names if name.startswith(("dagster._", "dagster_"))}
    assert private == {"serving.py"}


def test_loading_writes_nothing_and_two_workspaces_share_no_name(company):
    company.configure("[operation]\nschedule = maybe")
    both = dg.Definitions.merge(*(fundperf.build_definitions(company.root, prefix) for prefix in ("ch", "at")))
    dg.Definitions.validate_loadable(both)
    assert sorted(path.name for path in company.root.rglob("*")) == ["fundperf.toml", "inbox"]
    assert (both.executor, set(both.resources)) == (None, {"ch_fundperf", "at_fundperf"})
    assert {each.name for each in (*both.jobs, *both.schedules, *both.sensors)} == {
        f"{prefix}_{name}"
        for prefix in ("ch", "at")
        for name in ("update", "recompute", "catch_up", "daily", "inbox", "health")
    }
    specs = {spec.key.to_user_string(): spec for spec in both.resolve_all_asset_specs()}
    assert all(dep.asset_key.path[0] == spec.key.path[0] for spec in specs.values() for dep in spec.deps)
    assert [side.partitions_def.name for side in specs["at/risk"].partitions_def.partitions_defs] == [
        "at_fund",
        "at_month",
    ]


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


def test_the_figures_and_releases_link_to_the_desk(defs):
    links = {spec.key.to_user_string(): spec.metadata.get("desk") for spec in defs.resolve_all_asset_specs()}
    assert (links["figures"].url, links["releases"].url) == ("http://127.0.0.1:3001/", "http://127.0.0.1:3001/releases")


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


@without_preview()
@pytest.mark.usefixtures("one_connection")
def test_assets_materialised_one_by_one_do_their_own_work_and_end_as_a_run_does(launch, funds, second_run):
    launch(["restatements"])
    funds.send("nav", CORRECTIONS)
    launch(["nav"])
    with pytest.raises(dg.Failure, match="The prices of A, D have changed since `month_ends`"):
        launch(["risk"], partition_key=key("Alpha", "2024-12"))
    launch(["adjusted_nav", "month_ends"])
    # Beta's average needs the return of its peer Alpha, which is stale.
    result = launch(["benchmark", "figures"], tags=between(("Beta", "2024-10"), ("Beta", "2024-12")))
    assert cells_of(materialised(result)) == cells(["benchmark"], ["Beta"], MONTHS[1:])
    assert materialised(result, "benchmark")[0].metadata["stale inputs"].value == "A, D"
    assert "A, B" in materialised(result, "figures")[0].metadata["stale inputs"].value
    assert failed_checks(result.get_asset_check_evaluations()).keys() == {"benchmark up_to_date", "figures up_to_date"}
    with pytest.raises(dg.Failure, match="Nothing was released"):
        launch(["releases"], ops={"releases": {"config": {"as_of": "2024-12-31"}}})

    result = launch(ASSETS, tags=between((ODD_NAME, "2024-11"), (ODD_NAME, "2024-12")))
    assert cells_of(materialised(result)) == cells(ASSETS, [ODD_NAME], MONTHS[2:])
    assert "nav/0001.csv" in materialised(result, "risk")[0].metadata["cause"].value

    result = launch()
    assert not failed_checks(result.get_asset_check_evaluations())
    ours, average = values(funds), ("B", datetime.date(2024, 12, 31), "sfama", "category", "EUR", "return", "2024")
    assert ours[average][0] == pytest.approx((12.5 + 4 * 12) / 5)
    assert ours == {figure: value for figure, value in values(second_run[0]).items() if REQUESTED_DAY not in figure}
    restated = materialised(result, "restatements")[0].metadata["dagster/row_count"].value
    assert restated == len(funds.query("from restatements")) > 0
    assert not funds.workspace.published.exists()


def test_a_run_from_the_ui_waits_for_the_run_lock(launch, funds):
    funds.configure("[operation]\nlock_wait_seconds = 0")
    with run_lock(funds.workspace), ThreadPoolExecutor() as elsewhere:
        error = elsewhere.submit(launch, ["month_ends"]).exception()
    assert "Gave up waiting for another run" in str(error.__cause__ or error)


def test_only_a_month_end_typed_in_or_an_allowed_tick_on_time_publishes(launch, funds, monkeypatch):
    def release(tags=None, **config):
        return launch(["releases"], ops={"releases": {"config": config}}, tags=tags)

    by_default = release(tick=time.time(), tags={"dagster/backfill": "all"})
    [preview] = [event.event_specific_data.asset_observation for event in by_default.get_asset_observation_events()]
    assert "Nothing was published. A release for 2024-12-31 would have 7 of the classes." in preview.description
    # Dagster fails a backfill without this.
    [nothing] = materialised(by_default)
    assert (nothing.metadata["dagster/row_count"].value, nothing.metadata["is new"].value) == (0, False)

    funds.configure(funds.workspace.settings_file.read_text() + "auto_publish = true")
    with without_preview():
        assert not materialised(release(tick=time.time() - 3 * 3600))
        monkeypatch.setenv(STARTED_VARIABLE, str(time.time()))
        assert not materialised(release(tick=time.time() - 60))
    assert not funds.workspace.published.exists()

    with without_pdfs(), without_derivations(), without_workbook():
        [made] = materialised(release(as_of="2024-12-31"))
    assert Path(made.metadata["folder"].value) == funds.root / "published" / "2024-12-31" / "r1"
    assert (funds.root / "published" / "2024-12-31" / "r1" / "manifest.json").is_file()


def test_health_follows_the_warehouse_between_runs(funds):
    tick = health_tick(funds)
    assert tick.asset_events
    assert (failed_checks(tick.asset_events), tick.run_requests) == ({}, [])
    assert not health_tick(funds, cursor=tick.cursor).asset_events

    funds.configure(funds.workspace.settings_file.read_text().replace("overdue_days", "# overdue_days"))
    funds.prices({"2025-01-31": 113}, "C")
    revoke(funds, 2)
    failed = failed_checks(health_tick(funds, cursor=tick.cursor).asset_events)
    assert failed.keys() == {
        *(f"{asset} up_to_date" for asset in ("adjusted_nav", "month_ends", *IN_USE, "figures")),
        *(f"{asset} prices_not_overdue" for asset in ("adjusted_nav", "figures")),
    }
    files = [row.data["file"] for row in failed["figures up_to_date"].metadata["first faults"].records]
    assert files[-2:] == ["inbox/nav/0001.csv", "fundperf.toml"]
    assert failed["figures prices_not_overdue"].description.startswith("A: The price of A for 2025-01-31 is overdue.")


@pytest.mark.usefixtures("one_connection")
def test_a_stored_value_beyond_its_bounds_fails_the_model(launch, funds):
    with open_warehouse(funds.workspace, write=True) as warehouse, warehouse.revision("computation", "risk") as number:
        # Not one of Gamma's rows, which the launch would compute anew.
        copy = "select * replace (-2 as volatility, $revision as written_in) from history.risk where share_class = 'A'"
        warehouse.run(f"insert into history.risk {copy} limit 1", revision=number)
    result = launch(["risk"], partition_key=key("Gamma", "2024-12"))
    for evaluations in (result.get_asset_check_evaluations(), verdicts(funds, "risk fits_model")):
        [(name, failed)] = failed_checks(evaluations).items()
        assert (name, failed.description) == ("risk fits_model", "history.risk.volatility has the value -2.0.")


def test_the_sensor_waits_until_the_inbox_has_stopped_changing(funds, monkeypatch):
    funds.configure("[operation]\nsensor_seconds = 30")
    mount = Mount(funds.root)
    sensor, cursor, now = inbox_sensor(mount, update_job(mount, []), Operation(), []), None, time.time()

    def starts_a_run(seconds):
        nonlocal cursor
        with monkeypatch.context() as patch:
            patch.setattr(time, "time", lambda: now + seconds)
            tick = tick_of(sensor, funds, cursor=cursor)
        cursor = tick.cursor
        return bool(tick.run_requests)

    assert [starts_a_run(seconds) for seconds in (0, 31, 62)] == [False, True, False]
    funds.send("nav", "share_class,date,nav", "growing.csv")
    assert not starts_a_run(100)
    funds.send("nav", "share_class,date,nav\nA,2025-01-31,113", "growing.csv")
    assert [starts_a_run(seconds) for seconds in (131, 140, 162, 193)] == [False, False, True, False]

    funds.configure("[operation]\nsensor = false")
    assert [starts_a_run(seconds) for seconds in (300, 400)] == [False, False]


def test_the_schedule_keeps_its_time_and_zone_and_skips_once_the_settings_turn_it_off(company):
    mount = Mount(company.root)
    schedule = daily_schedule(
        mount, update_job(mount, []), Operation(schedule_time="07:45", schedule_zone="Europe/Vienna")
    )
    assert (schedule.cron_schedule, schedule.execution_timezone) == ("45 7 * * *", "Europe/Vienna")
    company.configure("[operation]\nschedule = false")
    tick = schedule.evaluate_tick(dg.build_schedule_context())
    assert (tick.run_requests, tick.skip_message) == ([], "fundperf.toml says schedule = false.")


@pytest.mark.parametrize("setting", ['schedule_time = "25:00"', 'schedule_zone = "Zürich"'])
def test_a_wrong_time_or_zone_is_named_with_its_line(company, setting):
    company.configure(f"[operation]\n{setting}")
    with pytest.raises(FundperfError, match=f"line 2: operation.{setting.split()[0]}"):
        assert company.workspace.settings
