"""The pages in Chromium."""

import pytest

from fundperf_pipeline.publish.formats.file_names import file_stems
from tests.publish.releases import HOSTILE, Release, derivations_of
from tests.shortcuts import without_pdfs

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def styled(branded, tmp_path_factory):
    """With its derivations."""
    with without_pdfs():
        return Release(branded.copy(tmp_path_factory.mktemp("browsed")))


@pytest.fixture
def page(browser):
    """A page that fails the test if it reaches for the network, misses a file or throws an error."""
    page, faults = browser.new_page(offline=True), []
    page.on("request", lambda request: request.url.startswith(("file:", "data:")) or faults.append(request.url))
    page.on("requestfailed", lambda request: "ABORTED" in request.failure or faults.append(request.url))
    page.on("pageerror", lambda error: faults.append(error))
    yield page
    page.close()
    assert not faults


def test_the_index_is_searchable_and_names_what_is_held_back(page, ruled):
    page.goto((ruled.folder / "index.html").as_uri())
    page.get_by_role("searchbox").fill("bare")
    released, held = page.locator("tr[data-search]:visible").all_inner_texts()
    assert "OeKB, BVI, OAK BV" in released
    assert "SFAMA margin no. 44" in held
    assert "Add no_benchmark_reason" in held
    page.set_viewport_size({"width": 390, "height": 800})
    assert all(cell.bounding_box()["width"] > 150 for cell in page.locator(".wrap:visible").all())
    assert page.evaluate("[...document.querySelectorAll('.scroll')].every(box => box.scrollWidth <= box.clientWidth)")
    page.get_by_role("searchbox").fill("no such class")
    assert page.get_by_text("Nothing matches.").is_visible()


def test_one_click_on_a_figure_shows_its_derivation(page, styled):
    page.goto((styled.folder / "index.html").as_uri())
    page.get_by_role("link", name="Example World Equities").click()
    figure = page.locator(".figures td a.figure").nth(1)
    value = figure.inner_text()
    figure.click()
    page.wait_for_url("**/derivations/*")
    [shown] = page.locator(".derivation:visible").all_inner_texts()
    for words in (value, "SFAMA margin nos. 9-22", "From 2022-12-31 to 2023-12-31", "nav/0002.csv, line 230"):
        assert words in shown


def test_the_page_puts_the_rows_that_each_figure_cites_in_their_place(page, styled):
    path = styled.folder / "derivations" / "OLD.html"
    page.goto(path.as_uri())
    shown = page.evaluate(
        """[...document.querySelectorAll("section")].map(figure => [figure.id,
        [...figure.querySelectorAll("tbody tr")].map(row => [...row.cells].map(cell => cell.textContent.trim()))])"""
    )
    cited = {anchor: [row for rows in each.values() for row in rows] for anchor, each in derivations_of(path).items()}
    assert len(cited) > 100
    assert dict(shown) == cited


def test_a_name_stays_text(page, styled):
    page.goto((styled.folder / "index.html").as_uri())
    page.get_by_role("link", name=HOSTILE).click()
    assert page.locator("h1").inner_text() == HOSTILE
    assert page.locator("b", has_text="Müller").count() == 0


@pytest.mark.parametrize(
    ("share_class", "language"), [("OLD", "de-CH"), ("OLD", "fr-CH"), ("CON", "it"), ("CON", "en")]
)
def test_factsheets_fit_a_desk_and_a_phone_with_charts_logo_and_font(page, styled, share_class, language):
    page.goto((styled.folder / "factsheets" / f"{file_stems([share_class])[share_class]}.{language}.html").as_uri())
    assert page.get_attribute("html", "lang") == language
    assert page.locator("figure svg").count() >= 1
    assert page.evaluate("document.querySelector('header img').naturalWidth") == 120
    assert page.evaluate("document.fonts.ready.then(fonts => [...fonts].every(font => font.status == 'loaded'))")
    for width in (1200, 390):
        page.set_viewport_size({"width": width, "height": 800})
        assert page.evaluate("document.documentElement.scrollWidth") <= width
