"""A run's beginning and end. Each passes through `open_run`, whoever starts the run and in whichever process."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace

from fundperf_pipeline.calculation.compute import Progress, quietly
from fundperf_pipeline.calculation.grid import Cell
from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.calculation.ledger import record_settings
from fundperf_pipeline.defs.summary import RunSummary, count_restatements, finding_cases, summarise
from fundperf_pipeline.intake.inbox import delivery_count
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.locks import run_lock
from fundperf_pipeline.warehouse.statements import Statements
from fundperf_pipeline.warehouse.workspace import Workspace

SQL = Statements(__file__)


@dataclass
class Run:
    """This process's part in a run. What another process must know of it lies in `history.runs`.

    `found` is the last revision that this process found. With `goes_on`, a later step ends the run. `summary` is set
    when it has ended.
    """

    warehouse: Warehouse
    progress: Progress
    found: int
    computed: set[Cell] = field(default_factory=set)
    goes_on: bool = False
    summary: RunSummary = field(default_factory=RunSummary)
    _record: Row | None = None
    _findings: tuple[int, list[Row]] | None = None
    _restatements: dict[int, Row] = field(default_factory=dict)

    @property
    def is_unfinished(self) -> bool:
        """Whether a run has begun, here or in a process that is gone, and has not ended."""
        return bool(self.warehouse.rows(SQL.open_run))

    def begin(self) -> int:
        """Called before the first change, and any number of times. Returns the last revision before the run."""
        if not self._record:
            if not self.is_unfinished:
                states = [case["state"] for case in finding_cases(self.warehouse)]
                self.warehouse.run(SQL.begin_run, revision=self.found, findings=json.dumps(states))
            [self._record] = self.warehouse.rows(SQL.open_run)
        return int(self._record["began_after"])

    def findings(self) -> list[Row]:
        """Asked once the inbox has been read. The checks and the summary share the costly query."""
        revision = self.warehouse.last_revision()
        if not self._findings or self._findings[0] != revision:
            self._findings = revision, finding_cases(self.warehouse)
        return self._findings[1]

    def restatements(self, after: int) -> Row:
        """Asked once all is computed. The asset and the summary share the costly query."""
        after = self.warehouse.value(SQL.last_computation, revision=after)
        if after not in self._restatements:
            self._restatements[after] = count_restatements(self.warehouse, after)
        return self._restatements[after]

    def leave(self) -> None:
        if not self._record:
            self.summary = RunSummary(has_no_deliveries=not delivery_count(self.warehouse))
            return
        funds = len({cell.fund for cell in self.computed}) or self._record["funds_computed"]
        cells = len(self.computed) or self._record["cells_computed"]
        if self.goes_on:
            self.warehouse.run(SQL.hand_over, funds=funds, cells=cells)
            return
        after, known = self._record["began_after"], set(self._record["findings"])
        new_findings = [case for case in self.findings() if case["state"] not in known and not case.get("acknowledged")]
        self.summary = summarise(self.warehouse, after, funds, cells, self.restatements(after), new_findings)
        self.warehouse.run(SQL.end_run, revision=self.warehouse.last_revision(), funds=funds, cells=cells)


_open: ContextVar[Run | None] = ContextVar("open_run", default=None)


@contextmanager
def open_run(workspace: Workspace, progress: Progress = quietly) -> Iterator[Run]:
    """Wait for other runs, and store the settings that this one computes by.

    A command opens its run before it starts Dagster. The call of the job's step then joins that run.
    """
    outer = _open.get()
    if outer and outer.warehouse.workspace == workspace:
        yield outer
        return
    # A copy reads the settings anew, as they may change while we wait.
    with run_lock(workspace), open_warehouse(replace(workspace), write=True) as warehouse:
        run = Run(warehouse, progress, warehouse.last_revision())
        record_settings(warehouse)
        _open.set(run)
        try:
            yield run
        finally:
            _open.set(outer)
        run.leave()
