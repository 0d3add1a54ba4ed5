"""Alerts reach a real mail server: each thing once, again when it is over, and later if the server was down."""

import email
import email.policy
import socket
from unittest.mock import patch

import pytest
from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult

import fundperf
from fundperf_pipeline import clock
from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.reports.alerts import AlertItem, note, send_news
from fundperf_pipeline.settings.secrets import expanded, redacted, shown
from tests.company import month_ends

PASSWORD = "s3cr@t/Wört"
MONTHS = month_ends(f"{clock.today().year - 2}-12", 40)
CLOSED = [day for day in MONTHS if day < clock.today()]


class Mailbox:
    """With `hangs_up`, the server drops the line once it has been sent the message's text."""

    def __init__(self):
        self.messages, self.hangs_up, self.unknown = [], False, set()
        with socket.create_server(("127.0.0.1", 0)) as free:
            self.port = free.getsockname()[1]
        self.url = f"mailto://funds:${{MAIL_PASSWORD}}@127.0.0.1:{self.port}?from=funds@example.org&to=desk@example.org"

    async def handle_RCPT(self, server, session, envelope, address, options):
        if address in self.unknown:
            return "550 No such user"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        if self.hangs_up:
            server.transport.abort()
        else:
            self.messages.append(email.message_from_bytes(envelope.content, policy=email.policy.default))
        return "250 OK"

    def take(self):
        """The text of the one new message, or None."""
        assert len(self.messages) <= 1
        return self.messages.pop().get_body(("plain",)).get_content() if self.messages else None


@pytest.fixture
def mailbox(monkeypatch):
    box, password = Mailbox(), PASSWORD.replace("ö", "o")
    monkeypatch.setenv("MAIL_PASSWORD", password)

    def check(server, session, envelope, mechanism, given):
        box.login = given.login.decode()
        return AuthResult(success=given.password.decode() == password, handled=False)

    server = Controller(box, "127.0.0.1", box.port, authenticator=check, auth_require_tls=False)
    server.start()
    yield box
    server.stop()


@pytest.mark.slow
def test_a_quarter_of_mishaps_is_told_once_each(company, mailbox):
    settings = f'[alerts]\nto = ["{mailbox.url}"]\n[operation]\noverdue_days = 10\n[exports]\nfolder = "current"\n'
    company.configure(settings)
    prices, funds = dict(zip(CLOSED, range(100, 200), strict=False)), fundperf.Workspace(company.root)
    terms = {"pricing": "monthly", "standards": "bvi sfama", "no_benchmark_reason": "None fits"}
    company.add_class("<b>A</b>", dict(list(prices.items())[:-2]), **terms)
    funds.run()
    assert f"Prices overdue:\r\n- The price of <b>A</b> for {CLOSED[-2]:%Y-%m}" in mailbox.take()
    said = company.cli("run")
    assert (said.returncode, mailbox.take()) == (0, None)
    assert "Prices are overdue for <b>A</b>" in said.stderr and "up to date" not in said.stderr
    assert company.cli("status", "--check").returncode == 3

    mailbox.hangs_up = True
    company.prices(prices | {CLOSED[3]: 104.5}, "<b>A</b>")
    assert not funds.run().needs_a_look
    mailbox.hangs_up = False
    funds.run()
    text = mailbox.take()
    assert "was wrong by 1.44 %, and the limit is 1 %" in text
    assert "Resolved:\r\n- The price of" in text
    assert company.cli("status", "--check").returncode == 0
    assert list(company.root.glob("current/figures/*.parquet"))
    company.add_class("<b>A</b>", **terms | {"no_benchmark_reason": ""})
    funds.run()
    assert company.cli("status", "--check").returncode == 3

    company.configure(settings + "colour = 1")
    for expected in ("there is no setting exports.colour", None):
        with pytest.raises(FundperfError):
            funds.run()
        assert (text := mailbox.take()) is expected or expected in text
    company.configure(settings)
    assert company.cli("publish", "--as-of", CLOSED[-1]).returncode == 3
    text = mailbox.take()
    assert "Releases made:" in text and "Classes held back:" in text and "no_benchmark_reason" in text
    funds.run()
    assert "Resolved:\r\n- fundperf.toml, line 7" in mailbox.take()


@pytest.mark.slow
def test_a_test_message_says_who_was_reached(company, mailbox):
    company.configure(f'[alerts]\nto = ["{mailbox.url}", "nothing://t0ken", "${{UNSET_HOOK}}"]')
    done = company.cli("test-alerts")
    assert (done.returncode, "reach you" in mailbox.take()) == (1, True)
    assert "Recipient 2: Apprise does not understand" in done.stderr and "UNSET_HOOK is not set" in done.stderr
    assert "t0ken" not in done.stderr


def test_a_message_links_to_the_desk(company, mailbox):
    company.configure(f'[alerts]\nto = ["{mailbox.url}"]\n[desk]\nurl = "https://desk.example.org"')
    note(company.workspace, [AlertItem("Errors", "1", "A is wrong.")], lambda _: False, sends=True)
    assert "Desk: https://desk.example.org" in mailbox.take()


def test_a_login_that_is_a_mail_address_reaches_several_people(company, mailbox):
    company.configure(f'[alerts]\nto = ["{mailbox.url},board@example.org&user=funds@example.org"]')
    with patch("apprise.URLBase.throttle"):
        note(company.workspace, [AlertItem("Errors", "1", "A is wrong.")], lambda _: False, sends=True)
    assert (mailbox.login, len(mailbox.messages)) == ("funds@example.org", 2)


@pytest.mark.parametrize("settings", ["[[alerts]]\nto = []", "alerts = 1"])
def test_a_mistake_in_the_alerts_own_table_is_named(company, settings):
    company.configure(settings)
    done = company.cli("run")
    assert done.returncode == 1 and "fundperf.toml, line 1" in done.stderr


@pytest.mark.parametrize("others", [",gone@example.org", "&cc=gone@example.org", "&bcc=gone@example.org"])
def test_a_dead_address_repeats_nothing_to_the_others(company, mailbox, caplog, others):
    company.configure(f'[alerts]\nto = ["{mailbox.url}{others}"]')
    mailbox.unknown = {"gone@example.org"}
    with patch("apprise.URLBase.throttle"):
        for text in ("first", "second"):
            note(company.workspace, [AlertItem("Errors", text, text)], lambda _: False, sends=True)
            assert mailbox.take().split("Errors:")[1].split() == ["-", text]
        assert "Recipient 1, address 2 of 2 under [alerts] was not told" in caplog.text
        kept = (company.workspace.state / "alerts.json").read_text() + caplog.text
        assert not any(word in kept for word in ("gone", "desk", "example.org", "s3cr"))
        mailbox.unknown = set()
        for _ in range(2):
            send_news(company.workspace)
    assert mailbox.messages[0]["To"] == "gone@example.org"
    assert mailbox.take().split("Errors:")[1].split() == ["-", "first", "-", "second"]


def test_a_password_is_escaped_in_its_url_and_hidden_in_a_message(monkeypatch):
    monkeypatch.setenv("SECRET", PASSWORD)
    url = "postgresql://me:${SECRET}@db/funds?sslpassword=other"
    assert expanded(url) == "postgresql://me:s3cr%40t%2FW%C3%B6rt@db/funds?sslpassword=other"
    assert (shown(url), shown("sftp://me:a@b@host/x")) == ("postgresql://me@db/funds", "sftp://me@host/x")
    assert (
        redacted(f"{expanded(url)} refused\n{PASSWORD}", url)
        == "postgresql://me:***@db/funds?sslpassword=*** refused ***"
    )
