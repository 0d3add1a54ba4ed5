"""Asking all sources at once, and keeping what has arrived whole for a run to take in.

Each source is asked by a process of its own. That bounds the wait and the memory whatever a driver does, and keeps a
driver's log, which may quote a password, out of ours.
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
from typing import Any, Literal

import psutil
from filelock import FileLock, Timeout

from fundperf_pipeline import clock
from fundperf_pipeline.errors import SettingError
from fundperf_pipeline.feeds.names import FEED_NAMES, feed_hint
from fundperf_pipeline.intake.fetches import Fetch, next_number
from fundperf_pipeline.intake.sources.order import ARRIVALS, Order, reported_arrivals
from fundperf_pipeline.settings.secrets import shown
from fundperf_pipeline.settings.sources import Source
from fundperf_pipeline.warehouse.workspace import Workspace
from fundperf_pipeline.whole_files import write_whole

Occasion = Literal["run", "tick", "release"]
Memory = dict[str, Any]

# Dagster gives up on a sensor's tick after a minute.
TICK_SECONDS = 40
QUERY_MEMORY_MB = 800

# Intake passes over a name with a dot. Inside the source's folder, a draft is on the disk that it is moved to.
_DRAFTS = ".fetching"
# Beside the files that it speaks of, so that a backup of the inbox has both or neither.
_MEMORY = ".fetched.json"


def fetch_sources(workspace: Workspace) -> dict[str, str]:
    """Fetch for a run, and return the finding's message of each source that is down, by its folder."""
    if not workspace.settings.sources:
        return {}
    with _lock(workspace):
        faults = _fetch_all(workspace, "run")
    remedy = "Nothing partial was taken in, and each run tries again. If that lasts, check it under [[sources]]."
    return {folder: f"{fault} {remedy}" for folder, fault in faults.items()}


def poll_sources(workspace: Workspace) -> list[int]:
    """Fetch for the sensor, and return how often it has seen each source bring news, go down or come back."""
    if workspace.settings.sources:
        with suppress(Timeout), _lock(workspace).acquire(blocking=False):
            _fetch_all(workspace, "tick")
    return [_memory(workspace, source)["changes"] for source in workspace.settings.sources]


def fetch_whole_results(workspace: Workspace) -> list[str]:
    """Fetch for a release, and return a sentence for each query that could not be asked."""
    with _lock(workspace):
        return list(_fetch_all(workspace, "release").values())


def _lock(workspace: Workspace) -> FileLock:
    return FileLock(workspace.state / "sources.lock")


def _fetch_all(workspace: Workspace, occasion: Occasion) -> dict[str, str]:
    sources = [source for source in workspace.settings.sources if source.query or occasion != "release"]
    if unknown := next((source.feed for source in sources if source.feed not in FEED_NAMES), None):
        message = f"there is no feed {unknown}.{feed_hint(unknown)}"
        raise SettingError(("sources", "feed"), message).located(workspace.settings_file)
    number = next_number(workspace)
    with ThreadPoolExecutor(len(sources)) as threads:
        faults = threads.map(lambda source: _fetch(workspace, source, number, occasion), sources)
    return {
        source.folder: f"The source {source.folder} ({shown(source.url)}) is down: {fault.rstrip('.')}."
        for source, fault in zip(sources, faults, strict=True)
        if fault
    }


