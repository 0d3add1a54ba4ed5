"""Daily operation under the daemon. Each tick reads fundperf.toml again, so that it wins over a stored state."""

import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

import dagster as dg

from fundperf_pipeline import clock
from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.defs.assets.releases import ReleaseConfig, unreported_releases
from fundperf_pipeline.defs.catching_up import is_behind
from fundperf_pipeline.defs.checks.declared import check_specs, evaluate
from fundperf_pipeline.defs.checks.tally import observe_statuses
from fundperf_pipeline.defs.lineage import save_lineage
from fundperf_pipeline.defs.local.instance import close_dead_runs
from fundperf_pipeline.defs.mount import CAUSE_TAG, Mount, Records
from fundperf_pipeline.feeds.names import FEED_NAMES
from fundperf_pipeline.hashes import sha256
from fundperf_pipeline.intake.fetches import waiting_fetches
from fundperf_pipeline.intake.inbox import inbox_files, signature_of
from fundperf_pipeline.intake.sources.fetching import poll_sources
from fundperf_pipeline.publish.release.archive import all_drafts, all_releases
from fundperf_pipeline.runs.assets import COMPUTED_ASSETS
from fundperf_pipeline.runs.run import Run
from fundperf_pipeline.settings.operation import Operation
from fundperf_pipeline.warehouse.locks import run_lock_if_free
from fundperf_pipeline.warehouse.workspace import Workspace

# The pause before a failed `catch_up` is tried again.
RETRY_SECONDS = 120


def daily_schedule(mount: Mount, update: Any, settings: Operation) -> dg.ScheduleDefinition:
    hour, minute = map(int, settings.schedule_time.split(":"))

    @dg.schedule(
        name=mount.name("daily"),
        description="Brings all figures up to date. With auto_publish, it also publishes a month that has closed.",
        job=update,
        cron_schedule=f"{minute} {hour} * * *",
        execution_timezone=settings.schedule_zone,
        default_status=dg.DefaultScheduleStatus.RUNNING if settings.schedule else dg.DefaultScheduleStatus.STOPPED,
    )
    def _daily(context: dg.ScheduleEvaluationContext) -> dg.RunRequest | dg.SkipReason:
        if not mount.workspace().settings.operation.schedule:
            return dg.SkipReason("fundperf.toml says schedule = false.")
        release = ReleaseConfig(tick=context.scheduled_execution_time.timestamp())
        config = dg.RunConfig(ops={mount.name("releases"): release})
        return dg.RunRequest(run_config=config, tags={CAUSE_TAG: "the daily run"})

    return _daily


def inbox_sensor(mount: Mount, update: Any, settings: Operation, optional: list[str]) -> dg.SensorDefinition:
    @dg.sensor(
        name=mount.name("inbox"),
        description="Fetches the sources. Starts a run once the inbox or fundperf.toml has changed, and has then"
        " stopped changing.",
        job=update,
        minimum_interval_seconds=settings.sensor_seconds,
        default_status=dg.DefaultSensorStatus.RUNNING if settings.sensor else dg.DefaultSensorStatus.STOPPED,
    )
    def _inbox(context: dg.SensorEvaluationContext) -> dg.SensorResult:
        workspace = mount.workspace()
        if not workspace.settings.operation.sensor:
            return dg.SensorResult(skip_reason="fundperf.toml says sensor = false.")
        # The state that was last run, the state at the last tick, and when that was first seen.
        handled, seen, since = (context.cursor or "- - 0").split()
        source_changes = poll_sources(workspace)
        state = "+".join([_state_of(workspace), *map(str, source_changes)])
        if state == handled:
            return dg.SensorResult(skip_reason="Nothing new in the inbox.", cursor=f"{state} {state} 0")
        since = since if state == seen else str(time.time())
        if state != seen or time.time() - float(since) < workspace.settings.operation.sensor_seconds:
            reason = "The inbox has changed. Waiting until it stays as it is."
            return dg.SensorResult(skip_reason=reason, cursor=f"{handled} {state} {since}")
        tags = {CAUSE_TAG: "a change in the inbox or in fundperf.toml"}
        assets = list(map(mount.key, [*FEED_NAMES, *COMPUTED_ASSETS, *optional]))
        checks = [spec.key for spec in check_specs(mount)]
        request = dg.RunRequest(asset_selection=assets, asset_check_keys=checks, tags=tags)
        return dg.SensorResult([request], cursor=f"{state} {state} 0")

    return _inbox


