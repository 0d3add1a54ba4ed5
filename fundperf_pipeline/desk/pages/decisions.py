"""A finding's page: the evidence, and each way to decide it."""

from collections.abc import Sequence

from starlette.responses import Response

from fundperf_pipeline.desk.cases import read_cases, recall_cases
from fundperf_pipeline.desk.evidence import affected_figures, class_names, own_lines, prices_around, rows_beside
from fundperf_pipeline.desk.jobs import Job, Result
from fundperf_pipeline.desk.pages.runs import run_after_change
from fundperf_pipeline.desk.rows import described, version_of
from fundperf_pipeline.desk.signposts import entry_addresses
from fundperf_pipeline.desk.turns import overtaken, own_turn
from fundperf_pipeline.desk.visit import Visit
from fundperf_pipeline.desk.ways import Subject, carry_out
from fundperf_pipeline.findings.finding import Finding
from fundperf_pipeline.hashes import sha256
from fundperf_pipeline.intake.by_hand import is_entry
from fundperf_pipeline.intake.stored_rows import versions_of

_TITLES = {
    "accept": "Accepting it",
    "confirm": "Accepting it",
    "keep": "Keeping the row",
    "withdraw": "Withdrawing the row",
}


def show_all(visit: Visit) -> Response:
    return visit.page("findings", findings=visit.paged(recall_cases(visit).open if visit.has_warehouse else []))


def show(visit: Visit) -> Response:
    with visit.reading() as warehouse:
        cases = recall_cases(visit)
        if not (alike := cases.alike(visit.asked("finding"))):
            return visit.page("decided", case=cases.each.get(visit.asked("finding")))
        subject = Subject.of(warehouse, case := alike[0])
        names = class_names(warehouse)
        feed, row = subject.feed, subject.stored or subject.key
        # The name in a finding is that of a class, or of a series of its feed.
        is_class = case.share_class in names or bool(feed and "share_class" in feed.key)
        share_class, series = (case.share_class, None) if is_class else (None, case.share_class)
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
            near=rows_beside(warehouse, case),
            row_name=feed and row and described(feed, row),
            correction=visit.may("preparer") and subject.correction(warehouse),
            event=case.share_class in names and subject.missing_event(),
            entries=entry_addresses(case.message, case.feed, series, share_class),
            is_entry=is_entry(str(case.file).removeprefix("inbox/")),
        )


def decide(visit: Visit) -> Response:
    finding, choice = visit.asked("finding"), visit.typed.get("action", "")

    def work(job: Job) -> Result:
        with own_turn(visit.workspace, job) as warehouse:
            alike = read_cases(warehouse).alike(finding)
            if not alike or _fingerprint(Subject.of(warehouse, alike[0]), alike) != job.typed.get("seen"):
                raise overtaken(warehouse, job, "This has changed" if alike else "This has been decided")
            carry_out(warehouse, job, choice, alike if job.typed.get("all") else alike[:1])
        return run_after_change(visit, job)

    back = f"/decisions/{finding}" if finding.isalnum() else "/findings"
    return visit.start(visit.new_job(_TITLES.get(choice, "Decision"), back), work)


def _fingerprint(subject: Subject, alike: Sequence[Finding]) -> str:
    return sha256([version_of(subject.stored), *sorted(each.finding for each in alike)])[:16]
