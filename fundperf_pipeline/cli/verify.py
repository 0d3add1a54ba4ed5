"""`fundperf verify`."""

from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fundperf_pipeline.cli.options import Format, WorkspaceOption
from fundperf_pipeline.cli.output import counted, print_rows, say
from fundperf_pipeline.cli.progress import show_progress
from fundperf_pipeline.errors import FundperfError

if TYPE_CHECKING:
    from fundperf_pipeline.publish.verification import Verification

_MOST_SHOWN = 15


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
    from fundperf_pipeline.publish.verification.figures import describe_figure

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
