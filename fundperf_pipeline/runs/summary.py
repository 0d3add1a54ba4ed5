"""What a run did, measured against the state that it found, and what it leaves that needs a person."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from fundperf_pipeline.calculation.steps import FIGURE_STEPS, tables_of
from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.findings.catalogue import CATALOGUE
from fundperf_pipeline.findings.finding import Finding
from fundperf_pipeline.findings.overdue import OVERDUE
from fundperf_pipeline.reports.alerts import AlertItem, note, recipients
from fundperf_pipeline.reports.figures import nav_errors, restated_rows
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.statements import Statements, filled
from fundperf_pipeline.warehouse.workspace import Workspace

SQL = Statements(__file__)
FAILED, ERRORS, HOLDS, WITHHOLDS = "Run failed", "Errors", "Holds a release back", "Withholds figures"


@dataclass(frozen=True)
class RunSummary:
    """`deliveries` are rows of the view of that name, and `new_findings` single cases, errors first.
    `figures_withheld` had a value before the run. `nav_errors` are prices beyond their limit."""

    deliveries: list[Row] = field(default_factory=list)
    funds_computed: int = 0
    partitions_computed: int = 0
    figures_restated: int = 0
    figures_withheld: int = 0
    nav_errors: int = 0
    new_findings: list[Finding] = field(default_factory=list)
    has_no_deliveries: bool = False
    overdue: list[Finding] = field(default_factory=list)
    sources_down: list[str] = field(default_factory=list)
    close_news: list[str] = field(default_factory=list)

    @property
    def pressing_findings(self) -> list[Finding]:
        return [each for each in self.new_findings if each.needs_a_look]

    @property
    def needs_a_look(self) -> bool:
        return bool(self.pressing_findings or self.figures_withheld)


def state_of(case: Finding) -> str:
    """Give what changes when a case is new, or when more rows wait for an unknown class."""
    return case.finding + case.message * (case.cause == "unknown_class")


def new_findings(findings: list[Finding], known: set[str]) -> list[Finding]:
    """Give the cases whose state is not known, and only the first of a cause that several files share. Another file
    with a warning that was open is no news, but its refused rows are. An overdue price is no run's doing."""
    cases = [each for each in findings if not each.acknowledged and each.code != OVERDUE]
    shared = {case.shared_cause for case in cases if state_of(case) in known and case.severity == "warning"}
    found = []
    for case in cases:
        if state_of(case) not in known and not (case.shared_cause and case.shared_cause in shared):
            found.append(case)
            shared.add(case.shared_cause)
    return found


def summarise(warehouse: Warehouse, run: Row, restated: Row, findings: list[Finding]) -> RunSummary:
    """Sum up a run from its record, the counts of its restatements, and the findings that it leaves."""
    after, since = run["began_after"], run["since"]
    deliveries = deliveries_after(warehouse, after)
    has_prices = any(delivery["feed"] == "nav" for delivery in deliveries)
    return RunSummary(
        deliveries,
        funds_computed=run["funds_computed"],
        partitions_computed=run["cells_computed"],
        figures_restated=restated["restated"],
        figures_withheld=restated["withheld"],
        nav_errors=len(nav_errors(warehouse, since)) if has_prices or since < after else 0,
        new_findings=new_findings(findings, set(run["findings"])),
    )


def deliveries_after(warehouse: Warehouse, revision: int, feed: str | None = None) -> list[Row]:
    return warehouse.rows(SQL.deliveries_after, revision=revision, feed=feed)


def count_restatements(warehouse: Warehouse, after: int) -> Row:
    """Count those after a revision. The view is costly, so it is read only if a stored figure was replaced."""
    if not any(_has_replacements(warehouse, table, after) for table in tables_of(*FIGURE_STEPS)):
        return {"restated": 0, "withheld": 0, "changed_as_published": 0, "beyond_limit": 0}
    return restated_rows(warehouse, SQL.restatement_counts, after)[0]


def _has_replacements(warehouse: Warehouse, table: str, revision: int) -> bool:
    condition = "role != 'retired'" if "role" in warehouse.db.table(table).columns else "true"
    return bool(warehouse.value(filled(SQL.replaced_any, table=table, condition=condition), revision=revision))


def note_run(warehouse: Warehouse, since: int | None, findings: Sequence[Finding]) -> None:
    """Note what needs a person, once all is computed. `since` is where the last run ended, if this changed anything."""
    if not recipients(warehouse.workspace):
        return
    items = [
        AlertItem(_heading(each), each.finding, each.problem + each.way_out, shared_cause=each.shared_cause)
        for each in findings
        if each.needs_a_look
    ]
    for row in [] if since is None else nav_errors(warehouse, since):
        text = (
            f"The price of {row['share_class']} for {row['date']} was wrong by {row['nav_error_pct']:.2f} %, and the"
            f" limit is {row['nav_error_limit_pct']:g} % ({row['cause']}). See `fundperf restatements`."
        )
        items.append(AlertItem("NAV errors above their limit", text, text, is_event=True))
    headings = {ERRORS, HOLDS, WITHHOLDS, *(entry.alert for entry in CATALOGUE.values())}
    note(warehouse.workspace, items, lambda each: each.kind in headings)


def tell_of_end(workspace: Workspace, failure: Exception | None = None) -> None:
    """Send a run's news."""
    kind, remedy = type(failure).__name__, "Mend that, and call `fundperf run`: it goes on where this one stopped."
    text = f"{failure} {remedy}" if isinstance(failure, FundperfError) else f"{kind}: {failure} {remedy}"
    items = [AlertItem(FAILED, kind, text)] if failure else []
    note(workspace, items, lambda each: each.kind == FAILED and not failure, sends=True)


def _heading(finding: Finding) -> str:
    return finding.alert or (ERRORS if finding.severity == "error" else HOLDS if finding.holds_release else WITHHOLDS)
