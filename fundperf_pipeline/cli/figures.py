"""`fundperf figures`, `returns` and `metrics`."""

from contextlib import suppress
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.calculation.ledger import settings_warning, stale_warning
from fundperf_pipeline.cli.options import (
    STANDARD_HELP,
    Format,
    FormatOption,
    KnownAtOption,
    ShareClassesOption,
    WorkspaceOption,
)
from fundperf_pipeline.cli.output import print_rows, print_table, printed_afterwards, say, warn
from fundperf_pipeline.cli.terminal.figure_table import print_figures, print_pivot, print_returns
from fundperf_pipeline.errors import FundperfError, UsageError
from fundperf_pipeline.intake.inbox import survey_inbox
from fundperf_pipeline.phrases import some_of
from fundperf_pipeline.reports.figures import figure_days, figure_parameters, latest_returns, select_figures
from fundperf_pipeline.reports.queries import as_known_at, parse_day
from fundperf_pipeline.reports.returns import RETURN_COLUMNS, Question, any_returns
from fundperf_pipeline.standards.catalogue import METRICS
from fundperf_pipeline.standards.definitions import metric_rules
from fundperf_pipeline.warehouse.connection import Warehouse
from fundperf_pipeline.warehouse.workspace import Workspace

MOST_IN_A_TABLE = 20_000


def figures(
    workspace: WorkspaceOption = Path(),
    share_class: ShareClassesOption = None,
    standard: Annotated[list[str] | None, typer.Option(help=STANDARD_HELP)] = None,
    subject: Annotated[list[str] | None, typer.Option(help="fund, benchmark, category, index or indicative.")] = None,
    metric: Annotated[list[str] | None, typer.Option(help="One of `fundperf metrics`.")] = None,
    period: Annotated[list[str] | None, typer.Option(help="Such as YTD, 3Y, SI or 2024.")] = None,
    currency: Annotated[list[str] | None, typer.Option(help="The figure's currency.")] = None,
    as_of: Annotated[
        str | None, typer.Option(metavar="DATE", help="A day, or `all`. Default: each class's latest.")
    ] = None,
    known_at: KnownAtOption = None,
    output: FormatOption = Format.table,
) -> None:
    """List figures. With no filter: each class's latest returns. A filter may be given several times."""
    filters = {"standard": standard, "subject": subject, "metric": metric, "period": period, "currency": currency}
    if output is Format.table and not any((*filters.values(), share_class, as_of)):
        print_overview(Workspace.at(workspace), known_at)
        return
    rows = []
    with printed_afterwards(output) as export, open_warehouse(Workspace.at(workspace)) as warehouse:
        parameters = figure_parameters(warehouse, as_of, known_at, share_class=share_class, **filters)
        with as_known_at(warehouse, known_at):
            if output is Format.table:
                rows = select_figures(warehouse, parameters, most=MOST_IN_A_TABLE + 1).rows()
            count = len(rows) if output is Format.table else export(select_figures(warehouse, parameters))
            notes = _notes(warehouse, parameters, count) if output is Format.table or not count else []
        notes += [] if known_at else stale_warning(warehouse, parameters["share_class"]) + _waiting(warehouse)
    if len(rows) > MOST_IN_A_TABLE:
        raise UsageError(f"That is more than {MOST_IN_A_TABLE:,} figures. Add a filter, or use --format csv.")
    if rows:
        print_figures(rows)
    warn(notes)


def print_overview(workspace: Workspace, known_at: str | None = None) -> None:
    with open_warehouse(workspace) as warehouse:
        with as_known_at(warehouse, known_at):
            rows = latest_returns(warehouse)
        notes = [] if known_at else stale_warning(warehouse, []) + _waiting(warehouse)
    if rows:
        print_pivot(rows, ("share_class", "as_of", "currency"), "Cumulative returns in %")
    else:
        say("There were no figures then." if known_at else "There are no figures yet. See `fundperf status`.")
    warn(notes)


def metrics(output: FormatOption = Format.table) -> None:
    """List the metrics, with each standard's paragraph and formula."""
    rows = [
        (metric.name, metric.unit, standard, rule.paragraph, rule.formula, metric.labels["en"])
        for metric in METRICS.values()
        for standard, rule in metric_rules(metric.name).items()
    ]
    if output is Format.table:
        print_table(("metric", "unit", "paragraph", "formula"), [(*r[:2], *r[3:5]) for r in rows], wrap="formula")
    else:
        print_rows(("metric", "unit", "standard", "paragraph", "formula", "label"), rows, output)


def _waiting(warehouse: Warehouse) -> list[str]:
    # During a run the files are being taken in, and wrong settings have their own note.
    with suppress(FundperfError):
        if warehouse.finished_revision is None and (files := survey_inbox(warehouse).unread):
            return [f"The inbox has files that wait for `fundperf run`: {some_of(files, 3)}."]
    return []


def _notes(warehouse: Warehouse, parameters: dict[str, Any], count: int) -> list[str]:
    days = figure_days(warehouse, parameters["share_class"])
    if not days["last_day"]:
        return [] if count else ["No figure matches: there are none yet for that. See `fundperf status`."]
    if not count:
        return [
            f"No figure matches. There are figures from {days['first_day']} to {days['last_day']}: for month ends, the"
            " latest price, and days asked for with `run --as-of`. `fundperf explain` says why one is absent."
        ]
    only_classes = not any(parameters[name] for name in ("standard", "subject", "metric", "period"))
    if parameters["latest"] and only_classes and days["last_month_end"] not in (None, days["last_day"]):
        return [f"Inside a month there are only returns. For all figures add --as-of {days['last_month_end']}."]
    return []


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
    with open_warehouse(Workspace.at(workspace)) as warehouse, as_known_at(warehouse, known_at):
        rows = any_returns(warehouse, share_classes, question)
        notes = [] if known_at else settings_warning(warehouse)
    if output is Format.table:
        print_returns(rows, question)
    else:
        print_rows(RETURN_COLUMNS, ([row[name] for name in RETURN_COLUMNS] for row in rows), output)
    warn(notes)
