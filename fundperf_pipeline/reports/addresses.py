"""The addresses in an Apprise URL. No message quotes one, as any part of it may be a token."""

import logging
from typing import TYPE_CHECKING

from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.settings.secrets import expanded

if TYPE_CHECKING:
    from apprise import NotifyBase

UNREACHED = "Its server cannot be reached, or refused the address or the message."


def addresses_in(url: str) -> list["NotifyBase"]:
    """List a service for each mailbox, channel or number, as Apprise reports one failure for all those of a URL."""
    import apprise

    # Apprise's own messages can quote the URL.
    logging.getLogger("apprise").disabled = True
    if not (services := apprise.Apprise()).add(expanded(url)):
        raise FundperfError("Apprise does not understand its URL.")
    return [address for service in services for address in _apart(service)]


def send(address: "NotifyBase", title: str, body: str) -> bool:
    import apprise

    if address.overflow_mode == apprise.OverflowMode.UPSTREAM:
        address.overflow_mode = apprise.OverflowMode.SPLIT
    return bool(apprise.Apprise(address).notify(body, title, body_format=apprise.NotifyFormat.TEXT))


def which(number: int, place: int, count: int) -> str:
    """Name an address by its place in the settings."""
    return f"Recipient {number}" + f", address {place} of {count}" * (count > 1)


def _apart(service: "NotifyBase") -> list["NotifyBase"]:
    copies = [[address] for kind in ("cc", "bcc") for address in sorted(getattr(service, kind, ()))]
    if len(service) + len(copies) < 2:
        return [service]
    parts = service.parse_url(service.url()) or {}
    # With no target, a mail goes to its sender.
    targets = [[target] for target in parts.get("targets", ())] or [[]]
    if len(targets) < len(service):
        return [service]
    # The URL that Apprise writes cuts a mail account's login off at its @.
    parts |= dict.fromkeys(parts.keys() & {"cc", "bcc"}) | {"user": service.user}
    return [type(service)(**parts | {"targets": each}) for each in targets + copies]
