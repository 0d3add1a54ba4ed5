"""The state of a workspace at a glance."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass

from fundperf_pipeline.calculation.batch import BEGINNING
from fundperf_pipeline.calculation.ledger import stale_classes
from fundperf_pipeline.findings.finding import Finding
from fundperf_pipeline.findings.overdue import OVERDUE, class_states
from fundperf_pipeline.findings.reader import gathered, read_findings, read_holds
from fundperf_pipeline.findings.required import WITHHELD
from fundperf_pipeline.intake.inbox import survey_inbox
from fundperf_pipeline.standards.stored import stored_settings
from fundperf_pipeline.warehouse.connection import Row, Warehouse

COLUMNS = ("share_class", "state", "last_price", "month_end", "detail")


@dataclass(frozen=True)
class Status:
    """`findings` are the open ones, gathered. It `needs_a_look` if anything is stale, or a finding does."""

    changed_at: datetime.datetime | None
    classes: list[Row]
    waiting_files: list[str]
    settings_changed: bool
    findings: list[Finding]
    needs_a_look: bool


def class_statuses(warehouse: Warehouse, findings: Sequence[Finding], today: datetime.date) -> list[Row]:
    """Read the rows of `class_states`, and add their `state` and its `detail`."""
    stale, classes = stale_classes(warehouse), class_states(warehouse, with_figures=True)
    overdue = {each.share_class: each.date for each in findings if each.code == OVERDUE}
    # A class's worst hold is told, else a figure that it lacks.
    held = {each.share_class: each.message for each in reversed(findings) if each.code == WITHHELD}
    held |= {hold.share_class: hold.case.problem + hold.case.way_out for hold in read_holds(warehouse, findings)[::-1]}
    for row in classes:
        states = {}
        if since := stale.get(row["share_class"]):
            states["stale"] = "All months must be computed." if since == BEGINNING else f"Stale from {since:%Y-%m}."
        if due := overdue.get(row["share_class"]):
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


def read_status(warehouse: Warehouse, today: datetime.date) -> Status:
    findings = read_findings(warehouse, today)
    classes, waiting = class_statuses(warehouse, findings, today), survey_inbox(warehouse).unread
    settings_changed = have_settings_changed(warehouse)
    is_stale = waiting or settings_changed or any(row["state"].startswith("stale") for row in classes)
    needs_a_look = bool(is_stale) or any(each.needs_a_look for each in findings)
    listed = gathered(warehouse, findings)
    return Status(warehouse.last_changed_at(), classes, waiting, settings_changed, listed, needs_a_look)


def have_settings_changed(warehouse: Warehouse, *parts: str) -> bool:
    """Say whether these parts of fundperf.toml, or else any, are others than at the last run."""
    stored, now = stored_settings(warehouse).get("settings", {}), warehouse.workspace.settings.model_dump(mode="json")
    return any(stored.get(part) != now.get(part) for part in parts or {*stored, *now})
