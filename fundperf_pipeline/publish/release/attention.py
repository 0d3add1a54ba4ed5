"""What a publication leaves that people should hear of, as the items of an alert."""

import datetime

from fundperf_pipeline.publish.release.publishing import Outcome
from fundperf_pipeline.reports.alerts import HELD_BACK, OUTDATED, WAITING, AlertItem, note, send_news
from fundperf_pipeline.warehouse.workspace import Workspace


def tell_of_outcome(workspace: Workspace, as_of: datetime.date, outcome: Outcome) -> None:
    note_outcome(workspace, as_of, outcome)
    send_news(workspace)


def note_outcome(workspace: Workspace, as_of: datetime.date, outcome: Outcome) -> None:
    """Note the outcome of `publish`, of `approve`, or of the schedule's dry run."""
    month = as_of.isoformat()
    items = [
        AlertItem(
            HELD_BACK,
            f"{held.share_class} {held.standard} {held.rule}",
            f"{held.share_class} under {held.standard}, for {as_of} ({held.rule}): {held.problem} {held.remedy}",
            month=month,
        )
        for held in outcome.held_back
    ]
    if outcome.is_draft:
        text = f"The draft for {as_of} waits. Another user releases it with `fundperf approve --as-of {as_of}`."
        items.append(AlertItem(WAITING, f"draft {as_of}", text, month=month))
    elif outcome.is_new:
        text = f"{outcome.folder} is released, with {outcome.classes:,} of the classes. Its index.html has the details."
        items.append(AlertItem("Releases made", str(outcome.folder), text, is_event=True))
    elif outcome.classes and not outcome.folder:
        text = f"The figures for {as_of} are ready. Release them with `fundperf publish --as-of {as_of}`."
        items.append(AlertItem(WAITING, f"ready {as_of}", text, month=month))
    still_held = tuple({f"{held.share_class} {held.standard} " for held in outcome.held_back})
    is_out = outcome.folder is not None and not outcome.is_draft

    def was_checked(item: AlertItem) -> bool:
        """Tell whether this may resolve it. Another month's release cannot, nor can another cause of a hold."""
        return item.month == month and (
            is_out if item.kind in (WAITING, OUTDATED) else not item.key.startswith(still_held)
        )

    note(workspace, items, was_checked)
