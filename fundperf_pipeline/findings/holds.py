"""Which finding holds which class back from a release."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass, replace

from fundperf_pipeline.findings.catalogue import HOLDS
from fundperf_pipeline.findings.finding import Finding
from fundperf_pipeline.findings.reader import gathered
from fundperf_pipeline.warehouse.connection import Warehouse
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)


@dataclass(frozen=True)
class Hold:
    """`case` has the id in `fundperf findings`, which may gather other classes too. An index holds only itself."""

    share_class: str
    standard: str
    is_index: bool
    case: Finding


def read_holds(warehouse: Warehouse, findings: Sequence[Finding], as_of: datetime.date | None = None) -> list[Hold]:
    """List the holds on a month end's release, or on that of each class's latest. A class's worst comes first."""
    cases = {each.finding: each for each in findings if each.effect == HOLDS}
    rows = warehouse.run(SQL.by_suspects, as_of=as_of).fetchall() if cases else []
    if any(each.holds_release and not each.is_suspect for each in cases.values()):
        warehouse.cache_views("dependants")
        rows += warehouse.run(SQL.by_others, as_of=as_of).fetchall()
    for each in gathered(warehouse, findings) if rows else ():
        if each.holds_release:
            cases |= {member: replace(cases[member], finding=each.finding) for member in cases.keys() & each.members}
    return [Hold(share_class, standard, is_index, cases[finding]) for share_class, standard, is_index, finding in rows]
