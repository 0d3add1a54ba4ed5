"""What a source brings is a delivery like any other. One that fails is a finding, and leaves nothing partial."""

import datetime
import getpass
import json
import os
import re
import sqlite3
import uuid
from contextlib import closing
from decimal import Decimal
from urllib.parse import quote

import dagster as dg
import pandas as pd
import pyarrow.parquet as pq
import pytest
import sqlalchemy as sa

import fundperf
from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.defs.local.instance import open_instance
from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.intake.sources.fetching import fetch_sources, poll_sources
from fundperf_pipeline.intake.sources.files import local_name
from fundperf_pipeline.intake.sources.outages import record_outages
from fundperf_pipeline.settings.secrets import redacted, shown
from tests.company import month_ends
from tests.intake.servers import Line, make_key, sshd
from tests.intake.steps import opened, take_in
from tests.reports.test_alerts import mailbox  # noqa: F401

PASSWORD = "Zq7xPa2m@Kv9wRe4n/Jy3uLo6s#Hb5tDi8c"
HEADER = "share_class,date,nav\n"
LONG_AGO = 1_700_000_000


def source(**keys):
    return "[[sources]]\n" + "".join(f"{key} = {json.dumps(each)}\n" for key, each in ({"feed": "nav"} | keys).items())


def fetch(company):
    """A run's fetching and intake, without its figures. Returns the files that were taken in."""
    outages = fetch_sources(company.workspace)
    with opened(company) as warehouse:
        record_outages(warehouse, outages)
        return [delivery["file"] for delivery in take_in(company)]


def down(company):
    return {row["value"]: row for row in company.findings() if row["cause"] == "source_down"}


def prices(company):
    return {str(row["date"]): row["nav"] for row in company.query("from nav")}


def save(path, rows, at=LONG_AGO):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(HEADER + rows)
    os.utime(path, (at, at))


class Sftp:
    """The password opens the user's key, as sshd would take only a system account's own."""

    def __init__(self, keys, port, out):
        self.keys, self.line, self.out, self.known_hosts = keys, Line(port), out, out.parent / "known_hosts"
        self.trust((keys / "ecdsa.pub").read_text())

    def trust(self, key):
        self.known_hosts.write_text(f"[127.0.0.1]:{self.line.port} {key}")

    def source(self, password="${SFTP_PASSWORD}", **keys):
        url = f"sftp://{getpass.getuser()}:{password}@127.0.0.1:{self.line.port}{self.out}/nav-?*.csv"
        options = f'options = {{ key_filename = "{self.keys}/user", allow_agent = false, look_for_keys = false }}\n'
        return source(**{"name": "bank", "url": url, "known_hosts": str(self.known_hosts)} | keys) + options


@pytest.fixture(scope="module")
def ssh_server(tmp_path_factory):
    keys = tmp_path_factory.mktemp("sshd")
    with sshd(keys, PASSWORD) as port:
        yield keys, port


@pytest.fixture
def sftp(ssh_server, tmp_path, monkeypatch):
    monkeypatch.setenv("SFTP_PASSWORD", PASSWORD)
    server = Sftp(*ssh_server, tmp_path / "out")
    with closing(server.line):
        yield server


@pytest.fixture
def database(postgres):
    """A database of its own, whose owner has the password."""
    name, server = f"source_{uuid.uuid4().hex}", sa.create_engine(postgres, isolation_level="AUTOCOMMIT")
    with server.connect() as connection:
        connection.exec_driver_sql(f"create user {name} password '{PASSWORD}'")
        connection.exec_driver_sql(f"create database {name} owner {name}")
    url = server.url.set(username=name, password=PASSWORD, database=name)
    server.dispose()
    engine = sa.create_engine(url, isolation_level="AUTOCOMMIT")
    with engine.connect() as connection:
        yield connection
    engine.dispose()


