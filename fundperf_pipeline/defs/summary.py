"""What a run did, measured against the state that it found."""

import json
from dataclasses import dataclass, field
from pathlib import Path

from fundperf_pipeline.calculation.steps import FIGURE_STEPS, tables_of
from fundperf_pipeline.defs.home import write_whole
from fundperf_pipeline.defs.turn import Turn
from fundperf_pipeline.phrases import place
from fundperf_pipeline.reports.findings import open_withheld
from fundperf_pipeline.reports.holds import remedy_of
from fundperf_pipeline.reports.restatements import nav_errors
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.statements import Statements, filled
from fundperf_pipeline.warehouse.workspace import Workspace

SQL = Statements(__file__)


@dataclass(frozen=True)
class RunSummary:
    """`deliveries` are rows of the view of that name, and `new_findings` of finding_details, errors first. A cell is
    one fund and month. `figures_withheld` had a value before the run. `nav_errors` are prices beyond their limit."""

    deliveries: list[Row] = field(default_factory=list)
    rows_refused: int = 0
    funds_computed: int = 0
    cells_computed: int = 0
    figures_restated: int = 0
    figures_withheld: int = 0
    nav_errors: int = 0
    new_findings: list[Row] = field(default_factory=list)
    has_no_deliveries: bool = False

    @property
    def pressing_findings(self) -> list[Row]:
        """New errors, what holds a release, and rows or returns that wait for a class or an exchange rate."""
        waits = ("unknown_class", "no_exchange_rate")
        return [
            row
            for row in self.new_findings
            if row["severity"] == "error" or row["holds_release"] or row["cause"] in waits
        ]

    @property
    def needs_a_look(self) -> bool:
        return bool(self.pressing_findings or self.figures_withheld)


def located(finding: Row) -> str:
    where = place(finding["file"], finding["line"])
    message = f"{finding['message']} {remedy_of(finding)}" if finding["holds_release"] else str(finding["message"])
    return f"{where}: {message}" if where else message


@dataclass(frozen=True)
class Outset:
    """The state before a run. It is on disk until the run ends, so that the run after a killed one reports for both."""

    revision: int
    findings: list[str]


def was_interrupted(workspace: Workspace) -> bool:
    return _outset_file(workspace).is_file()


def begin(turn: Turn, warehouse: Warehouse) -> Outset:
    file = _outset_file(turn.workspace)
    try:
        left = Outset(**json.loads(file.read_text(encoding="utf-8")))
    except (FileNotFoundError, ValueError, TypeError):
        left = None
    if left and left.revision <= turn.restated_after:
        outset = left
    else:
        outset = Outset(turn.restated_after, [row["state"] for row in _open_findings(warehouse)])
        write_whole(file, json.dumps(vars(outset)))
    turn.restated_after = outset.revision
    return outset


def conclude(turn: Turn, warehouse: Warehouse, outset: Outset) -> RunSummary:
    known = set(outset.findings)
    deliveries = deliveries_after(warehouse, outset.revision)
    restated = count_restatements(turn, warehouse)
    summary = RunSummary(
        deliveries,
        rows_refused=sum(delivery["rows_refused"] for delivery in deliveries),
        funds_computed=len({cell.fund for cell in turn.computed}),
        cells_computed=len(turn.computed),
        figures_restated=restated["restated"],
        figures_withheld=restated["withheld"],
        nav_errors=_count_nav_errors(warehouse, deliveries, outset),
        new_findings=[row for row in _open_findings(warehouse) if row["state"] not in known],
    )
    _outset_file(turn.workspace).unlink()
    return summary


def deliveries_after(warehouse: Warehouse, revision: int, feed: str | None = None) -> list[Row]:
    return warehouse.rows(SQL.deliveries_after, revision=revision, feed=feed)


def count_restatements(turn: Turn, warehouse: Warehouse) -> Row:
    """Asked once all is computed. The view is costly, so it is read once, and only if a stored figure was replaced."""
    if turn.restatements is None:
        turn.restatements = {"restated": 0, "withheld": 0, "changed_as_published": 0, "beyond_limit": 0}
        if any(_has_replacements(warehouse, table, turn.restated_after) for table in tables_of(*FIGURE_STEPS)):
            warehouse.set_variable("restated_after", turn.restated_after)
            [turn.restatements] = warehouse.rows(SQL.restatement_counts)
            warehouse.set_variable("restated_after", None)
    return turn.restatements


def _open_findings(warehouse: Warehouse) -> list[Row]:
    withheld = [row | {"state": row["finding"]} for row in open_withheld(warehouse)]
    return warehouse.rows(SQL.open_findings) + withheld


def _has_replacements(warehouse: Warehouse, table: str, revision: int) -> bool:
    condition = "role != 'retired'" if "role" in warehouse.db.table(table).columns else "true"
    return bool(warehouse.value(filled(SQL.replaced_any, table=table, condition=condition), revision=revision))


def _count_nav_errors(warehouse: Warehouse, deliveries: list[Row], outset: Outset) -> int:
    if not any(delivery["feed"] == "nav" for delivery in deliveries):
        return 0
    return len(nav_errors(warehouse, outset.revision))


def _outset_file(workspace: Workspace) -> Path:
    return workspace.state / "unfinished_run.json"
