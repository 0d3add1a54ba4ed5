"""A query's result is a delivery like any other. One that fails is a finding, and leaves nothing partial."""

import datetime
import sqlite3
from contextlib import closing
from decimal import Decimal

import pandas as pd
import pyarrow.parquet as pq
import pytest

import fundperf
from fundperf_pipeline.errors import FundperfError
from tests.intake.servers import Line
from tests.intake.sources.steps import ask_here, down, fetch, prices, source


@pytest.mark.slow
def test_postgres_gives_exact_rows_since_the_last_and_nothing_of_a_broken_result(company, database):
    database.exec_driver_sql("create table prices (class text, day date, nav numeric, changed timestamptz)")
    add = "insert into prices values ('007', %s, %s, %s)"
    database.exec_driver_sql(add, ("2024-01-02", "1.234", "2024-01-02 18:00:00.000001+01"))
    database.exec_driver_sql(add, ("2024-02-01", "1.23456789012345678901", "2024-02-01 18:00:00.000001+01"))
    with closing(Line(database.engine.url.port)) as line:
        url = database.engine.url.set(port=line.port).render_as_string(hide_password=False)
        query = "select class as share_class, day as date, nav, changed from prices where changed >= :since"
        company.configure(source(url=url, query=query, since_column="changed") + "since_start = 2000-01-01")
        [file] = fetch(company)
        stored = pq.read_table(company.root / "inbox" / file)["nav"].to_pylist()
        assert stored == [Decimal("1.234"), Decimal("1.23456789012345678901")]
        assert company.query("select share_class, date, nav, line from nav order by date") == [
            {"share_class": "007", "date": datetime.date(2024, 1, 2), "nav": 1.234, "line": 1},
            {"share_class": "007", "date": datetime.date(2024, 2, 1), "nav": 1.23456789012345678901, "line": 2},
        ]
        assert (fetch(company), down(company)) == ([], {})

        database.exec_driver_sql(
            "insert into prices select 'B', date '2010-01-01' + n, 100, '2024-03-01' from generate_series(1, 3000) n"
        )
        line.lasts = 50_000
        assert (fetch(company), len(down(company))) == ([], 1)
        line.lasts = float("inf")
        assert (len(fetch(company)), down(company)) == (1, {})
    assert [row["rows_read"] for row in company.query("from deliveries order by delivery_id")] == [2, 3001]


@pytest.mark.usefixtures("open_throughout")
def test_a_whole_result_is_stored_only_when_it_differs_and_can_be_a_snapshot(company, monkeypatch):
    query = "select * from prices order by random()"
    rule = '[[files]]\npattern = "nav/books/*"\nsnapshot = true\n'
    company.configure(source(name="books", url="sqlite:///books.db", query=query) + rule)
    with closing(sqlite3.connect(company.root / "books.db", isolation_level=None)) as books:
        books.execute("create table prices (share_class, date, nav)")
        books.executemany("insert into prices values ('A', ?, 1.234)", [(f"2024-01-{day}",) for day in range(15, 20)])
        assert fetch(company) == ["nav/books/query.parquet"]
        with monkeypatch.context() as patch:
            patch.chdir(company.root)
            ask_here(patch)
            assert fetch(company) == []
            books.execute("delete from prices where date > '2024-01-15'")
            assert (fetch(company), prices(company)) == (["nav/books/query.parquet"], {"2024-01-15": 1.234})
            books.execute("delete from prices")
            assert (fetch(company), prices(company)) == (["nav/books/query.parquet"], {}), company.findings()
        books.execute("drop table prices")
    assert fetch(company) == [] and "no such table: prices" in down(company)["nav/books"]["message"]
    company.configure(rule)
    assert (fetch(company), down(company)) == ([], {})


@pytest.mark.usefixtures("open_throughout")
def test_only_the_since_column_is_no_unknown_column(company, asked_here):
    query = "select 'A' share_class, '2024-01-31' date, 1.5 nav, 1 changed, 'x' visum where 1 >= :since"
    company.configure(source(url="sqlite://", query=query, since_column="changed", since_start=0))
    fetch(company)
    [message] = [row["message"] for row in company.findings() if row["cause"].startswith("unknown column")]
    assert '"visum"' in message and "changed" not in message


@pytest.mark.usefixtures("open_throughout")
def test_a_frame_is_a_delivery(company):
    funds, days = fundperf.Workspace(company.root), pd.to_datetime(["2024-01-02", "2024-02-01", "2024-03-01"])
    frame = pd.DataFrame({"share_class": "007", "nav": [1.234, 0.1 + 1.2, 1.25]}, index=days)
    file = funds.deliver("nav", frame)
    assert funds.deliver("nav", frame.copy()) == file
    correction = funds.deliver("nav", frame.assign(nav=[Decimal("1.235"), "soon", 1.26]))
    assert fetch(company) == [f"nav/python/{each.name}" for each in (file, correction)]
    assert prices(company) == {"2024-01-02": 1.235, "2024-02-01": 0.1 + 1.2, "2024-03-01": 1.26}
    assert [(row["line"], row["value"]) for row in company.findings("error")] == [(2, "soon")]
    with pytest.raises(FundperfError, match="Did you mean nav"):
        funds.deliver("navs", frame)
