"""The `fundperf` command."""

import gc
import io
import os
import re
import sys
import warnings
from collections.abc import Iterable
from pkgutil import resolve_name
from typing import Annotated

import typer

from fundperf_pipeline.cli.output import say
from fundperf_pipeline.errors import FundperfError, RunInProgress, UsageError
from fundperf_pipeline.registry import owners

# Each command's module and function, or its group of subcommands. A call imports only the one that it names.
_OWN = {
    "demo": "demo:demo",
    "init": "workspace:init",
    "run": "run:run",
    "backfill": "run:backfill",
    "check": "check:check",
    "status": "status:status",
    "figures": "figures:figures",
    "returns": "figures:returns",
    "metrics": "figures:metrics",
    "explain": "explain:explain",
    "audit": "explain:audit",
    "reconcile": "reconcile:reconcile",
    "restatements": "restatements:restatements",
    "close": "close:close",
    "desk": "desk:desk",
    "preview": "publish:preview",
    "publish": "publish:publish",
    "approve": "publish:approve",
    "verify": "publish:verify",
    "ui": "workspace:ui",
    "test-alerts": "workspace:send_test_alert",
    "findings": "findings:app",
    "deliveries": "deliveries:app",
    "users": "users:app",
}
COMMANDS = {name: f"cli.{place}" for name, place in _OWN.items()} | {
    name: f"capabilities.{owner.name}.commands:{name.replace('-', '_')}" for name, owner in owners("commands").items()
}

# Imports make no garbage, yet at Python's default of 700 objects looking for it takes a fifth of their time.
_OBJECTS_BETWEEN_COLLECTIONS = 100_000


def application(names: Iterable[str] = COMMANDS) -> typer.Typer:
    app = typer.Typer(
        help="Fund performance, risk and benchmark figures to the SFAMA, OAK BV, OeKB and BVI standards.",
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    app.callback()(_options)
    for name in names:
        command = resolve_name(f"fundperf_pipeline.{COMMANDS[name]}")
        if isinstance(command, typer.Typer):
            own = command.registered_callback and command.registered_callback.callback
            app.add_typer(command, name=name, short_help=_summary(own))
        else:
            app.command(name, short_help=_summary(command))(command)
    return app


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        from fundperf_pipeline.warehouse.migrations import FORMAT_VERSION

        print(f"fundperf {version('fundperf')}, warehouse format {FORMAT_VERSION}")
        raise typer.Exit


def _options(
    _: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version and exit.")
    ] = False,
) -> None:
    pass


def _summary(command: object) -> str:
    """Take the first sentence of a command's help, which the list of commands would otherwise cut off."""
    return re.split(r"(?<=\.)\s", command.__doc__ or "")[0]


def main() -> None:
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    # We do no linear algebra, yet NumPy's library for it would start a busy thread on each core.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Where Dask is installed, Pandera would spend a second on importing its data frames, which we never use.
    sys.modules.setdefault("dask.dataframe", None)  # type: ignore[arg-type]
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    try:
        call(sys.argv[1:])
    except BrokenPipeError:
        # The reader, such as `head`, has all it wants. Python would report the pipe again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    finally:
        # Spares the search for garbage at the process's end.
        gc.freeze()


def call(arguments: list[str]) -> None:
    """Carry out a command, and raise `SystemExit` with its status."""
    show = warnings.showwarning
    warnings.showwarning = lambda message, category, *place, **more: (
        say(str(message), "yellow") if category is RunInProgress else show(message, category, *place, **more)
    )
    try:
        application(COMMANDS.keys() & arguments[:1] or COMMANDS)(arguments, prog_name="fundperf")
    except BrokenPipeError:
        raise
    except (FundperfError, OSError) as error:
        say(str(error), "red")
        sys.exit(2 if isinstance(error, UsageError) else 1)
