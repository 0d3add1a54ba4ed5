"""How many figures are final, suspect and withheld. A run does not count them: only an instance that somebody runs."""

import dagster as dg

from fundperf_pipeline import clock
from fundperf_pipeline.closing.checklist import month_to_close
from fundperf_pipeline.defs.mount import Mount, table
from fundperf_pipeline.warehouse.connection import Warehouse
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)

STATUSES = ("final", "suspect", "withheld")
CLASSES_SHOWN = 20


def observe_statuses(warehouse: Warehouse, mount: Mount) -> list[dg.AssetObservation]:
    """Count the figures of the month that is being closed, if there is one."""
    if not (as_of := month_to_close(warehouse, clock.today())):
        return []
    warehouse.cache_views("cautions")
    classes = warehouse.rows(SQL.statuses, as_of=as_of)
    counts = {status: sum(row[status] for row in classes) for status in STATUSES}
    metadata: dict[str, int | str | dg.TableMetadataValue] = {"month end": as_of.isoformat(), **counts}
    if shown := [row for row in classes if row["suspect"] or row["withheld"]][:CLASSES_SHOWN]:
        metadata["classes with the most that are not final"] = table(shown, "share_class", *STATUSES)
    words = ", ".join(f"{count:,} {status}" for status, count in counts.items())
    return [dg.AssetObservation(mount.key("figures"), f"The figures of {as_of}: {words}.", metadata)]
