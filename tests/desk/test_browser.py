"""Each action in Chromium, against the real command and the whole pipeline."""

import datetime
import json
import subprocess
import sys
from contextlib import ExitStack, contextmanager

import pytest
from pytest import approx

from fundperf_pipeline.desk.accounts import add_account
from fundperf_pipeline.desk.roles import Role
from fundperf_pipeline.warehouse.locks import run_lock
from tests.desk.funds import (
    AS_OF,
    EX_DATE,
    FEBRUARY,
    PASSWORD,
    RIGHT_CLOSING,
    finding_of,
    prices,
    with_accounts,
)

pytestmark = pytest.mark.slow


@contextmanager
def serving(company):
    """Yields the link that the command prints."""
    command = [sys.executable, "-m", "fundperf_pipeline", "desk", "--port", "0", "-w", company.root]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as desk:
        try:
            yield desk.stdout.readline().strip()
        finally:
            desk.terminate()


@pytest.fixture
def opening(browser):
    """Opens a link as one more person. The test fails if a page throws an error, or asks another site for anything."""
    faults = []

    def open_link(link):
        site = link.partition("/?")[0].rstrip("/")
        page = contexts.enter_context(browser.new_context(base_url=site)).new_page()
        page.set_default_timeout(60_000)
        page.on("request", lambda request: request.url.startswith((site, "data:")) or faults.append(request.url))
        page.on("pageerror", lambda error: faults.append(error))
        page.on("console", lambda line: "Content Security Policy" in line.text and faults.append(line.text))
        page.goto(link)
        return page

    with ExitStack() as contexts:
        yield open_link
    assert not faults


def press(page, button, within=None):
    """Press a button, wait for what it starts, and return the text of the page that comes of it."""
    with page.expect_navigation():
        (within or page).get_by_role("button", name=button, exact=True).click()
    return settled(page)


def settled(page):
    page.locator("main:not(:has(#progress))").wait_for()
    page.wait_for_load_state()
    return page.inner_text("main")


def decide(page, company, share_class, way, button, **typed):
    page.goto(f"/decisions/{finding_of(company, share_class)}")
    choice = page.locator(".way", has=page.locator("summary", has_text=way))
    if choice.get_attribute("open") is None:
        choice.locator("summary").first.click()
    for name, text in {"reason": "Checked with the depositary", **typed}.items():
        choice.locator(f"[name='{name}'], [name='row.{name}']").fill(text)
    return press(page, button, choice)


def check_access(page):
    """axe finds no serious fault, and at a phone's width the page does not scroll sideways."""
    axe = pytest.importorskip("axe_playwright_python.sync_playwright").Axe()
    for width in (390, 1280):
        page.set_viewport_size({"width": width, "height": 800})
        found = axe.run(page).response["violations"]
        assert [
            (each["id"], each["nodes"][0]["html"]) for each in found if each["impact"] in ("serious", "critical")
        ] == []
        assert page.evaluate("document.documentElement.scrollWidth") <= width, page.url


def february(company, share_class):
    figure = company.figure(AS_OF, "bvi", "return", "1M", share_class)
    assert figure["status"] == "final"
    return figure["value"]


def test_each_kind_of_decision_closes_its_item(opening, troubled, tmp_path):
    company = troubled.copy(tmp_path / "funds")
    with serving(company) as link:
        page = opening(link)
        assert "token" not in page.url
        check_access(page)

        assert "can mean two numbers" in decide(
            page, company, "SLIP", "Correct the value", "Save the correction", nav="1,031"
        )
        check_access(page)
        assert page.locator("#row [name=reason]").input_value() == "Checked with the depositary"
        page.locator("#row [name='row.nav']").fill(str(RIGHT_CLOSING).replace(".", ","))
        assert "would be resolved" in press(page, "See what it would change", page.locator("#row"))
        assert company.value(AS_OF, "bvi", "return", "1M", "SLIP") is None
        assert "It is saved" in press(page, "Save it")
        assert february(company, "SLIP") == approx(FEBRUARY)

        amount = 0.02 * prices()[datetime.date.fromisoformat(EX_DATE)]
        decide(page, company, "DIST", "Add a missing distribution", "Add the event", amount=f"{amount:.4f}")
        assert february(company, "DIST") == approx(FEBRUARY, abs=0.02)
        decide(page, company, "ODD", "Accept it", "Accept")
        assert february(company, "ODD") == approx(105 * (1 + FEBRUARY / 100) - 100, abs=0.02)
        decide(page, company, "DOUBLED", "Accept it", "Accept")
        decide(page, company, "KEPT", "The row still counts", "Keep the row")
        decide(page, company, "DROPPED", "Withdraw the row", "Withdraw the row")
        check_access(page)
        assert [row["share_class"] for row in company.query("from corporate_actions order by 1")] == [
            "DIST",
            "KEPT",
            "SOUND",
        ]

        page.get_by_role("link", name="Go to the month").click()
        assert page.locator(".states b").all_inner_texts() == ["1", "0", "0", "8", "0"]
        page.get_by_role("link", name="Paying Equities").click()
        check_access(page)
        page.locator("a.figure").first.click()
        check_access(page)
        page.goto("/log")
        assert page.locator("table.log td b").all_inner_texts() == [*["Entered"] * 3, "Accepted", "Entered", "Entered"]
        check_access(page)


