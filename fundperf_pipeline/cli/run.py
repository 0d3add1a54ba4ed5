"""`fundperf run` and `fundperf backfill`."""

import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fundperf_pipeline.cli.options import NEEDS_A_LOOK, ClusterOption, Format, WorkspaceOption
from fundperf_pipeline.cli.output import say
from fundperf_pipeline.errors import UsageError
from fundperf_pipeline.phrases import counted, some_of
from fundperf_pipeline.warehouse.workspace import Workspace

if TYPE_CHECKING:
    from fundperf_pipeline.runs.summary import RunSummary

FINDINGS_SHOWN = 5


def run(
    workspace: WorkspaceOption = Path(),
    as_of: Annotated[
        datetime.datetime | None,
        typer.Option(formats=["%Y-%m-%d"], metavar="DATE", help="Also keep figures for this day, such as 2024-11-15."),
    ] = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Show what the waiting files would change, and store nothing.")
    ] = False,
    output: Annotated[Format, typer.Option("--format", help="How --dry-run prints its rows.")] = Format.table,
    cluster: ClusterOption = None,
) -> None:
    """Take in new deliveries and bring all figures up to date."""
    day = as_of.date() if as_of else None
    if dry_run:
        from fundperf_pipeline.cli.restatements import print_dry_run

        print_dry_run(Workspace.at(workspace), day, output)
    elif output is not Format.table:
        raise UsageError("--format goes with --dry-run. For a run's results, call `fundperf figures --format`.")
    elif run_with_progress(Workspace.at(workspace), day).needs_a_look:
        raise typer.Exit(NEEDS_A_LOOK)


def backfill(
    workspace: WorkspaceOption = Path(),
    fund: Annotated[
        list[str] | None, typer.Option(metavar="F", help="A fund to compute; may be repeated. Default: all.")
    ] = None,
    from_month: Annotated[
        str | None, typer.Option("--from", metavar="MONTH", help="The first month, such as 2024-01.")
    ] = None,
    to_month: Annotated[str | None, typer.Option("--to", metavar="MONTH", help="The last month.")] = None,
    cluster: ClusterOption = None,
) -> None:
    """Compute partitions again, whether they are stale or not."""
    from fundperf_pipeline.cli.progress import show_progress
    from fundperf_pipeline.runs import pipeline

    months = _month("--from", from_month), _month("--to", to_month)
    with show_progress() as progress:
        summary = pipeline.backfill(Workspace.at(workspace), fund or (), *months, progress)
    print_summary(summary)
    if summary.needs_a_look:
        raise typer.Exit(NEEDS_A_LOOK)


def run_with_progress(workspace: Workspace, as_of: datetime.date | None = None) -> "RunSummary":
    """Run the pipeline, showing its progress and then its summary."""
    from fundperf_pipeline.cli.progress import show_progress
    from fundperf_pipeline.runs.pipeline import run_pipeline

    with show_progress() as progress:
        summary = run_pipeline(workspace, as_of, progress)
    print_summary(summary)
    return summary


def print_summary(summary: "RunSummary") -> None:
    if summary.deliveries:
        say(_intake_line(summary))
    if summary.partitions_computed:
        funds = counted(summary.funds_computed, "fund")
        say(f"Computed {counted(summary.partitions_computed, 'partition')} of {funds}.")
    elif summary.has_no_deliveries:
        say("No file has been delivered yet. Start with inbox/share_classes/ and inbox/nav/.")
    else:
        is_current = "" if summary.overdue or summary.sources_down else " The figures are up to date."
        say("No figure had to be computed." if summary.deliveries else f"Nothing new.{is_current}")
    if summary.sources_down:
        say(f"Sources are down: {some_of(summary.sources_down)}. See `fundperf findings`.", "yellow")
    if summary.overdue:
        late = some_of(f"{each.share_class} ({each.date})" for each in summary.overdue)
        say(f"Prices are overdue for {late}: see `fundperf status`.", "yellow")
    if summary.figures_restated:
        withheld = f", {summary.figures_withheld:,} of them now withheld" if summary.figures_withheld else ""
        restated = f"Restated {counted(summary.figures_restated, 'figure')}{withheld}: see `fundperf restatements`."
        say(restated, "yellow" if withheld else None)
    if summary.nav_errors:
        say(f"Corrected {counted(summary.nav_errors, 'price')} by more than the limit: see `fundperf restatements`.")
    for finding in summary.pressing_findings[:FINDINGS_SHOWN]:
        say(finding.problem + finding.hold_note, "red" if finding.severity == "error" else "yellow")
    if summary.new_findings:
        severities = [finding.severity for finding in summary.new_findings]
        counts = [counted(severities.count(kind), f"new {kind}") for kind in ("error", "warning") if kind in severities]
        say(f"{' and '.join(counts)}: see `fundperf findings`.", "yellow")
    for line in summary.close_news:
        say(line)


def _intake_line(summary: "RunSummary") -> str:
    def total(column: str) -> int:
        return sum(delivery[column] for delivery in summary.deliveries)

    rows = {fate: total(f"rows_{fate}") for fate in ("corrected", "withdrawn", "refused")}
    parts = [counted(total("rows_new"), "new row"), *(f"{count:,} {fate}" for fate, count in rows.items() if count)]
    refused = f" Refused {counted(total('refused'), 'file')} as a whole." if total("refused") else ""
    return f"Read {counted(len(summary.deliveries), 'file')}: {', '.join(parts)}.{refused}"


def _month(option: str, text: str | None) -> datetime.date | None:
    """Read a month. A day stands for its month."""
    if text is None:
        return None
    try:
        return datetime.date.fromisoformat(text if text.count("-") == 2 else f"{text}-01").replace(day=1)
    except ValueError:
        raise UsageError(f"{option} {text} is no month. Write it as 2024-12.") from None
