"""The desk's pages, timed over HTTP on a market that has one price to decide."""

import re
import subprocess
import time
import urllib.request
from collections.abc import Iterator
from contextlib import contextmanager

import psutil
from market import FUNDPERF, Market, Timing, next_weekday


class Desk:
    def __init__(self, market: Market, link: str, process: psutil.Process) -> None:
        self._market, self._site, self._process = market, link.partition("/?")[0], process
        self._opener = urllib.request.build_opener(urllib.request.ProxyHandler({}), urllib.request.HTTPCookieProcessor)
        month = self._opener.open(link).read().decode()
        self.decision: str = re.findall(r"/decisions/\w+", month)[0]

    def page(self, path: str, *, is_first: bool = True) -> Timing:
        """The first look after a change finds nothing that the desk has kept."""
        if is_first:
            (self._market.folder / "fundperf.toml").touch()
        began = time.perf_counter()
        self._opener.open(self._site + path).read()
        return Timing(time.perf_counter() - began, self._process.memory_info().rss / 2**30)


@contextmanager
def desk_of(market: Market) -> Iterator[Desk]:
    """The last price of a month is sent again, 10 % too high."""
    while market.day.month == next_weekday(market.day).month:
        market.send_day()
    [(price,)] = market.db.sql("select nav * 1.1 from latest where share_class = 'C000011'").fetchall()
    market.send("nav", "slip", f"share_class,date,nav\nC000011,{market.day},{price:.4f}\n")
    quiet = {"stderr": subprocess.DEVNULL, "cwd": market.folder}
    subprocess.run([*FUNDPERF, "run"], **quiet)
    with psutil.Popen([*FUNDPERF, "desk", "--port", "0"], stdout=subprocess.PIPE, text=True, **quiet) as process:
        try:
            yield Desk(market, process.stdout.readline().strip(), process)
        finally:
            process.terminate()
