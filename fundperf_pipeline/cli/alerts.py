"""`fundperf test-alerts`."""

from pathlib import Path

from fundperf_pipeline.cli.options import WorkspaceOption
from fundperf_pipeline.cli.output import say
from fundperf_pipeline.errors import FundperfError, UsageError
from fundperf_pipeline.warehouse.workspace import Workspace


def send_test_alert(workspace: WorkspaceOption = Path()) -> None:
    """Send a test message to each recipient under [alerts]."""
    from fundperf_pipeline.reports.addresses import UNREACHED, addresses_in, send, which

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
