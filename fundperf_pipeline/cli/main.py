"""The `fundperf` command."""

import io
import os
import re
import sys
import warnings
from collections.abc import Callable
from importlib.metadata import version
from typing import Annotated

import typer

from fundperf_pipeline.cli import deliveries, findings
from fundperf_pipeline.cli.alerts import send_test_alert
from fundperf_pipeline.cli.audit import audit
from fundperf_pipeline.cli.check import check
from fundperf_pipeline.cli.demo import demo
from fundperf_pipeline.cli.explain import explain
from fundperf_pipeline.cli.figures import figures, metrics
from fundperf_pipeline.cli.holdings import holdings
from fundperf_pipeline.cli.init import init
from fundperf_pipeline.cli.output import say
from fundperf_pipeline.cli.publish import approve, preview, publish, verify
from fundperf_pipeline.cli.reconcile import reconcile
from fundperf_pipeline.cli.restatements import restatements
from fundperf_pipeline.cli.returns import returns
from fundperf_pipeline.cli.run import backfill, run
from fundperf_pipeline.cli.status import status
from fundperf_pipeline.cli.ui import ui
from fundperf_pipeline.errors import FundperfError, RunInProgress, UsageError
from fundperf_pipeline.warehouse.migrations import FORMAT_VERSION

app = typer.Typer(
    help="Fund performance, risk and benchmark figures to the SFAMA, OAK BV, OeKB and BVI standards.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"fundperf {version('fundperf')}, warehouse format {FORMAT_VERSION}")
        raise typer.Exit


@app.callback()
def _commands(
    _: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version and exit.")
    ] = False,
) -> None:
    pass


def _summary(command: Callable[..., None]) -> str:
    """The first sentence of its help, which the list of commands would otherwise cut off."""
    return re.split(r"(?<=\.)\s", command.__doc__ or "")[0]


for _command in (
    *(demo, init, run, backfill, check, status),
    *(figures, returns, metrics, explain, audit, reconcile, holdings, restatements),
    *(preview, publish, approve, verify, ui),
):
    app.command(short_help=_summary(_command))(_command)
app.command("test-alerts", short_help=_summary(send_test_alert))(send_test_alert)
app.add_typer(findings.app, name="findings", short_help=_summary(findings.findings))
app.add_typer(deliveries.app, name="deliveries", short_help=_summary(deliveries.deliveries))


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    show = warnings.showwarning
    warnings.showwarning = lambda message, category, *place, **more: (
        say(str(message), "yellow") if category is RunInProgress else show(message, category, *place, **more)
    )
    try:
        app(prog_name="fundperf")
    except BrokenPipeError:
        # The reader, such as `head`, has all it wants. Python would report the pipe again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (FundperfError, OSError) as error:
        say(str(error), "red")
        sys.exit(2 if isinstance(error, UsageError) else 1)
