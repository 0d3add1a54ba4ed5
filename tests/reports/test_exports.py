"""The exports equal the warehouse after every kind of change, and only what changed is written."""

import datetime
import socket
import threading
import uuid

import duckdb
import pytest
import sqlalchemy as sa

from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.reports.exports import export
from fundperf_pipeline.reports.findings import acknowledge
from fundperf_pipeline.reports.stages import CAUTIONS, FINDINGS
from fundperf_pipeline.warehouse.stages import staged
from tests.company import KEY
from tests.intake.steps import opened
from tests.traced_funds import day, walk

TODAY = datetime.date(2025, 3, 3)
FIGURES = f"select {', '.join(KEY)}, value, reason, caution from {{}}"
PRICES = "select share_class, date, adjusted, line from {}"


def exported(company):
    with open_warehouse(company.run().workspace, write=True) as warehouse:
        return export(warehouse, TODAY)


def two_funds(company):
    company.send("share_classes", "share_class,currency,standards\nA,EUR,bvi\nB,EUR,bvi")
    prices = walk(1, 100, first=day("2022-11-30"), move=0.002)
    company.prices(prices, "A")
    company.prices(walk(2, 100, first=day("2022-11-30")), "B")
    return prices


def assert_equal(company, read):
    with open_warehouse(company.workspace) as warehouse, staged(warehouse, CAUTIONS):
        for query, name in ((FIGURES, "figures"), (PRICES, "adjusted_nav")):
            expected = warehouse.run(query.format(name)).fetchall()
            assert expected
            assert sorted(map(tuple, read(query, name)), key=str) == sorted(expected, key=str)


@pytest.fixture
def folder(company):
    """The export's. As in a run, computing and exporting share one connection."""
    company.configure('[exports]\nfolder = "current"')
    with opened(company):
        yield company.root / "current"


def test_parquet_follows_each_change_and_rewrites_only_its_files(company, folder):
    prices = two_funds(company)

    def read(query, name):
        with duckdb.connect() as db:
            return db.sql(query.format(f"'{folder / name}/*.parquet'")).fetchall()

    def files():
        return {(path, path.stat().st_ino) for path in folder.glob("*/*.parquet")}

    def rewritten():
        before = files()
        exported(company)
        assert_equal(company, read)
        return {f"{path.parent.name}/{path.stem.rpartition('-')[0] or path.stem}" for path, _ in files() - before}

    assert rewritten() >= {"figures/2023", "adjusted_nav/2022", "findings/findings", "status/status"}
    assert read("select share_class, state from {}", "status") == [("A", "overdue"), ("B", "overdue")]
    first = files()
    assert (exported(company), files()) == ({"folder": 0}, first)
    company.prices({"2025-01-16": prices[day("2025-01-15")]})
    assert rewritten() - {"findings/findings", "status/status"} == {"figures/inside-months", "adjusted_nav/2025-01"}
    company.prices({"2024-12-31": prices[day("2024-12-31")] * 1.2})
    assert "figures/2023" not in (names := rewritten()) and "figures/2024" in names
    assert read("select 1 from {} where caution is not null", "figures")
    with open_warehouse(company.workspace, write=True) as warehouse:
        with staged(warehouse, FINDINGS):
            suspects = warehouse.rows("from findings where holds_release")
        for suspect in suspects:
            acknowledge(warehouse, suspect["finding"], "A real move", TODAY)
    assert "figures/2024" in rewritten()
    company.send("share_classes", "share_class,deleted\nB,true")
    rewritten()
    assert read("select distinct share_class from {}", "figures") == [("A",)]
    next(folder.glob("figures/2023-*")).unlink()
    assert "figures/2023" in rewritten()


def test_files_of_others_are_never_written_over(company):
    company.configure('[exports]\nfolder = "."')
    (company.root / "status").mkdir()
    (company.root / "status/mine.parquet").write_text("mine")
    with pytest.raises(FundperfError, match="status holds files that fundperf did not export"):
        exported(company)


@pytest.fixture
def database(postgres):
    """A database of the test's own."""
    name, server = f"export_{uuid.uuid4().hex}", sa.create_engine(postgres, isolation_level="AUTOCOMMIT")
    with server.connect() as connection:
        connection.exec_driver_sql(f"create database {name}")
    server.dispose()
    engine = sa.create_engine(sa.make_url(postgres).set(database=name), poolclass=sa.NullPool)
    yield engine
    engine.dispose()


def cutting_proxy(url, after_bytes):
    """A port of ours that leads to Postgres, and drops the line once so much has been sent."""
    listener = socket.create_server(("127.0.0.1", 0))

    def relay(source, target, left):
        with source, target:
            try:
                while left > 0 and (data := source.recv(65536)):
                    target.sendall(data)
                    left -= len(data)
                source.shutdown(socket.SHUT_RDWR)
                target.shutdown(socket.SHUT_RDWR)
            except OSError:
                pass

    def serve():
        with listener:
            client, server = listener.accept()[0], socket.create_connection((url.host, url.port))
        threading.Thread(target=relay, args=(server, client, float("inf")), daemon=True).start()
        relay(client, server, after_bytes)

    threading.Thread(target=serve, daemon=True).start()
    return url.set(port=listener.getsockname()[1])


@pytest.mark.slow
def test_postgres_follows_each_change_and_keeps_its_state_when_the_line_is_cut(company, database):
    prices = two_funds(company)

    def read(query, name):
        with database.connect() as connection:
            return connection.exec_driver_sql(query.format(name)).all()

    def export_to(url):
        company.configure(f'[exports]\ndatabase = "{url.render_as_string(hide_password=False)}"')
        return exported(company)["database"]

    everything = export_to(database.url)
    assert_equal(company, read)
    assert export_to(database.url) == 0
    company.prices({"2025-01-16": prices[day("2025-01-15")]})
    assert 0 < export_to(database.url) < everything / 20
    assert_equal(company, read)
    before = read(FIGURES, "figures")
    company.prices({"2022-12-30": prices[day("2022-12-30")] * 1.001})
    with pytest.raises(FundperfError, match=r"The export to postgresql://\w+@127.0.0.1.* failed") as refusal:
        export_to(cutting_proxy(database.url, after_bytes=25_000))
    assert database.url.password not in str(refusal.value)
    assert read(FIGURES, "figures") == before
    export_to(database.url)
    assert_equal(company, read)
