"""The one list of findings, with required figures that are withheld and overdue prices, and whom they hold back."""

import datetime
import json
from collections.abc import Sequence
from dataclasses import dataclass, replace

from fundperf_pipeline.errors import UsageError
from fundperf_pipeline.findings.finding import Finding
from fundperf_pipeline.findings.overdue import OVERDUE, overdue_findings
from fundperf_pipeline.findings.required import WITHHELD, withheld_findings
from fundperf_pipeline.warehouse.connection import Warehouse
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)

MOST_APART = 10
# What is said of the other classes, where many have a finding that no query makes.
_OTHERS = {WITHHELD: "lack required figures", OVERDUE: "are overdue"}


def read_findings(warehouse: Warehouse, today: datetime.date | None = None) -> list[Finding]:
    """List each case by itself, acknowledged or not, the gravest first. Without `today`, no price is overdue."""
    others = withheld_findings(warehouse) + (overdue_findings(warehouse, today) if today else [])
    notes = dict(warehouse.run(SQL.notes).fetchall()) if others else {}
    others = [replace(each, acknowledged=notes.get(each.finding)) for each in others]
    return sorted(queried_findings(warehouse) + others, key=lambda each: (each.severity, not each.holds_release))


def queried_findings(warehouse: Warehouse) -> list[Finding]:
    """List the cases that the queries make. Unlike the others, they are the same for any day and month end."""
    warehouse.cache_views("open_cases")
    return [Finding(**row) for row in warehouse.rows(SQL.cases)]


def gathered(warehouse: Warehouse, cases: Sequence[Finding]) -> list[Finding]:
    """Gather the cases that nobody has acknowledged into one finding for each cause, errors first."""
    cases = [each for each in cases if not each.acknowledged]
    rows = warehouse.rows(SQL.findings) if any(each.code not in _OTHERS for each in cases) else []
    findings = [Finding(**row) for row in rows]
    for code, predicate in _OTHERS.items():
        if len(alike := [each for each in cases if each.code == code]) > MOST_APART:
            message = f"{alike[0].message} {len(alike) - 1:,} more classes {predicate} (findings --all)."
            alike = [replace(alike[0], share_class=None, message=message, members=[each.finding for each in alike])]
        findings += alike
    return sorted(findings, key=lambda f: (f.severity, not f.holds_release, f.file or "~", f.line or 0, f.message))


def open_findings(warehouse: Warehouse, today: datetime.date | None = None) -> list[Finding]:
    return gathered(warehouse, read_findings(warehouse, today))


def acknowledge(warehouse: Warehouse, finding: str, note: str, today: datetime.date, *, alone: bool = False) -> int:
    """Take a warning off the list, `alone` or with the cases gathered in it. Return how many there were."""
    cases = read_findings(warehouse, today)
    listed = next((each for each in gathered(warehouse, cases) if finding in each.members), None)
    if not listed:
        raise UsageError(f"No open finding has the id {finding}. `fundperf findings` lists them.")
    if listed.severity == "error":
        raise UsageError("An error cannot be acknowledged. It closes when its cause is corrected.")
    if not note.strip():
        raise UsageError("The note must say why the warning needs no correction.")
    members = listed.members if finding == listed.finding and not alone else [finding]
    # The finding may end, and an approver must still read what was accepted.
    problem = next(each for each in cases if each.finding == finding).problem if len(members) == 1 else listed.problem
    with warehouse.revision("acknowledgement", f"warning {finding} acknowledged: {problem}") as revision:
        warehouse.run(SQL.acknowledge, findings=json.dumps(sorted(set(members))), revision=revision, note=note)
    return len(members)


@dataclass(frozen=True)
class Hold:
    """`case` has the id in `fundperf findings`, which may gather other classes too. An index holds only itself."""

    share_class: str
    standard: str
    is_index: bool
    case: Finding


def read_holds(warehouse: Warehouse, findings: Sequence[Finding], as_of: datetime.date | None = None) -> list[Hold]:
    """List the holds on a month end's release, or on that of each class's latest. A class's worst comes first."""
    cases = {each.finding: each for each in findings if each.doubt}
    rows = warehouse.run(SQL.holds, as_of=as_of).fetchall() if cases else []
    for each in gathered(warehouse, findings) if rows else ():
        if each.holds_release:
            cases |= {member: replace(cases[member], finding=each.finding) for member in cases.keys() & each.members}
    return [Hold(share_class, standard, is_index, cases[finding]) for share_class, standard, is_index, finding in rows]
