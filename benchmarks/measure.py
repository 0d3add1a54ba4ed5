"""Times whole commands with default settings on a generated fund market. docs/speed.md has the results."""

import argparse
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from desk import desk_of
from market import FUNDPERF, HERE, LAST_DAY, Market, Timing, timed

RUNS = 5


class Table:
    """Prints each row as soon as it is measured. The times of the first row are the unit of all."""

    def __init__(self) -> None:
        self.unit = 0.0
        print("| Work | Runs | Median, s | Slowest, s | × first row | Peak GB |\n| --- |" + " ---: |" * 5)

    def add(self, work: str, *runs: Timing) -> None:
        median = statistics.median(run.seconds for run in runs)
        self.unit = self.unit or median
        slowest, memory = max(run.seconds for run in runs), max(run.peak_gb for run in runs)
        cells = work, len(runs), f"{median:.1f}", f"{slowest:.1f}", f"{median / self.unit:.2f}", f"{memory:.1f}"
        print("|", " | ".join(map(str, cells)), "|", flush=True)

    def repeat(self, work: str, run: Callable[[], Timing], runs: int = RUNS) -> None:
        self.add(work, *(run() for _ in range(runs)))


def against_baseline(market: Market) -> Table:
    table = Table()
    table.repeat("Baseline", lambda: timed(sys.executable, HERE / "baseline.py", market.folder), 3)
    return table


def commands(folder: Path, classes: int, *options: str) -> None:
    market = Market(folder, classes, *options)
    table = against_baseline(market)
    table.add("First run", market.fundperf("run"))
    table.repeat("The next day", market.run_day, 7)
    table.repeat("A day that closes a month", lambda: _close_month(market), 3)
    table.add("One old price corrected", *(market.run_correction(f"C0000{n}7") for n in range(RUNS)))
    table.repeat("Nothing new", lambda: market.fundperf("run"))
    table.repeat("`close`", lambda: market.fundperf("close"))
    table.repeat("`figures --share-class`", lambda: market.fundperf("figures", "--share-class", "C000011"))
    for standard, metric in (("oekb", "return"), ("oak", "jensen_alpha")):
        figure = ["C000010", "--as-of", "2023-12-31", "--standard", standard, "--metric", metric, "--period", "10Y"]
        table.add(f"`explain` of `{metric}`", *(market.fundperf("explain", *figure) for _ in range(RUNS)))
    grid = ["C000010", "--from", "2003-12-31", "--to", "2023-12-31", "--every", "month"]
    table.repeat("`returns --every month` over 20 years", lambda: market.fundperf("returns", *grid))
    with desk_of(market) as desk:
        table.repeat("The desk: the month, first after a change", lambda: desk.page("/"))
        table.repeat("The desk: a search in it", lambda: desk.page("/?q=C0001", is_first=False))
        table.repeat("The desk: a decision, first after a change", lambda: desk.page(desk.decision))
        table.repeat("The desk: a class", lambda: desk.page("/class?id=C000011"))
    print(f"\nThe warehouse takes {market.megabytes('warehouse.duckdb*'):,.0f} MB.")


def _close_month(market: Market) -> Timing:
    while not market.next_day_closes_a_month:
        market.send_day()
    market.fundperf("run")
    return market.run_day()


def priips(folder: Path, classes: int) -> None:
    commands(folder, classes, "--priips")


def history(folder: Path, classes: int) -> None:
    short, long = (Market(folder / str(years), classes, "--years", years) for years in (2, 20))
    short.fundperf("run")
    long.fundperf("run")
    _days_in_turns({"A day, with 2 years of history": short, "A day, with 20 years": long})


