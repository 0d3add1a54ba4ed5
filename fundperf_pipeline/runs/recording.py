"""A command's run on record in the workspace's own Dagster instance.

Loading Dagster and storing its events take as long as a small run. So the job runs meanwhile in a second process, the
recorder (`defs/local/recorder.py`), and its op follows the work of this one. They exchange three lines of JSON: what to
launch, the revision at which each asset was last materialised, and the outcome.
"""

import json
import logging
import os
import subprocess
import sys
import traceback
import uuid
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

from fundperf_pipeline.runs.assets import describe
from fundperf_pipeline.runs.run import Run

log = logging.getLogger(__name__)

# The recorder is over in seconds, and would spend a fifth of them on looking for garbage.
_RECORDER = "import gc; gc.disable(); from fundperf_pipeline.defs.local.recorder import main; main(); gc.freeze()"


@contextmanager
def recorded(run: Run, command: str, job: str, assets: Sequence[str]) -> Iterator[None]:
    """Record the work inside as a run of this job, which materialises these assets."""
    run.warehouse.run_id = run_id = str(uuid.uuid4())
    recorder = _Recorder()
    run.last_of_all.callback(recorder.wait)
    folder = str(run.warehouse.workspace.root)
    recorder.send(folder=folder, found=run.found, run_id=run_id, command=command, job=job, assets=assets)
    try:
        yield
        described = {asset: describe(run, asset, since) for asset, since in recorder.receive().items()}
        recorder.send(assets=described, cause=run.cause())
    except BaseException as error:
        recorder.has_failed = True
        recorder.send(error="".join(traceback.format_exception_only(error)))
        raise


class _Recorder:
    def __init__(self) -> None:
        self.has_failed, self._said = False, ""
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", _RECORDER],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path), "PYTHONIOENCODING": "utf-8"},
            encoding="utf-8",
            errors="replace",
        )

    def send(self, **message: Any) -> None:
        """Write a line. Why a recorder has ended is learnt from what it said."""
        assert self._process.stdin
        with suppress(OSError):
            print(json.dumps(message), file=self._process.stdin, flush=True)

    def receive(self) -> dict[str, int | None]:
        """Wait until the op has started, or the recorder has ended. Libraries may print warnings before its line."""
        assert self._process.stdout
        for line in self._process.stdout:
            if line.startswith('{"reported"'):
                return dict(json.loads(line)["reported"])
            self._said += line
        return {}

    def wait(self) -> None:
        """Let it store its last events. The run is whole without them, and the sensor `health` makes up for them."""
        last_words = (self._said + self._process.communicate()[0]).strip().rpartition("\n")[2]
        if self._process.returncode and not self.has_failed:
            log.warning(last_words or "The process that records the run in Dagster was ended. No figure is harmed.")
