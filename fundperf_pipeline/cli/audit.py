"""`fundperf audit`: a workbook in which an auditor recomputes a class's figures."""

from pathlib import Path
from typing import Annotated

import typer

from fundperf_pipeline import clock
from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.cli.options import KnownAtOption, WorkspaceOption
from fundperf_pipeline.cli.output import say
from fundperf_pipeline.errors import UsageError
from fundperf_pipeline.reports.queries import check_filters, parse_day, revision_at
from fundperf_pipeline.warehouse.workspace import Workspace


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
    from fundperf_pipeline.tracing.audit import audit_workbook
    from fundperf_pipeline.tracing.explain.request import profile_of

    day = parse_day(as_of) if as_of else None
    with (
        open_warehouse(Workspace.at(workspace)) as warehouse,
        warehouse.known_at(revision := None if known_at is None else revision_at(warehouse, known_at)),
    ):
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
