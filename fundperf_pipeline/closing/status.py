"""The state of a workspace at a glance. Whether a class is held or waits is read off the month's checklist."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass

from fundperf_pipeline.calculation.batch import BEGINNING
from fundperf_pipeline.calculation.ledger import stale_classes
from fundperf_pipeline.closing.causes import NOT_COMPUTED
from fundperf_pipeline.closing.checklist import Checklist, latest_checklist
from fundperf_pipeline.closing.items import HELD, WAITING, Item
from fundperf_pipeline.findings.finding import Finding
from fundperf_pipeline.findings.overdue import OVERDUE, class_states
from fundperf_pipeline.findings.reader import gathered, read_findings, read_holds
from fundperf_pipeline.findings.required import WITHHELD
from fundperf_pipeline.intake.inbox import survey_inbox
from fundperf_pipeline.standards.stored import have_settings_changed
from fundperf_pipeline.warehouse.connection import Row, Warehouse


@dataclass(frozen=True)
class Status:
    """`findings` are the open ones, gathered. It `needs_a_look` if anything is stale or held, or a finding does."""

    changed_at: datetime.datetime | None
    classes: list[Row]
    checklist: Checklist | None
    waiting_files: list[str]
    settings_changed: bool
    findings: list[Finding]
    needs_a_look: bool


def class_statuses(
    warehouse: Warehouse, findings: Sequence[Finding], checklist: Checklist | None, today: datetime.date
) -> list[Row]:
    """Read the rows of `class_states`, and add their `state` and its `detail`. Each state tells its worst case.

    What is suspect or lacking in another month than the checklist's holds nothing, and is `suspect` or `withheld`.
    """
    stale, classes = stale_classes(warehouse), class_states(warehouse, with_figures=True)
    overdue = {each.share_class: each.date for each in findings if each.code == OVERDUE}
    suspect = {hold.share_class: hold.case for hold in reversed(read_holds(warehouse, findings))}
    lacking = {each.share_class: each.message for each in findings if each.code == WITHHELD}
    items = filter(_is_news, reversed(checklist.items if checklist else []))
    listed = {(item.share_class, item.state): item.message or "" for item in items}
    for row in classes:
        name, states = row["share_class"], {}
        if since := stale.get(name):
            states["stale"] = "All months must be computed." if since == BEGINNING else f"Stale from {since:%Y-%m}."
        if due := overdue.get(name):
            states["overdue"] = f"No price for {due}."
        if row["withheld_returns"]:
            states["withheld"] = row["reason"]
        if state := next((each for each in (HELD, WAITING) if (name, each) in listed), None):
            states[state] = listed[name, state]
            if "withheld" in states and row["reason"] in states[state]:
                states["withheld"] = ""
        elif name in lacking:
            states.setdefault("withheld", lacking[name])
        if state != HELD and name in suspect:
            states["suspect"] = suspect[name].problem + suspect[name].way_out
        if not row["last_price"] and not states:
            states["unpriced"] = "No price counts yet."
        has_ended = row["ends_on"] and row["ends_on"] < today
        row |= {
            "state": ", ".join(states) or ("ended" if has_ended else "current"),
            "detail": " ".join(filter(None, states.values())),
        }
    return classes


def _is_news(item: Item) -> bool:
    """Leave a wait for a run or for the class's own price to the states `stale` and `overdue`."""
    return item.state == HELD or (item.cause != NOT_COMPUTED and (item.feed, item.series) != ("nav", item.share_class))


def read_status(warehouse: Warehouse, today: datetime.date) -> Status:
    findings, checklist = read_findings(warehouse, today), latest_checklist(warehouse, today)
    classes, waiting = class_statuses(warehouse, findings, checklist, today), survey_inbox(warehouse).unread
    settings_changed = have_settings_changed(warehouse)
    is_stale = waiting or settings_changed or any(row["state"].startswith("stale") for row in classes)
    is_held = checklist and checklist.has(HELD)
    needs_a_look = bool(is_stale or is_held) or any(each.needs_a_look for each in findings)
    listed = gathered(warehouse, findings)
    return Status(warehouse.last_changed_at(), classes, checklist, waiting, settings_changed, listed, needs_a_look)
