"""`fundperf reconcile`: another system's figures beside ours."""

from collections import Counter
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.calculation.ledger import stale_warning
from fundperf_pipeline.cli.options import NEEDS_A_LOOK, Format, FormatOption, WorkspaceOption, require_file
from fundperf_pipeline.cli.output import print_rows, print_table, say, warn
from fundperf_pipeline.errors import UsageError
from fundperf_pipeline.reports.queries import parse_day
from fundperf_pipeline.standards.rounding import rounded
from fundperf_pipeline.warehouse.workspace import Workspace

if TYPE_CHECKING:
    from fundperf_pipeline.tracing.reconcile.comparison import Comparison

_KEY = ("share_class", "as_of", "standard", "subject", "currency", "metric", "period")
_COLUMNS = ("line", *_KEY, "theirs", "ours", "difference", "decimals", "status", "reason")
_STATUSES = {
    "matches": "matching",
    "differs": "different",
    "only_theirs": "only theirs",
    "only_ours": "only ours",
    "unreadable": "unreadable",
}
_MOST_IN_A_TABLE = 200


def reconcile(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Their figures: one to a row, or periods across.")],
    standard: Annotated[str | None, typer.Option(help="The standard, where the file names none.")] = None,
    as_of: Annotated[str | None, typer.Option(metavar="DATE", help="The day, where the file names none.")] = None,
    decimal: Annotated[str | None, typer.Option(metavar=".|,", help="The decimal mark, where it is unclear.")] = None,
    date_order: Annotated[str | None, typer.Option(metavar="dmy|mdy|ymd", help="Likewise, the order of dates.")] = None,
    output: FormatOption = Format.table,
    workspace: WorkspaceOption = Path(),
) -> None:
    """Compare another system's figures with ours, and say why they differ."""
    require_file(file)
    if decimal not in (None, ".", ",") or date_order not in (None, "dmy", "mdy", "ymd"):
        raise UsageError("--decimal takes . or , and --date-order takes dmy, mdy or ymd.")
    defaults = {"standard": standard, "as_of": as_of and parse_day(as_of).isoformat()}

    from fundperf_pipeline.settings.files import FileRule
    from fundperf_pipeline.tracing.reconcile.comparison import reconcile as compare
    from fundperf_pipeline.tracing.reconcile.reading import read_figures

    rule = FileRule.model_validate({"decimal": decimal, "date_order": date_order})
    figures = read_figures(file, {name: word for name, word in defaults.items() if word}, rule)
    with open_warehouse(Workspace.at(workspace)) as warehouse:
        comparisons = compare(warehouse, figures)
        notes = stale_warning(warehouse, sorted({each.key.share_class for each in comparisons if each.key}))
    open_ones = [each for each in comparisons if each.status != "matches"]
    if output is not Format.table:
        print_rows(_COLUMNS, map(_row, comparisons), output)
    elif open_ones:
        headings = ("line", "figure", "theirs", "ours", "likely reason")
        print_table(headings, map(_table_row, open_ones[:_MOST_IN_A_TABLE]), wrap="likely reason")
        if len(open_ones) > _MOST_IN_A_TABLE:
            notes.append(f"These are the first {_MOST_IN_A_TABLE}. --format csv lists all.")
    counts = Counter(each.status for each in comparisons)
    summary = ", ".join(f"{counts[status]:,} {words}" for status, words in _STATUSES.items() if counts[status])
    say(f"{file}: {summary}.")
    warn(notes)
    if open_ones:
        raise typer.Exit(NEEDS_A_LOOK)


def _row(each: "Comparison") -> list[Any]:
    theirs = each.theirs
    key = each.key or [theirs.as_of if name == "as_of" else theirs.names[name] for name in _KEY]
    difference = None if theirs.value is None or each.ours is None else theirs.value - each.ours
    return [theirs.line, *key, theirs.value, each.ours, difference, theirs.places, each.status, each.reason]


def _table_row(each: "Comparison") -> list[Any]:
    def shown(value: float | None, places: int) -> Decimal | None:
        return None if value is None else rounded(value, places)

    written = each.theirs.names
    parts = [str(part) for name, part in zip(_KEY, _row(each)[1:], strict=False) if part and written.get(name, True)]
    figure = " ".join(part for number, part in enumerate(parts) if not (number and part == "fund"))
    places = each.theirs.places
    return [
        each.theirs.line,
        figure,
        shown(each.theirs.value, places),
        shown(each.ours, min(places + 2, 9)),
        each.reason,
    ]
