"""What changes the workspace is done beside the pages, one job at a time, under the name of whoever asked."""

import logging
import secrets
import shutil
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.runs.tasks import LABELS
from fundperf_pipeline.warehouse.locks import ACTING_USER

log = logging.getLogger(__name__)

_MOST_KEPT = 40

Result = dict[str, Any]


@dataclass
class Job:
    """`typed` is the form that started it, and `back` the address of that form's page. `folder` is for its files.

    Its page shows the `result`, or leads to the address under "leads_to".
    """

    title: str
    user: str
    back: str
    typed: dict[str, str]
    folder: Path
    tasks: list[str] = field(default_factory=list)
    done: int = 0
    total: int = 0
    result: Result = field(default_factory=dict)
    failure: str = ""
    has_begun: bool = False
    ended: threading.Event = field(default_factory=threading.Event)

    @property
    def name(self) -> str:
        return self.folder.name

    def progress(self, task: str, done: int, total: int) -> None:
        self.done, self.total = done, total
        if (label := LABELS.get(task, task)) not in self.tasks[-1:]:
            self.tasks.append(label)


class Jobs:
    def __init__(self) -> None:
        self._worker, self._folder = ThreadPoolExecutor(1), TemporaryDirectory(prefix="fundperf-desk-")
        self._jobs: dict[str, Job] = {}

    def get(self, name: str) -> Job | None:
        return self._jobs.get(name)

    @property
    def at_work(self) -> Job | None:
        return next((job for job in list(self._jobs.values()) if not job.ended.is_set()), None)

    def start(self, job: Job, work: Callable[[Job], Result]) -> None:
        self._keep(job)
        self._worker.submit(_carry_out, job, work)

    def refuse(self, job: Job, why: str) -> None:
        job.failure = why
        job.ended.set()
        self._keep(job)

    def _keep(self, job: Job) -> None:
        for old in [job for job in list(self._jobs.values()) if job.ended.is_set()][:-_MOST_KEPT]:
            self._jobs.pop(old.name, None)
            shutil.rmtree(old.folder, ignore_errors=True)
        self._jobs[job.name] = job

    def new_folder(self) -> Path:
        (folder := Path(self._folder.name, secrets.token_hex(8))).mkdir()
        return folder

    def close(self) -> None:
        """Let every job end, as its person has been told that it is under way."""
        self._worker.shutdown()
        self._folder.cleanup()


def _carry_out(job: Job, work: Callable[[Job], Result]) -> None:
    job.has_begun = True
    ACTING_USER.set(job.user)
    try:
        job.result = work(job)
    except (FundperfError, OSError) as error:
        job.failure = str(error)
    except Exception:
        log.exception("%s has failed.", job.title)
        job.failure = "fundperf has failed. The terminal that runs the desk shows where."
    finally:
        job.ended.set()
