"""`fundperf preview`, `publish`, `approve` and `verify`."""

import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fundperf_pipeline import clock
from fundperf_pipeline.cli.options import NEEDS_A_LOOK, WorkspaceOption
from fundperf_pipeline.cli.output import counted, say
from fundperf_pipeline.cli.progress import show_progress
from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.phrases import some_of
from fundperf_pipeline.warehouse.workspace import Workspace

if TYPE_CHECKING:
    from fundperf_pipeline.publish.release import Outcome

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
    from fundperf_pipeline.publish.release import month_to_publish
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
    from fundperf_pipeline.publish import release

    home, day = Workspace.at(workspace), on.date() if on else clock.today()
    with show_progress() as progress:
        outcome = release.publish(home, as_of.date(), day, progress, redate=on is not None)
    _alert(home, as_of.date(), outcome)
    if outcome.is_new and day < clock.today():
        say(f"Warning: the release is dated back to {day}. Its manifest records that it was made today.", "yellow")
    _report(outcome, as_of.date())


def approve(as_of: AsOf, workspace: WorkspaceOption = Path()) -> None:
    """Release the draft that another user prepared."""
    from fundperf_pipeline.publish import release

    home = Workspace.at(workspace)
    with show_progress() as progress:
        outcome = release.approve(home, as_of.date(), clock.today(), progress)
    _alert(home, as_of.date(), outcome)
    _report(outcome, as_of.date())


def _alert(workspace: Workspace, as_of: datetime.date, outcome: "Outcome") -> None:
    from fundperf_pipeline.publish.release.attention import note_outcome
    from fundperf_pipeline.reports.alerts import send_news

    note_outcome(workspace, as_of, outcome)
    send_news(workspace)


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
