"""`fundperf status`."""

import datetime
from collections import Counter
from pathlib import Path

from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.cli.options import Format, FormatOption, WorkspaceOption
from fundperf_pipeline.cli.output import print_paragraph, print_rows, print_table, say
from fundperf_pipeline.warehouse.workspace import Workspace

MOST_CLASSES = 15
COLUMNS = ("share_class", "state", "last_price", "month_end", "detail")


def status(workspace: WorkspaceOption = Path(), output: FormatOption = Format.table) -> None:
    """Say what is current, stale, overdue, withheld or held back. CSV and JSON list every class."""
    from fundperf_pipeline.reports.status import read_status

    with open_warehouse(Workspace.at(workspace)) as warehouse:
        now = read_status(warehouse, datetime.date.today())
    if output is not Format.table:
        print_rows(COLUMNS, ([row[name] for name in COLUMNS] for row in now.classes), output)
        return
    states = Counter(state for row in now.classes for state in row["state"].split(", "))
    waiting = ", ".join(now.waiting_files[:3]) + (" …" if len(now.waiting_files) > 3 else "")
    lines = {
        "Last change": f"{now.changed_at:%Y-%m-%d %H:%M} UTC" if now.changed_at else "none",
        "Classes": ", ".join(f"{count:,} {state}" for state, count in states.most_common()) or "none",
        "Waiting files": f"{len(now.waiting_files):,}: {waiting}" if waiting else "none",
        "Settings": "changed since the last run" if now.settings_changed else "applied",
        "Findings": f"errors {now.errors:,}, warnings {now.warnings:,}"
        + (f", of which {len(now.holds):,} hold a release back" if now.holds else ""),
    }
    for label, text in lines.items():
        print_paragraph(f"{label + ':':<15}{text}")
    notable = [row for row in now.classes if row["detail"]]
    if notable:
        shown = [[row[name] for name in ("share_class", "state", "detail")] for row in notable[:MOST_CLASSES]]
        print_table(("share class", "state", "why"), shown, title=" ", wrap="why")
    if len(notable) > MOST_CLASSES:
        say(f"{len(notable) - MOST_CLASSES:,} more classes stand in --format csv.")
    if now.waiting_files or now.settings_changed or states["stale"]:
        say("`fundperf run` brings the figures up to date.", "yellow")
