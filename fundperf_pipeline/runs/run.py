"""A run's beginning, its work and its end, whoever starts it and in whichever process."""

import datetime
import json
import logging
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from fundperf_pipeline import clock
from fundperf_pipeline.calculation.compute import Progress, compute_steps, prepare_prices, quietly
from fundperf_pipeline.calculation.grid import Partition, Rectangle
from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.calculation.ledger import record_settings
from fundperf_pipeline.calculation.steps import FIGURE_STEPS
from fundperf_pipeline.errors import UsageError
from fundperf_pipeline.feeds.names import FEED_NAMES
from fundperf_pipeline.findings.finding import Finding
from fundperf_pipeline.findings.overdue import OVERDUE
from fundperf_pipeline.findings.reader import read_findings
from fundperf_pipeline.intake.inbox import (
    Survey,
    delivery_count,
    record_messages,
    record_survey,
    recorded_messages,
    survey_inbox,
)
from fundperf_pipeline.intake.sources.fetching import fetch_sources
from fundperf_pipeline.phrases import first_of
from fundperf_pipeline.reports.exports import export
from fundperf_pipeline.runs.summary import RunSummary, count_restatements, note_run, state_of, summarise, tell_of_end
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.locks import run_lock
from fundperf_pipeline.warehouse.statements import Statements
from fundperf_pipeline.warehouse.workspace import Workspace

if TYPE_CHECKING:
    from fundperf_pipeline.closing.checklist import Checklist

SQL = Statements(__file__)

log = logging.getLogger(__name__)


@dataclass
class Run:
    """This process's part in a run. What another process must know of it lies in `history.runs`.

    `found` is the last revision that this process found. With `goes_on`, a later op ends the run. `summary` is set when
    it has ended. `last_of_all` is closed after the warehouse, and before another run may begin.
    """

    warehouse: Warehouse
    progress: Progress = quietly
    found: int = field(init=False)
    last_of_all: ExitStack = field(default_factory=ExitStack)
    goes_on: bool = False
    summary: RunSummary = field(default_factory=RunSummary)
    _began_after: int | None = None
    _exported: dict[str, int] | None = None
    _findings: tuple[int, list[Finding]] | None = None
    _checklists: "dict[tuple[int, datetime.date], Checklist]" = field(default_factory=dict)
    _restatements: dict[int, Row] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.found = self.warehouse.last_revision()

    @property
    def has_work(self) -> bool:
        """Say whether there is anything to compute or to sum up, whatever lies in the inbox."""
        return bool(self.warehouse.value(SQL.has_work))

    @property
    def began_after(self) -> int:
        """Return the last revision before the run, which may have begun in a process that is gone."""
        return self.found if self._began_after is None else self._began_after

    def begin(self) -> None:
        """Record the state that the run finds. Call it before the first change, and any number of times."""
        if not self.warehouse.rows(SQL.open_run):
            states = self.warehouse.value(SQL.findings_left)
            if states is None:
                states = list(map(state_of, read_findings(self.warehouse)))
            self.warehouse.run(SQL.begin_run, revision=self.found, findings=json.dumps(states))
        self._began_after = self.warehouse.rows(SQL.open_run)[0]["began_after"]

    def update(self, survey: Survey | None = None) -> None:
        """Take in the waiting files, and compute all that is stale."""
        self.take_in(survey or survey_inbox(self.warehouse))
        self.prepare_prices()
        self.compute()

    def take_in(self, survey: Survey, feeds: Iterable[str] = FEED_NAMES) -> None:
        """Take in the waiting files of these feeds."""
        record_survey(self.warehouse, survey)
        for feed in filter(survey.changed_feeds.__contains__, feeds):
            self.progress(feed, 0, 0)
            # Only a run that has files to read loads the readers and Pandera.
            from fundperf_pipeline.intake.deliveries import take_in

            for count, _ in enumerate(take_in(self.warehouse, feed, survey), 1):
                self.progress(feed, count, 0)

    def prepare_prices(self) -> bool:
        """Judge and adjust the stale prices, and say whether there were any."""
        return prepare_prices(self.warehouse, self.progress)

    def compute(self, steps: Sequence[str] = FIGURE_STEPS, rectangle: Rectangle | None = None) -> set[Partition]:
        """Compute a rectangle, or else all that is stale, and return the partitions. Prices must be prepared."""
        if computed := compute_steps(self.warehouse, steps, rectangle, progress=self.progress):
            funds = {partition.fund for partition in computed}
            self.warehouse.run(SQL.count_computed, funds=len(funds), partitions=len(computed))
        return computed

    def cause(self) -> str:
        """Name the deliveries, revocations, settings and requests that this process has worked on."""
        return first_of(self.warehouse.column(SQL.causes_after, revision=self.found))

    def note_outages(self, outages: dict[str, str]) -> None:
        if outages.keys() != recorded_messages(self.warehouse, "outages").keys():
            self.begin()
        record_messages(self.warehouse, "outages", outages)

    def findings(self) -> list[Finding]:
        """Read the findings, once the inbox has been read. The checks and the summary share the costly query."""
        revision = self.warehouse.last_revision()
        if not self._findings or self._findings[0] != revision:
            self._findings = revision, read_findings(self.warehouse, clock.today())
        return self._findings[1]

    def restatements(self, after: int) -> Row:
        """Count the restatements since a revision, once all is computed. The asset and the summary share that."""
        after = self.warehouse.value(SQL.last_computation, revision=after)
        if after not in self._restatements:
            self._restatements[after] = count_restatements(self.warehouse, after)
        return self._restatements[after]

    def export(self) -> dict[str, int]:
        """Export once, when all is computed. Even a run with nothing new does, as a price can become overdue."""
        if self._exported is None:
            self._exported = export(self.warehouse, clock.today(), self._statuses)
        return self._exported

    def _statuses(self) -> list[Row]:
        from fundperf_pipeline.closing.checklist import month_to_close
        from fundperf_pipeline.closing.status import class_statuses

        as_of = month_to_close(self.warehouse, today := clock.today())
        return class_statuses(self.warehouse, self.findings(), self._checklist(as_of) if as_of else None, today)

    def _checklist(self, as_of: datetime.date) -> "Checklist":
        """Read a month's checklist, which the exports and the summary share."""
        from fundperf_pipeline.closing.checklist import read_checklist

        if (key := (self.warehouse.last_revision(), as_of)) not in self._checklists:
            self._checklists[key] = read_checklist(self.warehouse, as_of)
        return self._checklists[key]

    def end(self) -> None:
        """Export, and sum up. A run whose export fails stays open, so that the next sums up for both."""
        record = {} if self._began_after is None else self.warehouse.rows(SQL.open_run)[0]
        note_run(self.warehouse, record.get("since"), self.findings())
        self.export()
        summary = RunSummary(has_no_deliveries=not delivery_count(self.warehouse))
        if record:
            # Only a run with work loads the gate.
            from fundperf_pipeline.closing.news import tell_of_close

            summary = summarise(self.warehouse, record, self.restatements(self.began_after), self.findings())
            news = tell_of_close(self.warehouse, self.findings(), clock.today(), self._checklist)
            summary = replace(summary, close_news=news)
            self.warehouse.run(SQL.end_run, findings=json.dumps(list(map(state_of, self.findings()))))
        down = list(recorded_messages(self.warehouse, "outages"))
        overdue = [each for each in self.findings() if each.code == OVERDUE]
        self.summary = replace(summary, overdue=overdue, sources_down=down)


