"""`fundperf returns`: any period, beside the benchmark."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.calculation.ledger import settings_warning
from fundperf_pipeline.cli.options import Format, FormatOption, KnownAtOption, WorkspaceOption
from fundperf_pipeline.cli.output import print_rows, say
from fundperf_pipeline.cli.terminal.return_table import print_returns
from fundperf_pipeline.reports.queries import parse_day, revision_at
from fundperf_pipeline.reports.returns import RETURN_COLUMNS, Question, any_returns
from fundperf_pipeline.warehouse.workspace import Workspace


class Every(StrEnum):
    month = "month"
    quarter = "quarter"
    year = "year"


def returns(
    share_classes: Annotated[list[str], typer.Argument(metavar="CLASS...", help="One class or several.")],
    from_day: Annotated[str, typer.Option("--from", metavar="DATE", help="Start from the last price by this day.")],
    to_day: Annotated[str, typer.Option("--to", metavar="DATE", help="End on the last price by this day.")],
    every: Annotated[Every | None, typer.Option(help="Cut the period by the calendar.")] = None,
    currency: Annotated[str | None, typer.Option(help="Any that the rates allow. Default: the class's own.")] = None,
    gross: Annotated[bool, typer.Option("--gross", help="Before operating costs and the performance fee.")] = False,
    unswung: Annotated[bool, typer.Option("--unswung", help="On the NAV before swing pricing.")] = False,
    basis: Annotated[str | None, typer.Option(metavar="nav|market", help="A listed class's kind of price.")] = None,
    known_at: KnownAtOption = None,
    output: FormatOption = Format.table,
    workspace: WorkspaceOption = Path(),
) -> None:
    """Compute returns between any two days, beside the benchmark. Nothing is stored."""
    with_years = output is Format.table and every is not Every.year
    question = Question(parse_day(from_day), parse_day(to_day), every, currency, basis, gross, unswung, with_years)
    with (
        open_warehouse(Workspace.at(workspace)) as warehouse,
        warehouse.known_at(None if known_at is None else revision_at(warehouse, known_at)),
    ):
        rows = any_returns(warehouse, share_classes, question)
        notes = [] if known_at else settings_warning(warehouse)
    if output is Format.table:
        print_returns(rows, question)
    else:
        print_rows(RETURN_COLUMNS, ([row[name] for name in RETURN_COLUMNS] for row in rows), output)
    for note in notes:
        say(note, "yellow")
