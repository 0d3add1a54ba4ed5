"""Setting PDFs on the other cores, or on a cluster, while this thread writes the rest of a release."""

import os
from collections import deque
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from pathlib import Path

from fundperf_pipeline.calculation.workers import Workers, workers_of
from fundperf_pipeline.publish.documents.document import Document
from fundperf_pipeline.publish.formats.pdf import Printer
from fundperf_pipeline.warehouse.workspace import Workspace

# Enough to keep the workers busy while the tables are written. Each takes about 60 kB of memory.
_MOST_WAITING = 1000


class PrintQueue:
    def __init__(self, workers: Workers) -> None:
        self._workers, self._waiting = workers, deque[tuple[list[Path], Future[bytes]]]()

    def add(self, printer: Printer, document: Document, paths: list[Path], *, is_factsheet: bool) -> None:
        self._waiting.append((paths, self._workers.submit(printer.pdf, document, paths[0].name, is_factsheet)))
        self.write_all_but(_MOST_WAITING)

    def write_all_but(self, most: int) -> None:
        while self._waiting and (len(self._waiting) > most or self._waiting[0][1].done()):
            paths, task = self._waiting.popleft()
            for path in paths:
                path.write_bytes(self._workers.result(task))


@contextmanager
def print_queue(workspace: Workspace) -> Iterator[PrintQueue]:
    """Every PDF is written when it ends. One core is left to the caller, whose work only one thread can do."""
    with workers_of(workspace, min(max((os.cpu_count() or 1) - 1, 1), 8)) as workers:
        yield (queue := PrintQueue(workers))
        queue.write_all_but(0)
