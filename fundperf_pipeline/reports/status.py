"""The state of a workspace at a glance."""

import datetime
from dataclasses import dataclass

from fundperf_pipeline.calculation.batch import stored_settings
from fundperf_pipeline.calculation.ledger import stale_classes
from fundperf_pipeline.calculation.scope import BEGINNING
from fundperf_pipeline.intake.inbox import survey_inbox
from fundperf_pipeline.reports.findings import class_states, open_findings
from fundperf_pipeline.reports.overdue import due_date
from fundperf_pipeline.warehouse.connection import Row, Warehouse


@dataclass(frozen=True)
class Status:
    changed_at: datetime.datetime | None
    classes: list[Row]
    waiting_files: list[str]
    settings_changed: bool
    errors: int
    warnings: int


def read_status(warehouse: Warehouse, today: datetime.date) -> Status:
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
        if not row["last_price"] and not states:
            states["unpriced"] = "No price counts yet."
        has_ended = row["ends_on"] and row["ends_on"] < today
        row |= {
            "state": ", ".join(states) or ("ended" if has_ended else "current"),
            "detail": " ".join(states.values()),
        }
    severities = [finding["severity"] for finding in open_findings(warehouse, today)]
    return Status(
        changed_at=warehouse.last_changed_at(),
        classes=classes,
        waiting_files=[waiting.file for waiting in survey_inbox(warehouse).waiting],
        settings_changed=stored_settings(warehouse).get("settings") != settings.model_dump(mode="json"),
        errors=severities.count("error"),
        warnings=severities.count("warning"),
    )
