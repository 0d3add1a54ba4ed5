"""What a run did, measured against the state that it found."""

from dataclasses import dataclass, field

from fundperf_pipeline.calculation.steps import FIGURE_STEPS, tables_of
from fundperf_pipeline.findings.finding import Finding
from fundperf_pipeline.findings.overdue import OVERDUE
from fundperf_pipeline.reports.figures import nav_errors
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.statements import Statements, filled

SQL = Statements(__file__)


@dataclass(frozen=True)
class RunSummary:
    """`deliveries` are rows of the view of that name, and `new_findings` single cases, errors first. A cell is
    one fund and month. `figures_withheld` had a value before the run. `nav_errors` are prices beyond their limit."""

    deliveries: list[Row] = field(default_factory=list)
    funds_computed: int = 0
    cells_computed: int = 0
    figures_restated: int = 0
    figures_withheld: int = 0
    nav_errors: int = 0
    new_findings: list[Finding] = field(default_factory=list)
    has_no_deliveries: bool = False
    overdue: list[Finding] = field(default_factory=list)
    sources_down: list[str] = field(default_factory=list)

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
        cells_computed=run["cells_computed"],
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
    warehouse.set_variable("restated_after", after)
    [counts] = warehouse.rows(SQL.restatement_counts)
    warehouse.set_variable("restated_after", None)
    return counts


def _has_replacements(warehouse: Warehouse, table: str, revision: int) -> bool:
    condition = "role != 'retired'" if "role" in warehouse.db.table(table).columns else "true"
    return bool(warehouse.value(filled(SQL.replaced_any, table=table, condition=condition), revision=revision))
