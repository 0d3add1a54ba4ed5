"""`fundperf explain` and `audit`: where one figure comes from, and a workbook that recomputes all of a class's."""

import dataclasses
import datetime
import json
import sys
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from fundperf_pipeline import clock
from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.calculation.ledger import settings_warning
from fundperf_pipeline.cli.options import NEEDS_A_LOOK, KnownAtOption, WorkspaceOption
from fundperf_pipeline.cli.output import say, warn
from fundperf_pipeline.errors import UsageError
from fundperf_pipeline.reports.queries import as_known_at, check_filters, parse_day
from fundperf_pipeline.reports.returns import Question
from fundperf_pipeline.warehouse.workspace import Workspace

if TYPE_CHECKING:
    from fundperf_pipeline.tracing.explain import Explanation


class Layout(StrEnum):
    table = "table"
    json = "json"


def explain(
    share_class: Annotated[str, typer.Argument(metavar="SHARE_CLASS", help="The class, or an index.")],
    as_of: Annotated[str | None, typer.Option(metavar="DATE", help="Default: the latest day with the figure.")] = None,
    standard: Annotated[str | None, typer.Option(help="Needed where the standards differ.")] = None,
    metric: Annotated[str, typer.Option(help="One of `fundperf metrics`.")] = "return",
    period: Annotated[str | None, typer.Option(help="Such as YTD, 3Y, SI or 2024.")] = None,
    from_day: Annotated[
        str | None, typer.Option("--from", metavar="DATE", help="With --to: any period, as in `fundperf returns`.")
    ] = None,
    to_day: Annotated[str | None, typer.Option("--to", metavar="DATE", help="That period's last day.")] = None,
    subject: Annotated[str | None, typer.Option(help="fund, benchmark, category, index or indicative.")] = None,
    currency: Annotated[str | None, typer.Option(help="Default: the class's own.")] = None,
    known_at: KnownAtOption = None,
    output: Annotated[Layout, typer.Option("--format", help="For people, or for programs.")] = Layout.table,
    workspace: WorkspaceOption = Path(),
) -> None:
    """Show a figure's rule, formula and inputs, or why it is absent."""
    from fundperf_pipeline.cli.terminal.explanation_text import print_explanation
    from fundperf_pipeline.tracing.explain import explain as explain_figure
    from fundperf_pipeline.tracing.explain.any_period import explain_period
    from fundperf_pipeline.tracing.explain.request import requested_key

    day = parse_day(as_of) if as_of else None
    question = None
    if from_day or to_day:
        if not (from_day and to_day) or as_of or period or standard:
            raise UsageError("Give --from and --to together, and without --as-of, --period and --standard.")
        question = Question(parse_day(from_day), parse_day(to_day), currency=currency)
    named = {"standard": standard, "metric": metric, "period": period, "subject": subject, "currency": currency}
    with open_warehouse(Workspace.at(workspace)) as warehouse, as_known_at(warehouse, known_at):
        if question:
            explanation = explain_period(warehouse, share_class, question, (subject or "fund").lower(), metric.lower())
        else:
            explanation = explain_figure(warehouse, requested_key(warehouse, day, share_class=share_class, **named))
        notes = [] if known_at else settings_warning(warehouse)
    if output is Layout.json:
        json.dump(_as_json(explanation), sys.stdout, ensure_ascii=False, indent=1, default=datetime.date.isoformat)
        sys.stdout.write("\n")
    else:
        print_explanation(explanation)
    warn(notes)
    if explanation.stale:
        remedy = "" if known_at else " `fundperf run` brings it up to date."
        say(
            f"This figure is stale: newer data waits to be computed. It is explained from the data of revision"
            f" {explanation.revision}, which wrote it.{remedy}",
            "yellow",
        )
    if not explanation.agrees:
        say(
            "Computing it again does not give the stored figure. Another version of fundperf may have written it:"
            " `fundperf backfill` recomputes it.",
            "red",
        )
        raise typer.Exit(NEEDS_A_LOOK)


def _as_json(explanation: "Explanation") -> dict[str, Any]:
    fields = {field.name: getattr(explanation, field.name) for field in dataclasses.fields(explanation)}
    steps = [
        step._asdict() | {"formula": step.in_symbols(), "operands": dict(step.operands), "numbers": step.in_numbers()}
        for step in explanation.steps
    ]
    return {
        **fields.pop("key")._asdict(),
        **fields,
        "rule": explanation.rule and explanation.rule._asdict(),
        "causes": [cause._asdict() for cause in explanation.causes],
        "steps": steps,
        "inputs": [
            dict(zip(cited._fields[: cited._fields.index("rows")], cited, strict=False)) | {"added": cited.added}
            for cited in explanation.inputs
        ],
        "table": explanation.table and explanation.table._asdict(),
    }


def audit(
    share_class: Annotated[str, typer.Argument(metavar="CLASS", help="The class.")],
    as_of: Annotated[str | None, typer.Option(metavar="DATE", help="Default: its latest closed month.")] = None,
    output: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A new file, or a folder. Default: audit-CLASS-DATE.xlsx.")
    ] = None,
    known_at: KnownAtOption = None,
    workspace: WorkspaceOption = Path(),
) -> None:
    """Write an Excel workbook whose formulas recompute a class's figures."""
    from fundperf_pipeline.publish.formats.file_names import file_stems
    from fundperf_pipeline.tracing.audit.workbook import audit_workbook
    from fundperf_pipeline.tracing.explain.request import profile_of

    day = parse_day(as_of) if as_of else None
    with open_warehouse(Workspace.at(workspace)) as warehouse, as_known_at(warehouse, known_at) as revision:
        [name] = check_filters(warehouse, share_class=share_class)["share_class"]
        profile = profile_of(warehouse, name)
        day = day or profile["last_closing"] or profile["last_date"] or clock.today()
        path = output or Path()
        if path.is_dir():
            known = "" if revision is None else f"-revision-{revision}"
            path /= f"audit-{file_stems([name])[name]}-{day}{known}.xlsx"
        # It may hold an auditor's notes.
        if path.exists():
            raise UsageError(f"{path} exists already. Remove it, or name a new file with --output.")
        if not path.parent.is_dir():
            raise UsageError(f"There is no folder {path.parent}.")
        content = audit_workbook(warehouse, name, day)
    try:
        path.write_bytes(content)
    except OSError:
        path.unlink(missing_ok=True)
        raise
    say(f"Wrote {path}. Its first sheet compares the formulas' results with our figures.")
