"""Telling people. Each address hears of a thing once, and again when it is resolved.

No message quotes an Apprise URL, as any part of it may be a token.
"""

import hashlib
import json
import logging
import re
import tomllib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, field
from functools import cache
from typing import TYPE_CHECKING, NamedTuple

from filelock import FileLock
from pydantic import TypeAdapter

from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.settings.operation import Alerts
from fundperf_pipeline.settings.secrets import expanded
from fundperf_pipeline.warehouse.addresses import address_of
from fundperf_pipeline.warehouse.workspace import Workspace
from fundperf_pipeline.whole_files import write_whole

if TYPE_CHECKING:
    from apprise import NotifyBase

log = logging.getLogger(__name__)

MOST_OF_A_KIND = 10
RESOLVED, HELD_BACK, WAITING = "Resolved", "Classes held back", "Waiting to be released"
OUTDATED = "Releases outdated"
# Apprise does not know every server's limit, nor says why one refuses. So it is offered fewer characters at a time.
_LENGTHS = (30_000, 3800, 1800, 800, 300)
# Some services count the title as part of the body.
_TITLE_LENGTH = 250
UNREACHED = "Its server cannot be reached, or refused the address or the message."


class AlertItem(NamedTuple):
    """`key` stays the same for as long as it lasts, and `text` says what to do. An event, such as a release, has no
    end to be told. `kind` is the heading that it stands under, and `month` the month end of its release."""

    kind: str
    key: str
    text: str
    is_event: bool = False
    month: str = ""
    # The hashes of the addresses that it has reached, while it waits for others.
    reached: tuple[str, ...] = ()
    # Those of one cause in several files take one line of a message.
    shared_cause: str | None = None

    @property
    def name(self) -> str:
        return f"{self.kind} {self.key} {self.month}"


@dataclass
class _Known:
    """What one recipient has been told, or is still to be."""

    open: dict[str, AlertItem] = field(default_factory=dict)
    unsent: list[AlertItem] = field(default_factory=list)


class _Line(NamedTuple):
    kind: str
    text: str
    items: list[AlertItem]


def note(
    workspace: Workspace, items: Sequence[AlertItem], was_checked: Callable[[AlertItem], bool], *, sends: bool = False
) -> None:
    """Keep what is new, and with `sends` tell it. What was checked and is not among the items is resolved.

    What cannot be sent is kept for the next call, and fails nothing.
    """
    if not (urls := recipients(workspace)):
        return
    now = {each.name: each for each in items}
    with _memory(workspace, urls) as memory:
        for number, url in enumerate(urls, 1):
            known = memory[_hashed(url)]
            ended = [
                known.open.pop(name) for name, each in list(known.open.items()) if was_checked(each) and name not in now
            ]
            known.unsent += [each for name, each in now.items() if name not in known.open]
            known.unsent += [each._replace(kind=RESOLVED) for each in ended if not each.is_event]
            known.open |= now
            # What has come back, or has moved to another heading, is not resolved.
            lasting = {(each.key, each.month) for each in known.open.values()}
            known.unsent = [
                each for each in known.unsent if each.kind != RESOLVED or (each.key, each.month) not in lasting
            ]
            if sends and known.unsent:
                _tell(workspace, number, url, known)


def send_news(workspace: Workspace) -> None:
    note(workspace, [], lambda _: False, sends=True)


def recipients(workspace: Workspace) -> tuple[str, ...]:
    """Return the URLs to alert, even if a mistake in another setting makes every run fail: that must be told too."""
    try:
        return workspace.settings.alerts.to
    except FundperfError:
        with suppress(ValueError):
            settings = tomllib.loads(workspace.settings_file.read_text("utf-8-sig"))
            return Alerts.model_validate(settings.get("alerts", {})).to
        return ()


def _tell(workspace: Workspace, number: int, url: str, known: _Known) -> None:
    warning = "%s under [alerts] was not told. %s The next run tries again."
    try:
        addresses = addresses_in(url)
    except FundperfError as error:
        log.warning(warning, which(number, 1, 1), error)
        return
    names = [_hashed(address.url()) for address in addresses]
    for place, (name, address) in enumerate(zip(names, addresses, strict=True), 1):
        lines, refused = _lines([each for each in known.unsent if name not in each.reached]), None
        for length in _LENGTHS:
            while lines:
                count, title, body = _message(workspace, lines, length, address.body_maxlen - _TITLE_LENGTH)
                if body == refused or not send(address, title, body):
                    refused = body
                    break
                told, lines = {each for line in lines[:count] for each in line.items}, lines[count:]
                known.unsent = [m._replace(reached=(*m.reached, name)) if m in told else m for m in known.unsent]
        if lines:
            log.warning(warning, which(number, place, len(addresses)), UNREACHED)
    known.unsent = [each for each in known.unsent if not set(names) <= set(each.reached)]


