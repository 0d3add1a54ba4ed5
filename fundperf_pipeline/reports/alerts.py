"""Telling people, through Apprise. Each thing is told once, and again when it is over."""

import hashlib
import json
import logging
import tomllib
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cache
from typing import Any, NamedTuple

from filelock import FileLock

from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.settings.connections import Alerts
from fundperf_pipeline.settings.secrets import expanded
from fundperf_pipeline.warehouse.workspace import Workspace

log = logging.getLogger(__name__)

MOST_OF_A_KIND = 10
OVER = "Over"


class Matter(NamedTuple):
    """`key` stays the same for as long as it lasts, and `text` says what to do. An event, such as a release, has no
    end to be told. `kind` is the heading that it stands under."""

    kind: str
    key: str
    text: str
    is_event: bool = False


def note(workspace: Workspace, matters: Sequence[Matter], all_of: Collection[str] = ()) -> None:
    """Keep what is new for the next message. Of the kinds in `all_of`, what is not among the matters is over."""
    if not recipients(workspace):
        return
    with _memory(workspace) as memory:
        for known in memory.values():
            now, before = {f"{each.kind} {each.key}": each for each in matters}, known["open"]
            ended = {key: Matter(*each) for key, each in before.items() if each[0] in all_of and key not in now}
            known["unsent"] += [each for key, each in now.items() if key not in before]
            known["unsent"] += [each._replace(kind=OVER) for each in ended.values() if not each.is_event]
            known["open"] = {key: each for key, each in (before | now).items() if key not in ended}


def send_news(workspace: Workspace) -> None:
    """One message to each recipient who has news. What cannot be sent is kept for the next call, and fails nothing."""
    if not recipients(workspace):
        return
    with _memory(workspace) as memory:
        for number, url in enumerate(recipients(workspace), 1):
            if news := [Matter(*each) for each in memory[_name(url)]["unsent"]]:
                if fault := send(url, *_message(workspace, news)):
                    log.warning("Recipient %s under [alerts] was not told. %s The next run tries again.", number, fault)
                else:
                    memory[_name(url)]["unsent"] = []


def recipients(workspace: Workspace) -> tuple[str, ...]:
    """A mistake in another setting makes every run fail, and that must be told too."""
    try:
        return workspace.settings.alerts.to
    except FundperfError:
        with suppress(ValueError):
            return Alerts(**tomllib.loads(workspace.settings_file.read_text("utf-8-sig")).get("alerts", {})).to
        return ()


def send(url: str, title: str, body: str) -> str | None:
    """Returns what went wrong, if anything did. It never quotes the URL, any part of which may be a token."""
    import apprise

    # Apprise's own messages can quote the URL.
    logging.getLogger("apprise").disabled = True
    try:
        service = apprise.Apprise()
        if not service.add(expanded(url)):
            return "Apprise does not understand its URL."
    except FundperfError as error:
        return str(error)
    if service.notify(body, title, body_format=apprise.NotifyFormat.TEXT):
        return None
    return "Its server cannot be reached, or refused the message."


def _message(workspace: Workspace, matters: Iterable[Matter]) -> tuple[str, str]:
    by_kind: dict[str, list[str]] = {}
    for matter in sorted(matters, key=lambda matter: matter.kind == OVER):
        by_kind.setdefault(matter.kind, []).append(" ".join(matter.text.split()))
    title = ", ".join(f"{kind.lower()} ({len(texts):,})" for kind, texts in by_kind.items())
    parts = [f"Workspace: {workspace.root}", *(_section(kind, texts) for kind, texts in by_kind.items())]
    return f"fundperf {' '.join(workspace.root.name.split())}: {title}", "\n\n".join(parts)


def _section(kind: str, texts: list[str]) -> str:
    more = [f"{len(texts) - MOST_OF_A_KIND:,} more: see `fundperf status`."] * (len(texts) > MOST_OF_A_KIND)
    heading = "Over, and nothing is left to do about" if kind == OVER else kind
    return "\n- ".join([f"{heading}:", *texts[:MOST_OF_A_KIND], *more])


@cache
def _name(url: str) -> str:
    """Slow to reverse, as the URL may hold a password."""
    return hashlib.pbkdf2_hmac("sha256", url.encode(), b"fundperf alerts", 20_000).hex()[:8]


@contextmanager
def _memory(workspace: Workspace) -> Iterator[dict[str, Any]]:
    """What each recipient knows. It is not in the warehouse, as one that cannot be opened must be told of too."""
    file = workspace.state / "alerts.json"
    with FileLock(file.with_suffix(".lock")):
        kept = json.loads(file.read_bytes()) if file.is_file() else {}
        memory = {name: kept.get(name, {"open": {}, "unsent": []}) for name in map(_name, recipients(workspace))}
        yield memory
        draft = file.with_suffix(".tmp")
        draft.write_text(json.dumps(memory), encoding="utf-8")
        draft.replace(file)
