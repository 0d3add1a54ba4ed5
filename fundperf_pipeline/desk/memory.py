"""What is costly to read is kept for as long as the workspace is unchanged."""

import threading
from collections.abc import Callable, Hashable
from contextlib import suppress
from typing import Any, TypeVar

from fundperf_pipeline import clock
from fundperf_pipeline.intake.fetches import waiting_fetches
from fundperf_pipeline.intake.inbox import inbox_files, signature_of
from fundperf_pipeline.warehouse.locks import is_run_at_work
from fundperf_pipeline.warehouse.workspace import Workspace

Value = TypeVar("Value")

_MOST_KEPT = 24


class Memory:
    def __init__(self) -> None:
        self._kept: dict[Hashable, tuple[int, Any]] = {}
        self._reading = threading.RLock()

    def recall(self, workspace: Workspace, key: Hashable, read: Callable[[], Value]) -> Value:
        """During a run, give what was last read: the warehouse would show the state before that run too."""
        with self._reading:
            state = _state_of(workspace)
            kept = self._kept.get(key)
            if kept is None or (kept[0] != state and not (workspace.is_writable and is_run_at_work(workspace))):
                kept = state, read()
                self._kept = dict(list(self._kept.items())[-_MOST_KEPT:]) | {key: kept}
            value: Value = kept[1]
            return value


def _state_of(workspace: Workspace) -> int:
    files = [workspace.settings_file, *workspace.root.glob("warehouse.duckdb*"), *workspace.published.glob("*/r*")]
    signatures = []
    for file in (*files, *(path for _, path in inbox_files(workspace.inbox, {}))):
        with suppress(OSError):
            signatures.append((file, signature_of(file)[0]))
    return hash((clock.today(), len(waiting_fetches(workspace)), *signatures))
