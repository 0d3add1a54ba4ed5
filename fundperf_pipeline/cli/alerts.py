"""`fundperf test-alerts`."""

from pathlib import Path

from fundperf_pipeline.cli.options import WorkspaceOption
from fundperf_pipeline.cli.output import say
from fundperf_pipeline.errors import FundperfError, UsageError
from fundperf_pipeline.warehouse.workspace import Workspace


def send_test_alert(workspace: WorkspaceOption = Path()) -> None:
    """Send a test message to each recipient under [alerts]."""
    from fundperf_pipeline.reports.alerts import send

    own = Workspace.at(workspace)
    if not (urls := own.settings.alerts.to):
        raise UsageError('Nobody is to be told. In fundperf.toml, list Apprise URLs under [alerts], as to = ["…"].')
    faults = [send(url, f"fundperf {own.root.name}: test", f"Alerts of {own.root} reach you.") for url in urls]
    for number, fault in enumerate(faults, 1):
        say(f"Recipient {number}: {fault or 'The message was sent.'}", "red" if fault else "green")
    if any(faults):
        raise FundperfError("Not everyone was reached. Check the URLs under [alerts] in fundperf.toml.")
