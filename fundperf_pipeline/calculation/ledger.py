"""The ledger of what is stale. Deliveries write to it as they are stored; settings and requested days do so here."""

import datetime
import json
from collections.abc import Sequence
from importlib.metadata import version
from typing import Any

from fundperf_pipeline.calculation.fingerprint import calculation_fingerprint
from fundperf_pipeline.calculation.inputs import compares_peers
from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.phrases import some_of
from fundperf_pipeline.standards.stored import (
    changed_house_standards,
    configured_standards,
    record_house_standards,
    stored_settings,
)
from fundperf_pipeline.warehouse.connection import Warehouse
from fundperf_pipeline.warehouse.statements import Statements, temporary_table

SQL = Statements(__file__)


def record_settings(warehouse: Warehouse) -> None:
    """Store fundperf.toml if it has changed, and make stale what rests on a changed choice or calculation."""
    from fundperf_pipeline.settings.method import Method

    now = warehouse.workspace.settings.model_dump(mode="json")
    stamp = {"version": version("fundperf"), "calculation": calculation_fingerprint(warehouse.workspace.state)}
    stored = stored_settings(warehouse)
    before: dict[str, Any] = stored.pop("settings", now)
    if stored == stamp and before == now:
        return
    changed = _changed_choices(before, now)
    notes = [f"setting {name} changed from {old} to {now['method'][name]}" for name, old in changed.items()]
    reaches = {Method.model_json_schema()["properties"][name]["reach"] for name in changed}
    standards = configured_standards(warehouse.workspace).values()
    for name in changed_house_standards(warehouse, standards):
        notes.append(f"standard {name} changed")
        reaches.add(f"standard {name.lower()}")
    if stored and stored["calculation"] != stamp["calculation"]:
        notes.append(f"calculation of fundperf {stamp['version']}")
        reaches.add("all")
    if before["operation"]["partition_by"] != now["operation"]["partition_by"]:
        notes.append("setting partition_by changed")
        reaches.add("all")
    with warehouse.revision("settings", "; ".join(notes) or "settings") as revision:
        warehouse.run(SQL.add_settings, revision=revision, settings=json.dumps(now), **stamp)
        record_house_standards(warehouse, standards, revision)
        for reach in sorted(reaches):
            warehouse.run(SQL.add_change, revision=revision, reach=reach, day=None)


def request_day(warehouse: Warehouse, day: datetime.date) -> None:
    """Keep figures for this day too, from now on."""
    if not warehouse.value(SQL.is_requested, day=day):
        with warehouse.revision("request", f"figures requested for {day}") as revision:
            warehouse.run(SQL.add_requested_day, revision=revision, day=day)
            warehouse.run(SQL.add_change, revision=revision, reach="requested_day", day=day)


def mark_stale(warehouse: Warehouse) -> None:
    """Turn pending changes into ledger entries for the classes that depend on them."""
    if warehouse.value(SQL.has_pending_changes):
        warehouse.cache_views("dependants")
        with warehouse.transaction():
            warehouse.run(SQL.mark_stale)


def clear_scope(warehouse: Warehouse, steps: Sequence[str], revision: int | None) -> None:
    """Take the table `scope` out of the ledger, in the transaction that stores it. A killed run leaves the rest."""
    terms = {"steps": list(steps), "compares_peers": compares_peers(*steps)}
    with temporary_table(warehouse.db, "cleared_now", SQL.cleared_now, **terms):
        if revision:
            warehouse.run(SQL.record_cleared, revision=revision)
        warehouse.run(SQL.clear)


def stale_classes(warehouse: Warehouse, steps: Sequence[str] | None = None) -> dict[str, datetime.date]:
    """Return each class or market series that these steps, or any, have work for, and its first such month."""
    rows = warehouse.run(SQL.stale_classes, steps=steps).fetchall()
    if warehouse.value(SQL.has_pending_changes):
        warehouse.cache_views("dependants")
        rows += warehouse.run(SQL.newly_stale_classes, steps=steps).fetchall()
    return dict(sorted(rows, key=lambda row: row[1], reverse=True))


def stale_until(warehouse: Warehouse, as_of: datetime.date) -> list[str]:
    """List the classes and market series that are stale in that month or an earlier one."""
    return [name for name, month in stale_classes(warehouse).items() if month <= as_of]


def is_recomputed(warehouse: Warehouse, revision: int, as_of: datetime.date) -> bool:
    """Say whether anything up to that month end was computed anew after that revision."""
    return bool(warehouse.value(SQL.is_recomputed, revision=revision, as_of=as_of))


def stale_warning(warehouse: Warehouse, share_classes: list[str]) -> list[str]:
    """Warn a reader of these classes' figures, or of all, if any are stale."""
    if warehouse.finished_revision is not None:
        return []
    stale = [name for name in stale_classes(warehouse) if name in share_classes or not share_classes]
    warning = f"The figures of {some_of(stale)} are stale. `fundperf run` brings them up to date."
    return ([warning] if stale else []) + settings_warning(warehouse)


def settings_warning(warehouse: Warehouse) -> list[str]:
    """Warn a reader if the method's choices in fundperf.toml are not those that the figures rest on."""
    is_asked = warehouse.finished_revision is None and warehouse.workspace.settings_file.is_file()
    stored = is_asked and stored_settings(warehouse)
    if not stored:
        return []
    try:
        changed = list(_changed_choices(stored["settings"], warehouse.workspace.settings.model_dump(mode="json")))
        standards = changed_house_standards(warehouse, configured_standards(warehouse.workspace).values())
        changed += [f"the standard {name}" for name in standards]
    except FundperfError as error:
        return [f"{error} The figures rest on the settings of the last run."]
    warning = f"fundperf.toml has changed {some_of(changed)}. `fundperf run` recomputes what rests on that."
    return [warning] if changed else []


def _changed_choices(before: dict[str, Any], now: dict[str, Any]) -> dict[str, Any]:
    """Return the former value of each choice that differs. One that is new in this release had no part yet."""
    return {name: old for name, old in before["method"].items() if now["method"].get(name, old) != old}
