"""The process that records a command's run: it launches the job, whose op follows the command (`runs/recording.py`).

It reports the assets that have no partitions. The sensor `health` reports partitions and checks once somebody looks.
To be ready before the command is done, it imports neither DuckDB nor the feeds' models.
"""

import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import dagster as dg

from fundperf_pipeline.defs.local.instance import KILLED, close_dead_runs, open_instance
from fundperf_pipeline.defs.mount import CAUSE_TAG, COMMAND_TAG, OP, Mount, Records, as_metadata
from fundperf_pipeline.errors import FundperfError


def main() -> None:
    try:
        _launch(**json.loads(sys.stdin.readline()))
    except FundperfError as error:
        sys.exit(" ".join(str(error).split()))


def _launch(folder: str, found: int, run_id: str, command: str, job: str, assets: list[str]) -> None:
    mount = Mount(Path(folder))

    @dg.multi_asset(name=OP, specs=[dg.AssetSpec(asset, group_name=mount.group) for asset in assets])
    def _follow(context: dg.AssetExecutionContext) -> Iterator[dg.MaterializeResult[Any]]:
        print(json.dumps({"reported": Records(context.instance, mount, found).materialised_at(assets)}), flush=True)
        line = sys.stdin.readline()
        outcome: dict[str, Any] = json.loads(line) if line.endswith("\n") else {"error": KILLED}
        if "error" in outcome:
            raise dg.Failure(outcome["error"])
        for asset, described in outcome["assets"].items():
            yield dg.MaterializeResult(asset_key=asset, metadata=as_metadata(described))
        if outcome["cause"]:
            context.instance.add_run_tags(run_id, {CAUSE_TAG: outcome["cause"]})

    launched = dg.Definitions([_follow], jobs=[dg.define_asset_job(job)]).resolve_job_def(job)
    quiet = {"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}}
    tags = {COMMAND_TAG: command, CAUSE_TAG: f"fundperf {command}"}
    with open_instance(mount.workspace()) as instance:
        close_dead_runs(instance, of_commands=True)
        launched.execute_in_process(quiet, instance, run_id=run_id, tags=tags)