@pytest.mark.slow
def test_sftp_brings_each_change_once_and_nothing_of_a_broken_transfer(company, sftp, tmp_path):
    share = source(name="share", url=str(tmp_path / "share"))
    company.configure(sftp.source() + share)
    # Lines of spaces make a file long enough to be cut in the middle.
    padding = (" " * 999 + "\n") * 400
    save(sftp.out / "nav-1.csv", f"A,2024-01-31,100.5\n{padding}")
    save(sftp.out / "other.csv", "A,2024-01-31,1\n")
    (tmp_path / "share").mkdir()
    assert fetch(company) == ["nav/bank/nav-1.csv"], down(company)
    assert (company.root / "inbox/nav/bank/nav-1.csv").read_bytes() == (sftp.out / "nav-1.csv").read_bytes()
    sftp.line.received = 0
    assert (fetch(company), down(company)) == ([], {})
    assert 0 < sftp.line.received < 50_000

    save(sftp.out / "nav-1.csv", f"A,2024-01-31,100.6\n{padding}", at=LONG_AGO + 60)
    save(sftp.out / "nav-2.csv", "A,2024-02-29,101.5\n")
    save(tmp_path / "share/march.csv", "A,2024-03-28,102.5\n")
    sftp.line.lasts = 100_000
    assert fetch(company) == ["nav/share/march.csv"]
    [cut] = down(company).values()
    assert (cut["severity"], cut["feed"], "is down: nav-1.csv" in cut["message"]) == ("error", "nav", True)

    sftp.line.trickles = True
    company.configure(sftp.source(timeout_seconds=3) + share)
    assert fetch(company) == []
    [slow] = down(company).values()
    assert slow["finding"] == cut["finding"] and "not finished after 3 seconds" in slow["message"]
    assert prices(company) == {"2024-01-31": 100.5, "2024-03-28": 102.5}
    assert sorted(path.name for path in company.root.glob("inbox/nav/bank/*")) == [".fetched.json", "nav-1.csv"]

    sftp.line.lasts, sftp.line.trickles = float("inf"), False
    company.configure(sftp.source() + share)
    assert (fetch(company), down(company)) == (["nav/bank/nav-1.csv", "nav/bank/nav-2.csv"], {})
    assert prices(company) == {"2024-01-31": 100.6, "2024-02-29": 101.5, "2024-03-28": 102.5}


@pytest.mark.slow
def test_an_unknown_or_changed_host_key_is_refused(company, sftp, tmp_path):
    save(sftp.out / "nav-1.csv", "A,2024-01-31,100.5\n")
    sftp.trust(make_key(tmp_path / "another"))
    company.configure(sftp.source() + sftp.source(name="unknown", known_hosts="none"))
    outages = fetch_sources(company.workspace)
    assert re.search(r"host key SHA256:\S+ is not the one in", outages["nav/bank"])
    assert re.search(r"host key SHA256:\S+ is not in none", outages["nav/unknown"])
    assert not list(company.root.rglob("*.csv"))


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


def test_a_whole_result_is_stored_only_when_it_differs_and_can_be_a_snapshot(company):
    query = "select * from prices order by random()"
    rule = '[[files]]\npattern = "nav/books/*"\nsnapshot = true\n'
    company.configure(source(name="books", url="sqlite:///books.db", query=query) + rule)
    with closing(sqlite3.connect(company.root / "books.db", isolation_level=None)) as books:
        books.execute("create table prices (share_class, date, nav)")
        books.executemany("insert into prices values ('A', ?, 1.234)", [(f"2024-01-{day}",) for day in range(15, 20)])
        assert (fetch(company), fetch(company)) == (["nav/books/query.parquet"], [])
        books.execute("delete from prices where date > '2024-01-15'")
        assert (fetch(company), prices(company)) == (["nav/books/query.parquet"], {"2024-01-15": 1.234})
        books.execute("delete from prices")
        assert (fetch(company), prices(company)) == (["nav/books/query.parquet"], {}), company.findings()
        books.execute("drop table prices")
    assert fetch(company) == [] and "no such table: prices" in down(company)["nav/books"]["message"]
    company.configure(rule)
    assert (fetch(company), down(company)) == ([], {})


