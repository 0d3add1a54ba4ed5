"""Files from an FTP server, which may be so old that it lists them only as `ls -l` does."""

import ftplib
import socket
import ssl
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from unittest.mock import patch

import pytest

from tests.intake.servers import ftp_server
from tests.intake.sources.asker import Asker, fault_of
from tests.intake.sources.steps import HEADER, PASSWORD, down, fetch, prices, save, source

pytestmark = pytest.mark.slow


@pytest.fixture(params=[(), ("MLSD",)], ids=["MLSD", "LIST"])
def ftp(request, tmp_path, monkeypatch):
    """The address of the folder `out`, whose subfolder `locked` cannot be listed."""
    monkeypatch.setenv("FTP_PASSWORD", PASSWORD)
    (locked := tmp_path / "out/locked").mkdir(parents=True)
    with ftp_server(tmp_path, PASSWORD, [locked], without=request.param) as port:
        yield f"ftp://me:${{FTP_PASSWORD}}@127.0.0.1:{port}/out"


def test_a_correction_within_the_minute_is_taken_in(company, ftp, tmp_path):
    company.configure(source(name="bank", url=f"{ftp}/*.csv"))
    minute = time.time() // 60 * 60 - 7200
    for second, price in ((0, 100.5), (0, 100.6), (30, 100.7)):
        save(tmp_path / "out/nav.csv", f"A,2024-01-31,{price}\n", at=minute + second)
        assert (fetch(company), prices(company)) == (["nav/bank/nav.csv"], {"2024-01-31": price})
    assert down(company) == {}


def test_a_file_is_left_alone_once_its_minute_is_over(ftp, tmp_path):
    save(tmp_path / "out/nav.csv", "A,2024-01-31,100.5\n", at=(saved := time.time()))
    ask = Asker(ftp)
    assert list(ask()) == ["nav.csv"]
    save(tmp_path / "out/nav.csv", "A,2024-01-31,100.6\n", at=saved)
    with patch("time.time", lambda now=time.time: now() + 70):
        assert ask() == {"nav.csv": f"{HEADER}A,2024-01-31,100.6\n"}
    with patch.object(ftplib.FTP, "retrbinary") as download:
        assert (ask(), ask.fault, download.called) == ({}, None, False)


def test_a_link_is_fetched_when_its_target_changes(ftp, tmp_path):
    (tmp_path / "out/latest.csv").symlink_to("../nav.csv")
    ask = Asker(f"{ftp}/latest.csv")
    for minutes, price in enumerate((100.5, 100.5, 100.6)):
        save(tmp_path / "nav.csv", f"A,2024-01-31,{price}\n", at=price * 10**7)
        with patch("time.time", return_value=time.time() + 120 * minutes):
            arrived = ask()
    assert arrived == {"latest.csv": f"{HEADER}A,2024-01-31,100.6\n"}


def test_a_refusal_is_told_from_an_empty_folder(ftp, tmp_path):
    (tmp_path / "out/empty").mkdir()
    assert fault_of(f"{ftp}/empty/*.csv") is None
    assert fault_of(f"{ftp}/**/*.csv").startswith("locked/: 550 ")
    assert fault_of(f"{ftp}/locked").startswith("550 ")
    assert fault_of(f"{ftp}/missing/*.csv") == "there is no /out/missing"
    assert fault_of(ftp.replace("${FTP_PASSWORD}", "wrong")).startswith("530 ")


def first_command_over_tls(listener, tls):
    """Plays a server that knows no user."""
    with listener.accept()[0] as line, suppress(OSError):
        line.sendall(b"220 Ready\r\n")
        line.recv(99)
        line.sendall(b"234 Go on\r\n")
        with tls.wrap_socket(line, server_side=True) as encrypted:
            command = encrypted.recv(99)
            encrypted.sendall(b"530 Unknown\r\n")
            return command
    return b""


@pytest.mark.parametrize(
    ("name", "is_trusted", "fault", "heard"),
    [
        ("127.0.0.1", True, "530 Unknown", b"USER me\r\n"),
        ("127.0.0.1", False, "certificate verify failed", b""),
        ("other.example.org", True, "certificate is not valid for", b""),
    ],
)
def test_the_login_goes_only_to_a_server_whose_certificate_holds(tmp_path, monkeypatch, name, is_trusted, fault, heard):
    authority, tls = pytest.importorskip("trustme").CA(), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    authority.issue_cert(name).configure_cert(tls)
    if is_trusted:
        authority.cert_pem.write_to_path(tmp_path / "authority.pem")
        monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "authority.pem"))
    with socket.create_server(("127.0.0.1", 0)) as listener, ThreadPoolExecutor(1) as thread:
        listener.settimeout(30)
        command = thread.submit(first_command_over_tls, listener, tls)
        url = f"ftp://me:Wr0ng@127.0.0.1:{listener.getsockname()[1]}/out"
        assert fault in fault_of(url, options={"tls": True})
        assert "implicit TLS is not supported" in fault_of(url, options={"tls": "tls"})
    assert command.result() == heard
