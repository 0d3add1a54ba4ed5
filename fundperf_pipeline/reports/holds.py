"""What holds which class back from a release, and the one command that clears it."""

import datetime
from dataclasses import dataclass, replace

from fundperf_pipeline.phrases import place
from fundperf_pipeline.reports.findings import read_findings
from fundperf_pipeline.reports.required import WITHHELD
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)


@dataclass(frozen=True)
class Hold:
    """`finding` is the id in `fundperf findings`, which may gather other classes too. An index holds only itself."""

    share_class: str
    standard: str
    is_index: bool
    finding: str
    file: str | None
    line: int | None
    message: str

    @property
    def problem(self) -> str:
        return ": ".join(filter(None, [place(self.file, self.line), self.message]))

    @property
    def command(self) -> str:
        return clearing_command(self.finding)


def clearing_command(finding: str) -> str:
    return f'fundperf findings acknowledge {finding} --note "why it is right"'


def remedy_of(finding: Row) -> str:
    """For a row of `open_findings` that holds a release."""
    if finding["cause"] == WITHHELD:
        return "It holds the release back. Deliver or correct what the reason names, and call `fundperf run`."
    return f"It holds the release back. If it is right, call `{clearing_command(finding['finding'])}`."


def suspect_holds(warehouse: Warehouse, as_of: datetime.date | None = None) -> list[Hold]:
    """For a month end's release, or for that of each class's latest. A class's worst comes first."""
    warehouse.cache_views("holds")
    rows = warehouse.rows(SQL.holds, as_of=as_of)
    gathered = {row["member"]: row["finding"] for row in read_findings(warehouse, SQL.gatherings)} if rows else {}
    return [replace(Hold(**row), finding=gathered.get(row["finding"]) or row["finding"]) for row in rows]