@pytest.mark.parametrize(
    ("remote", "local"),
    [
        ("2024/Kurse März.csv", "2024/Kurse März.csv"),
        ("/etc/nav.csv", "etc/nav.csv"),
        ("a/../../../fundperf.toml", None),
        ("a\\..\\..\\nav.csv", "a%5C..%5C..%5Cnav.csv"),
        ("C:nav\n.csv", "C%3Anav%0A.csv"),
        (".fetched.json", None),
        ("nav.csv.part", None),
    ],
)
def test_a_remote_name_stays_inside_its_folder(remote, local):
    assert local_name(remote) == local


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (source(feed="../nav", url="out"), "line 2: there is no feed ../nav. Did you mean nav?"),
        (source(url="out", name="../up"), "line 4: sources.name: give up to 60 letters"),
        (source(url="out") * 2, "give each its own name"),
        (source(url=f"sqlite://me:{PASSWORD}@/", query="select :since"), "give all three or none"),
    ],
)
def test_a_wrong_source_is_named_without_its_url(company, settings, message):
    company.configure(settings)
    with pytest.raises(FundperfError, match=re.escape(message)) as refusal:
        fetch_sources(company.workspace)
    assert PASSWORD not in str(refusal.value)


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


def test_the_sensor_and_the_job_fetch_and_a_backfill_does_not(company, tmp_path):
    share = tmp_path / "share"
    company.configure("[operation]\nsensor_seconds = 1\n" + source(name="share", url=f"{share}/*.csv"))
    definitions, cursor = fundperf.build_definitions(company.root), None

    def tick():
        nonlocal cursor
        context = dg.build_sensor_context(instance=instance, cursor=cursor, definitions=definitions)
        before, cursor = cursor, definitions.resolve_sensor_def("inbox").evaluate_tick(context).cursor
        return before is None or before.split()[1] != cursor.split()[1]

    take_in(company)
    with dg.DagsterInstance.ephemeral() as instance:
        assert definitions.resolve_job_def("update").execute_in_process(instance=instance).success
        assert list(down(company)) == ["nav/share"]
        assert (tick(), tick()) == (True, False)
        share.mkdir()
        assert tick(), "a source that is back, with nothing new, needs a run to close its finding"
        save(share / "1.csv", "A,2024-01-31,100.5\n")
        assert tick() and (company.root / "inbox/nav/share/1.csv").exists()
    save(share / "2.csv", "A,2024-02-29,100.6\n")
    company.configure(source(name="share", url=f"{share}/*.csv", pause_seconds=3600))
    poll_sources(company.workspace)
    company.cli("backfill")
    assert not (company.root / "inbox/nav/share/2.csv").exists()


def test_a_piece_of_a_password_that_was_pasted_unescaped_is_hidden():
    said = "Port could not be cast to integer value as 'Zq7xPa2m'; no host kv9wre4n"
    assert (
        redacted(said, f"sftp://me:{PASSWORD}@host/x")
        == "Port could not be cast to integer value as '***'; no host ***"
    )


@pytest.mark.parametrize(
    "url", ["postgresql:/me:Wr0ng@db/x", "me:Wr0ng@db/x", "host=db password=Wr0ng", "mssql:///?odbc=a%3BPWD%3DWr0ng"]
)
def test_a_password_is_hidden_in_what_is_no_proper_url(url):
    assert "Wr0ng" not in shown(url) + redacted(f"Cannot parse {url}", url)