def _lines(items: list[AlertItem]) -> list[_Line]:
    by_kind: dict[str, dict[object, list[AlertItem]]] = {}
    for item in sorted(dict.fromkeys(items), key=lambda item: item.kind == RESOLVED):
        by_kind.setdefault(item.kind, {}).setdefault(item.shared_cause or item, []).append(item)
    lines = []
    for kind, by_cause in by_kind.items():
        causes = list(by_cause.values())
        for alike in causes[:MOST_OF_A_KIND]:
            more = f" {len(alike) - 1:,} more like it." if len(alike) > 1 else ""
            lines.append(_Line(kind, " ".join(alike[0].text.split()) + more, alike))
        if rest := [each for alike in causes[MOST_OF_A_KIND:] for each in alike]:
            lines.append(_Line(kind, f"{len(rest):,} more: see `fundperf status`.", rest))
    return lines


def _message(workspace: Workspace, lines: list[_Line], length: int, known_limit: int) -> tuple[int, str, str]:
    """Return how many of the lines fit, at least one, and their title and body.

    A single line is shortened to `length`. Apprise splits one that is past the service's known limit.
    """
    body, taken = _shortened(f"Workspace: {workspace.root}", length // 4), 0
    body += f"\nDesk: {address_of(workspace, 'desk')}"
    counts: dict[str, int] = {}
    for kind, text, items in lines:
        start = f"\n\n{kind}:" * (kind not in counts) + "\n- "
        used = len(body) + len(start)
        if taken and used + len(text) > min(length, known_limit):
            break
        body, taken = body + start + _shortened(text, length - used), taken + 1
        counts[kind] = counts.get(kind, 0) + len(items)
    summary = ", ".join(f"{kind.lower()} ({count:,})" for kind, count in counts.items())
    return taken, f"fundperf {' '.join(workspace.root.name.split())}: {summary}", body


def _shortened(text: str, length: int) -> str:
    """Cut out the middle of a long text, as the start says where, and the end what to do."""
    half = (length - 3) // 2
    return text if len(text) <= length else f"{text[:half]} … {text[-half:]}"


@cache
def _hashed(url: str) -> str:
    """Hash a URL in a way that is slow to reverse, as it may hold a password."""
    return hashlib.pbkdf2_hmac("sha256", url.encode(), b"fundperf alerts", 20_000).hex()[:8]


@contextmanager
def _memory(workspace: Workspace, urls: Sequence[str]) -> Iterator[dict[str, _Known]]:
    """Load and save what each recipient knows, outside the warehouse, as its failure to open must be told too."""
    file, saved = workspace.state / "alerts.json", dict[str, _Known]()
    with FileLock(file.with_suffix(".lock")):
        try:
            saved = TypeAdapter(dict[str, _Known]).validate_python(json.loads(file.read_bytes()))
        except FileNotFoundError:
            pass
        except (OSError, ValueError):
            log.warning("%s cannot be read, so all open problems are reported again.", file)
        for known in saved.values():
            known.open = {each.name: each for each in map(_upgraded, known.open.values())}
            known.unsent = list(map(_upgraded, known.unsent))
        names = list(map(_hashed, urls))
        # A URL that was corrected is a new recipient. No later run would bring up the events that it has missed.
        former = [known for name, known in saved.items() if name not in names]
        missed = [each for known in former for each in known.unsent if each.is_event and not each.reached]
        memory = {name: saved.get(name) or _Known(unsent=list(missed)) for name in names}
        yield memory
        try:
            write_whole(file, json.dumps({name: asdict(known) for name, known in memory.items()}))
        except OSError as error:
            log.warning("%s cannot be written, so alerts may be repeated: %s", file, error.strerror)


def _upgraded(item: AlertItem) -> AlertItem:
    """Format 2 has another word for resolved, and a release's month only in the text."""
    day = re.search(r" for (\d{4}-\d\d-\d\d) ", item.text)
    if day and not item.month and item.kind in (HELD_BACK, WAITING):
        return item._replace(month=day[1])
    return item._replace(kind=RESOLVED) if item.kind == "Over" else item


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