@contextmanager
def open_run(workspace: Workspace, progress: Progress = quietly, *, fetches: bool = False) -> Iterator[Run]:
    """Wait for other runs, fetch the sources if asked to, and store the settings that this one computes by."""

    def progress_and_readers(task: str, done: int, total: int) -> None:
        progress(task, done, total)
        warehouse.let_readers_in()

    try:
        with run_lock(workspace), ExitStack() as last_of_all:
            # A copy reads the settings anew, as they may change while we wait.
            current = replace(workspace)
            # The sources come before the warehouse is opened, so that no reader waits for a slow one.
            outages = fetch_sources(current) if fetches else None
            with open_warehouse(current, write=True) as warehouse:
                run = Run(warehouse, progress_and_readers, last_of_all)
                _note_revision(current, run.found)
                record_settings(warehouse)
                if outages is not None:
                    run.note_outages(outages)
                yield run
                if not run.goes_on:
                    run.end()
                _note_revision(current, warehouse.last_revision())
    except Exception as error:
        if not isinstance(error, UsageError):
            tell_of_end(replace(workspace), error)
        raise
    if not run.goes_on:
        tell_of_end(current)


def _note_revision(workspace: Workspace, revision: int) -> None:
    """Remember beside the warehouse how far it has come, and warn if it was further before."""
    file, before = workspace.state / "last_revision", 0
    with suppress(FileNotFoundError, ValueError):
        before = int(file.read_text(encoding="utf-8"))
    if before > revision:
        log.warning(
            "%s is older than the last run here, or was missing. Unless you restored a backup, earlier deliveries and"
            " figures are lost with the former file: put it back.",
            workspace.warehouse,
        )
    if before != revision:
        file.write_text(str(revision), encoding="utf-8")
