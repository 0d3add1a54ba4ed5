"""Rows become Parquet with their days and digits, in parts, and within limits."""

import datetime
from decimal import Decimal
from types import SimpleNamespace
from zoneinfo import ZoneInfo

import pandas as pd
import pyarrow.parquet as pq
import pytest

import fundperf
from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.intake.sources import queries
from fundperf_pipeline.intake.sources.fetching import fetch_sources
from fundperf_pipeline.reading.formats import limits
from tests.intake.sources.steps import down, fetch, source
from tests.intake.steps import stored, take_in

DAYS = ["2024-01-31", "2024-06-28", "2024-10-31"]
MIDNIGHTS = [datetime.datetime.fromisoformat(day).replace(tzinfo=ZoneInfo("Europe/Zurich")) for day in DAYS]
WITH_OFFSETS = [datetime.datetime.fromisoformat(moment.isoformat()) for moment in MIDNIGHTS]


def spooled(folder, rows):
    """As Parquet, after a first part of one row."""
    left = iter(rows)
    cursor = SimpleNamespace(fetchmany=lambda size: [(value,) for _, value in zip(range(size), left, strict=False)])
    result = queries.SpooledResult(["a"], folder)
    for _ in result.read(cursor):
        pass
    result.write(folder / "result", {})
    return pq.read_table(folder / "result")["a"].to_pylist()


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ([], []),
        ([None, 1.5], [None, 1.5]),
        ([100, 100.25], [100.0, 100.25]),
        ([Decimal("12345.6"), Decimal("0.123456789")], [Decimal("12345.6"), Decimal("0.123456789")]),
        ([1.5, "n/a"], ["1.5", "n/a"]),
        ([datetime.date(2024, 1, 2), "soon"], ["2024-01-02", "soon"]),
    ],
)
def test_a_columns_type_fits_all_its_parts(tmp_path, rows, expected):
    assert spooled(tmp_path, rows) == expected


def test_row_groups_keep_the_order_of_the_rows(tmp_path, monkeypatch):
    monkeypatch.setattr(queries, "GROUP_CELLS", 100)
    assert spooled(tmp_path, range(1000)) == list(range(1000))
    assert pq.read_metadata(tmp_path / "result").num_row_groups > 1


def test_a_result_has_the_limits_of_a_file():
    of_files = (limits.ROWS, limits.FILE_BYTES, limits.CELL_LENGTH)
    assert [limit.most for limit in of_files] == [queries.MOST_ROWS, queries.MOST_BYTES, queries.CELL_LENGTH]


@pytest.mark.parametrize(
    ("cell", "limit"),
    [("x" * 30_000, "100,000,000 bytes in"), ("x" * 40_000, "32,767 characters in a cell, in a")],
    ids=["many", "long"],
)
def test_an_endless_result_is_refused_as_it_comes(tmp_path, cell, limit):
    with pytest.raises(FundperfError, match=f"past the limit of {limit}"):
        spooled(tmp_path, iter(lambda: cell, None))


@pytest.mark.slow
def test_a_driver_that_takes_too_much_memory_is_stopped(company):
    company.configure(source(name="books", url="sqlite://", query="select hex(zeroblob(450000000)) as share_class"))
    assert "needed more than 800 MB" in fetch_sources(company.workspace)["nav/books"]
    assert [path.name for path in company.root.glob("inbox/nav/books/*")] == [".fetched.json"]


def test_a_frames_times_keep_their_days_whatever_their_offsets(company):
    columns = {
        "offsets": pd.Series(WITH_OFFSETS, dtype=object),
        "categories": pd.Series(WITH_OFFSETS, dtype="category"),
        "some naive": pd.Series([MIDNIGHTS[0].replace(tzinfo=None), *WITH_OFFSETS[1:]], dtype=object),
        "zone": pd.Series(MIDNIGHTS),
    }
    frames = [pd.DataFrame({"share_class": name, "date": days, "nav": 100.0}) for name, days in columns.items()]
    frames.append(pd.DataFrame({"share_class": "index", "nav": 100.0}, index=WITH_OFFSETS))
    for frame in frames:
        fundperf.Workspace(company.root).deliver("nav", frame)
    take_in(company)
    assert stored(company, "nav", "share_class", "date") == [
        (n, day) for n in sorted([*columns, "index"]) for day in DAYS
    ]


@pytest.mark.slow
@pytest.mark.parametrize("driver", ["psycopg", "psycopg2"])
def test_postgres_keeps_the_days_of_summer_and_the_moments_of_issue(company, database, driver):
    """One session is in the zone of the days. The other is in UTC, and has a rule that names the zone."""
    database.exec_driver_sql("create table prices (date timestamptz)")
    for day in DAYS:
        database.exec_driver_sql(f"insert into prices values ('{day} 00:00 Europe/Zurich')")
    url = database.engine.url.set(drivername=f"postgresql+{driver}").render_as_string(hide_password=False)
    settings = '[[files]]\npattern = "nav/utc/*"\ntime_zone = "Europe/Zurich"\n'
    for name, zone in (("home", "Europe/Zurich"), ("utc", "UTC")):
        query = f"select '{name}' as share_class, date, 100 as nav, date as issued_at from prices where date >= :since"
        settings += source(name=name, url=url, query=f"{query} order by date", since_column="issued_at")
        settings += f'since_start = 2000-01-01\noptions = {{ options = "-c timezone={zone}" }}\n'
    company.configure(settings)
    assert (len(fetch(company)), fetch(company), down(company)) == (2, [], {})
    issued = ["2024-01-30T23:00:00", "2024-06-27T22:00:00", "2024-10-30T23:00:00"]
    assert stored(company, "nav", "share_class", "date", "issued_at") == [
        (name, *row) for name in ("home", "utc") for row in zip(DAYS, issued, strict=True)
    ]
