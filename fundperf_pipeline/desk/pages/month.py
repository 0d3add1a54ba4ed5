"""The month at a glance, and the page of an open item that is no finding."""

import datetime
import unicodedata
from collections import Counter
from dataclasses import dataclass, replace
from functools import partial

from starlette.exceptions import HTTPException
from starlette.responses import Response

from fundperf_pipeline import clock
from fundperf_pipeline.calculation.ledger import stale_classes
from fundperf_pipeline.closing.checklist import Checklist, arrivals, month_to_close, read_checklist
from fundperf_pipeline.closing.items import HELD, OUTDATED, STATES, Item
from fundperf_pipeline.closing.releases import outdated_months
from fundperf_pipeline.desk.cases import Cases, recall_cases
from fundperf_pipeline.desk.signposts import entry_addresses
from fundperf_pipeline.desk.visit import Visit
from fundperf_pipeline.hashes import sha256
from fundperf_pipeline.intake.inbox import inbox_files, survey_inbox
from fundperf_pipeline.publish.gate.rules import check_dates
from fundperf_pipeline.publish.release.archive import draft_folder
from fundperf_pipeline.standards.stored import have_settings_changed
from fundperf_pipeline.warehouse.connection import Row
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)

_CAUSES_OF_A_PAGE = 8


@dataclass(frozen=True)
class Month:
    """There is no `checklist` before the first price. `outdated` are the other months that are, and `names` what
    each class is searched by."""

    checklist: Checklist | None
    arrivals: list[Row]
    outdated: list[datetime.date]
    names: dict[str, str]
    waiting_files: list[str]
    is_stale: bool
    cases: Cases | None


def show(visit: Visit) -> Response:
    month = _recall(visit)
    if not (whole := month.checklist):
        return visit.page("no_month", month=month)
    sought, company = _folded(visit.asked("q")).split(), visit.asked("company")
    items = [item for item in whole.items if company in ("", item.company)]
    if sought:
        items = [item for item in items if all(word in _searched(month, item) for word in sought)]
    found = replace(whole, items=items)
    # What is held comes before what is outdated, which may be so only until that is decided.
    states, groups = found.states, sorted(found.by_cause(), key=lambda group: group[0].state != HELD)
    # A class stands once, with the item that gives it its state.
    classes = {item.share_class: item for item in reversed(items) if item.state == states[item.share_class]}
    by_company: dict[str, Counter[str]] = {}
    for item in classes.values():
        by_company.setdefault(item.company or "", Counter())[item.state] += 1
    listed = [item for item in classes.values() if visit.asked("state") in ("", item.state)]
    listed.sort(key=lambda item: (STATES.index(item.state), item.name.casefold()))
    first = whole.as_of.replace(day=1)
    following = (first + datetime.timedelta(63)).replace(day=1) - datetime.timedelta(1)
    return visit.page(
        "month",
        month=month,
        checklist=whole,
        neighbours=(first - datetime.timedelta(1), following if following <= clock.today() else None),
        has_draft=draft_folder(visit.workspace, whole.as_of).is_dir(),
        counts=Counter(states.values()),
        decisions=visit.paged([g for g in groups if g[0].state in (HELD, OUTDATED)], "decisions", _CAUSES_OF_A_PAGE),
        waits=visit.paged([g for g in groups if g[0].state not in (HELD, OUTDATED)], "waits", _CAUSES_OF_A_PAGE),
        companies=visit.paged(sorted(by_company.items()) if any(by_company) else [], "companies", 12),
        classes=visit.paged(listed),
        address_of=lambda item: _address(item, whole.as_of),
    )


def show_item(visit: Visit) -> Response:
    if not (checklist := _recall(visit).checklist):
        raise HTTPException(404, "No class has a price yet.")
    groups = (group for group in checklist.by_cause() if _name_of(group[0]) == visit.asked("item"))
    if not (group := next(groups, None)):
        raise HTTPException(404, "This item is no longer open.")
    classes = visit.paged(group)
    entries = [entry_addresses(str(each.message), each.feed, each.series, each.share_class) for each in classes.rows]
    return visit.page("item", as_of=checklist.as_of, item=group[0], classes=classes, entries=entries)


def _recall(visit: Visit) -> Month:
    if not visit.has_warehouse:
        return Month(None, [], [], {}, [file for file, _ in inbox_files(visit.workspace.inbox, {})], False, None)
    as_of = visit.asked_day("month") or visit.recall("month", partial(_month_to_close, visit))
    return visit.recall(("month", as_of), partial(_read, visit, as_of))


def _month_to_close(visit: Visit) -> datetime.date | None:
    with visit.reading() as warehouse:
        return month_to_close(warehouse, clock.today())


def _read(visit: Visit, as_of: datetime.date | None) -> Month:
    if as_of:
        check_dates(as_of, as_of)
    with visit.reading() as warehouse:
        checklist = read_checklist(warehouse, as_of) if as_of else None
        return Month(
            checklist,
            arrivals(warehouse, checklist) if checklist else [],
            [day for day in outdated_months(warehouse) if day != as_of],
            {name: _folded(words) for name, words in warehouse.run(SQL.names).fetchall()},
            survey_inbox(warehouse).unread,
            bool(stale_classes(warehouse)) or have_settings_changed(warehouse, "method", "standards"),
            recall_cases(visit),
        )


def _address(item: Item, as_of: datetime.date) -> str:
    return f"/decisions/{item.finding}" if item.finding else f"/months/{as_of}/items/{_name_of(item)}"


def _name_of(item: Item) -> str:
    return sha256([item.state, str(item.message)])[:10]


def _searched(month: Month, item: Item) -> str:
    return month.names.get(item.share_class, "") + _folded(f" {item.share_class} {item.name} {item.series or ''}")


def _folded(text: str) -> str:
    return "".join(each for each in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(each))
