"""Who gets in, and what each route refuses."""

import io
import re
import stat
from unittest.mock import patch

import pytest

import fundperf
from fundperf_pipeline.desk.accounts import FILE, remove_account
from fundperf_pipeline.desk.app import PAGES
from fundperf_pipeline.desk.serving import host_names
from fundperf_pipeline.warehouse.workspace import Workspace
from tests.desk.client import Person, found_in, open_desk, text_of
from tests.desk.funds import AS_OF, PASSWORD, with_accounts

OPEN_TO_ALL = {"/assets/{name}", "/sign-in"}
# Whatever else changes anything takes a preparer.
ROLE_OF = {"/sign-out": "reader", "/releases/{month}/approve": "approver"}


def address(page):
    return re.sub(r"\{.*?\}", "1", page.path.replace("{month}", AS_OF).replace("{feed}", "nav"))


def token_of(person):
    return {"form_token": found_in(person.get("/sign-in"), "//input[@name='form_token']/@value")[0]}


@pytest.fixture
def desk(company, quick_hashes):
    with open_desk(with_accounts(company)) as desk:
        yield desk


def test_every_route_refuses_no_login_a_wrong_role_a_missing_token_and_a_foreign_host(desk):
    nobody, people = Person(desk), {role: Person(desk, role) for role in ("reader", "preparer", "approver")}
    approver, refused = people["approver"], {}
    assert {route.path for route in nobody.app.routes} == {page.path for page in PAGES}
    with patch.object(desk.jobs, "start", side_effect=AssertionError("a refused request started a job")):
        for page in PAGES:

            def status(person, page=page, **terms):
                terms.setdefault("data", token_of(person) if page.method == "POST" else None)
                return person.request(page.method, address(page), follow_redirects=False, **terms).status_code

            checks = {"foreign host": (status(approver, headers={"host": "desk.example.org"}), 400)}
            if page.path not in OPEN_TO_ALL:
                checks["no login"] = status(nobody), 401
            if page.method == "POST":
                checks["no token"] = status(approver, data={}), 403
                checks["another's token"] = status(approver, data=token_of(people["reader"])), 403
                checks["other origin"] = status(approver, headers={"origin": "http://127.0.0.1:8000"}), 403
                checks["other site"] = status(approver, headers={"sec-fetch-site": "same-site"}), 403
            if page.method == "POST" and page.path not in OPEN_TO_ALL:
                too_low = list(people)[: list(people).index(ROLE_OF.get(page.path, "preparer"))]
                checks |= {role: (status(people[role]), 403) for role in too_low}
            refused |= {(page.method, page.path, check): pair for check, pair in checks.items()}
    assert len(refused) > 100
    assert {key: pair for key, pair in refused.items() if pair[0] != pair[1]} == {}


def test_with_no_accounts_only_the_link_opens_it_and_only_until_there_is_one(company, quick_hashes):
    with open_desk(company) as desk:
        person = Person(desk)
        assert "There is no month to close yet" in text_of(person.get("/"))
        person.cookies.clear()
        assert [person.get(path).status_code for path in ("/", "/?token=", "/?token=wrong", "/?token=é")] == [401] * 4
        assert person.get("/", params={"token": desk.access.link_token}).url == "http://127.0.0.1/"
        with_accounts(company)
        assert person.get("/").status_code == 401
        assert person.get("/", params={"token": desk.access.link_token}).status_code == 401


def test_a_session_ends_on_signing_out_and_with_its_account(desk, company):
    reader, preparer = Person(desk, "reader"), Person(desk, "preparer")
    copied = dict(reader.cookies)
    reader.submit(reader.get("/log"), "sign-out")
    reader.cookies.update(copied)
    assert reader.get("/log").status_code == 401
    for name in ("reader", "preparer", "approver"):
        remove_account(company.workspace, name)
    assert preparer.get("/log").status_code == 401
    assert preparer.get("/?token=None").status_code == 401


def test_what_was_typed_outlasts_the_end_of_a_session(desk):
    person, typed = Person(desk, "preparer"), {"row.nav": "101.5", "reason": "Late & by phone"}
    form = person.get("/entries/nav", params={"share_class": "A", "date": AS_OF})
    person.cookies.clear()
    asked = person.submit(form, "row", **typed)
    assert asked.status_code == 401 and "Your session has ended" in text_of(asked)
    after_signing_in = person.submit(asked, "sign-in", name="preparer", password=PASSWORD)
    # The old form has the token of the former session.
    outdated = person.submit(form, "row", **typed)
    assert outdated.status_code == 403
    for page in (after_signing_in, person.get(found_in(outdated, "//main//a/@href")[0])):
        assert "Nothing was changed" in text_of(page)
        assert {name: found_in(page, f"//input[@name='{name}']/@value")[0] for name in typed} == typed


