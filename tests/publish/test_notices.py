"""What a notice tells readers is true, whatever happened to the workspace."""

import copy
import re
import shutil
from datetime import date

import lxml.html
import pytest
from lxml import etree

from tests.intake.steps import opened
from tests.publish.releases import AS_OF, ON, PRICES, lean_release, pdf_text

CLOSING = PRICES[AS_OF]


def notice(release, share_class=None, language="en"):
    """All of it, or the section of one class."""
    page = lxml.html.fromstring((release.folder / f"notice.{language}.html").read_bytes())
    [part] = page.xpath("//section[.//h2 = $name]", name=share_class) if share_class else [page.body]
    return " ".join(" ".join(part.itertext()).split())


def told(release, share_class="A", **filters):
    [row] = release.rows("restatements.csv", share_class=share_class, **filters)
    return tuple(float(row[side]) if row[side] else None for side in ("old_value", "new_value"))


def test_a_correction_gives_the_next_release_with_restatements_and_a_notice(original, corrected):
    """The typing mistake in between reached no reader, so the NAV error is that of the published price."""
    assert corrected.folder.name == "r2"
    restated = {row["period"]: row for row in corrected.rows("restatements.csv", share_class="MISTYPED")}
    assert restated.keys() == {"2023", "YTD"}
    assert not corrected.rows("restatements.csv", share_class="UNTOUCHED")
    year = restated["2023"]
    assert told(corrected, "MISTYPED", period="2023") == pytest.approx((10, 12))
    assert (year["changed_as_published"], year["exceeds_limit"]) == ("true", "true")
    assert "inbox/nav/mistake.csv" in year["cause"]
    assert "inbox/nav/prices.csv" in year["cause"]
    assert "The NAV error is above its limit." in (corrected.folder / "index.html").read_text(encoding="utf-8")
    printed = pdf_text(corrected.folder / "notice.en.pdf")
    assert "Return · 2023 SFAMA CHF 10.00% 12.00%" in printed
    assert "wrong by 1.786%, which is above the limit of 1%" in printed
    amended, amending = (etree.parse(release.folder / "fundsxml.xml") for release in (original, corrected))
    assert amending.findtext(".//RelatedDocumentID") == amended.findtext(".//UniqueDocumentID")


def test_net_assets_and_each_cause_are_told_in_the_readers_language(corrected):
    assert told(corrected, "GROWN") == (25e6, 26e6)
    assert "Net assets · 30/06/2024 – CHF 25,000,000 26,000,000" in notice(corrected, "GROWN")
    assert "Ertragsausschüttung vom 31.03.2024 fehlte (1,5)." in notice(corrected, "PAYING", "de-AT")


def test_a_notice_names_what_caused_each_change_and_nothing_else(corrected):
    """A price inside a month, costs and a portfolio have come too. Another class has lost a standard."""
    assert re.findall(r"Changed data: (.+?\.) ", notice(corrected, "MISTYPED")) == [
        "NAV per unit of 31/12/2023, from 110 to 112."
    ]
    assert "Changed data: Master data." in notice(corrected, "A-YOUNG")
    assert "Changed data: Net assets of 30/06/2024" in notice(corrected, "GROWN")


def test_a_notice_shows_every_figure_that_it_withdraws_and_links_the_full_list(corrected):
    gone = [row for row in corrected.rows("restatements.csv", share_class="GONE") if not row["new_value"]]
    assert notice(corrected, "GONE").count("withdrawn") - 1 == len(gone) > 12
    page = lxml.html.fromstring((corrected.folder / "notice.en.html").read_bytes())
    assert page.xpath("//a[. = 'full list (CSV)']/@href") == ["restatements.csv"]
    assert ".csv" not in notice(corrected)


def test_a_class_that_has_no_factsheet_is_restated_and_in_no_notice(corrected):
    assert corrected.rows("restatements.csv", share_class="UNPUBLISHED", metric="nav")
    assert "UNPUBLISHED" not in notice(corrected)


