"""The ways to decide a finding, and carrying out those that need only a note."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from fundperf_pipeline import clock
from fundperf_pipeline.desk.cases import read_cases
from fundperf_pipeline.desk.jobs import Job
from fundperf_pipeline.desk.rows import RowForm, described, key_of, to_deliver, withdrawal
from fundperf_pipeline.errors import UsageError
from fundperf_pipeline.feeds.registry import FEEDS, Feed
from fundperf_pipeline.findings.catalogue import WITHHOLDS
from fundperf_pipeline.findings.finding import Finding
from fundperf_pipeline.findings.reader import acknowledge
from fundperf_pipeline.intake.by_hand import entry_of, hand_in
from fundperf_pipeline.intake.stored_rows import delivered_cells, key_in_question, prices_before_launch, stored_row
from fundperf_pipeline.warehouse.connection import Row, Warehouse

EVENTS = FEEDS["corporate_actions"]
_TOLD = {"confirm": "confirmed", "keep": "still counts", "withdraw": "withdrawn"}


@dataclass(frozen=True)
class Subject:
    """A case, with the `key` of the row that it is about, if there is one, and the `stored` row of that key."""

    case: Finding
    key: Row | None
    stored: Row | None

    @classmethod
    def of(cls, warehouse: Warehouse, case: Finding) -> Self:
        key = key_in_question(warehouse, case)
        return cls(case, key, stored_row(warehouse, FEEDS[str(case.feed)], key) if key else None)

    @property
    def feed(self) -> Feed | None:
        return FEEDS.get(self.case.feed or "")

    @property
    def is_refused(self) -> bool:
        return self.case.at_intake and self.case.severity == "error"

    @property
    def choices(self) -> list[str]:
        """List the decisions that need only a note. No acknowledgement lifts an error, or brings a figure back."""
        case = self.case
        offered = {
            "accept": case.severity == "warning" and (case.effect != WITHHOLDS or case.cause == "unknown_class"),
            "confirm": self.stored and case.cause in ("step", "set_aside"),
            "keep": self.stored and self.is_refused and case.cause != "nothing_to_keep",
            "withdraw": self._may_withdraw,
        }
        return [choice for choice, is_offered in offered.items() if is_offered]

    @property
    def _may_withdraw(self) -> bool:
        """A month needs its prices, rates and levels, so a wrong one is corrected."""
        if not (self.key and (feed := self.feed)):
            return False
        if self.is_refused:
            return feed.accumulates or feed.has_groups
        is_dispensable = feed.accumulates or self.case.cause in ("before_launch", "foreign_currency")
        return is_dispensable and "withdraw" in self.case.message.lower()

    def correction(self, warehouse: Warehouse) -> RowForm | None:
        """A refused row's form has what its line has, so that no cell is lost with the one that was wrong."""
        case, feed = self.case, self.feed
        if not feed or case.cause == "gone_row":
            return None
        if not self.is_refused:
            return RowForm("row", feed, self.key, self.stored) if self.key else None
        # Only of these is a row recognised that comes again under another key.
        if not (self.key or (case.share_class and case.line and (feed.accumulates or feed.name == "benchmarks"))):
            return None
        cells = delivered_cells(warehouse, case, self.key)
        if (faulty := case.cause.removesuffix(" is not readable")) in feed.columns:
            cells[faulty] = case.value
        return RowForm("row", feed, self.key, self.stored, cells | (self.key or {}), answers_refusal=True)

    def missing_event(self) -> RowForm | None:
        """Offer a new event where the finding's remedy does. One that the rhythm expects has no known day."""
        case = self.case
        if case.at_intake or not case.date or not re.search(r"corporate_actions|its events", case.message):
            return None
        sister = re.search(r"A distribution of (.+) of about", case.message)
        likely = {"share_class": sister[1] if sister else case.share_class, "type": "income"}
        return RowForm("event", EVENTS, None, None, likely | ({"ex_date": case.date} if case.feed == "nav" else {}))


def carry_out(warehouse: Warehouse, job: Job, choice: str, cases: Sequence[Finding]) -> None:
    reason = job.typed.get("reason", "")
    subjects = [Subject.of(warehouse, case) for case in (cases[:1] if choice == "accept" else cases)]
    if any(choice not in each.choices or each.feed != subjects[0].feed for each in subjects):
        raise UsageError("That cannot be decided so for each of these cases. Decide them one by one.")
    if choice == "accept":
        listed = next(each for each in read_cases(warehouse).open if cases[0].finding in each.members)
        alone = len(cases) == 1
        acknowledge(warehouse, (cases[0] if alone else listed).finding, reason, clock.today(), alone=alone)
        return
    feed = FEEDS[str(cases[0].feed)]
    rows = {described(feed, row): row for each in subjects for row in _rows_of(warehouse, each)}
    delivered = [
        withdrawal(key_of(feed, row))
        if choice == "withdraw"
        else to_deliver(feed, row, row, confirm=choice == "confirm")
        for row in rows.values()
    ]
    summary = "; ".join(f"{name}: {_TOLD[choice]}" for name in rows)
    hand_in(warehouse, entry_of(feed, delivered, job.folder / "entry", summary, reason))


def _rows_of(warehouse: Warehouse, subject: Subject) -> list[Row]:
    if subject.case.cause == "before_launch":
        return prices_before_launch(warehouse, str(subject.case.share_class))
    return [subject.stored or subject.key or {}]
