"""`fundperf demo`."""

import datetime
import os
import shlex
from pathlib import Path
from typing import Annotated

import typer

from fundperf_pipeline import clock
from fundperf_pipeline.cli.figures import print_overview
from fundperf_pipeline.cli.options import NEEDS_A_LOOK
from fundperf_pipeline.cli.output import say
from fundperf_pipeline.cli.progress import show_progress
from fundperf_pipeline.cli.run import run_with_progress
from fundperf_pipeline.warehouse.workspace import Workspace


def demo(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The demo's folder.")] = Path("fundperf-demo"),
) -> None:
    """Build a fictional fund company, compute its figures and publish them.

    Called again on its own folder, it writes nothing over, and only runs and publishes.
    """
    from fundperf_pipeline.demo.folder import CORRECTION, PROBLEM, closed_month_of, write_demo
    from fundperf_pipeline.publish.release.publishing import publish

    folder, today = folder.expanduser(), clock.today()
    if not closed_month_of(folder):
        say(f"The demo is a fictional fund company, in {folder}.")
    as_of = write_demo(folder, today)
    workspace = Workspace.at(folder)
    summary = run_with_progress(workspace)
    with show_progress() as progress:
        outcome = publish(workspace, as_of, today, progress)
    say("")
    print_overview(workspace)
    if outcome.folder:
        say(f"\nThe factsheets of {as_of} are in {outcome.folder / 'index.html'}", "green")
    if outcome.held_back:
        say(f"Some classes are held back: `fundperf publish --as-of {as_of}` says why.", "yellow")
    _suggest(folder, as_of, CORRECTION, PROBLEM)
    if summary.needs_a_look or outcome.held_back:
        raise typer.Exit(NEEDS_A_LOOK)


def _suggest(folder: Path, as_of: datetime.date, correction: Path, problem: Path) -> None:
    copy, place = ("copy", f'"{folder}"') if os.name == "nt" else ("cp", shlex.quote(str(folder)))
    suggestions = {
        "Go to the demo; its README.md says what each class shows": [f"cd {place}"],
        "See one group's figures": [f"fundperf figures --share-class BOND-GROUP --as-of {as_of}"],
        "Trace a figure to its files and lines": ["fundperf explain SFAMA-XYZ --standard sfama --period 2004"],
        "Correct a wrong price, and see what it restates": [
            f"{copy} {correction} {Path('inbox', 'nav')}",
            "fundperf run",
            "fundperf restatements",
            f"fundperf publish --as-of {as_of}",
        ],
        "Look at the pipeline in Dagster": ["fundperf ui"],
        "Send a price with a slipped decimal point, and resolve that in the browser": [
            f"{copy} {problem} {Path('inbox', 'nav')}",
            "fundperf run",
            "fundperf desk",
        ],
    }
    for purpose, commands in suggestions.items():
        say(f"\n{purpose}:")
        for command in commands:
            say(f"  {command}", "bold")
