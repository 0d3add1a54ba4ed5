"""A generated workspace that is sent new days and corrections, and whole commands timed on it (Linux, macOS)."""

import datetime
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import duckdb

HERE = Path(__file__).parent
FUNDPERF = [sys.executable, "-m", "fundperf_pipeline"]

# The history ends here. A year of further days lies in the past too, so no result depends on today's date.
LAST_DAY = datetime.date(2023, 12, 29)


class Timing(NamedTuple):
    seconds: float
    peak_gb: float


def timed(*command: object) -> Timing:
    words, began = [str(word) for word in command], time.perf_counter()
    with tempfile.TemporaryFile() as output:
        _, status, usage = os.wait4(subprocess.Popen(words, stdout=output, stderr=output).pid, 0)
        if status:
            output.seek(0)
            sys.exit(f"{' '.join(words)} failed:\n{output.read().decode()}")
    return Timing(time.perf_counter() - began, usage.ru_maxrss / (2**30 if sys.platform == "darwin" else 2**20))


def next_weekday(day: datetime.date) -> datetime.date:
    return day + datetime.timedelta(3 if day.weekday() == 4 else 1)


class Market:
    def __init__(self, folder: Path, classes: int, *options: object) -> None:
        """The options are those of universe.py."""
        timed(sys.executable, HERE / "universe.py", folder, classes, *options)
        self.folder, self.day, self.history = folder, LAST_DAY, folder / "inbox" / "nav" / "0-history.csv"
        self.level = float((folder / "inbox" / "index_levels" / "0-history.csv").read_text().split(",")[-2])
        self.db = duckdb.connect(config={"memory_limit": "200MB"})
        self.db.execute("set enable_progress_bar = false")
        self.db.execute("create table latest as from read_csv(?) where date = ?", [str(self.history), LAST_DAY])

    def fundperf(self, *arguments: object) -> Timing:
        return timed(*FUNDPERF, *arguments, "-w", self.folder)

    def megabytes(self, pattern: str) -> float:
        return sum(file.stat().st_size for file in self.folder.glob(pattern) if file.is_file()) / 1e6

    @property
    def next_day_closes_a_month(self) -> bool:
        return next_weekday(self.day).month != next_weekday(next_weekday(self.day)).month

    def send(self, feed: str, name: object, text: str) -> None:
        (self.folder / "inbox" / feed / f"{name}.csv").write_text(text)

    def send_day(self) -> None:
        """The next weekday's prices, index level and rate."""
        self.day = day = next_weekday(self.day)
        self.level *= 1.002 if day.day % 2 else 0.998
        self.db.execute("update latest set date = ?, nav = round(nav * (0.995 + hash(nav) % 100 / 10000), 4)", [day])
        self.db.table("latest").write_csv(str(self.folder / "inbox" / "nav" / f"{day}.csv"))
        self.send("index_levels", day, f"index,date,level,currency\nMARKET,{day},{self.level:.4f},EUR\n")
        self.send("rates", day, f"currency,date,rate_pct\nEUR,{day},2\n")

    def run_day(self) -> Timing:
        self.send_day()
        return self.fundperf("run")

    def run_correction(self, share_class: str) -> Timing:
        """Of a closing price of ten years ago."""
        query = "select share_class, date, nav * 1.01 as nav from read_csv(?) where share_class = ? and date = ?"
        rows = self.db.sql(query, params=[str(self.history), share_class, "2013-12-31"])
        rows.write_csv(str(self.folder / "inbox" / "nav" / f"correction-{share_class}.csv"))
        return self.fundperf("run")
