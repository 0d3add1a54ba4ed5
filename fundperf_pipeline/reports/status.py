"""The state of a workspace at a glance."""

import datetime
from dataclasses import dataclass

from fundperf_pipeline.calculation.batch import BEGINNING, stored_settings
from fundperf_pipeline.calculation.ledger import stale_classes
from fundperf_pipeline.intake.inbox import survey_inbox
from fundperf_pipeline.reports.findings import class_states, open_findings
from fundperf_pipeline.reports.holds import suspect_holds
from fundperf_pipeline.reports.overdue import due_date
from fundperf_pipeline.reports.required import withheld_findings
from fundperf_pipeline.warehouse.connection import Row, Warehouse

COLUMNS = ("share_class", "state", "last_price", "month_end", "detail")


@dataclass(frozen=True)
class Status:
    changed_at: datetime.datetime | None
    classes: list[Row]
    waiting_files: list[str]
    settings_changed: bool
    errors: int
    warnings: int
    # The open findings that hold a release back.
    holds: list[Row]

    @property
    def needs_a_look(self) -> bool:
        """Whether anything is stale, overdue, or holds a release back."""
        states = {state for row in self.classes for state in row["state"].split(", ")}
        return bool(self.waiting_files or self.settings_changed or self.holds or states & {"stale", "overdue", "held"})


def class_statuses(warehouse: Warehouse, today: datetime.date, held: dict[str, str]) -> list[Row]:
    """The rows of `class_states`, with their `state` and its `detail`. `held` says why a class is held back."""
    settings, stale = warehouse.workspace.settings, stale_classes(warehouse)
    classes = class_states(warehouse, with_figures=True)
    for row in classes:
        states = {}
        if since := stale.get(row["share_class"]):
            states["stale"] = "All months must be computed." if since == BEGINNING else f"Stale from {since:%Y-%m}."
        if due := due_date(row, today, settings.operation.overdue_days):
            states["overdue"] = f"No price for {due}."
        if row["withheld_returns"]:
            states["withheld"] = row["reason"]
        if why := held.get(row["share_class"]):
            states["held"] = "" if "withheld" in states and row["reason"] in why else why
        if not row["last_price"] and not states:
            states["unpriced"] = "No price counts yet."
        has_ended = row["ends_on"] and row["ends_on"] < today
        row |= {
            "state": ", ".join(states) or ("ended" if has_ended else "current"),
            "detail": " ".join(filter(None, states.values())),
        }
    return classes


def findings_and_classes(warehouse: Warehouse, today: datetime.date) -> tuple[list[Row], list[Row]]:
    """The open findings, and each class's status."""
    return open_findings(warehouse, today), class_statuses(warehouse, today, _held_classes(warehouse))


def read_status(warehouse: Warehouse, today: datetime.date) -> Status:
    findings, classes = findings_and_classes(warehouse, today)
    holds = [finding for finding in findings if finding["holds_release"]]
    severities = [finding["severity"] for finding in findings]
    return Status(
        changed_at=warehouse.last_changed_at(),
        classes=classes,
        waiting_files=survey_inbox(warehouse).unread,
        settings_changed=have_settings_changed(warehouse),
        errors=severities.count("error"),
        warnings=severities.count("warning"),
        holds=holds,
    )


def have_settings_changed(warehouse: Warehouse) -> bool:
    return bool(stored_settings(warehouse).get("settings") != warehouse.workspace.settings.model_dump(mode="json"))


def _held_classes(warehouse: Warehouse) -> dict[str, str]:
    """Why each class's latest month end cannot be released: its worst suspect, else a figure that it lacks."""
    lacking = {row["share_class"]: row["message"] for row in reversed(withheld_findings(warehouse))}
    return lacking | {
        hold.share_class: f"{hold.problem} If it is right, call `{hold.command}`."
        for hold in reversed(suspect_holds(warehouse))
    }
