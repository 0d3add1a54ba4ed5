"""Daily operation under the daemon: the schedule and the inbox sensor both start what `fundperf run` does."""

import hashlib
import time
from contextlib import suppress

import dagster as dg

from fundperf_pipeline.defs.home import served_workspace
from fundperf_pipeline.defs.local.instance import close_killed_commands
from fundperf_pipeline.defs.local.running import publish_closed_month, run_pipeline
from fundperf_pipeline.defs.summary import located
from fundperf_pipeline.intake.inbox import inbox_files, signature_of
from fundperf_pipeline.settings.operation import Operation
from fundperf_pipeline.warehouse.locks import run_lock_if_free
from fundperf_pipeline.warehouse.workspace import Workspace

FINDINGS_LOGGED = 20


@dg.op(
    config_schema={"publish": dg.Field(bool, default_value=False, description="Also publish a month that has closed")}
)
def bring_up_to_date(context: dg.OpExecutionContext) -> None:
    """Only the ledger knows which cells are stale, and only after intake, so this starts the assets' runs itself."""
    workspace = served_workspace()
    summary = run_pipeline(workspace)
    context.log.info(
        f"Deliveries: {len(summary.deliveries):,}. Partitions computed: {summary.cells_computed:,}. Figures restated:"
        f" {summary.figures_restated:,}, of which withheld: {summary.figures_withheld:,}."
    )
    for finding in summary.pressing_findings[:FINDINGS_LOGGED]:
        context.log.warning(located(finding))
    if context.op_config["publish"]:
        publish_closed_month(workspace)


@dg.job(description="Takes in new deliveries and computes all that is stale, as `fundperf run` does.")
def update() -> None:
    bring_up_to_date()


def daily_schedule(settings: Operation) -> dg.ScheduleDefinition:
    hour, minute = map(int, settings.schedule_time.split(":"))
    return dg.ScheduleDefinition(
        name="daily",
        description="Brings all figures up to date, and publishes a month once it has closed.",
        job=update,
        cron_schedule=f"{minute} {hour} * * *",
        execution_timezone=settings.schedule_zone,
        run_config={"ops": {bring_up_to_date.name: {"config": {"publish": True}}}},
        default_status=dg.DefaultScheduleStatus.RUNNING if settings.schedule else dg.DefaultScheduleStatus.STOPPED,
    )


def inbox_sensor(settings: Operation) -> dg.SensorDefinition:
    @dg.sensor(
        name="inbox",
        description="Starts a run once the inbox or fundperf.toml has changed, and has then stopped changing.",
        job=update,
        minimum_interval_seconds=settings.sensor_seconds,
        default_status=dg.DefaultSensorStatus.RUNNING if settings.sensor else dg.DefaultSensorStatus.STOPPED,
    )
    def _inbox(context: dg.SensorEvaluationContext) -> dg.SensorResult:
        workspace = served_workspace()
        with run_lock_if_free(workspace) as is_free:
            if is_free:
                close_killed_commands(context.instance)
        # The state that was last run, the state at the last look, and when that was first seen.
        handled, seen, since = (context.cursor or "- - 0").split()
        state = _state_of(workspace)
        if state == handled:
            return dg.SensorResult(skip_reason="Nothing new in the inbox.", cursor=f"{state} {state} 0")
        since = since if state == seen else str(time.time())
        if state != seen or time.time() - float(since) < settings.sensor_seconds:
            reason = "The inbox has changed. Waiting until it stays as it is."
            return dg.SensorResult(skip_reason=reason, cursor=f"{handled} {state} {since}")
        return dg.SensorResult([dg.RunRequest()], cursor=f"{state} {state} 0")

    return _inbox


def _state_of(workspace: Workspace) -> str:
    """Changes with any file. It opens neither them nor the warehouse, which a run may hold for minutes."""
    strays: dict[str, str] = {}
    signatures = []
    for name, path in [*inbox_files(workspace.inbox, strays), ("", workspace.settings_file)]:
        with suppress(OSError):
            signatures.append((name, signature_of(path)[0]))
    return hashlib.sha256(repr((sorted(signatures), sorted(strays))).encode()).hexdigest()[:16]
