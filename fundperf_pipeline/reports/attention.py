"""What a run leaves that needs a person, as the matters of an alert."""

import datetime

from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.phrases import place
from fundperf_pipeline.reports.alerts import Matter, note, recipients
from fundperf_pipeline.reports.findings import all_findings
from fundperf_pipeline.reports.holds import clearing_command
from fundperf_pipeline.reports.restatements import nav_errors
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.workspace import Workspace

FAILED, ERRORS, HOLDS = "Run failed", "Errors", "Holds a release back"

# The causes that have a heading of their own. Of other findings, only errors and what holds a release are told.
_BY_CAUSE = {
    "source_down": "Sources down",
    "overdue": "Prices overdue",
    "kid_risk_class": "Documents to revise",
    "kid_moderate_scenario": "Documents to revise",
}


def note_run(warehouse: Warehouse, since: int | None, today: datetime.date) -> None:
    """When all is computed. `since` is the revision that the run before ended with, if this one changed anything."""
    if not recipients(warehouse.workspace):
        return
    findings = [row for row in all_findings(warehouse, today) if not row["acknowledged"]]
    matters = [
        Matter(kind, row["finding"], _text(row), shared_cause=row.get("shared_cause"))
        for row in findings
        if (kind := _kind(row))
    ]
    for row in [] if since is None else nav_errors(warehouse, since):
        text = (
            f"The price of {row['share_class']} for {row['date']} was wrong by {row['nav_error_pct']:.2f} %, and the"
            f" limit is {row['nav_error_limit_pct']:g} % ({row['cause']}). See `fundperf restatements`."
        )
        matters.append(Matter("NAV errors above their limit", text, text, is_event=True))
    note(warehouse.workspace, matters, lambda each: each.kind in (ERRORS, HOLDS, *_BY_CAUSE.values()))


def tell_of_end(workspace: Workspace, failure: Exception | None = None) -> None:
    """Send a run's news."""
    kind, remedy = type(failure).__name__, "Mend that, and call `fundperf run`: it goes on where this one stopped."
    text = f"{failure} {remedy}" if isinstance(failure, FundperfError) else f"{kind}: {failure} {remedy}"
    matters = [Matter(FAILED, kind, text)] if failure else []
    note(workspace, matters, lambda each: each.kind == FAILED and not failure, sends=True)


def _kind(finding: Row) -> str | None:
    general = ERRORS if finding["severity"] == "error" else HOLDS if finding["holds_release"] else None
    return _BY_CAUSE.get(finding["cause"], general)


def _text(finding: Row) -> str:
    text = ": ".join(filter(None, [place(finding["file"], finding["line"]), finding["message"]]))
    is_suspect = finding["holds_release"] and finding["severity"] == "warning"
    return f"{text} If it is right: {clearing_command(finding['finding'])}" if is_suspect else text