def test_a_doubted_price_is_no_yardstick(corrected):
    assert told(corrected, "DOUBTED", metric="nav") == (CLOSING, None)
    assert "NAV per unit of 30/06/2024, which is being checked." in notice(corrected, "DOUBTED")
    assert "wrong by" not in notice(corrected, "DOUBTED")
    assert "234" not in notice(corrected)


def test_withdrawn_figures_come_back_aloud(merged):
    assert told(merged, "DOUBTED", period="YTD") == (None, pytest.approx(1))
    section = notice(merged, "DOUBTED")
    assert f"from {CLOSING} to 111.1." in section
    assert f"wrong by {100 * abs(CLOSING / 111.1 - 1):.3f}%" in section
    assert "available again" in section
    assert "234" not in notice(merged)


def test_a_merger_is_told_as_one_and_the_footnotes_follow_the_history_that_is_shown(merged):
    printed = pdf_text(merged.folder / "notice.en.pdf")
    assert "Merger with Former Fund on 31/05/2024" in printed
    assert "has been corrected" not in printed
    for file in ("notice.en.html", "factsheets/MERGED.en.html", "derivations/MERGED.html", "fundsxml.xml"):
        text = (merged.folder / file).read_text(encoding="utf-8")
        assert "Since inception" not in text
        assert "Since launch" not in text
    notes, others = (
        " ".join(row["text"] for row in merged.rows("notes.csv", share_class=name))
        for name in ("MERGED", "REDENOMINATED")
    )
    assert ("changed on 01/03/2023" in notes, "changed on 01/02/2023" in notes) == (True, False)
    assert "Before 01/07/2024 the class’s currency was EUR" in others


def test_a_price_that_only_the_chart_shows_is_told_and_the_command_names_the_new_release(first, lean):
    first.company.prices({"2023-03-31": 102.5})
    with opened(first.company):
        done = first.company.run().cli("publish", "--as-of", AS_OF, "--on", ON)
    second = copy.copy(first)
    second.folder = first.folder.with_name("r2")
    assert (done.returncode, done.stdout.strip()) == (0, str(second.folder.resolve()))
    assert not second.rows("restatements.csv")
    assert f"of 31/03/2023, from {PRICES[date(2023, 3, 31)]} to 102.5." in notice(second)


@pytest.fixture(scope="module")
def unaware(repriced, tmp_path_factory):
    """r2, made with a price of 112 in place of 110 while r1 was lost."""
    company = repriced.copy(tmp_path_factory.mktemp("unaware"))
    shutil.rmtree(company.root / "published" / str(AS_OF) / "r1")
    return lean_release(company)


def test_a_lost_release_keeps_its_number_and_is_named(unaware):
    assert unaware.folder.name == "r2"
    assert unaware.manifest["warnings"][0].endswith("and publish again: 2024-06-30/r1.")


def test_a_lost_release_is_corrected_once_it_is_back(published, unaware, tmp_path):
    second = unaware.copy(tmp_path)
    shutil.copytree(published.folder, second.folder.with_name("r1"))
    with opened(second.company):
        assert told(lean_release(second.company), period="2023") == pytest.approx((10, 12))
        again = lean_release(second.company).outcome
    assert (again.folder.name, again.is_new, again.held_back) == ("r3", False, [])
    assert not any("gone from published/" in warning for warning in again.warnings)


def test_a_restored_warehouse_is_compared_with_the_files_that_readers_got(funds, unaware):
    """`funds` is the backup, from before that price and that release."""
    shutil.copytree(unaware.company.root / "published", funds.root / "published")
    with opened(funds):
        third, again = lean_release(funds.run()), lean_release(funds)

    assert third.folder.name == "r3"
    assert told(third, period="2023") == pytest.approx((12, 10))
    assert "NAV per unit of 31/12/2023, from 112 to 110." in notice(third)
    assert "wrong by 1.818%" in notice(third)
    assert not again.outcome.is_new
