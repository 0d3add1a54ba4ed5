"""Who did what: the revisions that people made, and the actions that are no revision."""

from fundperf_pipeline import clock
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.locks import current_user
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)

BY_HAND = ("entry", "upload", "acknowledgement", "revocation")


def record_action(
    warehouse: Warehouse,
    kind: str,
    summary: str,
    reason: str | None = None,
    file: str | None = None,
    sha256: str | None = None,
) -> None:
    now = clock.now().replace(tzinfo=None)
    terms = {"kind": kind, "summary": summary, "reason": reason, "file": file, "sha256": sha256}
    warehouse.run(SQL.record, now=now, revision=warehouse.last_revision(), user=current_user(), **terms)


def read_log(warehouse: Warehouse, kinds: tuple[str, ...] = ()) -> list[Row]:
    """List what was done of these kinds, or of any, the latest first."""
    return warehouse.rows(SQL.log, kinds=list(kinds))
