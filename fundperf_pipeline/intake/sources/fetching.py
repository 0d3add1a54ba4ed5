"""Asking all sources at once, and moving what has arrived whole into the inbox.

Each source is asked by a process of its own. That bounds the wait whatever a driver does, and keeps a driver's log,
which may quote a password, out of ours.
"""

import json
import os
import pickle
import shutil
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from fundperf_pipeline.errors import SettingError
from fundperf_pipeline.feeds.names import FEED_NAMES, feed_hint
from fundperf_pipeline.intake.sources.order import Arrival, Order
from fundperf_pipeline.settings.secrets import shown
from fundperf_pipeline.settings.sources import Source
from fundperf_pipeline.warehouse.workspace import Workspace

# Dagster gives up on a sensor's tick after a minute.
TICK_SECONDS = 40


def fetch_sources(workspace: Workspace) -> dict[str, str]:
    """For a run. Returns the finding's message of each source that is down, by its folder."""
    if not workspace.settings.sources:
        return {}
    with _lock(workspace):
        return _fetch_all(workspace, is_tick=False)


def poll_sources(workspace: Workspace) -> list[int]:
    """For the sensor. Returns how often it has seen each source go down or come back, which a run must record."""
    if workspace.settings.sources:
        with suppress(Timeout), _lock(workspace).acquire(blocking=False):
            _fetch_all(workspace, is_tick=True)
    return [_memory(workspace, source)["changes"] for source in workspace.settings.sources]


def _lock(workspace: Workspace) -> FileLock:
    return FileLock(workspace.state / "sources.lock")


def _fetch_all(workspace: Workspace, *, is_tick: bool) -> dict[str, str]:
    sources = workspace.settings.sources
    if unknown := next((source.feed for source in sources if source.feed not in FEED_NAMES), None):
        message = f"there is no feed {unknown}.{feed_hint(unknown)}"
        raise SettingError(("sources", "feed"), message).located(workspace.settings_file)
    with ThreadPoolExecutor(len(sources)) as threads:
        faults = threads.map(lambda source: _fetch(workspace, source, is_tick=is_tick), sources)
    return {
        source.folder: f"The source {source.folder} ({shown(source.url)}) is down: {fault.rstrip('.')}."
        " Nothing partial was taken in, and each run tries again. If that lasts, check it under [[sources]]."
        for source, fault in zip(sources, faults, strict=True)
        if fault
    }


def _fetch(workspace: Workspace, source: Source, *, is_tick: bool) -> str | None:
    folder, memory = workspace.inbox / source.folder, _memory(workspace, source)
    if is_tick and 0 <= time.time() - memory["asked_at"] < source.pause_seconds:
        return None
    # Intake passes over a name with a dot. Inside the folder, a draft is on the disk that it is moved to.
    drafts = folder / ".fetching"
    seconds = min(source.timeout_seconds, TICK_SECONDS) if is_tick else source.timeout_seconds
    order = Order(source=source, root=workspace.root, drafts=drafts, known=memory["known"], seconds=seconds)
    try:
        shutil.rmtree(drafts, ignore_errors=True)
        drafts.mkdir(parents=True)
        fault = _ask(order)
        for arrival in order.arrivals():
            _move_in(arrival, folder)
            memory["known"][arrival.key] = arrival.memory
        memory["changes"] += is_tick and memory["is_down"] != bool(fault)
        (drafts / "memory").write_text(json.dumps(memory | {"is_down": bool(fault), "asked_at": time.time()}), "utf-8")
        (drafts / "memory").replace(_memory_file(workspace, source))
    except OSError as error:
        return f"its folder in the inbox cannot be written: {error.strerror}"
    finally:
        shutil.rmtree(drafts, ignore_errors=True)
    return fault


def _ask(order: Order) -> str | None:
    """Returns what went wrong. The order goes through a pipe, as other users can read a command's arguments."""
    try:
        done = subprocess.run(
            [sys.executable, "-P", "-m", f"{__package__}.asking"],
            input=pickle.dumps(order),
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
            timeout=order.seconds,
        )
    except subprocess.TimeoutExpired:
        return f"it had not finished after {order.seconds:g} seconds (timeout_seconds)"
    if order.fault_file.exists():
        return order.fault_file.read_text("utf-8")
    return f"the process that asked it ended with status {done.returncode}" if done.returncode else None


def _move_in(arrival: Arrival, folder: Path) -> None:
    if arrival.draft and arrival.file:
        (folder / arrival.file).parent.mkdir(parents=True, exist_ok=True)
        Path(arrival.draft).replace(folder / arrival.file)


def _memory_file(workspace: Workspace, source: Source) -> Path:
    """Beside the files that it speaks of, so that a backup of the inbox has both or neither."""
    return workspace.inbox / source.folder / ".fetched.json"


def _memory(workspace: Workspace, source: Source) -> dict[str, Any]:
    """What has been fetched. Without it, or after a change to what is asked for, all is fetched again."""
    asks_for = f"{source.fingerprint} {source.since_column} {source.since_start}"
    memory = {"asks_for": asks_for, "known": {}, "is_down": False, "changes": 0, "asked_at": 0}
    with suppress(OSError, ValueError):
        kept = json.loads(_memory_file(workspace, source).read_bytes())
        memory |= kept if kept.get("asks_for") == asks_for else {}
    return memory
