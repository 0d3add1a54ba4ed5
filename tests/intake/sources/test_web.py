"""Files from a web server: what they are called, when they are new, and what a refusal says."""

import email.utils
import hashlib
import itertools
import ssl

import pytest

from tests.intake.servers import web_server
from tests.intake.sources.asker import Asker, fault_of
from tests.intake.sources.steps import HEADER, down, fetch, prices, save, source

pytestmark = pytest.mark.slow

LONG_UNCHANGED = {"Last-Modified": "Mon, 01 Jan 2024 00:00:00 GMT", "ETag": '"1"'}


@pytest.mark.parametrize(
    ("path", "name"),
    [
        ("/out/nav.csv?code=x", "nav.csv"),
        ("/out/nav.csv#code=x", "nav.csv"),
        ("/out/nav.csv;jsessionid=x", "nav.csv"),
        ("/api/prices/", "prices"),
        ("/api/prices/?fund=A&fields[]=*&from=a::b/c", "prices"),
        ("", "download"),
        ("/?fund=A", "download"),
        ("?code=Tk7x/Pa2m", "download"),
        ("/export.download", "download"),
        ("/out/${FUND}.csv", "A.csv"),
        ("/export/${API_TOKEN}", "${API_TOKEN}"),
    ],
)
def test_any_address_gives_a_file(path, name, monkeypatch):
    monkeypatch.setenv("FUND", "A")
    monkeypatch.setenv("API_TOKEN", "Tk7xPa2m")
    with web_server(lambda _: (200, HEADER)) as site:
        ask = Asker(site + path)
        assert (ask(), ask(), ask.fault) == ({name: HEADER}, {}, None)


def test_the_whole_address_can_come_from_the_environment(monkeypatch):
    with web_server(lambda _: (200, HEADER)) as site:
        monkeypatch.setenv("SIGNED_URL", f"{site}/nav.csv?sig=Tk7xPa2m")
        assert Asker("${SIGNED_URL}")() == {"nav.csv": HEADER}


def test_a_file_that_format_2_named_after_a_token_keeps_its_name(monkeypatch):
    monkeypatch.setenv("API_TOKEN", "third")
    answers = [HEADER]
    with web_server(lambda _: (200, answers[-1])) as site:
        ask, digest = Asker(f"{site}/nav-${{API_TOKEN}}.csv"), hashlib.sha256(HEADER.encode()).hexdigest()
        ask.known = {"nav-first.csv": {"sha256": "0"}, "nav-second.csv": {"signature": None, "sha256": digest}}
        assert (ask(), ask.fault) == ({}, None)
        answers.append(f"{HEADER}A,2024-01-31,100.5\n")
        assert ask() == {"nav-second.csv": answers[-1]}


def test_only_the_bytes_tell_what_is_new():
    seconds, rows = itertools.count(1_700_000_000), ["A,2024-01-31,100.5"]

    def answer(request):
        now = {"Last-Modified": email.utils.formatdate(next(seconds), usegmt=True)}
        return 200, rows[-1], now if "now" in request.path else LONG_UNCHANGED

    with web_server(answer) as site:
        for ask in (Asker(f"{site}/nav?now"), Asker(f"{site}/nav?never")):
            assert (ask(), ask(), ask.fault) == ({"nav": rows[-1]}, {}, None)
            rows.append(f"A,2024-01-31,10{len(rows)}.5")
            assert ask() == {"nav": rows[-1]}


def test_a_new_query_string_is_fetched_and_a_new_token_undoes_no_correction(company):
    def answer(request):
        return 200, HEADER + ("A,2024-02-29,101.5\n" if "month=2" in request.path else "A,2024-01-31,100.5\n")

    with web_server(answer) as site:
        company.configure(source(url=f"{site}/nav.csv?month=1&code=first"))
        [file] = fetch(company)
        company.send("nav", f"{HEADER}A,2024-01-31,100.6")
        assert len(fetch(company)) == 1
        company.configure(source(url=f"{site}/nav.csv?month=1&code=second"))
        assert fetch(company) == []
        company.configure(source(url=f"{site}/nav.csv?month=2&code=second"))
        assert (fetch(company), prices(company)) == ([file], {"2024-01-31": 100.6, "2024-02-29": 101.5})


@pytest.mark.parametrize("pattern", ["/out/", "/out", "/out/*.csv", "/o*/*.csv"])
def test_the_files_that_a_folders_page_links_to_are_fetched(tmp_path, pattern):
    for name in ("1.csv", "2.csv", "old/3.csv"):
        save(tmp_path / "out" / name, "")
    with web_server(folder=tmp_path) as site:
        ask = Asker(site + pattern)
        assert ([name[-5:] for name in ask()], ask.fault, ask()) == (["1.csv", "2.csv"], None, {})


