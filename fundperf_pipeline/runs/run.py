"""A run's beginning and end. Each passes through `open_run`, whoever starts the run and in whichever process."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace

from fundperf_pipeline import clock
from fundperf_pipeline.calculation.compute import Progress, quietly
from fundperf_pipeline.calculation.grid import Cell
from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.calculation.ledger import record_settings
from fundperf_pipeline.errors import UsageError
from fundperf_pipeline.intake.inbox import delivery_count
from fundperf_pipeline.intake.sources.fetching import fetch_sources
from fundperf_pipeline.intake.sources.outages import record_outages, recorded_outages
from fundperf_pipeline.reports.attention import note_run, tell_of_end
from fundperf_pipeline.reports.exports import export
from fundperf_pipeline.reports.findings import overdue_classes
from fundperf_pipeline.runs.summary import RunSummary, count_restatements, finding_cases, new_findings, summarise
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
    _exported: dict[str, int] | None = None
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
                states = self.warehouse.value(SQL.findings_left)
                if states is None:
                    states = [case["state"] for case in finding_cases(self.warehouse)]
                self.warehouse.run(SQL.begin_run, revision=self.found, findings=json.dumps(states))
            [self._record] = self.warehouse.rows(SQL.open_run)
        return int(self._record["began_after"])

    def note_outages(self, outages: dict[str, str]) -> None:
        if outages.keys() != recorded_outages(self.warehouse).keys():
            self.begin()
        record_outages(self.warehouse, outages)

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

    def export(self) -> dict[str, int]:
        """Once, when all is computed. Even a run with nothing new exports, as a price can become overdue."""
        if self._exported is None:
            self._exported = export(self.warehouse, clock.today())
        return self._exported

    def leave(self) -> None:
        """A run whose export fails stays open, so that the next one sums up for both."""
        record, today = self._record or {}, clock.today()
        funds = len({cell.fund for cell in self.computed}) or record.get("funds_computed", 0)
        cells = len(self.computed) or record.get("cells_computed", 0)
        if self.goes_on:
            self.warehouse.run(SQL.hand_over, funds=funds, cells=cells)
            return
        note_run(self.warehouse, record.get("since"), today)
        self.export()
        summary = RunSummary(has_no_deliveries=not delivery_count(self.warehouse))
        if record:
            after, known = record["began_after"], set(record["findings"])
            new = new_findings(self.findings(), known)
            summary = summarise(self.warehouse, after, record["since"], funds, cells, self.restatements(after), new)
            states = json.dumps([case["state"] for case in self.findings()])
            self.warehouse.run(SQL.end_run, findings=states, funds=funds, cells=cells)
        down = list(recorded_outages(self.warehouse))
        self.summary = replace(summary, overdue=overdue_classes(self.warehouse, today), sources_down=down)


_open: ContextVar[Run | None] = ContextVar("open_run", default=None)


@contextmanager
def open_run(workspace: Workspace, progress: Progress = quietly, *, fetches: bool = False) -> Iterator[Run]:
    """Wait for other runs, fetch the sources if asked to, and store the settings that this one computes by.

    A command opens its run before it starts Dagster. The call of the job's step then joins that run.
    """
    outer = _open.get()
    if outer and outer.warehouse.workspace == workspace:
        yield outer
        return
    try:
        with _turn(workspace, fetches) as (warehouse, outages):

            def progress_and_readers(step: str, done: int, total: int) -> None:
                progress(step, done, total)
                warehouse.let_readers_in()

            run = Run(warehouse, progress_and_readers, warehouse.last_revision())
            record_settings(warehouse)
            if outages is not None:
                run.note_outages(outages)
            _open.set(run)
            try:
                yield run
            finally:
                _open.set(outer)
            run.leave()
    except Exception as error:
        if not isinstance(error, UsageError):
            tell_of_end(replace(workspace), error)
        raise
    if not run.goes_on:
        tell_of_end(warehouse.workspace)


@contextmanager
def _turn(workspace: Workspace, fetches: bool) -> Iterator[tuple[Warehouse, dict[str, str] | None]]:
    """The sources come before the warehouse is opened, so that no reader waits for a slow one."""
    with run_lock(workspace):
        # A copy reads the settings anew, as they may change while we wait.
        current = replace(workspace)
        outages = fetch_sources(current) if fetches else None
        with open_warehouse(current, write=True) as warehouse:
            yield warehouse, outages
