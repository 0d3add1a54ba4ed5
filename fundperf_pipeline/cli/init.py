"""`fundperf init`."""

from pathlib import Path
from typing import Annotated

import typer

from fundperf_pipeline.cli.output import say
from fundperf_pipeline.errors import UsageError
from fundperf_pipeline.feeds.names import FEED_NAMES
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
