"""`fundperf status`."""

from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fundperf_pipeline import clock
from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.cli.options import NEEDS_A_LOOK, Format, FormatOption, WorkspaceOption
from fundperf_pipeline.cli.output import print_paragraph, print_rows, print_table, say, warn
from fundperf_pipeline.warehouse.workspace import Workspace

if TYPE_CHECKING:
    from fundperf_pipeline.closing.status import Status

MOST_CLASSES = 15


def status(
    workspace: WorkspaceOption = Path(),
    check: Annotated[
        bool,
        typer.Option("--check", help="Exit with 3 if anything is stale, held or outdated, or a finding needs a look."),
    ] = False,
    output: FormatOption = Format.table,
) -> None:
    """Say what is current, stale, overdue, withheld or held back. CSV and JSON list every class."""
    from fundperf_pipeline.closing.news import month_line, outdated_lines
    from fundperf_pipeline.closing.status import read_status
    from fundperf_pipeline.findings.overdue import STATUS_COLUMNS

    with open_warehouse(Workspace.at(workspace)) as warehouse:
        now = read_status(warehouse, clock.today())
        outdated = list(outdated_lines(warehouse).values())
    if output is Format.table:
        _print_status(now, month_line(now.checklist) if now.checklist else "none")
    else:
        print_rows(STATUS_COLUMNS, ([row[name] for name in STATUS_COLUMNS] for row in now.classes), output)
    warn(outdated)
    if check and (now.needs_a_look or outdated):
        raise typer.Exit(NEEDS_A_LOOK)


def _print_status(now: "Status", month: str) -> None:
    states = Counter(state for row in now.classes for state in row["state"].split(", "))
    waiting = ", ".join(now.waiting_files[:3]) + (" …" if len(now.waiting_files) > 3 else "")
    errors = sum(finding.severity == "error" for finding in now.findings)
    holds = sum(finding.holds_release for finding in now.findings)
    lines = {
        "Last change": f"{now.changed_at:%Y-%m-%d %H:%M} UTC" if now.changed_at else "none",
        "Classes": ", ".join(f"{count:,} {state}" for state, count in states.most_common()) or "none",
        "Waiting files": f"{len(now.waiting_files):,}: {waiting}" if waiting else "none",
        "Settings": "changed since the last run" if now.settings_changed else "applied",
        "Findings": f"errors {errors:,}, warnings {len(now.findings) - errors:,}"
        + (f", of which {holds:,} hold a release back" if holds else ""),
        "Close": month,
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
