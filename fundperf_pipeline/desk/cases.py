"""The open findings, by the ids of their cases."""

from dataclasses import dataclass

from fundperf_pipeline.desk.visit import Visit
from fundperf_pipeline.findings.finding import Finding
from fundperf_pipeline.findings.reader import gathered, queried_findings
from fundperf_pipeline.warehouse.connection import Warehouse


@dataclass(frozen=True)
class Cases:
    """`each` has the acknowledged ones too. `open` are the others, gathered by cause."""

    each: dict[str, Finding]
    open: list[Finding]

    def alike(self, finding: str) -> list[Finding]:
        """List the open cases that one decision could cover, this one first. None, if it is not open."""
        members = next((each.members for each in self.open if finding in each.members), ())
        return sorted((self.each[name] for name in dict.fromkeys(members)), key=lambda each: _place(each, finding))


def _place(case: Finding, first: str) -> tuple[object, ...]:
    return case.finding != first, case.share_class or "", str(case.date), case.finding


def read_cases(warehouse: Warehouse) -> Cases:
    cases = queried_findings(warehouse)
    return Cases({each.finding: each for each in cases}, gathered(warehouse, cases))


def recall_cases(visit: Visit) -> Cases:
    def read() -> Cases:
        with visit.reading() as warehouse:
            return read_cases(warehouse)

    return visit.recall("cases", read)
