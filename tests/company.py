"""A workspace for tests: rows in, figures out."""

import calendar
import csv
import datetime
import itertools
import math
import re
import shutil
import tempfile
from functools import cache
from pathlib import Path

import duckdb

from fundperf_pipeline.calculation.compute import compute_stale, compute_steps, prepare_prices
from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.calculation.ledger import record_settings
from fundperf_pipeline.calculation.steps import ASSET_STEPS
from fundperf_pipeline.intake.deliveries import take_in
from fundperf_pipeline.warehouse.connection import as_rows
from fundperf_pipeline.warehouse.workspace import Workspace
from tests.commands import fundperf

KEY = ("share_class", "as_of", "standard", "subject", "currency", "metric", "period")
_COSTLY_VIEWS = "figures|findings|finding_details|open_cases|suspects|doubts|suspect_reach|cautions|holds"


def month_ends(first, count):
    """`count` calendar month ends, from the month `first`, such as "2020-12"."""
    start = int(first[:4]) * 12 + int(first[5:7]) - 1
    months = [(number // 12, number % 12 + 1) for number in range(start, start + count)]
    return [datetime.date(year, month, calendar.monthrange(year, month)[1]) for year, month in months]


def figures_by_key(warehouse):
    rows = warehouse.db.execute(
        f"select {', '.join(KEY)}, value, reason, start_date, end_date from bare_figures"
    ).fetchall()
    found = {row[: len(KEY)]: row[len(KEY) :] for row in rows}
    assert len(found) == len(rows), "a figure stands more than once"
    return found


def assert_same_figures(ours, expected):
    assert sorted(ours.keys() ^ expected.keys())[:5] == []
    for key, (value, *rest) in ours.items():
        other, *other_rest = expected[key]
        assert rest == other_rest, key
        assert value is other or math.isclose(value, other, rel_tol=1e-8, abs_tol=1e-8), (key, value, other)


def refresh(warehouse, executor=None):
    """Take in the waiting files and compute all that is stale, with no summary and no record of a run."""
    record_settings(warehouse)
    list(take_in(warehouse))
    compute_stale(warehouse, executor=executor)


@cache
def empty_warehouse():
    """Laying the tables and views is a quarter of a small run, so each process does it once."""
    with tempfile.TemporaryDirectory() as folder:
        workspace = Workspace(Path(folder))
        with open_warehouse(workspace, write=True):
            pass
        return workspace.warehouse.read_bytes()


@cache
def _reader():
    return duckdb.connect(config={"threads": 1})


class Company:
    def __init__(self, root):
        self.root = root
        self.numbers = itertools.count(1)
        self._views = {}
        (root / "inbox").mkdir(parents=True, exist_ok=True)

    @property
    def workspace(self):
        return Workspace.at(self.root)

    def send(self, feed, rows, name=None):
        """Drop a file: CSV text, or a list of dicts. Without a name, each file sorts after the one before."""
        path = self.root / "inbox" / feed / (name or f"{next(self.numbers):04}.csv")
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("w", encoding="utf-8", newline="") as stream:
            if isinstance(rows, str):
                stream.writelines(line.strip() + "\n" for line in rows.strip().splitlines())
            else:
                writer = csv.DictWriter(stream, list(dict.fromkeys(column for row in rows for column in row)))
                writer.writeheader()
                writer.writerows(rows)
        return path

    def add_class(self, share_class="A", nav=None, currency="EUR", **master):
        self.send("share_classes", [{"share_class": share_class, "currency": currency, **master}])
        if nav:
            self.prices(nav, share_class)

    def prices(self, nav, share_class="A", **columns):
        rows = [{"share_class": share_class, "date": day, "nav": price, **columns} for day, price in dict(nav).items()]
        return self.send("nav", rows)

    def levels(self, index, levels, currency="EUR"):
        rows = [{"index": index, "date": day, "level": at, "currency": currency} for day, at in dict(levels).items()]
        return self.send("index_levels", rows)

    def configure(self, text):
        (self.root / "fundperf.toml").write_text(text, encoding="utf-8")

    def run(self, *assets):
        """What `fundperf run` computes, without Dagster's records. Name `prices` or assets to leave the rest stale."""
        if not self.workspace.warehouse.exists():
            self.workspace.warehouse.write_bytes(empty_warehouse())
        with open_warehouse(self.workspace, write=True) as warehouse:
            if not assets:
                refresh(warehouse)
                return self
            record_settings(warehouse)
            list(take_in(warehouse))
            prepare_prices(warehouse)
            compute_steps(warehouse, [step for asset in assets if asset != "prices" for step in ASSET_STEPS[asset]])
        return self

    def copy(self, folder):
        """Its new files sort after those that are there."""
        other = Company(shutil.copytree(self.root, folder, dirs_exist_ok=True))
        other.numbers = itertools.count(next(self.numbers))
        return other

    def query(self, sql, *parameters):
        with open_warehouse(self.workspace) as warehouse:
            # As the product does: DuckDB plans these far sooner one view at a time.
            warehouse.cache_views(*re.findall(rf"\b(?:from|join) ({_COSTLY_VIEWS})\b", sql))
            return as_rows(warehouse.db.execute(sql, parameters))

    def _remembered(self, view):
        """Planning `figures` or `findings` takes far longer than reading it, so each is read once for each state."""
        files = sorted(self.root.glob("warehouse.duckdb*"))
        state = [(file, file.stat().st_mtime_ns, file.stat().st_size) for file in files]
        if self._views.get(view, (None,))[0] != state:
            with open_warehouse(self.workspace) as warehouse:
                warehouse.cache_views(view)
                self._views[view] = state, warehouse.db.sql(f"from {view}").to_arrow_table()
        db = _reader()
        db.register(view, self._views[view][1])
        return db

    def by_key(self):
        """Every figure's value, reason and dates."""
        with open_warehouse(self.workspace) as warehouse:
            return figures_by_key(warehouse)

    def figures(self, **filters):
        conditions = " and ".join(f"cast({column} as varchar) = ?" for column in filters) or "true"
        query = f"from figures where {conditions} order by all"
        return as_rows(self._remembered("figures").execute(query, list(map(str, filters.values()))))

    def figure(self, as_of, standard, metric, period, share_class="A", subject="fund", **filters):
        """The one row of `figures`, or None."""
        key = {"as_of": as_of, "standard": standard, "metric": metric, "period": period}
        rows = self.figures(share_class=share_class, subject=subject, **key, **filters)
        assert len(rows) <= 1, rows
        return rows[0] if rows else None

    def value(self, *key, **filters):
        row = self.figure(*key, **filters)
        return row and row["value"]

    def findings(self, severity=None):
        rows = as_rows(self._remembered("findings").execute("from findings order by all"))
        return [row for row in rows if severity in (None, row["severity"])]

    def cli(self, *arguments):
        """The real command, in this process."""
        return fundperf(*arguments, "-w", self.root)
