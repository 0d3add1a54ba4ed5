"""Increments miss rows that were deleted or committed late. A whole result shows them, before any release."""

import datetime
import json
import shutil
import sqlite3
from contextlib import closing

import dagster as dg
import pyarrow.parquet as pq
import pytest

import fundperf
from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.intake.sources.fetching import fetch_sources, fetch_whole_results, poll_sources
from fundperf_pipeline.publish.release.publishing import approve, publish
from tests import clock
from tests.company import month_ends
from tests.intake.sources.steps import fetch, prices, source
from tests.intake.steps import take_in
from tests.shortcuts import without_derivations, without_pdfs, without_workbook

WHOLE = "nav/books/query.parquet"
AS_OF, ON = datetime.date(2024, 12, 31), datetime.date(2025, 1, 10)


@pytest.fixture
def books(company):
    with closing(sqlite3.connect(company.root / "books.db", isolation_level=None)) as database:
        database.execute("create table prices (share_class, date, nav, changed)")
        company.configure(asking_for(company, "select * from prices"))
        yield database


def asking_for(company, rows, **keys):
    url, query = f"sqlite:///{company.root}/books.db", f"{rows} where changed >= :since"
    return source(name="books", url=url, query=query, since_column="changed", since_start=0, **keys)


def book(books, day, nav, changed):
    books.execute("insert into prices values ('A', ?, ?, ?)", (str(day), nav, changed))


def kinds(deliveries):
    return [
        ("whole" if each["file"].endswith("/query.parquet") else "increment", each["rows_read"]) for each in deliveries
    ]


@pytest.mark.usefixtures("open_throughout")
def test_prices_come_whole_at_first_for_a_release_and_with_a_months_first_run(company, books, asked_here):
    book(books, "2024-01-02", 100, 1)
    fetch_sources(company.workspace)
    fetch_whole_results(company.workspace)
    book(books, "2024-01-03", 101, 2)
    fetch_sources(company.workspace)
    books.execute("delete from prices where changed = 2")
    fetch_whole_results(company.workspace)
    assert kinds(take_in(company)) == [("whole", 1), ("increment", 2), ("whole", 1)]

    book(books, "2024-01-04", 102, 0)
    fetch_sources(company.workspace)
    with clock.on(datetime.date(2027, 4, 1)):
        poll_sources(company.workspace)
        assert take_in(company) == []
        assert (fetch(company), prices(company)["2024-01-04"]) == ([WHOLE], 102)
        books.execute("delete from prices")
        fetch_whole_results(company.workspace)
        assert (kinds(take_in(company)), fetch(company)) == ([("whole", 0)], [])


@pytest.mark.usefixtures("open_throughout")
def test_a_price_that_an_increment_added_is_withdrawn_by_the_whole_result_that_lacks_it(company, books, asked_here):
    book(books, "2024-01-02", 100, 1)
    book(books, "2024-01-04", 102, 1)
    fetch(company)
    book(books, "2024-01-03", 101, 2)
    fetch(company)
    books.execute("delete from prices where changed = 2")
    assert (fetch(company), len(prices(company))) == ([], 3)
    fetch_whole_results(company.workspace)
    take_in(company)
    assert prices(company) == {"2024-01-02": 100, "2024-01-04": 102}


def test_any_other_feed_is_always_asked_from_the_start(company, books, asked_here):
    events = "select share_class, date as ex_date, 'income' as type, nav as amount, changed from prices"
    company.configure(asking_for(company, events, feed="corporate_actions"))
    for day, changed in (("2024-01-02", 5), ("2024-02-02", 1), ("2024-03-04", -1)):
        book(books, day, 2.5, changed)
        poll_sources(company.workspace)
    assert kinds(take_in(company)) == [("whole", 1), ("whole", 2)]


