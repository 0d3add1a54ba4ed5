"""What makes a source another one, and what of its address may be shown."""

import hashlib
import os
import re
import sqlite3
from contextlib import closing

import pyarrow.parquet as pq
import pytest
from pydantic import ValidationError

import fundperf
from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.defs.local.instance import open_instance
from fundperf_pipeline.intake.sources.asking import arrivals
from fundperf_pipeline.intake.sources.order import Order
from fundperf_pipeline.settings.secrets import redacted, shown
from fundperf_pipeline.settings.sources import Source
from tests.intake.servers import web_server
from tests.intake.sources.steps import HEADER, down, source

TOKEN = "Tk7xPa2mKv9w"
# Each has a token where it says {}.
PLACES = [
    "http://host/nav.csv?code={}",
    "http://host/nav.csv?{}",
    "http://host/nav.csv?v=1&key=4&a={}",
    "http://host/nav.csv?mail=me@example.org&code={}",
    "http://host/nav.csv#code={}",
    "http://{}@host/nav.csv",
    "http://{}:x@host/nav.csv",
    "zip://*.csv::http://host/all.zip?code={}",
]


@pytest.mark.parametrize(
    ("url", "other", "is_same"),
    [
        ("https://host/nav?fund=A", "https://host/nav?fund=B", False),
        ("https://host/nav?fund=${A}", "https://host/nav?fund=${B}", False),
        ("https://host:8443/nav?fund=A&for=me@x.org", "https://host:8443/nav?fund=B&for=me@x.org", False),
        ("sftp://host/nav-?-a.csv", "sftp://host/nav-?-b.csv", False),
        ("postgresql://db/x?options=-csearch_path%3Da", "postgresql://db/x?options=-csearch_path%3Db", False),
        ("mssql:///?odbc_connect=DSN%3Da%3BPWD%3Dold", "mssql:///?odbc_connect=DSN%3Db%3BPWD%3Dold", False),
        ("mssql:///?odbc_connect=DSN%3Da%3BPWD%3Dold", "mssql:///?odbc_connect=DSN%3Da%3BPWD%3Dnew", True),
        ("https://host/nav?fund=A&api_key=old", "https://host/nav?fund=A&api_key=new", True),
        ("sftp://me:${A}@host/out", "sftp://me:${B}@host/out", True),
    ],
)
def test_a_query_string_changes_the_address_and_a_secret_does_not(url, other, is_same, monkeypatch):
    monkeypatch.setenv("A", "one")
    monkeypatch.setenv("B", "two")
    assert (Source(feed="nav", url=url).address == Source(feed="nav", url=other).address) == is_same


def test_a_database_at_another_address_is_asked_for_all_its_rows(tmp_path, monkeypatch):
    query = "select 'A' as share_class, '2024-01-31' as date, nav, changed from prices where changed >= :since"
    keys, known = {"query": query, "since_column": "changed", "since_start": 0}, {}
    for name, nav, changed in (("old", 100.5, 9), ("new", 100.6, 1)):
        monkeypatch.setenv("BOOKS", str(tmp_path / f"{name}.db"))
        with closing(sqlite3.connect(os.environ["BOOKS"])) as books:
            books.execute(f"create table prices as select {nav} as nav, {changed} as changed")
        (drafts := tmp_path / name).mkdir()
        [arrival] = arrivals(Order(Source(feed="nav", url="sqlite:///${BOOKS}", **keys), tmp_path, drafts, known, 60))
        known = {arrival.key: arrival.memory}
        assert pq.read_table(arrival.draft)["nav"].to_pylist() == [nav]


def test_a_source_without_a_name_keeps_the_folder_that_stored_workspaces_have():
    digest = hashlib.sha256(b"('https://me@host/nav.csv', None)").hexdigest()
    for url in ("https://me:old@host/nav.csv?fund=A&code=old", "https://me:new@host/nav.csv"):
        assert Source(feed="nav", url=url).folder == f"nav/source-{digest[:8]}"


@pytest.mark.parametrize("place", PLACES)
def test_a_token_is_hidden_and_the_cause_is_not(place):
    url = place.format(TOKEN).replace("host", "host:8080")
    said = redacted(f"401 for {url} and then https://other/x?signed=Zq7x. Unknown: {TOKEN}", url)
    assert said.startswith("401 for ") and not re.search(f"{TOKEN}|Zq7x", said + shown(url))


@pytest.mark.parametrize(
    ("path", "left"), [("/{}/nav.csv", "/…/nav.csv"), ("/feed/{}", "/…"), ("/nav.csv;jsessionid={}", "/…"), ("", "")]
)
def test_of_a_web_address_only_the_server_and_the_file_are_shown(path, left):
    assert shown(f"https://host{path}?fund=A".format(TOKEN)) == f"https://host{left}"


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"url": "https://host/{date}"}, "needs the first day to fetch"),
        ({"url": "https://host/{date:%d}"}, "must have the year"),
        ({"url": "sftp://host/{date}.csv"}, "write . in its place"),
    ],
)
def test_a_date_that_cannot_work_is_refused(keys, message):
    with pytest.raises(ValidationError, match=message):
        Source(feed="nav", **keys)


@pytest.mark.slow
def test_no_output_and_no_stored_file_has_a_token(company, monkeypatch):
    monkeypatch.setenv("API_TOKEN", TOKEN)

    def answer(request):
        if request.path.startswith("/moved"):
            return 302, "", {"Location": f"/nav.csv?signed={TOKEN}"}
        return (200, f"{HEADER}A,2024-01-31,100.5\n") if request.path.startswith("/open") else (401, request.path)

    with web_server(answer) as site:
        refused = [each.format(TOKEN).replace("host", site.removeprefix("http://")) for each in PLACES]
        refused += [f"{site}/moved", f"{site}/${{API_TOKEN}}/nav.csv"]
        company.configure(
            "".join(source(name=f"refused-{number}", url=url) for number, url in enumerate(refused))
            + source(url=f"{site}/open/?code={TOKEN}")
            + source(url=f"{site}/open/${{API_TOKEN}}")
        )
        update = fundperf.build_definitions(company.root).resolve_job_def("update")
        with open_instance(company.workspace) as instance:
            said = repr(instance.all_logs(update.execute_in_process(instance=instance).run_id))
    said += company.cli("findings").stdout + company.cli("status").stdout
    messages = [row["message"] for row in down(company).values()]
    assert (len(messages), [each for each in messages if "answered 401 Unauthorized" not in each]) == (len(refused), [])
    assert len(company.query("from deliveries")) == 2
    company.configure("")
    with open_warehouse(company.workspace) as warehouse:
        for [table] in warehouse.run("select schema_name || '.' || table_name from duckdb_tables()").fetchall():
            said += repr(warehouse.db.table(table).fetchall())
    files = [path for path in company.root.rglob("*") if path.is_file()]
    assert TOKEN not in said and [path for path in files if TOKEN.encode() in bytes(path) + path.read_bytes()] == []
