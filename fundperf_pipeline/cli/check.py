"""`fundperf check`: how a file would be read."""

from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from fundperf_pipeline.cli.options import NEEDS_A_LOOK, Format, FormatOption, WorkspaceOption, require_file
from fundperf_pipeline.cli.output import print_rows, print_table, say
from fundperf_pipeline.errors import FundperfError, UsageError, did_you_mean
from fundperf_pipeline.feeds.names import FEED_NAMES
from fundperf_pipeline.phrases import counted, place

if TYPE_CHECKING:
    from fundperf_pipeline.feeds.rows import Problem
    from fundperf_pipeline.settings.files import FileRule

_FIRST_ROWS = 10
_PROBLEMS_OF_A_CAUSE = 20


def check(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The file to read.")],
    feed: Annotated[
        str | None, typer.Option(metavar="NAME", help="The feed, such as nav. Default: the file's folder in the inbox.")
    ] = None,
    identifier: Annotated[
        str | None, typer.Option("--id", metavar="ID", help="The class or index, where the file has no column for it.")
    ] = None,
    currency: Annotated[
        str | None, typer.Option(metavar="CODE", help="The currency, where the file has no column for it.")
    ] = None,
    column: Annotated[str | None, typer.Option(metavar="NAME", help="The series to take, of several.")] = None,
    keys: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="KEY=VALUE", help="Try any key of a [[files]] rule, such as date_order=dmy."),
    ] = None,
    output: FormatOption = Format.table,
    workspace: WorkspaceOption = Path(),
) -> None:
    """Show how a file would be read. Nothing is loaded."""
    require_file(file)
    inbox = (workspace / "inbox").resolve()
    delivered = file.resolve().relative_to(inbox) if file.resolve().is_relative_to(inbox) else None
    feed = feed or next(
        (part for part in (delivered or Path(file.resolve().parent.name)).parts[:1] if part in FEED_NAMES), None
    )
    if feed not in FEED_NAMES:
        cause = f"There is no feed {feed}.{did_you_mean(feed, FEED_NAMES)}" if feed else "Name the feed with --feed."
        raise UsageError(f"{cause} The feeds are: {', '.join(FEED_NAMES)}.")
    name = delivered.as_posix() if delivered else f"{feed}/{file.name}"
    rule = _rule(workspace, name, {"id": identifier, "currency": currency, "column": column}, keys or [])

    from fundperf_pipeline.feeds.registry import FEEDS
    from fundperf_pipeline.feeds.rows import FileRefused
    from fundperf_pipeline.reading.preview import preview

    say(f"{file}, as {feed}", "bold")
    try:
        with preview(file, name, FEEDS[feed], rule, lambda fact: say(f"  {fact}")) as found:
            if output is Format.table:
                first = [row for _, row in zip(range(_FIRST_ROWS), found.rows(), strict=False)]
                columns = ["line", *(c for c in FEEDS[feed].columns if any(row.get(c) is not None for row in first))]
                if first:
                    say("")
                    print_table(columns, ([row.get(c) for c in columns] for row in first))
            else:
                columns = list(FEEDS[feed].columns)
                print_rows(columns, ([row.get(c) for c in columns] for row in found.rows()), output)
    except FileRefused as refusal:
        raise FundperfError(f"{place(file.name, refusal.line)}: {refusal}\nThe file would be refused.") from None
    _say_problems(file, found.problems)
    refused = sum(problem.severity == "error" for problem in found.problems)
    span = f", from {found.days[0]} to {found.days[1]}" if found.days else ""
    say(f"\n{counted(found.count, 'row')} would be read{span}, and {refused or 'none'} refused.")
    if refused:
        raise typer.Exit(NEEDS_A_LOOK)


def _rule(workspace: Path, name: str, options: dict[str, str | None], keys: list[str]) -> "FileRule":
    from pydantic import ValidationError

    from fundperf_pipeline.settings import load_settings
    from fundperf_pipeline.settings.files import FileRule

    rule: dict[str, Any] = load_settings(workspace / "fundperf.toml").rule_for(name).model_dump()
    rule |= {key: value for key, value in options.items() if value is not None}
    for setting in keys:
        key, equals, value = (part.strip() for part in setting.partition("="))
        key, _, entry = key.partition(".")
        if not equals or key not in rule or isinstance(rule[key], dict) != bool(entry):
            raise UsageError(
                f"--set {setting} is not KEY=VALUE, such as date_order=dmy or columns.nav=Kurs."
                f"{'' if key in rule else did_you_mean(key, rule)} The keys are: {', '.join(rule)}."
            )
        if key == "map":
            column, _, text = entry.partition(".")
            rule[key][column] = rule[key].get(column, {}) | {text: value}
        elif key == "ignore":
            rule[key].append(value)
        else:
            rule[key] = rule[key] | {entry: value} if entry else value
    try:
        return FileRule(**rule)
    except ValidationError as error:
        fault = error.errors()[0]
        raise UsageError(f"{fault['loc'][0]} {fault['input']}: {fault['msg'].removeprefix('Value error, ')}.") from None


def _say_problems(file: Path, problems: list["Problem"]) -> None:
    seen: Counter[str] = Counter()
    if problems:
        say("")
    for problem in problems:
        seen[problem.cause] += 1
        if seen[problem.cause] <= _PROBLEMS_OF_A_CAUSE:
            colour = {"error": "red", "warning": "yellow"}.get(problem.severity)
            say(f"{place(file.name, problem.line)}: {problem.severity}: {problem.message}", colour)
    for cause, count in seen.items():
        if count > _PROBLEMS_OF_A_CAUSE:
            first = next(problem.line for problem in problems if problem.cause == cause)
            say(f"… and {count - _PROBLEMS_OF_A_CAUSE:,} more like that of line {first}.")
