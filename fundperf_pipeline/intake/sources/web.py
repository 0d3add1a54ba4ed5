"""What a web address answers: one file, a file for each date, or the files that a folder's page links to."""

import datetime
import re
from collections.abc import Iterator
from http import HTTPStatus
from itertools import groupby
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, urlparse, urlsplit

import aiohttp
import fsspec

from fundperf_pipeline import clock
from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.intake.sources.files import arrival_of, changed_files
from fundperf_pipeline.intake.sources.listing import WILDCARD, concerning, local_name, matching_files
from fundperf_pipeline.intake.sources.order import Arrival, Order
from fundperf_pipeline.settings.secrets import expanded, partly_expanded
from fundperf_pipeline.settings.sources import DATE

# Days before the last answer are asked for again, since values come late or are corrected until their month is closed.
LOOK_BACK = datetime.timedelta(days=45)

# No file has this name.
_PROGRESS = "/dates"
# The titles that Apache, nginx, Python and IIS give a folder's page.
_FOLDER_PAGE = re.compile(rb"(?i)<title>\s*(index of /|directory listing for /|\S+ - /)")


def new_answers(order: Order) -> Iterator[Arrival]:
    url, draft = expanded(order.source.url), order.drafts / "answer"
    if order.source.is_dated:
        yield from _answers_by_date(order, url)
        return
    place, _, query = url.partition("?")
    if not WILDCARD.search(urlsplit(url).path):
        # One request, whose bytes alone tell what is new: the time of a generated answer is always now, or never.
        _client(order).get_file(url, str(draft))
        if not _is_folder_page(draft):
            yield arrival_of(order, _name_so_far(order), draft, {})
            return
        place = f"{place.rstrip('/')}/*"
    yield from _linked_files(order, place, query)


def _client(order: Order, **more: Any) -> Any:
    """Open a web client that uses the environment's proxy. fsspec alone would call each refusal a missing file."""
    session = {"trust_env": True, "raise_for_status": True, "timeout": aiohttp.ClientTimeout()}
    options = more | order.options
    return fsspec.filesystem("http", **options | {"client_kwargs": session | options.get("client_kwargs", {})})


def _file_name(url: str) -> str:
    """Return the path's last part. What follows it and secret variables stay out of it, as a token changes."""
    path = urlparse(partly_expanded(re.sub(r"(?<=://)[^/?#]*@", "", url))).path
    return local_name(path.rstrip("/").rpartition("/")[2]) or "download"


def _name_so_far(order: Order) -> str:
    """Format 2 has a token's value in the name. Under another, the file would be new and undo corrections."""
    name = _file_name(order.source.url)
    pattern = ".*".join(map(re.escape, re.split(r"\$\{\w+\}", name))) + "([#;].*)?"
    return next(filter(re.compile(pattern).fullmatch, reversed(order.known)), name)


def _is_folder_page(file: Path) -> bool:
    with file.open("rb") as stream:
        return bool(_FOLDER_PAGE.search(stream.read(4096)))


def _linked_files(order: Order, pattern: str, query: str) -> Iterator[Arrival]:
    remote, page = _client(order, params=parse_qsl(query, keep_blank_values=True)), order.drafts / "page"
    folder = WILDCARD.split(pattern)[0].rpartition("/")[0] + "/"
    remote.get_file(folder, str(page))
    # A page that asks for a login is no empty folder.
    if not _is_folder_page(page) and not any(matching_files(remote, pattern)):
        raise FundperfError("its page is no list of files, and links to none that matches")
    yield from changed_files(order, remote, pattern)


def _answers_by_date(order: Order, url: str) -> Iterator[Arrival]:
    """Yield a file per period, so that asking again moves no row to another file, and undoes no correction."""
    remote, start, today = _client(order), datetime.date.fromisoformat(str(order.source.since_start)), clock.today()
    address, progress = order.source.address, order.known.get(_PROGRESS, {})
    if progress.get("address") == address:
        start = max(start, min(datetime.date.fromisoformat(progress["answered"]), today) - LOOK_BACK)
    is_missing = start <= today
    for first, last in _periods(url, start, today):
        name, draft = f"{first}/{_file_name(_on(order.source.url, first))}", order.drafts / str(first)
        with concerning(name):
            has_answered = _download_if_there(remote, _on(url, first), draft)
        if has_answered and draft.stat().st_size:
            is_missing = False
            yield arrival_of(order, name, draft, {})
            yield Arrival(_PROGRESS, {"address": address, "answered": str(last)})
    if is_missing:
        raise FundperfError(f"its answer was empty or 404 Not Found for each date from {start} to {today}")


def _periods(url: str, start: datetime.date, end: datetime.date) -> Iterator[tuple[datetime.date, datetime.date]]:
    """Yield the first and last of the days that share an address, such as a month. The first may lie before `start`."""
    days = map(datetime.date.fromordinal, range(start.toordinal() - 366, end.toordinal() + 1))
    for _, period in groupby(days, lambda day: _on(url, day)):
        if (alike := list(period))[-1] >= start:
            yield alike[0], alike[-1]


def _on(url: str, day: datetime.date) -> str:
    return DATE.sub(lambda found: format(day, found[1] or ""), url)


def _download_if_there(remote: Any, url: str, draft: Path) -> bool:
    try:
        remote.get_file(url, str(draft))
    except aiohttp.ClientResponseError as error:
        if error.status in (HTTPStatus.NOT_FOUND, HTTPStatus.GONE):
            return False
        raise
    return True
