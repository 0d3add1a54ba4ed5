"""File locks between processes. The system frees them when a process dies."""

import getpass
import logging
import os
import sys
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.warehouse.workspace import Workspace

log = logging.getLogger(__name__)

# A reader that holds the warehouse for a moment is not worth a message.
QUIET_SECONDS = 1.0


def run_lock(workspace: Workspace) -> AbstractContextManager[None]:
    """Held from the start to the end of anything that changes figures, so that runs never interleave."""
    return _held(workspace, workspace.state / "run.lock", "another run")


@contextmanager
def run_lock_if_free(workspace: Workspace) -> Iterator[bool]:
    """The run lock for one who will not wait. Gives whether it is held."""
    lock = FileLock(workspace.state / "run.lock", is_singleton=True)
    try:
        lock.acquire(blocking=False)
    except Timeout:
        yield False
        return
    try:
        yield True
    finally:
        lock.release()


def warehouse_lock(workspace: Workspace) -> AbstractContextManager[None]:
    """Held while a connection is open: DuckDB admits one writing process, and even a reader blocks it."""
    return _held(workspace, workspace.state / "warehouse.lock", "the warehouse")


def current_user() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):
        return "unknown"


@contextmanager
def _held(workspace: Workspace, path: Path, awaited: str) -> Iterator[None]:
    lock, card = FileLock(path, is_singleton=True), path.with_suffix(".holder")
    try:
        lock.acquire(timeout=QUIET_SECONDS)
    except Timeout:
        patience = workspace.settings.operation.lock_wait_seconds
        log.warning("Waiting for %s (%s).", awaited, _holder(card))
        try:
            lock.acquire(timeout=patience, poll_interval=0.02)
        except Timeout:
            raise FundperfError(
                f"Gave up waiting for {awaited} after {patience:g} seconds ({_holder(card)})."
                " Try again when it has ended, or raise lock_wait_seconds under [operation]."
            ) from None
    try:
        with suppress(OSError):
            command = " ".join([Path(sys.argv[0]).name, *sys.argv[1:2]])
            card.write_text(f"process {os.getpid()}, `{command}`, user {current_user()}", encoding="utf-8")
        yield
    finally:
        lock.release()


def _holder(card: Path) -> str:
    try:
        return card.read_text(encoding="utf-8", errors="replace")
    except OSError:
        return "an unknown process"
