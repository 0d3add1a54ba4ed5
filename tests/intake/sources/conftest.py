"""An SFTP server and a Postgres database for sources to ask."""

import getpass
import uuid
from contextlib import closing

import pytest
import sqlalchemy as sa

from tests.intake.servers import Line, sshd
from tests.intake.sources.steps import PASSWORD, ask_here, source


@pytest.fixture(autouse=True)
def no_proxy(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")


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


@pytest.fixture
def asked_here(monkeypatch):
    ask_here(monkeypatch)


@pytest.fixture(scope="module")
def ssh_server(tmp_path_factory):
    pytest.importorskip("paramiko")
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
