"""Setting up a source, fetching from it, and reading what came."""

import json
import os

from fundperf_pipeline.intake.inbox import record_messages
from fundperf_pipeline.intake.sources import asking, fetching
from fundperf_pipeline.intake.sources.fetching import fetch_sources
from tests.intake.steps import opened, take_in

PASSWORD = "Zq7xPa2m@Kv9wRe4n/Jy3uLo6s#Hb5tDi8c"
HEADER = "share_class,date,nav\n"
LONG_AGO = 1_700_000_000


def source(**keys):
    return "[[sources]]\n" + "".join(f"{key} = {json.dumps(each)}\n" for key, each in ({"feed": "nav"} | keys).items())


def ask_here(monkeypatch):
    """Spares each fetch its process. Paths start from the working folder, and a fault is raised."""

    def ask(order):
        for arrival in asking.arrivals(order):
            order.report(arrival)

    monkeypatch.setattr(fetching, "_ask", ask)


def fetch(company):
    """A run's fetching and intake, without its figures. Returns the files that were taken in."""
    outages = fetch_sources(company.workspace)
    with opened(company) as warehouse:
        record_messages(warehouse, "outages", outages)
        return [delivery["file"] for delivery in take_in(company)]


def down(company):
    return {row["value"]: row for row in company.findings() if row["cause"] == "source_down"}


def prices(company):
    return {str(row["date"]): row["nav"] for row in company.query("from nav")}


def save(path, rows, at=LONG_AGO):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(HEADER + rows)
    os.utime(path, (at, at))