@pytest.mark.parametrize("pattern", ["/Kurse Zürich/NAV *.csv", "/Kurse%20Z*/NAV%20*.csv", "/Kurse Z*/NAV 1.csv"])
def test_a_pattern_matches_a_link_however_its_spaces_are_written(tmp_path, pattern):
    save(tmp_path / "Kurse Zürich/NAV 1.csv", "")
    with web_server(folder=tmp_path) as site:
        ask = Asker(site + pattern)
        assert (list(ask().values()), ask.fault) == ([HEADER], None)


def test_a_pattern_has_its_query_string_in_each_request_and_a_new_one_is_another_address(monkeypatch):
    def answer(request):
        path, _, query = request.path.partition("?")
        page = '<a href="../">up</a> <a href="?C=N">name</a> <a href="./nav.csv">nav</a>'
        return (200, query, LONG_UNCHANGED) if path.endswith(".csv") else (200, page)

    with web_server(answer) as site:
        ask = Asker(f"{site}/out/*.csv?fund=A")
        assert ask() == {"nav.csv": "fund=A"}
        monkeypatch.setattr("fundperf_pipeline.intake.sources.files._STAMP_GRAIN_SECONDS", -1)
        assert (ask(), ask(url=f"{site}/out/*.csv?fund=B")) == ({}, {"nav.csv": "fund=B"})


def test_a_fault_is_named_and_nothing_partial_arrives(tmp_path):
    answers = {
        "/cut.csv": (200, HEADER, {"Content-Length": 1000}),
        "/broken.csv": (503, HEADER),
        "/login": (200, "<title>Log in</title>"),
        "/out/locked": (403, ""),
        "/list": (200, '<a href="nav.csv?fund=A">A</a> <a href="nav.csv?fund=B">B</a>'),
    }
    for folder in ("empty", "locked"):
        (tmp_path / "out" / folder).mkdir(parents=True)
    with web_server(lambda request: answers.get(request.path.rstrip("/")), tmp_path) as site:
        assert "not completed" in fault_of(f"{site}/cut.csv")
        assert fault_of(f"{site}/broken.csv") == "it answered 503 Service Unavailable"
        assert fault_of(f"{site}/missing.csv") == "it answered 404 Not Found"
        assert fault_of(f"{site}/login/*.csv") == "its page is no list of files, and links to none that matches"
        assert fault_of(f"{site}/out/**/*.csv") == "locked/: it answered 403 Forbidden"
        assert fault_of(f"{site}/list/*.csv").startswith("nav.csv: several links to it differ only after the ?")
        assert fault_of(f"{site}/out/empty/") is None


def test_a_login_and_headers_come_from_the_environment(monkeypatch):
    monkeypatch.setenv("SECRET", "open@sesame")
    with web_server(lambda request: (200, request.headers["Authorization"])) as site:
        assert Asker(site.replace("//", "//me:${SECRET}@"))() == {"download": "Basic bWU6b3BlbkBzZXNhbWU="}
        monkeypatch.setenv("PW", "a?b/c#d")
        assert list(Asker(site.replace("//", "//me:${PW}@") + "/nav.csv")()) == ["nav.csv"]
        options = {"headers": {"Authorization": "Bearer ${SECRET}"}}
        assert Asker(site, options=options)() == {"download": "Bearer open@sesame"}


def test_the_proxy_of_the_environment_is_used(monkeypatch):
    with web_server(lambda _: (200, "direct")) as site, web_server(lambda request: (200, request.path)) as proxy:
        monkeypatch.setenv("no_proxy", "")
        monkeypatch.setenv("http_proxy", proxy)
        assert Asker(f"{site}/nav.csv")() == {"nav.csv": f"{site}/nav.csv"}


def test_https_needs_a_certificate_that_the_system_trusts(company, tmp_path, monkeypatch):
    authority, tls = pytest.importorskip("trustme").CA(), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    authority.issue_cert("127.0.0.1").configure_cert(tls)
    authority.cert_pem.write_to_path(tmp_path / "authority.pem")
    with web_server(lambda _: (200, f"{HEADER}A,2024-01-31,100.5\n"), tls=tls) as site:
        company.configure(source(name="web", url=f"{site}/nav.csv"))
        assert fetch(company) == [] and "certificate verify failed" in down(company)["nav/web"]["message"]
        monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "authority.pem"))
        assert (fetch(company), down(company)) == (["nav/web/nav.csv"], {})