def test_a_workspace_that_may_only_be_read_offers_and_takes_no_change(troubled):
    with open_desk(troubled) as desk, patch.object(Workspace, "is_writable", False):
        person = Person(desk)
        page, refused = person.get("/deliveries/1"), person.post("/runs")
    assert "may only read" in text_of(page) and not found_in(page, "//main//form")
    assert refused.status_code == 403 and "That is not possible The desk may only read" in text_of(refused)


def test_guessing_is_slowed_alike_for_a_name_that_exists_and_one_that_does_not(desk):
    person = Person(desk)
    with patch("fundperf_pipeline.desk.access.time") as clock:
        clock.monotonic.return_value = 0
        for name in ("reader", "nobody"):
            answers = [text_of(person.sign_in(name, "wrong guess"), "//*[@role='alert']") for _ in range(3)]
            assert answers == ["The name or the password is wrong."] * 3
            assert "Try again in 2 seconds" in text_of(person.sign_in(name.upper(), PASSWORD))
        clock.monotonic.return_value = 2
        assert "is wrong" in text_of(person.sign_in("nobody", "wrong guess"))
        assert "Try again in 4 seconds" in text_of(person.sign_in("nobody", "wrong guess"))
        assert person.sign_in("reader", PASSWORD).status_code == 200


def test_signing_in_leads_to_the_page_that_was_asked_for_and_to_no_other_site(desk):
    person = Person(desk)
    page = person.get("/log?all=true")
    assert person.submit(page, "sign-in", name="reader", password=PASSWORD).url == "http://127.0.0.1/log?all=true"
    for then in ("//example.org", "/\\example.org", "https://example.org", "/\t/example.org"):
        assert person.sign_in("reader", PASSWORD, then).url == "http://127.0.0.1/"


def test_another_address_takes_accounts_and_only_the_configured_name_is_answered(company, quick_hashes):
    done = company.cli("desk", "--host", "0.0.0.0")
    assert (done.returncode, "fundperf users add" in done.stderr) == (2, True)
    assert "url under [desk]" in with_accounts(company).cli("desk", "--host", "0.0.0.0").stderr
    company.configure('[desk]\nurl = "https://Desk.example.org/"')
    with open_desk(company) as desk:
        assert "desk.example.org" in host_names(desk, "127.0.0.1")
        answer = Person(desk).get("https://desk.example.org/")
    assert answer.status_code == 401
    assert {"secure", "httponly"} <= set(answer.headers["set-cookie"].split("; "))
    assert "default-src 'none'" in answer.headers["content-security-policy"]


def test_an_upload_past_the_limit_is_refused(company):
    company.configure("[desk]\nupload_mb = 1")
    with open_desk(company) as desk:
        person = Person(desk)
        files = {"file": ("large.csv", b"1" * 1_500_000)}
        assert person.submit(person.get("/upload"), "upload", files, feed="nav", reason="Late").status_code == 413


def test_accounts_are_added_listed_and_removed_in_a_file_that_only_its_owner_reads(company):
    def add(name, password):
        with patch("sys.stdin", io.StringIO(password + "\n")):
            return company.cli("users", "add", name, "--role", "approver")

    assert add("Zoë.A", PASSWORD).returncode == 0
    file = company.root / FILE
    assert stat.S_IMODE(file.stat().st_mode) == 0o600
    assert "$argon2id$" in file.read_text() and PASSWORD not in file.read_text()
    assert "has an account already" in add("zoë.a", PASSWORD).stderr
    assert "at least 8 characters" in add("second", "short").stderr
    assert "A name has" in add("two words", PASSWORD).stderr
    assert company.cli("users", "list", "--format", "csv").stdout == "name,role\nZoë.A,approver\n"
    assert fundperf.Workspace(company.root).users().to_dict("records") == [{"name": "Zoë.A", "role": "approver"}]
    file.chmod(0o644)
    assert "chmod 600" in company.cli("desk").stderr
    file.chmod(0o600)
    assert company.cli("users", "remove", "zoë.a").returncode == 0
    assert "There are no accounts" in company.cli("users", "list").stderr
