"""What a chat server is told: at its limit of length, after damage and an upgrade, and across months."""

import datetime
import hashlib
import json
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import pytest

from fundperf_pipeline.publish.gate.rules import HeldBack
from fundperf_pipeline.publish.release.attention import note_outcome
from fundperf_pipeline.publish.release.publishing import Outcome
from fundperf_pipeline.reports.alerts import AlertItem, note, send_news
from fundperf_pipeline.runs.run import open_run
from tests.intake.steps import opened
from tests.shortcuts import without_news

NOVEMBER, DECEMBER = datetime.date(2024, 11, 30), datetime.date(2024, 12, 31)
RELEASED = Outcome(Path("r1"), classes=1)


class Chat(BaseHTTPRequestHandler):
    """It refuses a request of more than `limit` bytes, and one that names the channel `gone`."""

    def do_POST(self):
        sent = self.rfile.read(int(self.headers["Content-Length"]))
        is_taken = len(sent) <= self.server.limit and b'"gone"' not in sent
        if is_taken:
            self.server.messages.append(json.loads(sent).get("message") or json.loads(sent)["text"])
        self.send_response(200 if is_taken else 400)
        self.end_headers()

    def log_message(self, *_):
        pass


@pytest.fixture
def chat(company):
    with HTTPServer(("127.0.0.1", 0), Chat) as server:
        server.messages, server.limit, server.url = [], 10**6, f"json://127.0.0.1:{server.server_port}/"
        company.configure(f'[alerts]\nto = ["{server.url}"]')
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        yield server
        server.shutdown()


def taken(chat):
    text, chat.messages = "\n".join(chat.messages), []
    return text


def tell(company, *texts, kind="Errors"):
    note(company.workspace, [AlertItem(kind, text, text) for text in texts], lambda _: True, sends=True)


def published(company, chat, as_of, outcome):
    note_outcome(company.workspace, as_of, outcome)
    send_news(company.workspace)
    return taken(chat)


def held(rule="SFAMA 9"):
    return Outcome(None, held_back=[HeldBack("A", "sfama", rule, "It is suspect.", "Confirm it.")])


@pytest.mark.parametrize("limit", [4096, 2000, 1000, 500])
def test_a_long_message_arrives_in_parts_that_each_have_their_heading(company, chat, limit):
    chat.limit, texts = limit, [f"file {n}: {'wrong ' * 25}Mend it." for n in range(12)]
    tell(company, *texts, "file 12: " + "long " * 20_000 + "Shorten it.", kind="Holds")
    tell(company, "file 12: " + "long " * 20_000 + "Shorten it.", *texts[:2], kind="Run failed")
    assert all(message.split("\n\n")[1].startswith(("Holds:", "Run failed:", "Resolved:")) for message in chat.messages)
    first, second = taken(chat).split("Run failed:", 1)
    assert [first.count(text) for text in texts[:10]] == [1] * 10 and "3 more" in first
    assert "file 12: long" in second and "long Shorten it." in second
    send_news(company.workspace)
    assert not chat.messages


def test_a_service_with_a_known_limit_gets_every_word_and_a_dead_channel_repeats_none(company, chat):
    company.configure(f'[alerts]\nto = ["mmost://127.0.0.1:{chat.server_port}/token?channel=desk,gone"]')
    chat.limit = 4500
    for _ in range(2):
        tell(company, "word " * 1500)
    assert taken(chat).count("word") == 1500


def test_one_of_two_urls_in_an_entry_is_down(company, chat):
    company.configure(f'[alerts]\nto = ["{chat.url}?:room=gone, {chat.url}"]')
    for _ in range(2):
        tell(company, "A is wrong.")
    assert taken(chat).count("A is wrong.") == 1


def test_what_came_back_during_an_outage_is_not_called_resolved(company, chat):
    chat.limit = 0
    tell(company, "A is wrong.")
    tell(company)
    chat.limit = 10**6
    tell(company, "A is wrong.")
    assert taken(chat).endswith("Desk: http://127.0.0.1:3001\n\nErrors:\n- A is wrong.")


