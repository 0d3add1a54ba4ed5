"""The database changes in one transaction, takes any cell, and equals the warehouse whatever has happened to either."""

import datetime
import json
import math
import socket
import threading
from types import SimpleNamespace

import pyarrow as pa
import pytest
import sqlalchemy as sa

from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.reports.exports import database as exports
from fundperf_pipeline.reports.exports import tables
from fundperf_pipeline.reports.exports.database import export_to_database
from fundperf_pipeline.reports.exports.folder import export_to_folder
from tests.intake.steps import opened
from tests.reports.exports.exporting import current_like, exported, in_database, in_folder


def address(url):
    return url.render_as_string(hide_password=False)


def write(company, url):
    return export_to_database(company.state, address(url))


def by_hand(database, *statements):
    with database.begin() as connection:
        for statement in statements:
            connection.exec_driver_sql(statement)


def test_it_follows_a_correction_and_a_warehouse_that_took_another_course(states, database):
    before, after, otherwise = states
    everything = write(before, database.url)
    assert in_database(database) == before.tables
    assert write(before, database.url) == 0
    by_hand(database, "create table backup as select * from figures")
    # As in a run, no benchmark has been chained yet.
    unchained = current_like(after.state, after.state.warehouse)
    assert 0 < export_to_database(unchained, address(database.url)) < everything / 5
    assert in_database(database) == after.tables
    by_hand(database, "delete from figures", "insert into figures select * from backup")
    write(after, database.url)
    assert in_database(database) == after.tables
    write(otherwise, database.url)
    assert in_database(database) == otherwise.tables


DAMAGES = [
    "delete from figures",
    "delete from adjusted_nav where share_class = 'B' and date < '2024-03-01'",
    "update net_assets set net_assets = 1 where date = '2024-01-31'",
    "update classes set name = 'Other'",
    "drop table benchmark_series",
    "alter table status drop column detail",
    "delete from fundperf_export",
    "drop table fundperf_export",
]


def test_tables_that_were_emptied_cut_or_dropped_are_mended(states, database):
    write(states[0], database.url)
    for damage in DAMAGES:
        by_hand(database, damage)
        assert write(states[0], database.url) > 0, damage
        assert in_database(database) == states[0].tables, damage


def test_a_database_of_version_1_2_gains_the_new_tables_but_takes_none_of_the_users(states, database):
    write(states[0], database.url)
    mark = {"revision": 9, "history": "(2, 'f') 2025-01-02", "cautions": [], "findings": "1", "status": "2"}
    by_hand(
        database,
        *(f"drop table {table}" for table in ("classes", "net_assets", "benchmark_series")),
        "alter table adjusted_nav drop column caution",
        "update fundperf_export set mark = '{}'".format(json.dumps(mark).replace("'", "''")),
        "create view report as select share_class, value from figures",
        "create table classes as select 'A' as share_class, 'Mine' as name",
    )
    with pytest.raises(FundperfError, match=r"has a table classes that fundperf did not make. Rename it"):
        write(states[1], database.url)
    by_hand(database, "alter table classes rename to my_classes")
    write(states[1], database.url)
    assert in_database(database) == states[1].tables
    with database.connect() as connection:
        assert connection.exec_driver_sql("select name from my_classes").all() == [("Mine",)]


def test_a_first_export_that_dies_leaves_no_table(states, database, monkeypatch):
    def die(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(exports, "_seal", die)
    with pytest.raises(KeyboardInterrupt):
        write(states[0], database.url)
    assert set(sa.inspect(database).get_table_names()) <= {"fundperf_export"}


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
@pytest.mark.parametrize("database", ["postgres"], indirect=True)
def test_it_keeps_its_state_when_the_line_is_cut(states, database):
    write(states[1], database.url)
    with pytest.raises(FundperfError, match=r"The export to postgresql://\w+@127.0.0.1.* failed") as refusal:
        write(states[2], cutting_proxy(database.url, after_bytes=50_000))
    assert database.url.password not in str(refusal.value)
    assert in_database(database) == states[1].tables
    write(states[2], database.url)
    assert in_database(database) == states[2].tables


def test_awkward_names_stay_apart_and_follow_a_correction(company, database):
    long = "".join(chr(0x20000 + n * 7919 % 40_000) for n in range(999))
    names = ["../a/b", "CON", "x'; drop table figures; --", "%s :name ?", "a", "A", f"{long}1", f"{long}2"]
    terms = {"currency": "EUR", "standards": "bvi", "pricing": "monthly", "termination_date": "9999-12-31"}
    company.send("share_classes", [{"share_class": name, "name": "n" * 32_000} | terms for name in names])
    prices = [{"date": day, "nav": 1e18, "net_assets": 1e18} for day in ("1900-01-31", "1900-02-28")]
    company.send("nav", [{"share_class": name} | price for name in names for price in prices])
    company.configure(f'[exports]\nfolder = "current"\ndatabase = "{address(database.url)}"')
    with opened(company):
        exported(company)
        company.prices({"1900-02-28": 0.99e18}, f"{long}1")
        exported(company)
    for target in (in_database(database), in_folder(company.root / "current")):
        keys = {row["share_class"] for row in target["classes"]}
        assert len(keys) == len(names) and keys >= set(names[:6])
        assert {row["share_class"] for row in target["figures"]} == keys
        assert {(row["name"], row["termination_date"]) for row in target["classes"]} == {("n" * 32_000, "9999-12-31")}
        assert sorted(row["price"] for row in target["adjusted_nav"]) == [0.99e18] + [1e18] * 15


def test_no_cell_fails_an_export(states, database, tmp_path, monkeypatch):
    """Intake refuses most of these, but a finding may quote them, and arithmetic may give them."""
    messages = ["a\0b", "caf\udce9.csv", "m" * 2_000_000]
    findings = [{"message": text, "share_class": text[:3], "line": 2**62} for text in messages]
    findings += [{"message": "far", "date": day} for day in (datetime.date.min, datetime.date.max)]
    numbers = [math.nan, math.inf, -math.inf, 1.7e308, 5e-324]
    monkeypatch.setattr(tables, "open_findings", lambda *_: [SimpleNamespace(**finding) for finding in findings])
    state = current_like(states[0].state, states[0].state.warehouse)
    state.prepare("benchmark_series", ["A"])
    chain = pa.concat_tables(state._chains)[: len(numbers)]
    state._chains = [chain.set_column(chain.schema.get_field_index("level"), "level", pa.array(numbers))]
    for export, target in ((export_to_database, address(database.url)), (export_to_folder, str(tmp_path / "to"))):
        assert export(state, target) > 0
        assert export(state, target) == 0
    for target in (in_database(database), in_folder(tmp_path / "to")):
        found = {row["message"].replace("\ufffd", "\0") for row in target["findings"]}
        assert found == {"a\0b", "caf\\udce9.csv", messages[2], "far"}
        assert {row["date"] for row in target["findings"]} == {None, "0001-01-01", "9999-12-31"}
        assert {row["level"] for row in target["benchmark_series"]} >= set(numbers[1:])
