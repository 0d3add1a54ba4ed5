"""What a run leaves that needs a person, as the matters of an alert."""

from collections.abc import Sequence

from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.findings.catalogue import CATALOGUE
from fundperf_pipeline.findings.finding import Finding
from fundperf_pipeline.reports.alerts import Matter, note, recipients
from fundperf_pipeline.reports.figures import nav_errors
from fundperf_pipeline.warehouse.connection import Warehouse
from fundperf_pipeline.warehouse.workspace import Workspace

FAILED, ERRORS, HOLDS, WITHHOLDS = "Run failed", "Errors", "Holds a release back", "Withholds figures"


def note_run(warehouse: Warehouse, since: int | None, findings: Sequence[Finding]) -> None:
    """Note what needs a look, once all is computed. `since` is where the run before ended, if this changed anything."""
    if not recipients(warehouse.workspace):
        return
    matters = [
        Matter(_heading(each), each.finding, each.problem + each.way_out, shared_cause=each.shared_cause)
        for each in findings
        if each.needs_a_look
    ]
    for row in [] if since is None else nav_errors(warehouse, since):
        text = (
            f"The price of {row['share_class']} for {row['date']} was wrong by {row['nav_error_pct']:.2f} %, and the"
            f" limit is {row['nav_error_limit_pct']:g} % ({row['cause']}). See `fundperf restatements`."
        )
        matters.append(Matter("NAV errors above their limit", text, text, is_event=True))
    headings = {ERRORS, HOLDS, WITHHOLDS, *(entry.alert for entry in CATALOGUE.values())}
    note(warehouse.workspace, matters, lambda each: each.kind in headings)


def tell_of_end(workspace: Workspace, failure: Exception | None = None) -> None:
    """Send a run's news."""
    kind, remedy = type(failure).__name__, "Mend that, and call `fundperf run`: it goes on where this one stopped."
    text = f"{failure} {remedy}" if isinstance(failure, FundperfError) else f"{kind}: {failure} {remedy}"
    matters = [Matter(FAILED, kind, text)] if failure else []
    note(workspace, matters, lambda each: each.kind == FAILED and not failure, sends=True)


def _heading(finding: Finding) -> str:
    return finding.alert or (ERRORS if finding.severity == "error" else HOLDS if finding.holds_release else WITHHOLDS)
