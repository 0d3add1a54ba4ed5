"""`fundperf preview`, `publish`, `approve` and `verify`."""

import datetime
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fundperf_pipeline import clock
from fundperf_pipeline.cli.options import NEEDS_A_LOOK, Format, WorkspaceOption
from fundperf_pipeline.cli.output import print_rows, say
from fundperf_pipeline.cli.progress import show_progress
from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.phrases import counted, some_of
from fundperf_pipeline.warehouse.workspace import Workspace

if TYPE_CHECKING:
    from fundperf_pipeline.publish.release.publishing import Outcome
    from fundperf_pipeline.publish.verification import Verification

AsOf = Annotated[datetime.datetime, typer.Option(formats=["%Y-%m-%d"], metavar="DATE", help="The month end.")]
On = Annotated[
    datetime.datetime | None,
    typer.Option(formats=["%Y-%m-%d"], metavar="DATE", help="The day on which readers get it; default: today."),
]

_MOST_SHOWN = 15


def preview(
    share_class: Annotated[str, typer.Argument(metavar="CLASS", help="The class.")],
    as_of: Annotated[
        datetime.datetime | None,
        typer.Option(formats=["%Y-%m-%d"], metavar="DATE", help="The month end; default: the latest with a price."),
    ] = None,
    on: On = None,
    workspace: WorkspaceOption = Path(),
) -> None:
    """Write one class's factsheets under preview/, and release nothing."""
    from fundperf_pipeline.publish.release.archive import month_to_publish
    from fundperf_pipeline.publish.release.previewing import preview_class

    home, day = Workspace.at(workspace), on.date() if on else clock.today()
    if not (month := as_of.date() if as_of else month_to_publish(home, day)):
        raise FundperfError("No month has a closing price yet. Put files in the inbox, and call `fundperf run`.")
    with show_progress() as progress:
        files, held_back = preview_class(home, share_class, month, day, progress)
    for cause in held_back:
        say(f"Held back under {cause}", "yellow")
    typer.echo("\n".join(map(str, files)))


def publish(as_of: AsOf, on: On = None, workspace: WorkspaceOption = Path()) -> None:
    """Release a month end's tables and factsheets under published/."""
    from fundperf_pipeline.publish.release import publishing
    from fundperf_pipeline.publish.release.attention import tell_of_outcome

    home, day = Workspace.at(workspace), on.date() if on else clock.today()
    with show_progress() as progress:
        outcome = publishing.publish(home, as_of.date(), day, progress, redate=on is not None)
    tell_of_outcome(home, as_of.date(), outcome)
    if outcome.is_new and day < clock.today():
        say(f"Warning: the release is dated back to {day}. Its manifest records that it was made today.", "yellow")
    _report(outcome, as_of.date())


def approve(as_of: AsOf, workspace: WorkspaceOption = Path()) -> None:
    """Release the draft that another user prepared."""
    from fundperf_pipeline.publish.release import publishing
    from fundperf_pipeline.publish.release.attention import tell_of_outcome

    home = Workspace.at(workspace)
    with show_progress() as progress:
        outcome = publishing.approve(home, as_of.date(), clock.today(), progress)
    tell_of_outcome(home, as_of.date(), outcome)
    _report(outcome, as_of.date())


def _report(outcome: "Outcome", as_of: datetime.date) -> None:
    _report_held_back(outcome)
    for warning in outcome.warnings:
        say(f"Warning: {warning}", "yellow")
    if outcome.left_out:
        say(f"Not due: {some_of({f'{left.share_class} ({left.why})' for left in outcome.left_out})}.")
    classes = counted(outcome.classes, "class", "classes")
    notice = f"a notice of {counted(outcome.restated, 'restated figure')}"
    content = f"only {notice}" if not outcome.classes else f"{classes}, with {notice}" if outcome.restated else classes
    if not outcome.folder and not outcome.held_back:
        raise FundperfError(f"No class is due on {as_of}, so there is no release. `fundperf status` lists the classes.")
    if not outcome.folder:
        say("No release was made: every class is held back.", "red")
    elif outcome.is_draft:
        say(f"Prepared {content}, with the publication date {outcome.draft_date}.")
        say(f"Another user releases the draft with `fundperf approve --as-of {as_of}`.")
    elif outcome.is_new:
        say(f"Released {content}. Open index.html in:", "green")
    else:
        say(f"Nothing has changed, so {outcome.folder.name} stands as it was published.")
    if outcome.folder:
        typer.echo(outcome.folder)
    if outcome.held_back:
        raise typer.Exit(NEEDS_A_LOOK)


def _report_held_back(outcome: "Outcome") -> None:
    alike: dict[tuple[str, str, str], list[tuple[str, str]]] = {}
    for held in outcome.held_back:
        alike.setdefault((held.rule, held.problem, held.remedy), []).append((held.share_class, held.standard))
    shown = list(alike.items())[: _MOST_SHOWN if outcome.folder and outcome.is_new else None]
    for (rule, problem, remedy), pairs in shown:
        classes, standards = (some_of(set(names)) for names in zip(*pairs, strict=True))
        say(f"Held back under {standards}: {classes}", "bold yellow")
        say(f"  {rule}: {problem}\n  {remedy}")
    if len(alike) > len(shown):
        say(f"… and {len(alike) - len(shown):,} more causes, which index.html and held_back.csv list.", "yellow")


def verify(
    release: Annotated[str, typer.Argument(metavar="RELEASE", help="Its folder, such as published/2025-12-31/r1.")],
    workspace: WorkspaceOption = Path(),
    output: Annotated[
        Format, typer.Option("--format", help="How to print the figures that this version would give differently.")
    ] = Format.table,
) -> None:
    """Check a release's hashes, and recompute its figures from the rows that were stored then."""
    from fundperf_pipeline.publish import verification

    home, folder = verification.find_release(workspace, release)
    with show_progress() as progress:
        result = verification.verify(home, folder, progress)
    if not result.faults:
        say(f"{folder} is intact.", "green")
        some = f"{result.figures - len(result.differences):,} of " if result.differences else ""
        figures = f"{some}its {result.figures:,} figures"
        say(f"Its {result.files:,} files have their hashes, and the deliveries give {figures} again.")
    if output is not Format.table:
        print_rows(
            verification.COLUMNS, ([row[name] for name in verification.COLUMNS] for row in result.differences), output
        )
    _tell_differences(result, with_figures=output is Format.table)
    if result.faults:
        raise FundperfError("\n  ".join([f"{folder} fails:", *_some(result.faults)]))


def _tell_differences(result: "Verification", *, with_figures: bool) -> None:
    from fundperf_pipeline.publish.verification.differences import describe_figure

    if result.readings:
        say("\nThis version reads some rows differently from the one that took them in:", "yellow")
        say("\n".join(f"  {line}" for line in _some(result.readings)))
    if result.differences:
        figures = counted(len(result.differences), "figure")
        say(f"\nfundperf {result.made_by} made the release. This version would give {figures} differently.", "yellow")
        say("These differences are no sign of tampering." + (" --format csv lists them all." if with_figures else ""))
    examples = {row["why"]: row for row in reversed(result.differences) if with_figures}
    for why, count in Counter(row["why"] for row in result.differences if with_figures).most_common(_MOST_SHOWN):
        say(f"  {why}\n    {describe_figure(examples[why], 'this version gives')}")
        if count > 1:
            say(f"    … and {count - 1:,} more.")


def _some(lines: list[str]) -> list[str]:
    more = len(lines) - _MOST_SHOWN
    return [*lines[:_MOST_SHOWN], f"… and {more:,} more."] if more > 1 else lines
