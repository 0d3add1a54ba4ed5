"""Open findings: those that the warehouse holds, required figures that are withheld, and overdue prices."""

import datetime
import json

from fundperf_pipeline.errors import UsageError
from fundperf_pipeline.hashes import sha256
from fundperf_pipeline.reports.overdue import due_date
from fundperf_pipeline.reports.required import withheld_findings
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)

COLUMNS = (
    *("severity", "feed", "share_class", "date", "file", "line", "message", "value", "cause", "finding"),
    "holds_release",
)
MOST_APART = 10


def open_findings(warehouse: Warehouse, today: datetime.date) -> list[Row]:
    """One per cause, without acknowledged warnings, errors first."""
    overdue = [row for row in _overdue(warehouse, today) if not row["acknowledged"]]
    withheld = _gathered(open_withheld(warehouse), "lack required figures")
    return _in_order(read_findings(warehouse, SQL.findings) + withheld + _gathered(overdue, "are overdue"))


def all_findings(warehouse: Warehouse, today: datetime.date) -> list[Row]:
    """Each case by itself, with the note of those that are acknowledged."""
    details = read_findings(warehouse, SQL.finding_details)
    return _in_order(details + withheld_cases(warehouse) + _overdue(warehouse, today))


def read_findings(warehouse: Warehouse, query: str) -> list[Row]:
    """The rows of a query of `findings` or `finding_details`."""
    warehouse.cache_views("finding_details")
    return warehouse.rows(query)


def open_withheld(warehouse: Warehouse) -> list[Row]:
    """An acknowledgement takes such a finding off the list. Its class stays held back until the figure exists."""
    return [row for row in withheld_cases(warehouse) if not row["acknowledged"]]


def known_findings(warehouse: Warehouse) -> set[str]:
    return {row["finding"] for row in read_findings(warehouse, SQL.finding_details)}


def findings_beyond(warehouse: Warehouse, known: set[str]) -> list[Row]:
    """The warehouse's open findings that have a case which is not among these."""
    return [row for row in read_findings(warehouse, SQL.findings) if not known.issuperset(row["members"])]


def class_states(warehouse: Warehouse, *, with_figures: bool) -> list[Row]:
    """Each class's last price and pricing. With figures, also what is withheld of its latest returns."""
    return warehouse.rows(SQL.class_states, with_figures=with_figures)


def acknowledge(warehouse: Warehouse, finding: str, note: str, today: datetime.date) -> int:
    """Take a warning, with the cases gathered in it, off the list. Returns how many there were."""
    listed = open_findings(warehouse, today)
    gathered = next((row for row in listed if finding in row["members"]), None)
    if not gathered:
        raise UsageError(f"No open finding has the id {finding}. `fundperf findings` lists them.")
    if gathered["severity"] == "error":
        raise UsageError("An error cannot be acknowledged. It closes when its cause is corrected.")
    if not note.strip():
        raise UsageError("The note must say why the warning needs no correction.")
    members = gathered["members"] if finding == gathered["finding"] else [finding]
    with warehouse.revision("acknowledgement", f"warning {finding} acknowledged") as revision:
        warehouse.run(SQL.acknowledge, findings=json.dumps(sorted(set(members))), revision=revision, note=note)
    return len(members)


def _gathered(rows: list[Row], predicate: str) -> list[Row]:
    if len(rows) <= MOST_APART:
        return rows
    message = f"{rows[0]['message']} {len(rows) - 1:,} more classes {predicate} (findings --all)."
    return [rows[0] | {"share_class": None, "message": message, "members": [row["finding"] for row in rows]}]


def withheld_cases(warehouse: Warehouse) -> list[Row]:
    notes = dict(warehouse.run(SQL.acknowledged).fetchall())
    return [row | {"acknowledged": notes.get(row["finding"])} for row in withheld_findings(warehouse)]


def overdue_classes(warehouse: Warehouse, today: datetime.date) -> dict[str, datetime.date]:
    return {row["share_class"]: row["date"] for row in _overdue(warehouse, today)}


def _overdue(warehouse: Warehouse, today: datetime.date) -> list[Row]:
    notes = dict(warehouse.run(SQL.acknowledged).fetchall())
    rows = []
    for state in class_states(warehouse, with_figures=False):
        if due := due_date(state, today, warehouse.workspace.settings.operation.overdue_days):
            finding = sha256(f"overdue|{state['share_class']}|{due}")[:10]
            message = (
                f"The price of {state['share_class']} for {due} is overdue."
                " Send it, or set the class's pricing, calendar or termination_date in share_classes."
            )
            rows.append(
                dict.fromkeys(COLUMNS)
                | {"severity": "warning", "feed": "nav", "share_class": state["share_class"], "date": due}
                | {"message": message, "cause": "overdue", "finding": finding, "holds_release": False}
                | {"members": [finding], "acknowledged": notes.get(finding)}
            )
    return rows


def _in_order(rows: list[Row]) -> list[Row]:
    return sorted(
        rows,
        key=lambda row: (
            row["severity"],
            not row["holds_release"],
            row["file"] or "~",
            row["line"] or 0,
            row["message"],
        ),
    )