def test_an_empty_workspace_is_filled_by_uploads_and_by_the_keyboard(opening, company, tmp_path):
    (classes := tmp_path / "classes.csv").write_text("share_class,currency,standards\nA,EUR,bvi\n")
    nav = tmp_path / "Kurse März.csv"
    lines = [f"A;{day:%d.%m.%Y};" + f"{price:.2f}".replace(".", ",") for day, price in prices().items()]
    nav.write_text("\n".join(["Anteilklasse;Datum;NAV", *lines, ""]), encoding="cp1252")

    def upload(feed, file):
        page.goto("/upload")
        page.get_by_label("What it holds").select_option(feed)
        page.locator("[type=file]").set_input_files(file)
        page.get_by_label("Reason").fill("From the administrator")
        return press(page, "See what it would change")

    with serving(company) as link:
        page = opening(link)
        for path in ("/", "/findings", "/deliveries", "/releases", "/log", "/upload", "/entries/nav"):
            assert page.goto(path).ok
            check_access(page)
        assert "cannot be read as nav" in upload("nav", classes)
        assert page.get_by_label("Reason").input_value() == "From the administrator"
        upload("share_classes", classes)
        press(page, "Take it in")
        assert "separated by semicolons" in upload("nav", nav)
        check_access(page)
        assert not list((company.root / "inbox").glob("nav/*"))
        press(page, "Take it in")
        assert (company.root / "inbox" / "nav" / nav.name).read_bytes() == nav.read_bytes()
        assert february(company, "A") == approx(FEBRUARY)

        page.goto("/deliveries/2")
        check_access(page)
        with page.expect_download() as download:
            page.get_by_role("link", name="Download").click()
        assert download.value.suggested_filename == nav.name
        page.keyboard.press("Tab")
        while not page.evaluate("document.activeElement.name == 'reason'"):
            page.keyboard.press("Tab")
        page.keyboard.type("Sent in error")
        with page.expect_navigation():
            page.keyboard.press("Enter")
        assert "It is saved" in settled(page)
        assert company.query("from nav") == []


def test_two_accounts_decide_one_item_and_release_the_month_with_four_eyes(opening, troubled, tmp_path):
    company = with_accounts(troubled.copy(tmp_path / "funds"))
    company.configure("[publish]\nfour_eyes = true")
    add_account(company.workspace, "deputy", Role.approver, PASSWORD)
    decision = f"/decisions/{finding_of(company, 'SLIP')}"
    with serving(company) as link:
        first, second, third = opening(link), opening(link), opening(link)
        check_access(first)
        for page, name in ((first, "approver"), (second, "preparer"), (third, "deputy")):
            page.get_by_label("Name").fill(name)
            page.get_by_label("Password").fill(PASSWORD)
            press(page, "Sign in")

        # A run waits for this lock, so the pages are seen to answer meanwhile, and both decisions to queue.
        with run_lock(company.workspace):
            first.get_by_role("button", name="Start a run").click()
            first.get_by_role("progressbar").wait_for()
            check_access(first)
            for page, price in ((second, RIGHT_CLOSING), (first, 99)):
                page.goto(decision)
                assert "Run is at work, for approver" in page.inner_text("main")
                page.locator("#row [name='row.nav']").fill(str(price))
                page.locator("#row [name=reason]").fill(f"It was {price}")
                page.get_by_role("button", name="Save the correction").click()
                page.get_by_role("progressbar").wait_for()
        assert "It is saved" in settled(second)
        late = settled(first)
        assert "Meanwhile, preparer" in late and "It was 99" in late
        assert february(company, "SLIP") == approx(FEBRUARY)

        first.goto("/")
        assert "another account must approve it" in press(first, "Prepare the release")
        decide(second, company, "ODD", "Accept it", "Accept", reason="A takeover bid")
        second.goto(first.url)
        assert second.get_by_role("button", name="Approve").count() == 0
        third.goto(first.url)
        assert "decided after this draft" in third.inner_text("main")
        company.configure('[publish]\nfour_eyes = true\ncompany = "Example Funds"')
        press(second, "Prepare it again")
        assert "Another draft has been prepared" in press(third, "Approve and release")
        first.reload()
        by_hand = first.inner_text("table.log")
        assert f"→ {RIGHT_CLOSING}" in by_hand and "The NAV of ODD" in by_hand and "A takeover bid" in by_hand
        check_access(first)
        assert (
            first.request.get(first.get_by_role("link", name="PDF en of Slipped").get_attribute("href")).body()[:4]
            == b"%PDF"
        )
        assert first.request.get(f"{first.url}/..%2F..%2Faccounts.json").status == 404
        with first.expect_navigation() as sheet:
            first.get_by_role("link", name="Page en of Slipped").click()
        assert "script-src" not in sheet.value.headers["content-security-policy"]
        assert first.locator("h1").inner_text() == "Slipped Bonds"
        first.go_back()
        press(first, "Approve and release")
        assert "Sign in" in press(first, "Sign out")
    assert company.cli("verify", f"published/{AS_OF}/r1").returncode == 0
    manifest = json.loads((company.root / "published" / AS_OF / "r1" / "manifest.json").read_text(encoding="utf-8"))
    assert (manifest["prepared_by"], manifest["approved_by"]) == ("preparer", "approver")
    assert sorted(manifest["released"]) == ["ACC", "ODD", "SLIP", "SOUND"]