def health_sensor(mount: Mount, catch_up: dg.JobDefinition, settings: Operation) -> dg.SensorDefinition:
    @dg.sensor(
        name=mount.name("health"),
        description="Keeps the checks, the counts of final, suspect and withheld figures, and the releases true between"
        " runs: after a command, a new file or midnight. If files were taken in or figures computed without this"
        " instance, it starts the job that records them.",
        job=catch_up,
        minimum_interval_seconds=settings.sensor_seconds,
        default_status=dg.DefaultSensorStatus.RUNNING,
    )
    def _health(context: dg.SensorEvaluationContext) -> dg.SensorResult:
        workspace, instance = mount.workspace(), context.instance
        save_lineage(workspace)
        with run_lock_if_free(workspace) as is_free:
            if not is_free or not workspace.warehouse.is_file():
                return dg.SensorResult(skip_reason="A run is at work, or there has been none yet.")
            close_dead_runs(instance, of_commands=True)
            watched = workspace.root.glob("warehouse.duckdb*")
            # The manifests are many, and are read only once a day, or when there is another release or draft.
            folders = [*all_releases(workspace), *all_drafts(workspace)]
            published = sha256(repr([clock.today(), *((each, signature_of(each)[0]) for each in folders)]))
            # The UI greys out the checks from before the last materialisation, which `catch_up` may make.
            shown = Records(instance, mount, sys.maxsize).materialised_at(["figures"])["figures"]
            state = f"{published} {_state_of(workspace, *watched)} {shown} {_failed_run(instance, catch_up.name)}"
            if state == context.cursor:
                return dg.SensorResult(skip_reason="Nothing has changed.")
            with open_warehouse(workspace) as warehouse:
                checks = list(evaluate(Run(warehouse), [spec.key for spec in check_specs(mount)]))
                counts = observe_statuses(warehouse, mount)
                has_missed_work = is_behind(Records(instance, mount, warehouse.last_revision()), warehouse)
            is_known = (context.cursor or "").startswith(published)
            releases = [] if is_known else list(unreported_releases(instance, mount.key("releases"), workspace))
        requests = [dg.RunRequest(tags={CAUSE_TAG: "work that was done elsewhere"})] if has_missed_work else []
        return dg.SensorResult(requests, asset_events=[*checks, *counts, *releases], cursor=state)

    return _health


def _failed_run(instance: dg.DagsterInstance, job: str) -> str:
    """Return the id of the job's latest run, once that has been over for a while without success."""
    for record in instance.get_run_records(dg.RunsFilter(job_name=job), limit=1):
        run = record.dagster_run
        if run.is_finished and not run.is_success and time.time() - record.update_timestamp.timestamp() > RETRY_SECONDS:
            return run.run_id
    return ""


def _state_of(workspace: Workspace, *others: Path) -> str:
    """Return a digest that changes with the inbox, the settings, or one of these files. It opens none of them."""
    skipped: dict[str, str] = {}
    signatures = []
    beside = [(path.name, path) for path in (workspace.settings_file, *others)]
    fetched = [file for fetch in waiting_fetches(workspace) for file in fetch.files(workspace)]
    folders = tuple(f"{source.folder}/" for source in workspace.settings.sources)
    for name, path in dict([*inbox_files(workspace.inbox, skipped), *fetched, *beside]).items():
        with suppress(OSError):
            signature = signature_of(path)[0]
            # The run that moves a fetched file to its usual path changes its ctime, and needs no run after it.
            signatures.append((name, signature.rpartition(":")[0] if name.startswith(folders) else signature))
    return sha256(repr((sorted(signatures), sorted(skipped))))[:16]