def ageing(folder: Path, classes: int) -> None:
    """The new workspace is given the same 250 days in its first run."""
    new, aged = Market(folder / "new", classes), Market(folder / "aged", classes)
    aged.fundperf("run")
    for _ in range(250):
        new.send_day()
        aged.run_day()
    new.fundperf("run")
    _days_in_turns({"A day, in a new workspace": new, "A day, after 250 daily runs": aged})
    for name, market in (("new", new), ("aged", aged)):
        sizes = market.megabytes("warehouse.duckdb*"), market.megabytes(".fundperf/**/*")
        print("\nThe {} warehouse takes {:,.0f} MB, and Dagster's records {:,.0f} MB.".format(name, *sizes))


def _days_in_turns(markets: dict[str, Market]) -> None:
    """In turns, so that a busy machine slows all alike."""
    turns = [[market.run_day() for market in markets.values()] for _ in range(7)]
    table = Table()
    for work, runs in zip(markets, zip(*turns, strict=True), strict=True):
        table.add(work, *runs)


def scale(folder: Path, classes: int) -> None:
    """Without the baseline, which cannot hold a large market in memory."""
    market, table = Market(folder, classes), Table()
    table.add("First run", market.fundperf("run"))
    table.repeat("The next day", market.run_day, 3)
    table.add("One old price corrected", market.run_correction("C000007"))
    shutil.copyfile(market.history, market.history.with_name("sent-again.csv"))
    table.add("The whole history sent again, one price differing", market.fundperf("run"))
    print(f"\nThe warehouse takes {market.megabytes('warehouse.duckdb*'):,.0f} MB.")


def small_files(folder: Path, classes: int) -> None:
    """A file for each class and day."""
    market, table = Market(folder, classes, "--years", 2), Table()
    market.fundperf("run")
    for _ in range(10_000 // classes):
        market.send_day()
        whole = market.folder / "inbox" / "nav" / f"{market.day}.csv"
        header, *lines = whole.read_text().splitlines(keepends=True)
        whole.unlink()
        for number, line in enumerate(lines):
            market.send("nav", f"{market.day}-{number}", header + line)
    table.add("10,000 files of one price each", market.fundperf("run"))
    table.repeat("Nothing new, with those in the inbox", lambda: market.fundperf("run"))


def publishing(folder: Path, classes: int) -> None:
    market = Market(folder, classes)
    table = against_baseline(market)
    market.fundperf("run")
    table.add("`publish`", market.fundperf("publish", "--as-of", f"{LAST_DAY:%Y-%m}-31", "--on", "2024-01-15"))
    print(f"\nThe release takes {market.megabytes('published/**/*'):,.0f} MB.")


def sharing(folder: Path, classes: int) -> None:
    """Readers beside a run, and the export."""
    market, table = Market(folder, classes), Table()
    market.fundperf("run")
    table.repeat("A day", market.run_day, 3)
    (market.folder / "fundperf.toml").write_text('[exports]\nfolder = "current"\n')
    table.add("The first Parquet export", market.fundperf("run"))
    table.repeat("A day with the Parquet export", market.run_day, 3)
    (market.folder / "fundperf.toml").unlink()
    runs, quiet = [], {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen([*FUNDPERF, "backfill", "-w", market.folder], **quiet) as backfill:
        while backfill.poll() is None:
            runs.append(market.fundperf("figures", "--share-class", "C000011"))
            time.sleep(2)
    table.add("`figures --share-class` during a full backfill", *runs)


# Each with its number of classes.
BENCHMARKS = {
    "commands": (commands, 2000),
    "priips": (priips, 2000),
    "history": (history, 2000),
    "ageing": (ageing, 200),
    "scale": (scale, 20_000),
    "small-files": (small_files, 2000),
    "publishing": (publishing, 1000),
    "sharing": (sharing, 2000),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("benchmark", nargs="?", default="commands", choices=BENCHMARKS)
    parser.add_argument("--classes", type=int, help="in place of the benchmark's own number")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="build the workspace here, and leave it")
    arguments = parser.parse_args()
    measure, classes = BENCHMARKS[arguments.benchmark]
    with tempfile.TemporaryDirectory() as folder:
        measure(arguments.keep or Path(folder), arguments.classes or classes)


if __name__ == "__main__":
    main()