def _fetch(workspace: Workspace, source: Source, number: int, occasion: Occasion) -> str | None:
    """Fetch a source's news under the next number, after storing what a killed fetch has left under `number`."""
    folder, is_tick, month = workspace.inbox / source.folder, occasion == "tick", f"{clock.today():%Y-%m}"
    try:
        for left in list(folder.glob(f"{_DRAFTS}*")):
            _keep(left, Fetch(number, source.folder).path(workspace), {})
        memory = _memory(workspace, source)
        if is_tick and 0 <= time.time() - memory["asked_at"] < source.pause_seconds:
            return None
        whole = occasion == "release" or (occasion == "run" and memory["whole_in"] != month)
        seconds = min(source.timeout_seconds, TICK_SECONDS) if is_tick else source.timeout_seconds
        order = Order(source, workspace.root, folder / f"{_DRAFTS}-{number}", memory["known"], seconds, whole)
        workspace.make_folder(folder)
        order.drafts.mkdir()
        write_whole(order.drafts / _MEMORY, json.dumps(memory))
        fault = _ask(order)
        has_news = any(arrival.file for arrival in reported_arrivals(order.drafts))
        outcome = {
            "changes": memory["changes"] + (is_tick and (has_news or memory["is_down"] != bool(fault))),
            "is_down": bool(fault),
            "asked_at": time.time(),
            # Also after a fault: a whole result that takes too long must not keep each day's prices out.
            "whole_in": month if whole else memory["whole_in"],
        }
        _keep(order.drafts, Fetch(number + 1, source.folder).path(workspace), outcome)
    except OSError as error:
        return f"its folder in the inbox cannot be written: {error.strerror}"
    return fault


def _ask(order: Order) -> str | None:
    """Return what went wrong. The order goes through a pipe, as other users can read a command's arguments."""
    end = time.monotonic() + order.seconds
    with subprocess.Popen(
        [sys.executable, "-P", "-m", f"{__package__}.asking"],
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
    ) as process:
        assert process.stdin
        with suppress(BrokenPipeError), process.stdin as pipe:
            pipe.write(pickle.dumps(order))
        while process.poll() is None:
            if time.monotonic() > end:
                process.kill()
                return f"it had not finished after {order.seconds:g} seconds (timeout_seconds)"
            if order.source.query and _megabytes(process.pid) > QUERY_MEMORY_MB:
                process.kill()
                return f"its driver needed more than {QUERY_MEMORY_MB} MB of memory. Select only what the feed needs"
            time.sleep(0.02)
    if order.fault_file.exists():
        return order.fault_file.read_text("utf-8")
    return f"the process that asked it ended with status {process.returncode}" if process.returncode else None


def _megabytes(process_id: int) -> float:
    with suppress(psutil.Error):
        return float(psutil.Process(process_id).memory_info().rss / 1e6)
    return 0


def _keep(drafts: Path, waiting: Path, outcome: Memory) -> None:
    """Move the arrivals to `waiting`, and then remember them. After a kill at any point, a second call completes it."""
    # The process of a killed run may still be writing. It cannot reach the folder under its new name.
    drafts = drafts.rename(drafts.with_name(_DRAFTS))
    if memory := _read(drafts / _MEMORY):
        arrivals, news = reported_arrivals(drafts), drafts / "news"
        files = {drafts / Path(each.draft).name: news / each.file for each in arrivals if each.draft and each.file}
        # What is unfinished goes first, as it may have filled the disk.
        for unfinished in set(drafts.iterdir()) - {*files, news, drafts / ARRIVALS, drafts / _MEMORY}:
            unfinished.unlink()
        for draft in filter(Path.exists, files):
            files[draft].parent.mkdir(parents=True, exist_ok=True)
            draft.replace(files[draft])
        memory["known"] |= {each.key: each.memory for each in arrivals}
        if news.exists():
            news.rename(waiting)
        write_whole(drafts.with_name(_MEMORY), json.dumps(memory | outcome), draft=drafts / "memory")
        (drafts / _MEMORY).unlink()
    shutil.rmtree(drafts)


def _memory(workspace: Workspace, source: Source) -> Memory:
    """Recall what has been fetched. Without it, or after a change to what is asked for, all is fetched again."""
    asks_for = f"{source.fingerprint} {source.since_column} {source.since_start}"
    memory = {"asks_for": asks_for, "known": {}, "is_down": False, "changes": 0, "asked_at": 0, "whole_in": None}
    stored = _read(workspace.inbox / source.folder / _MEMORY)
    return memory | stored if stored.get("asks_for") == asks_for else memory


def _read(file: Path) -> Memory:
    with suppress(OSError, ValueError, TypeError):
        return dict(json.loads(file.read_bytes()))
    return {}
