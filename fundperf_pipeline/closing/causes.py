"""What is behind an obstacle: an input that has not arrived, a finding, or a rule. Each gives an item's fields."""

import datetime
import json
from collections.abc import Iterable, Iterator
from functools import cached_property

from fundperf_pipeline.closing.items import HELD, WAITING
from fundperf_pipeline.findings.catalogue import CATALOGUE
from fundperf_pipeline.findings.finding import Finding
from fundperf_pipeline.publish.gate.rules import Obstacle
from fundperf_pipeline.standards.reasons import BY_NATURE, REASONS
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)

NOT_ARRIVED, NOT_COMPUTED = "not_arrived", "not_computed"
_AWAITS = {code: reason.awaits for code, reason in REASONS.items() if reason.awaits}
_LATE = datetime.timedelta(100)


class Causes:
    def __init__(self, warehouse: Warehouse, as_of: datetime.date, findings: Iterable[Finding]) -> None:
        self._warehouse, self._as_of = warehouse, as_of
        self._cases = {each.finding: each for each in findings}

    def of(self, obstacle: Obstacle) -> Iterator[Row]:
        """Yield the items that hold a class back."""
        held = obstacle.held
        reasons = [self._reasons.get((held.share_class, words)) or {"words": words} for words in obstacle.reasons]
        if obstacle.finding:
            yield _decision(obstacle.finding)
        elif obstacle.cause in ("waiting", "stale"):
            yield {"state": WAITING, "cause": NOT_COMPUTED, "message": f"{held.problem} {held.remedy}"}
        elif obstacle.cause == "no_closing_price" and (
            error := self._closing_errors.get(held.share_class) or self._explaining(held.share_class, obstacle.cause)
        ):
            yield _decision(error)
        elif obstacle.cause == "no_closing_price":
            problem = held.problem if reasons else f"The closing price of {self._as_of:%B %Y} has not arrived."
            remedy = "If none is due, set its pricing, calendar, launch_date or termination_date in share_classes."
            fields = self._awaited("nav", held.share_class, problem)
            yield fields | {"message": f"{fields['message']} {remedy}"}
        elif reasons:
            yield from map(self._of_reason, reasons)
        else:
            message = f"{held.rule}: {held.problem} {held.remedy}"
            yield {"state": HELD, "cause": obstacle.cause, "message": message}

    def optional(self, share_class: str) -> list[Row]:
        """List what a class that passes the gate waits for all the same: a release would go without some figures."""
        return self._waits.get(share_class, [])

    def refused_classes(self) -> dict[str, Row]:
        """List the classes with an error in their master data, which the gate may not know at all."""
        refused = (each for each in self._errors.values() if each.feed == "share_classes")
        return {each.share_class: _decision(each) for each in refused if each.share_class}

    def _is_late(self, reason: Row) -> bool:
        """Tell an input that is still to come from an old one, and from an optional one that is never delivered."""
        feed, day = _AWAITS.get(reason["code"]), str(reason.get("day"))
        is_expected = feed == "index_levels" or (feed and (feed, reason.get("series")) in self._last_rows)
        return bool(is_expected) and day >= str(self._as_of - _LATE)

    def _is_old_gap(self, feed: str, reason: Row) -> bool:
        """Say whether the series has long gone on without that day, so that no next delivery will bring it."""
        last = self._last_rows.get((feed, reason.get("series")))
        return bool(last and str(reason.get("day")) < str(min(last["date"], self._as_of - _LATE)))

    def _of_reason(self, reason: Row) -> Row:
        if (feed := _AWAITS.get(reason.get("code", ""))) and not self._is_old_gap(feed, reason):
            return self._awaited(feed, reason.get("series"), reason["words"])
        if finding := self._finding_behind(reason):
            return _decision(finding)
        message = f"A required figure is withheld. {reason['words']} Deliver or correct that, and call `fundperf run`."
        return {"state": HELD, "series": reason.get("series"), "cause": reason.get("code"), "message": message}

    def _awaited(self, feed: str, series: str | None, problem: str) -> Row:
        or_rename = ", or correct the index's name where it is used" * (feed == "index_levels")
        message = f"{problem} Deliver it to inbox/{feed}{or_rename}."
        if last := self._last_rows.get((feed, series)):
            folder = "/".join(last["file"].split("/")[:2])
            is_fetched = any(source.folder == folder for source in self._warehouse.workspace.settings.sources)
            origin = f"the source {folder}" if is_fetched else f"inbox/{last['file']}"
            message = f"{problem} The last row, of {last['date']}, came from {origin}."
        return {"state": WAITING, "feed": feed, "series": series, "cause": NOT_ARRIVED, "message": message}

    def _finding_behind(self, reason: Row) -> Finding | None:
        # Several errors may share a line, as in a file with a column for each class, or have none.
        keys = (reason.get("series"), reason.get("day")), (reason.get("delivery_id"), reason.get("line"))
        cited = next(filter(None, map(self._errors.get, keys)), None)
        return cited or self._explaining(reason.get("share_class"), reason.get("code"), reason.get("month", ""))

    def _explaining(self, share_class: str | None, code: str | None, month: str = "") -> Finding | None:
        """Find the class's finding that is declared to cause such a reason, in its month if it names one."""
        alike = self._by_reason.get((share_class, code), [])
        return next((each for each in alike if str(each.date).startswith(month[:7])), None)

    @cached_property
    def _by_reason(self) -> dict[tuple[str | None, str | None], list[Finding]]:
        found: dict[tuple[str | None, str | None], list[Finding]] = {}
        for each in self._cases.values():
            for code in CATALOGUE[each.code].explains if each.code in CATALOGUE else ():
                found.setdefault((each.share_class, code), []).append(each)
        return found

    @cached_property
    def _waits(self) -> dict[str, list[Row]]:
        found: dict[str, list[Row]] = {}
        for (name, _), reason in self._reasons.items():
            if reason["is_of_the_month"] and self._is_late(reason):
                fields = self._of_reason(reason)
                fields["message"] += " Figures that are not required wait for it."
                found.setdefault(name, []).append(fields)
        for name, finding in self._warehouse.run(SQL.suspect_peers, as_of=self._as_of).fetchall():
            message = f"{self._cases[finding].problem} Until then, the figures that compare peers are suspect."
            found.setdefault(name, []).append(_decision(self._cases[finding]) | {"state": WAITING, "message": message})
        return found

    @cached_property
    def _reasons(self) -> dict[tuple[str, str], Row]:
        """Read the code and arguments of the month's reasons, by class and sentence."""
        rows = self._warehouse.rows(SQL.reasons, as_of=self._as_of, by_nature=BY_NATURE)
        return {(row["share_class"], row["words"]): json.loads(row["first"]) | row for row in rows}

    @cached_property
    def _errors(self) -> dict[tuple[object, object], Finding]:
        """Index the errors by their delivery and line, and by their series and day."""
        errors = (each for each in self._cases.values() if each.severity == "error" and each.delivery_id)
        return {key: e for e in errors for key in ((e.delivery_id, e.line), (e.share_class, str(e.date)))}

    @cached_property
    def _closing_errors(self) -> dict[str | None, Finding]:
        """Find each class's last price of the month that was refused or set aside, if no price of it comes later."""
        first = self._as_of.replace(day=1)
        errors = (e for e in self._errors.values() if e.feed == "nav" and e.date and first <= e.date <= self._as_of)
        return {
            each.share_class: each
            for each in sorted(errors, key=lambda each: str(each.date))
            if each.date >= self._last_rows.get(("nav", each.share_class), {}).get("date", first)
        }

    @cached_property
    def _last_rows(self) -> dict[tuple[object, object], Row]:
        return {(row["feed"], row["series"]): row for row in self._warehouse.rows(SQL.last_rows, as_of=self._as_of)}


def _decision(case: Finding) -> Row:
    fields = {"feed": case.feed, "series": case.share_class, "cause": case.cause, "finding": case.finding}
    return fields | {"state": HELD, "message": case.problem + case.way_out}
