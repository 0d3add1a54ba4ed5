"""Where pure functions run: on threads of this process, or on the workers of a Dask cluster."""

import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Executor, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from functools import cache
from importlib.metadata import version
from typing import Any, TypeVar

from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.hashes import sha256
from fundperf_pipeline.registry import BUNDLE, PACKAGE, capability_folders
from fundperf_pipeline.warehouse.workspace import Workspace

Result = TypeVar("Result")

_SAFE = "Nothing is half-stored, and the next run continues."


class Workers:
    """`slots` is how many tasks keep them busy."""

    def __init__(self, executor: Executor, slots: int) -> None:
        self._executor, self.slots = executor, slots

    def submit(self, function: Callable[..., Result], *arguments: Any) -> Future[Result]:
        return self._executor.submit(function, *arguments)

    def result(self, task: Future[Result], meanwhile: Callable[[], None] = lambda: None) -> Result:
        meanwhile()
        while not task.done():
            wait([task], timeout=0.1)
            meanwhile()
        return task.result()


@contextmanager
def workers_of(workspace: Workspace, threads: int) -> Iterator[Workers]:
    """Open the workspace's cluster if it has one, else this many threads."""
    if not workspace.cluster:
        pool = ThreadPoolExecutor(threads)
        try:
            yield Workers(pool, threads)
        finally:
            pool.shutdown(cancel_futures=True)
        return
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise FundperfError('A cluster needs Dask. Install fundperf with its extra, "fundperf[cluster]".') from None
    address, patience = workspace.cluster, workspace.settings.operation.cluster_wait_seconds
    remedy = "Check `cluster` under [operation], or remove it to compute on this machine."
    try:
        # Our own check of the versions says more than Dask's warning.
        with warnings.catch_warnings(action="ignore"):
            client = Client(address, timeout=patience, set_as_default=False)
    except (OSError, ValueError) as error:
        raise FundperfError(f"The scheduler at {address} cannot be reached: {error}. {remedy}") from None
    with client:
        try:
            yield _Cluster(client, address, patience)
        except KilledWorker as error:
            raise FundperfError(f"A task has ended several workers, perhaps by its memory. {_SAFE} {error}") from None
        except CancelledError:
            raise FundperfError(f"The scheduler at {address} has gone. {_SAFE} {remedy}") from None


class _Cluster(Workers):
    """Dask gives a lost worker's task to another, since the task carries all its inputs."""

    def __init__(self, client: Any, address: str, patience: float) -> None:
        self._client, self._address, self._patience = client, address, patience
        self._last_seen = time.monotonic()
        while not (threads := self._threads()):
            time.sleep(0.2)
        for worker, found in client.run(installed_build, on_error="return").items():
            _require_build(installed_build(), found, f"The worker at {worker}")
        super().__init__(client.get_executor(pure=False), threads + 1)

    def submit(self, function: Callable[..., Result], *arguments: Any) -> Future[Result]:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            return super().submit(_on_same_build, installed_build(), function, *arguments)

    def result(self, task: Future[Result], meanwhile: Callable[[], None] = lambda: None) -> Result:
        def watching() -> None:
            meanwhile()
            if time.monotonic() - self._last_seen > 1:
                self._threads()

        return super().result(task, watching)

    def _threads(self) -> int:
        """Count the workers' threads, and give up without any. Dask would wait for ever."""
        try:
            threads = sum(self._client.nthreads().values())
        except (OSError, RuntimeError):
            raise CancelledError from None
        if threads:
            self._last_seen = time.monotonic()
        elif time.monotonic() - self._last_seen > self._patience:
            raise FundperfError(
                f"The scheduler at {self._address} has had no worker for {self._patience:g} seconds. {_SAFE}"
                f" Start one with `dask worker {self._address}`."
            )
        return int(threads)


@cache
def installed_build() -> str:
    """Describe the installation. Two of one version number can differ, so the files count too."""
    build = sha256(
        path.read_text(encoding="utf-8")
        for folder in (PACKAGE, BUNDLE / "sql", *capability_folders()[1:])
        for path in sorted(folder.rglob("*.*"))
        if "bundled" not in path.relative_to(folder).parts and path.suffix in (".py", ".sql", ".toml", ".typ")
    )
    libraries = ", ".join(f"{name} {version(name)}" for name in ("duckdb", "holidays", "typst"))
    return f"fundperf {version('fundperf')} (build {build[:8]}; {libraries})"


def _on_same_build(build: str, function: Callable[..., Result], *arguments: Any) -> Result:
    """Call a function after checking the build, as a worker can join at any time."""
    _require_build(build, installed_build(), "A worker")
    return function(*arguments)


def _require_build(ours: str, theirs: object, worker: str) -> None:
    if theirs != ours:
        found = theirs if isinstance(theirs, str) else f"no fundperf that fits ({theirs})"
        raise FundperfError(f"{worker} has {found}, and this machine has {ours}. Install the same on both. {_SAFE}")
