"""What a run, `status` and the alerts say of the close: that a month is ready, or a release outdated."""

import datetime
import json
from collections.abc import Callable, Sequence
from contextlib import suppress

from fundperf_pipeline.calculation.ledger import is_recomputed
from fundperf_pipeline.closing.checklist import Checklist
from fundperf_pipeline.closing.items import HELD, READY, WAITING
from fundperf_pipeline.closing.releases import outdated_months
from fundperf_pipeline.findings.finding import Finding
from fundperf_pipeline.findings.overdue import OVERDUE
from fundperf_pipeline.hashes import sha256
from fundperf_pipeline.phrases import some_of
from fundperf_pipeline.publish.release.archive import last_closed_month
from fundperf_pipeline.reports import alerts
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.whole_files import write_whole

Reader = Callable[[datetime.date], Checklist]


def month_line(checklist: Checklist) -> str:
    month = f"{checklist.as_of:%B %Y}"
    if checklist.has(READY) and not checklist.has(HELD, WAITING):
        return f"{month} is ready. Release it with `fundperf publish --as-of {checklist.as_of}`."
    return f"{month}: {checklist.counts}. See `fundperf close`."


def outdated_lines(warehouse: Warehouse, *, remember: bool = False) -> dict[datetime.date, str]:
    return {
        as_of: f"The release of {as_of:%B %Y} is outdated for {some_of(classes)}: see `fundperf close --as-of {as_of}`."
        for as_of, classes in outdated_months(warehouse, remember=remember).items()
    }


def tell_of_close(warehouse: Warehouse, findings: Sequence[Finding], today: datetime.date, read: Reader) -> list[str]:
    """Note the alerts of a run that has changed something, and return its lines."""
    outdated = outdated_lines(warehouse, remember=True)
    items = [alerts.AlertItem(alerts.OUTDATED, "outdated", text, month=str(day)) for day, text in outdated.items()]
    lines = list(outdated.values())
    checklist = _checklist_if_news(warehouse, findings, today, read)
    if checklist and checklist.has(READY):
        lines.append(month_line(checklist))
        if not checklist.has(WAITING):
            month = str(checklist.as_of)
            items.append(alerts.AlertItem(alerts.WAITING, f"ready {month}", lines[-1], month=month))
    alerts.note(warehouse.workspace, items, lambda each: each.kind == alerts.OUTDATED)
    return lines


def _checklist_if_news(
    warehouse: Warehouse, findings: Sequence[Finding], today: datetime.date, read: Reader
) -> Checklist | None:
    """Read the checklist where it may differ from the last run's, and return it if its counts do."""
    if not (as_of := last_closed_month(warehouse, today)):
        return None
    file, before = warehouse.workspace.state / "close.json", Row()
    with suppress(OSError, ValueError):
        before = dict(json.loads(file.read_bytes()))
    pressing = sorted(each.finding for each in findings if each.needs_a_look and each.code != OVERDUE)
    now = {"as_of": str(as_of), "findings": sha256(" ".join(pressing))}
    if now.items() <= before.items() and (
        not before.get("is_open") or not is_recomputed(warehouse, before["revision"], as_of)
    ):
        return None
    checklist = read(as_of)
    is_open = checklist.has(HELD, WAITING)
    told = {"as_of": str(as_of), "counts": checklist.counts}
    write_whole(file, json.dumps(now | told | {"is_open": is_open, "revision": warehouse.last_revision()}))
    return None if told.items() <= before.items() else checklist
