"""Setting a workspace up: `fundperf init`, `ui` and `test-alerts`."""

from pathlib import Path
from typing import Annotated

import typer

from fundperf_pipeline.cli.options import WorkspaceOption
from fundperf_pipeline.cli.output import say
from fundperf_pipeline.errors import FundperfError, UsageError
from fundperf_pipeline.feeds.names import FEED_NAMES
from fundperf_pipeline.warehouse.addresses import PORTS
from fundperf_pipeline.warehouse.workspace import Workspace


def init(folder: Annotated[Path, typer.Argument(metavar="DIR", help="The new workspace's folder.")]) -> None:
    """Make an empty workspace, with commented settings and a template per feed. Nothing in it is overwritten."""
    from fundperf_pipeline.feeds.templates import write_settings, write_templates

    if folder.is_file():
        raise UsageError(f"{folder} is a file. Name a folder, new or existing.")
    workspace = Workspace(folder)
    for feed in FEED_NAMES:
        workspace.make_folder(workspace.inbox / feed)
    if not workspace.settings_file.exists():
        write_settings(workspace.settings_file)
        workspace.keep_private(workspace.settings_file)
    if not (folder / "templates").exists():
        write_templates(workspace.make_folder(folder / "templates"))
    say(
        f"The workspace {folder} is ready. Next:\n"
        f"  1. Save your classes (share_class, currency) in {workspace.inbox / 'share_classes'}\n"
        f"  2. Save their prices (share_class, date, nav) in {workspace.inbox / 'nav'}\n"
        f"  3. fundperf run -w {folder}\n"
        f"{folder / 'templates'} has each feed's columns."
    )


def ui(
    workspace: WorkspaceOption = Path(),
    port: Annotated[int, typer.Option(min=1, max=65535, metavar="N", help="The port on 127.0.0.1.")] = PORTS["dagster"],
) -> None:
    """Start Dagster's web UI, with the daily schedule and the inbox sensor."""
    served = Workspace.at(workspace)
    say("Starting Dagster …")
    from fundperf_pipeline.defs.local.serving import serve

    serve(served, port, lambda address: say(f"The UI is at {address}/asset-groups. Stop it with Ctrl+C."))


def send_test_alert(workspace: WorkspaceOption = Path()) -> None:
    """Send a test message to each recipient under [alerts]."""
    from fundperf_pipeline.reports.alerts import UNREACHED, addresses_in, send, which

    own = Workspace.at(workspace)
    if not (urls := own.settings.alerts.to):
        raise UsageError('Nobody is to be told. In fundperf.toml, list Apprise URLs under [alerts], as to = ["…"].')
    faults = {}
    for number, url in enumerate(urls, 1):
        try:
            for place, address in enumerate(addresses := addresses_in(url), 1):
                is_sent = send(address, f"fundperf {own.root.name}: test", f"Alerts of {own.root} reach you.")
                faults[which(number, place, len(addresses))] = "" if is_sent else UNREACHED
        except FundperfError as error:
            faults[which(number, 1, 1)] = str(error)
    for recipient, fault in faults.items():
        say(f"{recipient}: {fault or 'The message was sent.'}", "red" if fault else "green")
    if any(faults.values()):
        raise FundperfError("Not everyone was reached. Check the URLs under [alerts] in fundperf.toml.")
