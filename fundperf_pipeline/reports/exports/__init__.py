"""The current state of the warehouse, for programs that must not open it."""

import datetime
from collections.abc import Callable

from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.warehouse.connection import Row, Warehouse


def export(warehouse: Warehouse, today: datetime.date, statuses: Callable[[], list[Row]]) -> dict[str, int]:
    """Bring each target of `[exports]` up to date. Returns the rows written to each. One that fails stops no other.

    `statuses` reads the rows of `fundperf status`, which rest on the gate.
    """
    settings, written, faults = warehouse.workspace.settings.exports, {}, []
    if not (settings.folder or settings.database):
        return {}
    from fundperf_pipeline.reports.exports.database import export_to_database
    from fundperf_pipeline.reports.exports.folder import export_to_folder
    from fundperf_pipeline.reports.exports.tables import Current

    current = Current(warehouse, today, statuses())
    for name, write in (("folder", export_to_folder), ("database", export_to_database)):
        try:
            if target := getattr(settings, name):
                written[name] = write(current, target)
        except FundperfError as error:
            faults.append(str(error))
    if faults:
        raise FundperfError(" ".join([*faults, "The figures are stored, and the next run exports them."]))
    return written