def test_a_corrected_url_gets_the_events_that_it_missed(company, chat):
    company.configure('[alerts]\nto = ["jsno://127.0.0.1/"]')
    note(company.workspace, [AlertItem("Releases made", "r1", "r1 is released.", True)], lambda _: False, sends=True)
    company.configure(f'[alerts]\nto = ["{chat.url}"]')
    send_news(company.workspace)
    assert "r1 is released." in taken(chat)


@pytest.mark.parametrize(
    "damage", [b"", b"\0" * 99, b'{"a": {"op', b"\xff\xfe\xfd", b"[]", b"null", b'{"a": {"unsent": [1]}}']
)
def test_a_damaged_record_is_started_afresh(company, chat, damage):
    (company.workspace.state / "alerts.json").write_bytes(damage)
    for _ in range(2):
        tell(company, "A is wrong.")
    assert taken(chat).count("A is wrong.") == 1


def test_a_record_that_cannot_be_written_stops_no_alert(company, chat):
    (company.workspace.state / "alerts.tmp").mkdir()
    tell(company, "The disk is full.")
    assert "The disk is full." in taken(chat)


def test_only_its_own_month_resolves_what_holds_a_release(company, chat):
    assert "Classes held back" in published(company, chat, DECEMBER, held())
    assert "for 2024-11-30" in published(company, chat, NOVEMBER, held())
    assert "2024-12-31" not in published(company, chat, NOVEMBER, RELEASED)
    assert not published(company, chat, DECEMBER, held())
    assert "Resolved" not in published(company, chat, DECEMBER, held("stale"))
    assert "Resolved:\n- A under sfama, for 2024-12-31" in published(company, chat, DECEMBER, RELEASED)


def test_a_draft_waits_until_it_is_released(company, chat):
    assert "waits" in published(company, chat, DECEMBER, Outcome(Path("draft"), is_draft=True))
    assert not published(company, chat, NOVEMBER, RELEASED)
    assert "Resolved" not in published(company, chat, DECEMBER, held())
    assert "- The draft for 2024-12-31" in published(company, chat, DECEMBER, RELEASED).split("Resolved:")[1]


def test_what_format_2_has_told_is_not_told_again(company, chat):
    name = hashlib.pbkdf2_hmac("sha256", chat.url.encode(), b"fundperf alerts", 20_000).hex()[:8]
    told = [
        ["Classes held back", "A sfama SFAMA 9", "A under sfama, for 2024-12-31 (SFAMA 9): In other words.", False],
        ["Errors", "1f", "A is wrong.", False],
    ]
    known = {"open": {f"{each[0]} {each[1]}": each for each in told}, "unsent": [["Over", "2e", "B is wrong.", False]]}
    (company.workspace.state / "alerts.json").write_text(json.dumps({name: known}))
    note(company.workspace, [AlertItem("Errors", "1f", "A is wrong.")], lambda _: False)
    assert published(company, chat, DECEMBER, held()).endswith(
        "Desk: http://127.0.0.1:3001\n\nResolved:\n- B is wrong."
    )
    assert not published(company, chat, NOVEMBER, RELEASED)
    assert "Resolved:\n- A under sfama" in published(company, chat, DECEMBER, RELEASED)


@without_news()
def test_a_nav_error_that_a_revocation_mends_is_told(company, chat):
    def run():
        with open_run(company.workspace) as run:
            run.begin()
            company.run()
        return run.summary.nav_errors

    company.add_class(nav={"2024-11-29": 100, "2024-12-31": 100}, pricing="monthly", standards="bvi")
    company.prices({"2024-12-31": 102})
    with opened(company):
        run()
        assert company.cli("deliveries", "revoke", 3, "--reason", "Another fund's price").returncode == 0
        taken(chat)
        assert (run(), run()) == (1, 0)
    assert taken(chat).count("The price of A for 2024-12-31 was wrong by 2.00 %") == 1