@pytest.mark.slow
def test_no_output_and_no_stored_file_has_a_password(company, sftp, database, mailbox, monkeypatch):  # noqa: F811
    wrong, mail_password = "Wr0ngXq8", os.environ["MAIL_PASSWORD"]
    monkeypatch.setenv("DB_PASSWORD", PASSWORD)
    monkeypatch.setenv("WRONG", wrong)
    at, written = database.engine.url, quote(PASSWORD, safe="")
    query = "select 'A' as share_class, date '2024-12-31' as date, 103.5 as nav"

    def url(password):
        return f"postgresql://{at.username}:{password}@127.0.0.1:{at.port}/{at.database}"

    def configure(export, more=""):
        mails = [
            mailbox.url.replace("${MAIL_PASSWORD}", each) for each in (quote(mail_password, ""), wrong, "${WRONG}")
        ]
        kinds = {"written": written, "named": "${DB_PASSWORD}", "wrong": wrong, "wrong-named": "${WRONG}"}
        company.configure(
            "".join(sftp.source(password, name=f"sftp-{name}") for name, password in kinds.items())
            + "".join(source(name=f"db-{name}", url=url(password), query=query) for name, password in kinds.items())
            + source(name="unescaped", url=f"sftp://127.0.0.1:{wrong}/{wrong}@127.0.0.1:{sftp.line.port}/x")
            + f'[exports]\nfolder = "current"\ndatabase = "{url(export)}"\n{more}\n'
            + f"[alerts]\nto = {json.dumps([mailbox.url, *mails])}\n[operation]\noverdue_days = 100000\n"
        )

    said = []

    def command(*arguments):
        done = company.cli(*arguments)
        said.append(done.stdout + done.stderr)
        return done.returncode

    company.add_class(pricing="monthly", standards="bvi")
    days = month_ends("2024-09", 3)
    save(sftp.out / "nav-1.csv", "".join(f"A,{day},{100.5 + n}\n" for n, day in enumerate(days)))
    configure(written)
    assert command("run") == 3, said
    assert sorted(down(company)) == [
        f"nav/{name}" for name in ("db-wrong", "db-wrong-named", "sftp-wrong", "sftp-wrong-named", "unescaped")
    ]
    assert "Sources down" in mailbox.messages[0].get_body(("plain",)).get_content()
    configure("${DB_PASSWORD}")
    assert command("run") == 0 and "Sources are down" in said[-1] and "up to date" not in said[-1]
    assert command("publish", "--as-of", days[-1]) == 0, said[-1]
    [manifest] = company.root.glob("published/**/manifest.json")
    assert command("verify", manifest.parent) == 0, said[-1]
    assert command("explain", "A", "--period", "SI") == 0, said[-1]
    assert "sftp-named/nav-1.csv, line 2" in said[-1] and "db-named/query.parquet, line 1" in said[-1]
    configure(wrong)
    assert command("run") == 1
    # Under Dagster, a failure is recorded with its traceback.
    update = fundperf.build_definitions(company.root).resolve_job_def("update")
    for export, more in (("${WRONG}", ""), (wrong, f'databse = "{url(written)}"')):
        configure(export, more)
        with open_instance(company.workspace) as instance:
            result = update.execute_in_process(instance=instance, raise_on_error=False)
            assert not result.success
            said += [repr(instance.all_logs(run.run_id)) + repr(run) for run in instance.get_runs()]
    company.configure("")

    places = {f"output {number}": text.encode() for number, text in enumerate(said)}
    places |= {f"mail {n}": mail.get_body(("plain",)).get_content().encode() for n, mail in enumerate(mailbox.messages)}
    files = [path for path in company.root.rglob("*") if path.is_file()]
    places |= {f"file {path}": bytes(path) + path.read_bytes() for path in files}
    places |= {
        f"rows {path}": repr(pq.read_table(path).to_pylist()).encode() for path in files if path.suffix == ".parquet"
    }
    with open_warehouse(company.workspace) as warehouse:
        for [table] in warehouse.run("select schema_name || '.' || table_name from duckdb_tables()").fetchall():
            places[f"table {table}"] = repr(warehouse.db.table(table).fetchall()).encode()
    for table in sa.inspect(database).get_table_names():
        places[f"export {table}"] = repr(database.exec_driver_sql(f"select * from {table}").all()).encode()
    assert b"db-wrong" in places["export findings"] and b"db-wrong" in places["table history.outages"]
    secrets = [*re.split("[@/#]", PASSWORD), wrong, mail_password, quote(mail_password, "")]
    assert [(name, secret) for name, data in places.items() for secret in secrets if secret.encode() in data] == []
