"""What files would change, tried on a copy of the warehouse."""

import datetime
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path

from fundperf_pipeline.calculation.compute import Progress
from fundperf_pipeline.feeds.registry import FEEDS
from fundperf_pipeline.findings.finding import Finding
from fundperf_pipeline.findings.reader import gathered, queried_findings
from fundperf_pipeline.hashes import file_sha256
from fundperf_pipeline.intake.deliveries import deliver
from fundperf_pipeline.intake.inbox import WaitingFile, delivery_count, reading_rule_for
from fundperf_pipeline.intake.isins import known_classes
from fundperf_pipeline.reports.figures import largest_restatements, nav_errors, restatement_summary, select_deliveries
from fundperf_pipeline.runs.pipeline import trial_run
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.workspace import Workspace


@dataclass(frozen=True)
class Trial:
    """`findings` would be new, and `resolved` counts the cases that would end. `restated` has a row for each class and
    cause, and `examples` are single figures, where one file is tried."""

    deliveries: list[Row]
    findings: list[Finding]
    resolved: int
    restated: list[Row]
    nav_errors: list[Row]
    examples: list[Row] = field(default_factory=list)


def try_waiting_files(workspace: Workspace, as_of: datetime.date | None) -> Trial:
    with trial_run(workspace, as_of) as run:
        return _effects(run.warehouse, run.update)


def try_file(workspace: Workspace, path: Path, file: str, progress: Progress) -> Trial:
    """Try the bytes at `path` as `file` under inbox/, after all that waits there."""
    with trial_run(workspace) as run:
        warehouse, run.progress = run.warehouse, progress
        run.update()
        waiting = WaitingFile(path, file, file_sha256(path), None, reading_rule_for(warehouse, file))

        def take_in() -> None:
            deliver(warehouse, waiting, known_classes(warehouse, FEEDS[waiting.feed]))
            run.prepare_prices()
            run.compute()

        after = warehouse.last_revision()
        trial = _effects(warehouse, take_in)
        return replace(trial, examples=largest_restatements(warehouse, after)) if trial.restated else trial


def _effects(warehouse: Warehouse, change: Callable[[], None]) -> Trial:
    delivered, after = delivery_count(warehouse), warehouse.last_revision()
    before = queried_findings(warehouse)
    change()
    cases, known = queried_findings(warehouse), {each.finding for each in before}
    return Trial(
        select_deliveries(warehouse).rows()[delivered:],
        [each for each in gathered(warehouse, cases) if not known.issuperset(each.members)],
        len({each.finding for each in before if not each.acknowledged} - {each.finding for each in cases}),
        restatement_summary(warehouse, after),
        nav_errors(warehouse, after),
    )
