"""A finding's page: the evidence, and each way to decide it."""

from collections.abc import Sequence
from dataclasses import dataclass

from starlette.responses import Response

from fundperf_pipeline import clock
from fundperf_pipeline.desk.cases import read_cases, recall_cases
from fundperf_pipeline.desk.evidence import affected_figures, class_names, own_lines, prices_around
from fundperf_pipeline.desk.jobs import Job, Result
from fundperf_pipeline.desk.pages.runs import run_after_change
from fundperf_pipeline.desk.rows import RowForm, named, to_deliver, version_of
from fundperf_pipeline.desk.turns import overtaken, own_turn
from fundperf_pipeline.desk.visit import Visit
from fundperf_pipeline.errors import UsageError
from fundperf_pipeline.feeds.registry import FEEDS, Feed
from fundperf_pipeline.findings.catalogue import WITHHOLDS
from fundperf_pipeline.findings.finding import Finding
from fundperf_pipeline.findings.reader import acknowledge
from fundperf_pipeline.hashes import sha256
from fundperf_pipeline.intake.by_hand import entry_of, hand_in
from fundperf_pipeline.intake.stored_rows import key_in_question, rows_near, stored_row, versions_of
from fundperf_pipeline.phrases import first_of
from fundperf_pipeline.warehouse.connection import Row, Warehouse

_EVENTS = FEEDS["corporate_actions"]
_TITLES = {
    "accept": "Accepting it",
    "confirm": "Accepting it",
    "keep": "Keeping the row",
    "withdraw": "Withdrawing the row",
}
_TOLD = {"confirm": "confirmed", "keep": "still counts", "withdraw": "withdrawn"}


@dataclass(frozen=True)
class Subject:
    """A case, with the `key` of the row that it is about, if there is one, and the `stored` row of that key."""

    case: Finding
    key: Row | None
    stored: Row | None

    @classmethod
    def of(cls, warehouse: Warehouse, case: Finding) -> "Subject":
        key = key_in_question(warehouse, case)
        return cls(case, key, stored_row(warehouse, FEEDS[str(case.feed)], key) if key else None)

    @property
    def feed(self) -> Feed | None:
        return FEEDS.get(self.case.feed or "")

    @property
    def choices(self) -> list[str]:
        """List the decisions that need only a note. No acknowledgement lifts an error, or brings a figure back."""
        case = self.case
        offered = {
            "accept": case.severity == "warning" and case.effect != WITHHOLDS,
            "confirm": self.stored and case.cause in ("step", "set_aside"),
            "keep": self.stored and case.cause == "gone_row",
            # A month needs its prices, rates and levels, so a wrong one is corrected.
            "withdraw": self.key and self.feed and (self.feed.accumulates or case.cause == "before_launch"),
        }
        return [choice for choice, is_offered in offered.items() if is_offered]


def show_all(visit: Visit) -> Response:
    return visit.page("findings", findings=visit.paged(recall_cases(visit).open if visit.has_warehouse else []))


def show(visit: Visit) -> Response:
    with visit.reading() as warehouse:
        cases = recall_cases(visit)
        if not (alike := cases.alike(visit.asked("finding"))):
            return visit.page("decided", case=cases.each.get(visit.asked("finding")))
        subject = Subject.of(warehouse, case := alike[0])
        names = class_names(warehouse)
        feed, is_class = subject.feed, case.share_class in names
        events = is_class and case.date and case.feed in ("nav", _EVENTS.name)
        near = _EVENTS if events else feed if feed and feed.accumulates and case.share_class and case.date else None
        return visit.page(
            "decision",
            case=case,
            subject=subject,
            names=names,
            alike=alike,
            others=visit.paged(alike[1:], "cases", 20),
            seen=_fingerprint(subject, alike),
            revision=warehouse.last_revision(),
            prices=prices_around(warehouse, case, names),
            lines=own_lines(warehouse, case.delivery_id, case.line) if case.delivery_id else None,
            affected=affected_figures(warehouse, alike),
            versions=versions_of(warehouse, feed, subject.key) if feed and subject.key else [],
            near=near and case.date and (near, rows_near(warehouse, near, str(case.share_class), case.date, 5)),
            correction=feed and subject.key and RowForm("row", feed, subject.key, subject.stored, is_fixed=True),
            event=events and not case.at_intake and RowForm("event", _EVENTS, _likely_event(case)),
        )


def decide(visit: Visit) -> Response:
    finding, choice = visit.asked("finding"), visit.typed.get("action", "")

    def work(job: Job) -> Result:
        with own_turn(visit.workspace, job) as warehouse:
            alike = read_cases(warehouse).alike(finding)
            if not alike or _fingerprint(Subject.of(warehouse, alike[0]), alike) != job.typed.get("seen"):
                raise overtaken(warehouse, job, "This has changed" if alike else "This has been decided")
            _carry_out(warehouse, job, choice, alike if job.typed.get("all") else alike[:1])
        return run_after_change(visit, job)

    back = f"/decisions/{finding}" if finding.isalnum() else "/findings"
    return visit.start(visit.new_job(_TITLES.get(choice, "Decision"), back), work)


def _carry_out(warehouse: Warehouse, job: Job, choice: str, cases: Sequence[Finding]) -> None:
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
    rows = {named(feed, each.key): _row_for(choice, feed, each.key, each.stored) for each in subjects if each.key}
    summary = first_of([f"{name}{_value(feed, row)}: {_TOLD[choice]}" for name, row in rows.items()])
    hand_in(warehouse, entry_of(feed, list(rows.values()), job.folder / "entry", summary, reason))


def _row_for(choice: str, feed: Feed, key: Row, stored: Row | None) -> Row:
    row = to_deliver(feed, stored, stored, confirmed=choice == "confirm") if stored else key
    return row | {"deleted": True} if choice == "withdraw" else row


def _value(feed: Feed, row: Row) -> str:
    return next((f", {name} {row[name]:.15g}" for name in feed.told if row.get(name) is not None), "")


def _likely_event(case: Finding) -> Row:
    """A distribution that the rhythm expects has no known day."""
    return {"share_class": case.share_class, "type": "income"} | ({"ex_date": case.date} if case.feed == "nav" else {})


def _fingerprint(subject: Subject, alike: Sequence[Finding]) -> str:
    return sha256([version_of(subject.stored), *sorted(each.finding for each in alike)])[:16]
