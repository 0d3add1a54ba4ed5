"""The files of an fsspec URL that are new or have changed."""

import datetime
import os
import re
import ssl
import time
from collections.abc import Iterator
from ftplib import FTP_TLS
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

import fsspec
from fsspec.implementations.ftp import FTPFileSystem

from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.hashes import file_sha256
from fundperf_pipeline.intake.inbox import CLOCK_GRAIN_SECONDS
from fundperf_pipeline.intake.sources.listing import Details, concerning, matching_files
from fundperf_pipeline.intake.sources.order import Arrival, Order
from fundperf_pipeline.settings.secrets import expanded

# What fsspec's file systems call the time of saving, or a version of the bytes.
# `created` gives away a copy that has kept the old file's time.
_STAMPS = ("mtime", "LastModified", "last_modified", "modify", "updated", "ETag", "etag", "Last-Modified", "created")
# FTP gives times in minutes, so a file can change again for this long and keep its signature.
_STAMP_GRAIN_SECONDS = 60 + CLOCK_GRAIN_SECONDS
# How far a server's clock may be from ours, say in the wrong time zone.
_CLOCK_SKEW_SECONDS = 86_400


class VerifyingFtp(FTPFileSystem):  # type: ignore[misc]
    """FTP whose `tls` checks the server's certificate. fsspec by itself accepts any, and has no option for it."""

    def _connect(self) -> None:
        if not self.tls:
            super()._connect()
            return
        self.ftp = FTP_TLS(context=ssl.create_default_context(), timeout=self.timeout, encoding=self.encoding)
        if self.tls is not True:
            raise FundperfError("implicit TLS is not supported. Set tls = true, with the port for explicit TLS")
        self.ftp.connect(self.host, self.port)
        self.ftp.login(*self.cred)


def new_files(order: Order) -> Iterator[Arrival]:
    return changed_files(order, *_connect(order))


def changed_files(order: Order, remote: Any, pattern: str) -> Iterator[Arrival]:
    """Fetch by name, up to the first fault: an older file must not arrive after one that corrects it."""
    address = order.source.address
    for number, (name, details) in enumerate(matching_files(remote, pattern)):
        known, draft = order.known.get(name, {}), order.drafts / str(number)
        signature, saved, now = _signature(details), _saved_at(details), time.time()
        if signature and signature == known.get("signature") and known.get("address", address) == address:
            continue
        with concerning(name):
            _download(remote, details["name"], draft)
        if saved:
            # Intake warns where files disagree, and the one that counts was saved first.
            os.utime(draft, (saved, saved))
        seen_at = known.get("seen_at", {}).get(signature, now)
        is_final = now - seen_at > _STAMP_GRAIN_SECONDS or now - (saved or now) > _CLOCK_SKEW_SECONDS
        memory = {"signature": signature, "address": address} if is_final else {"seen_at": {signature: seen_at}}
        yield arrival_of(order, name, draft, memory)


def arrival_of(order: Order, name: str, draft: Path, memory: dict[str, Any]) -> Arrival:
    """Deliver a download, unless its bytes are those of the last time."""
    memory = memory | {"sha256": file_sha256(draft)}
    if memory["sha256"] == order.known.get(name, {}).get("sha256"):
        draft.unlink()
        return Arrival(name, memory)
    return Arrival(name, memory, str(draft), name)


def _connect(order: Order) -> tuple[Any, str]:
    url = expanded(order.source.url)
    url += "*" if url.endswith("/") else ""
    fsspec.register_implementation("ftp", VerifyingFtp, clobber=True)
    if over_ssh := re.search(r"(?i)(?:^|::)((?:sftp|ssh)://.*)", url):
        from fundperf_pipeline.intake.sources.known_hosts import checking_options

        server, options = urlsplit(over_ssh[1]), order.options
        port = options.get(server.scheme, options).get("port", server.port)
        checks = checking_options(Path(order.source.known_hosts).expanduser(), str(server.hostname), port)
        # As defaults they also hold inside a chain, such as zip://*.csv::sftp://host/all.zip.
        fsspec.config.conf.update(sftp=checks, ssh=checks)
    parts = urlsplit(url)
    if parts.scheme not in ("sftp", "ssh", "ftp", "smb"):
        remote, pattern = fsspec.url_to_fs(url, **order.options)
        return remote, pattern
    # From such a URL, fsspec would take the password with its escapes, and the path only up to a ?.
    login = {"username": parts.username, "password": parts.password}
    in_url = {key: unquote(text) for key, text in login.items() if text} | ({"port": parts.port} if parts.port else {})
    remote = fsspec.filesystem(parts.scheme, host=parts.hostname, **in_url | order.options)
    return remote, url.partition(parts.netloc)[2] or "/"


def _download(remote: Any, path: str, draft: Path) -> None:
    """Wait for a file that is still being written. One whose time is always now is whole once its bytes repeat."""
    earlier = None
    while True:
        before = _details_now(remote, path)
        remote.get_file(path, str(draft))
        after = _details_now(remote, path)
        if (before["size"], _signature(before)) == (after["size"], _signature(after)):
            break
        if earlier == (earlier := file_sha256(draft)):
            break
        time.sleep(CLOCK_GRAIN_SECONDS)
    if after["size"] is not None and (size := draft.stat().st_size) < after["size"]:
        raise FundperfError(f"only {size:,} of {after['size']:,} bytes arrived")


def _details_now(remote: Any, path: str) -> Details:
    remote.invalidate_cache()
    return dict(remote.info(path))


def _signature(details: Details) -> str:
    """Join size and times. It is empty where only the bytes can tell whether a file has changed."""
    stamps = [str(details[key]) for key in _STAMPS if details.get(key)]
    return " ".join([str(details["size"]), *stamps]) if stamps else ""


def _saved_at(details: Details) -> float | None:
    saved = next((details[key] for key in _STAMPS if details.get(key)), None)
    if isinstance(saved, datetime.datetime):
        return saved.timestamp()
    return saved if isinstance(saved, float) else None
