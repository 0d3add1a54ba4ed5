"""Times whole commands on a generated fund market, as multiples of baseline.py in the same run (Linux, macOS)."""

import argparse
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import duckdb

HERE = Path(__file__).parent
FUNDPERF = [sys.executable, "-m", "fundperf_pipeline"]


class Market:
    def __init__(self, folder: Path, classes: int, priips: bool) -> None:
        self.folder, self.history = folder, folder / "inbox" / "nav" / "0-history.csv"
        subprocess.run([sys.executable, HERE / "universe.py", folder, str(classes), *["--priips"] * priips], check=True)
        self.db = duckdb.connect(config={"memory_limit": "200MB"})
        self.db.execute("create table latest as from read_csv(?) where date = '2025-12-31'", [str(self.history)])
        self.baseline = 0.0

    def timed(self, command: list[str]) -> tuple[float, float]:
        """Seconds, and the peak memory in GB."""
        began = time.perf_counter()
        with tempfile.TemporaryFile() as output:
            _, status, usage = os.wait4(subprocess.Popen(command, stdout=output, stderr=output).pid, 0)
            if status:
                output.seek(0)
                sys.exit(f"{' '.join(command)} failed:\n{output.read().decode()}")
        return time.perf_counter() - began, usage.ru_maxrss / (2**30 if sys.platform == "darwin" else 2**20)

    def fundperf(self, *arguments: str) -> tuple[float, float]:
        return self.timed([*FUNDPERF, *arguments, "-w", str(self.folder)])

    def report(self, work: str, *runs: tuple[float, float]) -> None:
        seconds, memory = statistics.median(run[0] for run in runs), max(run[1] for run in runs)
        ratio = f"{seconds / self.baseline:.2f}" if self.baseline else ""
        size = sum(file.stat().st_size for file in self.folder.glob("warehouse.duckdb*")) / 2**20
        print(f"| {work} | {seconds:.1f} | {ratio} | {memory:.2f} | {size:,.0f} |", flush=True)

    def figures_during_backfill(self) -> list[tuple[float, float]]:
        runs = []
        with subprocess.Popen([*FUNDPERF, "backfill", "-w", str(self.folder)], stdout=subprocess.DEVNULL) as backfill:
            while backfill.poll() is None:
                runs.append(self.fundperf("figures", "--share-class", "C000011"))
                time.sleep(2)
        return runs

    def deliver_day(self, number: int) -> None:
        """The prices of the `number`th weekday of 2026, and the day's index level and rate."""
        weeks, days = divmod(number + 3, 5)
        [(day,)] = self.db.execute("select date '2025-12-29' + cast(? as integer)", [7 * weeks + days]).fetchall()
        self.db.execute("update latest set date = ?, nav = round(nav * (0.995 + hash(nav) % 100 / 10000), 4)", [day])
        self.db.table("latest").write_csv(str(self.folder / "inbox" / "nav" / f"{day}.csv"))
        level = f"index,date,level,currency\nMARKET,{day},{self.last_level() + number / 100},EUR\n"
        (self.folder / "inbox" / "index_levels" / f"{day}.csv").write_text(level)
        (self.folder / "inbox" / "rates" / f"{day}.csv").write_text(f"currency,date,rate_pct\nEUR,{day},2\n")

    def last_level(self) -> float:
        return float((self.folder / "inbox" / "index_levels" / "0-history.csv").read_text().split(",")[-2])

    def correct(self, share_class: str) -> None:
        query = "select share_class, date, nav * 1.01 as nav from read_csv(?) where share_class = ? and date = ?"
        rows = self.db.sql(query, params=[str(self.history), share_class, "2015-12-31"])
        rows.write_csv(str(self.folder / "inbox" / "nav" / f"correction-{share_class}.csv"))


def measure(market: Market, days: int, baseline: bool) -> None:
    print("| Work | Seconds | × baseline | Peak GB | Warehouse MB |\n| --- | ---: | ---: | ---: | ---: |")
    if baseline:
        runs = [market.timed([sys.executable, str(HERE / "baseline.py"), str(market.folder)]) for _ in range(3)]
        market.baseline = statistics.median(run[0] for run in runs)
        market.report("Baseline", *runs)
    market.report("First run", market.fundperf("run"))
    market.deliver_day(0)
    market.report("The next day", market.fundperf("run"))
    corrections = []
    for share_class in ("C000007", "C000017", "C000027"):
        market.correct(share_class)
        corrections.append(market.fundperf("run"))
    market.report("One price of ten years ago corrected", *corrections)
    market.report("Nothing new", *(market.fundperf("run") for _ in range(3)))
    market.report(
        "`figures --share-class`", *(market.fundperf("figures", "--share-class", "C000011") for _ in range(3))
    )
    for standard, metric in (("oekb", "return"), ("oak", "jensen_alpha")):
        figure = ["C000010", "--as-of", "2025-12-31", "--standard", standard, "--metric", metric, "--period", "10Y"]
        market.report(f"`explain` of `{metric}`", *(market.fundperf("explain", *figure) for _ in range(3)))
    grid = ["C000010", "--from", "2005-12-31", "--to", "2025-12-31", "--every", "month"]
    market.report("`returns --every month` over 20 years", *(market.fundperf("returns", *grid) for _ in range(3)))
    market.report("`figures --share-class` during a full backfill, the slowest", max(market.figures_during_backfill()))
    if days:
        runs = []
        for number in range(1, days):
            market.deliver_day(number)
            runs.append(market.fundperf("run"))
            if len(runs) == 5:
                market.report("A day, of days 2 to 6", *runs)
        market.report(f"A day, of the five up to day {days}", *runs[-5:])
        market.report("`restatements` then", market.fundperf("restatements"))
        old = market.folder / "inbox" / "fx"
        old.mkdir()
        for number in range(10_000):
            (old / f"{number}.csv").write_text("date,base,quote,rate\n")
        market.fundperf("run")
        market.report("Nothing new, with 10,000 old files", *(market.fundperf("run") for _ in range(3)))
    measure_export(market, max(days, 1))
    if market.history.stat().st_size > 2**30:
        (market.folder / "fundperf.toml").write_text("[operation]\nmemory_mb = 2500\n")
    shutil.copyfile(market.history, market.history.with_name("sent-again.csv"))
    market.report("The whole history sent again, one price differing", market.fundperf("run"))


def measure_export(market: Market, first_day: int) -> None:
    settings = market.folder / "fundperf.toml"
    market.deliver_day(first_day)
    market.report("A day without the Parquet export", market.fundperf("run"))
    settings.write_text('[exports]\nfolder = "current"\n')
    market.report("The first Parquet export", market.fundperf("run"))
    market.deliver_day(first_day + 1)
    market.report("A day with the Parquet export", market.fundperf("run"))
    settings.write_text("")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--classes", type=int, default=2000)
    parser.add_argument("--days", type=int, default=0, help="also age the workspace by this many daily runs")
    parser.add_argument("--no-baseline", action="store_true", help="for markets that it cannot hold in memory")
    parser.add_argument("--priips", action="store_true", help="give every class the standard priips too")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="build the workspace here, and leave it")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        market = Market(arguments.keep or Path(folder), arguments.classes, arguments.priips)
        measure(market, arguments.days, not arguments.no_baseline)


if __name__ == "__main__":
    main()