def test_a_restored_warehouse_takes_the_results_in_their_order(company, books, asked_here, tmp_path):
    take_in(company)
    backup = shutil.copy(company.workspace.warehouse, tmp_path)
    book(books, "2024-01-02", 100, 1)
    for nav, ask in ((100, fetch_sources), (101, fetch_sources), (102, fetch_whole_results), (103, fetch_sources)):
        books.execute("update prices set nav = ?, changed = changed + 1", (nav,))
        ask(company.workspace)
    take_in(company)
    shutil.copy(backup, company.workspace.warehouse)
    assert [kind for kind, _ in kinds(take_in(company))] == ["increment", "whole", "increment"]
    assert prices(company) == {"2024-01-02": 103}

    fetch_whole_results(company.workspace)
    take_in(company)
    for file in company.root.glob("inbox/nav/books/*.parquet"):
        file.unlink()
    shutil.copy(backup, company.workspace.warehouse)
    fetch_whole_results(company.workspace)
    assert (kinds(take_in(company)), prices(company)) == ([("whole", 1)], {"2024-01-02": 103})


def test_the_increments_of_format_2_are_followed_by_a_whole_result(company, books, asked_here):
    book(books, "2024-01-02", 100, 1)
    fetch(company)
    folder = company.root / "inbox/nav/books"
    pq.write_table(pq.read_table(folder / "query.parquet"), folder / "20240102T180000000000Z.parquet")
    (folder / "query.parquet").unlink()
    company.workspace.warehouse.unlink()
    memory = json.loads((folder / ".fetched.json").read_text())
    del memory["whole_in"], memory["known"]["rows"]["was_whole"]
    (folder / ".fetched.json").write_text(json.dumps(memory))
    assert (fetch(company), fetch(company)) == (["nav/books/20240102T180000000000Z.parquet", WHOLE], [])


@pytest.mark.usefixtures("open_throughout")
def test_no_release_rests_on_a_result_that_has_changed_or_is_refused(company, books, asked_here, monkeypatch):
    def run():
        fetch_sources(company.workspace)
        company.run()

    def correct(day, nav):
        books.execute("update prices set nav = ? where date = ?", (nav, day))

    company.configure(asking_for(company, "select * from prices") + "[publish]\nfour_eyes = true\n")
    company.add_class(pricing="monthly", standards="bvi")
    for number, day in enumerate(month_ends("2023-12", 13)):
        book(books, day, 100 + number, number)
        if number == 11:
            fetch_sources(company.workspace)
    run()
    changed = "the result of nav/books has changed since the figures of A were computed"
    with without_pdfs(), without_derivations(), without_workbook():
        assert publish(company.workspace, AS_OF, ON).is_draft, "a whole result that only confirms needs no run"
        correct("2023-12-31", 100.5)
        assert publish(company.workspace, AS_OF, ON, is_daily=True).is_draft, "nothing to write, so nothing is asked"
        with monkeypatch.context() as patch, pytest.raises(FundperfError, match=changed):
            patch.setenv("LOGNAME", "approver")
            approve(company.workspace, AS_OF, ON)
        run()
        assert company.value(AS_OF, "bvi", "return", "1Y") == pytest.approx((112 / 100.5 - 1) * 100)
        correct("2024-03-31", 103.5)
        with pytest.raises(FundperfError, match=changed):
            publish(company.workspace, AS_OF, ON, is_daily=True)
        run()
        assert publish(company.workspace, AS_OF, ON).is_draft
        book(books, "2025-01-31", 113, 0)
        monkeypatch.setenv("LOGNAME", "approver")
        assert approve(company.workspace, AS_OF, ON).is_new, "a later month's price changes nothing"
    run()
    books.execute("delete from prices where date = '2024-06-30'")
    update = fundperf.build_definitions(company.root).resolve_job_def("update")
    config = {"ops": {"releases": {"config": {"as_of": str(AS_OF)}}}}
    with dg.DagsterInstance.ephemeral() as instance, pytest.raises(FundperfError, match=changed):
        update.execute_in_process(run_config=config, instance=instance)

    books.execute("alter table prices drop column nav")
    with pytest.raises(FundperfError, match=f"the whole result in {WHOLE} was refused"):
        publish(company.workspace, AS_OF, ON)
    assert [path.name for path in company.root.glob("published/*/r*")] == ["r1"]


def test_publish_names_a_database_that_cannot_be_asked(company, books):
    take_in(company)
    books.execute("drop table prices")
    done = company.cli("publish", "--as-of", AS_OF)
    said = " ".join(done.stderr.split())
    assert done.returncode == 1 and "Nothing was released" in said and "nav/books" in said and "no such table" in said
