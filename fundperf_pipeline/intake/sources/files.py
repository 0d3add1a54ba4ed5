"""The files of an fsspec URL that are new or have changed."""

import datetime
import hashlib
import os
import re
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote, urlsplit

import fsspec

from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.intake.inbox import CLOCK_GRAIN_SECONDS, UNFINISHED, file_hash
from fundperf_pipeline.intake.sources.order import Arrival, Order
from fundperf_pipeline.settings.secrets import expanded

Details = dict[str, Any]

# What fsspec's file systems call the time of saving, or a version of the bytes.
_STAMPS = ("mtime", "LastModified", "last_modified", "modify", "updated", "ETag", "etag", "Last-Modified")
_LONGEST_NAME = 240


def new_files(order: Order) -> Iterator[Arrival]:
    """By name, and no further than the first fault: an older file must not arrive after one that corrects it."""
    remote, pattern = _connect(order)
    listed_at = time.time()
    for number, (name, details) in enumerate(sorted(_matches(remote, pattern).items())):
        known, draft = order.known.get(name, {}), order.drafts / str(number)
        if (signature := _signature(details)) and signature == known.get("signature"):
            continue
        try:
            while not _download(remote, details["name"], draft):
                time.sleep(CLOCK_GRAIN_SECONDS)
        except Exception as error:
            error.add_note(name)
            raise
        sha256 = file_hash(draft)
        if saved := _saved_at(details):
            # Intake warns where files disagree, and the one that counts was saved first.
            os.utime(draft, (saved, saved))
        is_settled = not saved or abs(listed_at - saved) > CLOCK_GRAIN_SECONDS
        memory = {"signature": signature if is_settled else None, "sha256": sha256}
        yield Arrival(name, memory) if sha256 == known.get("sha256") else Arrival(name, memory, str(draft), name)


def local_name(path: str) -> str | None:
    """A path that stays inside the source's folder on any system. None for a hidden or unfinished file."""
    parts = [part for part in path.split("/") if part]
    if not parts or any(UNFINISHED.search(part) for part in parts):
        return None
    return "/".join(map(_plain_part, parts))


def _plain_part(part: str) -> str:
    plain = re.sub(
        r'[\x00-\x1f\x7f\\:*?"<>|%\ud800-\udfff]', lambda found: quote(found[0], errors="surrogatepass"), part
    )
    if len(encoded := plain.encode()) <= _LONGEST_NAME:
        return plain
    return f"{hashlib.sha256(encoded).hexdigest()[:16]}-{encoded[-200:].decode(errors='ignore')}"


def _connect(order: Order) -> tuple[Any, str]:
    url = expanded(order.source.url)
    if over_ssh := re.search(r"(?i)(?:^|::)((?:sftp|ssh)://.*)", url):
        from fundperf_pipeline.intake.sources.known_hosts import checking_options

        # As defaults they also hold inside a chain, such as zip://*.csv::sftp://host/all.zip.
        checks = checking_options(Path(order.source.known_hosts).expanduser(), over_ssh[1])
        fsspec.config.conf.update(sftp=checks, ssh=checks)
    parts = urlsplit(url)
    if parts.scheme not in ("sftp", "ssh", "ftp", "smb"):
        remote, pattern = fsspec.url_to_fs(url, **order.options)
        return remote, pattern
    # From such a URL, fsspec would take the password with its escapes, and the path only up to a ?.
    login = {"username": parts.username, "password": parts.password}
    given = {key: unquote(text) for key, text in login.items() if text} | ({"port": parts.port} if parts.port else {})
    remote = fsspec.filesystem(parts.scheme, host=parts.hostname, **given | order.options)
    return remote, url.partition(parts.netloc)[2] or "/"


def _matches(remote: Any, pattern: str) -> dict[str, Details]:
    """By their name in the inbox, which is their path from the last folder that has no wildcard."""
    # In a web address, a ? begins the options, which may hold a token.
    path = pattern.partition("?")[0] if "://" in pattern else pattern
    fixed = re.split(r"[*?\[]", path)[0]
    folder = fixed[: fixed.rfind("/") + 1]
    if fixed != path:
        found = remote.glob(pattern, detail=True)
        if not found:
            # glob is silent about a folder that is missing or forbidden, and about a line that was cut.
            remote.ls(folder)
    elif (details := remote.info(pattern))["type"] == "directory":
        return _matches(remote, f"{pattern.rstrip('/')}/*")
    else:
        found = {path: details}
    matches: dict[str, Details] = {}
    for each, details in found.items():
        if name := local_name(each.removeprefix(folder)):
            target = remote.info(each) if details["type"] == "link" or details.get("islink") else details
            matches |= {name: target} if target["type"] == "file" else {}
    return matches


def _download(remote: Any, path: str, draft: Path) -> bool:
    """False if the file is still being written."""
    remote.invalidate_cache()
    before = remote.info(path)
    remote.get_file(path, str(draft))
    remote.invalidate_cache()
    after = remote.info(path)
    if (before["size"], _signature(before)) != (after["size"], _signature(after)):
        return False
    if after["size"] is not None and (size := draft.stat().st_size) < after["size"]:
        raise FundperfError(f"only {size:,} of {after['size']:,} bytes arrived")
    return True


def _signature(details: Details) -> str | None:
    """None where only the bytes can tell whether a file has changed."""
    stamps = [str(details[key]) for key in _STAMPS if details.get(key)]
    return " ".join([str(details["size"]), *stamps]) if stamps else None


def _saved_at(details: Details) -> float | None:
    saved = next((details[key] for key in _STAMPS if details.get(key)), None)
    if isinstance(saved, datetime.datetime):
        return saved.timestamp()
    return saved if isinstance(saved, float) else None
