"""File locks between processes. The system frees them when a process dies."""

import getpass
import logging
import os
import sys
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

from filelock import FileLock, Timeout

from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.warehouse.workspace import Workspace

log = logging.getLogger(__name__)

# A reader that holds the warehouse for a moment is not worth a message.
QUIET_SECONDS = 1.0
# The account that a thread works for, in place of the system's user.
ACTING_USER: ContextVar[str | None] = ContextVar("acting_user", default=None)


def run_lock(workspace: Workspace) -> AbstractContextManager[None]:
    """Lock from the start to the end of anything that changes figures, so that runs never interleave."""
    return _held(workspace, workspace.state / "run.lock", "another run")


@contextmanager
def run_lock_if_free(workspace: Workspace) -> Iterator[bool]:
    """Take the run lock without waiting, and yield whether it is held."""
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


def is_run_at_work(workspace: Workspace) -> bool:
    """Say whether another process or thread has the run lock. One who may only read must assume so."""
    if not workspace.is_writable:
        return True
    with run_lock_if_free(workspace) as is_free:
        return not is_free


def warehouse_lock(workspace: Workspace) -> AbstractContextManager[None]:
    """Lock while a writing connection is open, and while it makes way for readers."""
    return _held(workspace, workspace.state / "warehouse.lock", "the warehouse")


def ask_to_read(workspace: Workspace) -> None:
    """Ask the writer to make way. One who waits says so again and again, and so leaves no stale claim."""
    with suppress(OSError):
        _request(workspace).touch()


def readers_wait(workspace: Workspace) -> bool:
    return _request(workspace).exists()


def admit_readers(workspace: Workspace) -> None:
    """Wait, with the warehouse closed, until the readers have stopped asking and so have it open."""
    for _ in range(10):
        if readers_wait(workspace):
            _request(workspace).unlink(missing_ok=True)
            time.sleep(0.15)


def _request(workspace: Workspace) -> Path:
    return workspace.state / "reader.waits"


def current_user() -> str:
    try:
        return ACTING_USER.get() or getpass.getuser()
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
