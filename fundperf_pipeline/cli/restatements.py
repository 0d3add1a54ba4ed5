"""`fundperf restatements`, and what `run --dry-run` prints."""

import datetime
from pathlib import Path
from typing import Annotated

import typer

from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.cli.deliveries import print_deliveries
from fundperf_pipeline.cli.findings import print_findings
from fundperf_pipeline.cli.options import Format, FormatOption, ShareClassesOption, WorkspaceOption
from fundperf_pipeline.cli.output import print_table, printed_afterwards, say
from fundperf_pipeline.reports.figures import nav_errors, restatement_summary, select_restatements
from fundperf_pipeline.reports.queries import check_filters, revision_at
from fundperf_pipeline.standards.rounding import rounded
from fundperf_pipeline.warehouse.connection import Row
from fundperf_pipeline.warehouse.workspace import Workspace

PRICES_SHOWN = 20


def restatements(
    workspace: WorkspaceOption = Path(),
    share_class: ShareClassesOption = None,
    since: Annotated[str | None, typer.Option(metavar="TIMESTAMP", help="Only what was restated after then.")] = None,
    output: FormatOption = Format.table,
) -> None:
    """List the figures that changed or were withdrawn, and why. The table sums up; CSV and JSON list each one."""
    with printed_afterwards(output) as export, open_warehouse(Workspace.at(workspace)) as warehouse:
        filters = check_filters(warehouse, share_class=share_class)
        after = 0 if since is None else revision_at(warehouse, since)
        if output is not Format.table:
            export(select_restatements(warehouse, after, **filters))
            return
        summary = restatement_summary(warehouse, after, **filters)
        errors = nav_errors(warehouse, after, **filters)
    _print_summary(summary, "No figure has been restated.")
    _print_errors(errors)


def print_dry_run(workspace: Workspace, as_of: datetime.date | None, output: Format) -> None:
    """Show what the waiting files would change. Nothing is stored."""
    from fundperf_pipeline.runs.pipeline import trial_run
    from fundperf_pipeline.runs.trial import try_waiting_files

    if output is Format.table:
        trial = try_waiting_files(workspace, as_of)
        if trial.deliveries:
            print_deliveries(trial.deliveries, "Waiting files", with_state=False)
        else:
            say("No file is waiting.")
        print_findings(trial.findings)
        _print_summary(trial.restated, "No figure would be restated.")
        _print_errors(trial.nav_errors)
    else:
        with printed_afterwards(output) as export, trial_run(workspace, as_of) as run:
            run.update()
            export(select_restatements(run.warehouse, run.found))
    say("This was a dry run: nothing was stored.")


def _print_summary(summary: list[Row], otherwise: str) -> None:
    if not summary:
        say(otherwise)
    for cause in dict.fromkeys(row["cause"] for row in summary):
        print_table(
            ("share class", "from", "figures", "as published", "withdrawn", "NAV error"),
            [
                [row[name] for name in ("share_class", "first_day", "figures", "changed_as_published", "withdrawn")]
                + [_nav_error(row)]
                for row in summary
                if row["cause"] == cause
            ],
            title=f"\nRestated by {cause}",
        )


def _print_errors(errors: list[Row]) -> None:
    if errors:
        print_table(
            ("share class", "price of", "NAV error", "corrected by"),
            [
                [row["share_class"], row["date"], _nav_error(row | {"exceeds_limit": True}), row["cause"]]
                for row in errors[-PRICES_SHOWN:]
            ],
            title="\nPrices that were wrong by more than their limit",
            wrap="corrected by",
        )
    if len(errors) > PRICES_SHOWN:
        say(f"These are the last {PRICES_SHOWN} of {len(errors):,}. The warehouse's view nav_corrections has them all.")


def _nav_error(row: Row) -> str:
    if row["nav_error_pct"] is None:
        return ""
    verdict = "OVER" if row["exceeds_limit"] else "within"
    return f"{rounded(row['nav_error_pct'], 2)} %, {verdict} {row['nav_error_limit_pct']:g} %"
