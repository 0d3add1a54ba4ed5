"""The same figures in every format, and users' text as text."""

import re

import openpyxl
import pyarrow.parquet as pq
import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

from fundperf_pipeline.publish.formats.file_names import file_stems, folder_names
from tests.publish.releases import HOSTILE, PLACES, pdf_text

STEMS = file_stems(["../x", "CON"])
# As `st.text()`, which would first try to encode every character.
ANY_TEXT = st.text(st.characters(exclude_categories=["Cs"]))


def stored_value(release, standard, metric, period):
    [row] = release.company.query(
        "select value from bare_figures where share_class = 'OLD' and as_of = '2024-06-30' and subject = 'fund'"
        " and standard = ? and metric = ? and period = ?",
        standard,
        metric,
        period,
    )
    return row["value"]


def test_csv_parquet_and_excel_hold_the_warehouses_figures(styled):
    stored = stored_value(styled, "oekb", "volatility", "10Y")
    key = {"share_class": "OLD", "standard": "oekb", "metric": "volatility", "period": "10Y"}
    heading, *cells = openpyxl.load_workbook(styled.folder / "figures.xlsx", read_only=True)["figures"].values
    sheet = [dict(zip(heading, row, strict=False)) for row in cells]
    for rows in (styled.rows(), pq.read_table(styled.folder / "figures.parquet").to_pylist(), sheet):
        [row] = [row for row in rows if key.items() <= row.items()]
        assert float(row["value"]) == pytest.approx(stored, rel=1e-14)
        assert float(row["published_value"]) == round(stored, 2)
        assert len(rows) == len(sheet)


def test_each_row_leads_back_to_its_revision_and_deliveries(styled):
    feeds = {delivery["delivery_id"]: delivery["feed"] for delivery in styled.manifest["deliveries"]}
    for row in styled.rows(share_class="OLD"):
        cited = {feed: int(number) for feed, number in map(str.split, row["deliveries"].split("; "))}
        assert {"nav", "index_levels", "benchmarks", "share_classes"} == cited.keys()
        assert all(feeds[number] == feed for feed, number in cited.items())
        assert 0 < int(row["revision"]) <= styled.manifest["revision"]


def test_fundsxml_validates_against_the_schema(styled, ruled, fundsxml_schema):
    for release in (styled, ruled):
        fundsxml_schema.assertValid(etree.parse(release.folder / "fundsxml.xml"))
    whole = (styled.folder / "fundsxml.xml").read_bytes()
    assert not fundsxml_schema.validate(etree.fromstring(whole.replace(b">5 Years<", b">Five years<")))


def test_fundsxml_has_the_returns_in_percent(styled):
    found = etree.parse(styled.folder / "fundsxml.xml").xpath(
        "//ShareClass[Identifiers/ISIN = 'CH0000000015']//Performance[CalculationMethod = 'BVI']"
        "[CalculationPeriod = '5 Years'][AnnualizedFlag = 'true']/PercentageValue/text()"
    )
    assert found == [f"{stored_value(styled, 'bvi', 'return_pa', '5Y'):.2f}"]


def test_a_name_stays_text_in_tables_and_xml(styled):
    assert styled.rows("tables/sfama.csv", share_class="../x")[0]["name"] == f"'{HOSTILE}"
    assert HOSTILE in pq.read_table(styled.folder / "tables" / "sfama.parquet")["name"].to_pylist()
    book = openpyxl.load_workbook(styled.folder / "figures.xlsx")
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert {cell.data_type for cell in cells if cell.value == HOSTILE} == {"s"}
    assert HOSTILE in etree.parse(styled.folder / "fundsxml.xml").xpath("//ShareClass/Names/OfficialName/text()")


def test_a_name_stays_text_in_the_pdf(styled):
    assert pdf_text(styled.folder / "factsheets" / f"{STEMS['../x']}.en.pdf").count(HOSTILE) == 4


@pytest.mark.parametrize("language", ["en", "de-CH", "de-AT", "fr-CH", "it"])
@pytest.mark.parametrize("place", PLACES)
def test_every_page_of_a_pdf_warns_and_all_numbers_are_the_pages(styled, language, place):
    text, page = pdf_text(styled.folder / place / f"OLD.{language}.pdf"), styled.page("OLD", language, place)
    disclaimer = page.find_class("warning")[0].text_content().split("\u2002")[1].split(".")[0]
    pages = int(re.findall(r"r1 \d ?/ ?(\d)", text)[-1])
    assert text.count(disclaimer) == pages + 1
    squeezed = "".join(text.split())
    assert all("".join(link.text.split()) in squeezed for link in page.find_class("figure"))


def test_awkward_identifiers_write_safe_files(styled):
    names = {path.name for path in (styled.folder / "factsheets").glob("*.en.pdf")}
    assert names == {"OLD.en.pdf", *(f"{stem}.en.pdf" for stem in STEMS.values())}
    assert [path.name for path in styled.folder.parent.iterdir()] == ["r1"]


@given(st.lists(ANY_TEXT | st.sampled_from(["CON", "nul", "Com1", "a", "A", "a.", "..", "a/b", "a-b"]), unique=True))
def test_file_names_are_safe_and_differ_even_without_case(names):
    stems = file_stems(names).values()
    assert len({stem.casefold() for stem in stems}) == len(names)
    for stem in stems:
        assert re.fullmatch(r"\w[\w+-]{0,80}", stem, re.ASCII)
        assert stem.upper() not in ("CON", "NUL", "COM1")


def test_a_companys_folder_has_its_own_name_where_that_is_safe():
    safe = ["Müller & Söhne (Schweiz) AG", "St. Gallen Invest"]
    unsafe = ["../x", "Funds Ltd.", "nul.ag", "A/B", "Alder", "ALDER", ".hidden", "a:b", "x\n"]
    names = folder_names(safe + unsafe)
    assert [names[name] for name in safe] == safe
    assert all(re.fullmatch(r"[\w-]+\+\w{10}", names[name]) for name in unsafe)


@pytest.mark.parametrize(("view", "table"), [("sfama_table", "sfama"), ("oak_annual_table", "oak_annual_report")])
def test_a_standards_view_has_its_table_unrounded(styled, view, table):
    shown = styled.company.query(f"from {view} where share_class = 'OLD' and as_of = '2024-06-30'")
    released = pq.read_table(styled.folder / "tables" / f"{table}.parquet", filters=[("share_class", "=", "OLD")])
    assert len(shown) == len(released) > 1
    for row in shown:
        assert pytest.approx(row, abs=0.005) in released.select(list(row)).to_pylist()
