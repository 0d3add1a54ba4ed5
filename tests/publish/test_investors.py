"""The investor's sheet, the companies' folders and their own templates, on one corrected release."""

import datetime
import json
import re
import shutil
import subprocess
from dataclasses import replace
from decimal import ROUND_HALF_UP, Decimal
from unittest.mock import patch
from urllib.parse import unquote

import lxml.html
import pikepdf
import pytest
from lxml import etree

from fundperf_pipeline.calculation.compute import quietly
from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.publish.documents.composer import anchor_of
from fundperf_pipeline.publish.formats.branding import read_brandings
from fundperf_pipeline.publish.formats.engines import TEMPLATES
from fundperf_pipeline.publish.formats.factsheets import Factsheets
from fundperf_pipeline.publish.formats.pdf import print_queue
from fundperf_pipeline.publish.release import previewing
from tests.company import Company
from tests.intake.steps import opened
from tests.publish.releases import (
    AS_OF,
    HOSTILE,
    NO_BENCHMARK,
    ON,
    Release,
    derivations_of,
    lean_release,
    pdf_text,
    send_classes,
    wavy,
)
from tests.shortcuts import without_derivations, without_workbook

SETTINGS = """
[publish]
company = "Quartz Administration"

[publish.companies.Alder]
name = "Alder Asset Management"
colour = "#8a1538"
logo = "alder.svg"
languages = ["en", "de-CH"]
show_holdings = true
documents_at = "www.example.org/documents"

[publish.companies.Birch]
hide_young_performance = true

[standards.running]
like = "oak"
periods = ["YTD"]
metrics = ["return"]
public = true

[standards.confidential]
like = "oak"
periods = ["3M"]
metrics = ["return"]
"""
PEER = NO_BENCHMARK | {"standards": "sfama", "category": "Balanced", "category_source": "Example Fund Data"}
SIX_WEEKS = {"nav": {"2024-05-17": 100, "2024-05-31": 101, AS_OF: 103.21}, "launch_date": "2024-05-17"}
SIX_WEEKS |= NO_BENCHMARK | {"standards": "sfama bvi"}
OLD = {"nav": wavy("1989-06"), "launch_date": "1989-06-30", "name": "Alder World Equities", "fund": "Alder World"}
OLD |= {"isin": "CH0000000015", "valor": "1234567", "wkn": "A0B1C2", "front_load_pct": 3, "management_fee_pct": 1.25}
OLD |= {"standards": "sfama oekb bvi oak priips", "holding_period_years": 5, "pricing": "monthly", "company": "Alder"}


@pytest.fixture(scope="module")
def release(tmp_path_factory):
    """r2, after a price of Birch's, a distribution of Alder's and a position of Alder's were corrected.

    One of the publisher's own classes has a price in doubt since, and a young one a corrected price.
    """
    company = Company(tmp_path_factory.mktemp("investors"))
    unpriced = {day: price for day, price in wavy().items() if str(day)[:7] not in ("2022-04", "2022-05")}
    send_classes(
        company,
        {
            "ALDER-OLD": OLD,
            "ALDER-NEW": SIX_WEEKS | {"company": "Alder", "standards": "sfama"},
            "ALDER-PEER": PEER | {"company": "Alder", "fund": "Alder Mix"},
            "ALDER-PEER-B": PEER | {"company": "Alder", "fund": "Alder Mix"},
            "BIRCH-NEW": SIX_WEEKS | {"company": "Birch", "standards": "sfama"},
            "BIRCH-GROUP": {"company": "Birch", "standards": "oak"},
            "BIRCH-CLOSED": {"company": "Birch", "standards": "oak", "closed": True, "launch_date": "2019-12-31"},
            "BIRCH-BOLD": PEER | {"company": "Birch"},
            **{f"BIRCH-PEER-{number}": PEER | {"company": "Birch"} for number in range(3)},
            "BIRCH-RUNNING": {"company": "Birch", "standards": "oak running confidential"},
            "QUARTZ-BARE": {},
            "QUARTZ-NEW": SIX_WEEKS,
            "QUARTZ-DOUBTED": {"standards": "bvi"},
            "QUARTZ-GAP": NO_BENCHMARK | {"standards": "sfama", "nav": unpriced, "launch_date": "2019-12-31"},
        },
    )
    company.levels("WORLD", wavy("1989-06", phase=0.4), "CHF")
    company.send("benchmarks", "share_class,valid_from,index\nALDER-OLD,1989-06-30,WORLD")
    company.send("cash_flows", "share_class,date,amount\nBIRCH-CLOSED,2023-12-31,-1000000")
    costs = {"share_class": "ALDER-OLD", "type": "operating", "amount": 31_250}
    company.send("costs", [costs | {"date": day} for day in wavy("2022-01")])
    paid = [{"share_class": "ALDER-OLD", "ex_date": f"{y}-03-31", "type": "income", "amount": 9} for y in (2023, 2024)]
    company.send("corporate_actions", paid)
    # Twelve positions of 1 to 12 parts in 78.
    held = [{"position": f"Share {n}", "index": ("Europe", "Asia")[n % 2], "weight": n / 78} for n in range(1, 13)]
    company.send("holdings", [{"share_class": "ALDER-PEER", "date": AS_OF} | row for row in held])
    secret = {"share_class": "BIRCH-PEER-0", "date": AS_OF, "position": "P-1001", "name": "Secret AG", "weight": 1}
    company.send("holdings", [secret, secret | {"share_class": "BIRCH-GROUP"}])
    texts = [
        ("Alder World", "en", "objective", f"Growth from shares. {HOSTILE}"),
        ("Alder World", "de", "objective", "Wachstum mit Aktien."),
        ("ALDER-OLD", "en", "commentary", "A quiet month.\nWe bought little."),
        ("Alder", "en", "legal", "Read the prospectus. There is no guaranteed return."),
        ("Alder", "de", "legal", "Text für jedes Land."),
        ("Alder", "de-CH", "legal", "Text für die Schweiz."),
        ("ALDER-NEW", "en", "legal", "For this class alone."),
        ("Quartz Administration", "en", "contact", "Quartz desk"),
        ("BIRCH-BOLD", "en", "commentary", "Enjoy our guaranteed\nreturns."),
        ("Nobody", "en", "legal", "Unused"),
    ]
    rows = [dict(zip(("share_class", "language", "kind", "text"), row, strict=True)) for row in texts]
    company.send("texts", [*rows, rows[2] | {"valid_from": "2024-07-01", "text": "July was wild."}])
    (company.root / "alder.svg").write_text(
        '<svg xmlns="http://www.w3.org/2000/svg" width="120" height="40"><path d="M0 40L60 0L120 40z"/></svg>'
    )
    company.configure(SETTINGS)
    with opened(company), without_workbook():
        lean_release(company.run())
        company.prices({AS_OF: wavy(phase=8)[AS_OF] + 1}, "BIRCH-PEER-0")
        company.send("corporate_actions", [paid[1] | {"amount": 9.5}])
        moved = [held[-1] | {"weight": 13 / 78}, held[-2] | {"weight": 10 / 78}]
        company.send("holdings", [{"share_class": "ALDER-PEER", "date": AS_OF} | row for row in moved])
        company.send("holdings", [secret | {"name": "Secret Target AG", "market_value": 780_891}])
        company.prices({AS_OF: 4321}, "QUARTZ-DOUBTED")
        company.prices({AS_OF: 103.25}, "QUARTZ-NEW")
        return Release(company.run())


@pytest.fixture(scope="module")
def figures(release):
    """The stored figures of the month end and of each December, by class and anchor."""
    rows = release.company.query("from figures where as_of = ? or month(as_of) = 12", AS_OF)
    return {(row["share_class"], anchor_of(row)): row for row in rows}


def sheet(release, share_class, language="en"):
    return release.text(share_class, language, "factsheets")


def pages_of(pdf):
    if not shutil.which("pdftotext"):
        pytest.skip("Poppler's pdftotext is not installed")
    return subprocess.run(["pdftotext", pdf, "-"], capture_output=True, check=True).stdout.decode().split("\f")[:-1]


def rounded(value, places):
    return Decimal(repr(value)).quantize(Decimal(10) ** -places, ROUND_HALF_UP)


def number(text):
    return Decimal(re.sub(r"[^\d.-]", "", text.replace("−", "-")))


@pytest.mark.parametrize(
    ("share_class", "words"),
    [
        ("ALDER-OLD", "Marketing material"),
        ("ALDER-OLD", f"Investment objective Growth from shares. {HOSTILE}"),
        ("ALDER-OLD", "ISIN CH0000000015 Valor 1234567 WKN A0B1C2"),
        ("ALDER-OLD", "Maximum front load 3.00% Management fee p.a. 1.25% TER 1.50%"),
        ("ALDER-OLD", "1 2 3 4 5 6 7 Lower risk Higher risk"),
        ("ALDER-OLD", "2024 2023 2021–2023 1 year 3 years 5 years 10 years Since inception"),
        ("ALDER-OLD", "Benchmark: WORLD."),
        ("ALDER-OLD", "31/03/2024 CHF 9.50 31/03/2023 CHF 9.00"),
        ("ALDER-OLD", "Commentary A quiet month. We bought little."),
        ("ALDER-OLD", "Read the prospectus."),
        ("ALDER-NEW", "For this class alone."),
        ("ALDER-NEW", "No benchmark is shown: No index fits the policy."),
        ("ALDER-PEER", "Share 12 16.7% Share 10 12.8% Share 11 12.8%"),
        ("ALDER-PEER", "Share 3 3.8% Allocation As of 30/06/2024 Europe 55.1% Asia 44.9%"),
        ("ALDER-PEER", "Source: Example Fund Data."),
        ("BIRCH-CLOSED", "Internal rate of return"),
        ("ALDER-OLD", "free of charge at www.example.org/documents. A summary of investors’ rights"),
        ("ALDER-OLD", "Source of the performance data: Alder Asset Management."),
        ("QUARTZ-BARE", "available free of charge from Quartz Administration."),
        ("BIRCH-RUNNING", "Returns 2024 1 year"),
        ("QUARTZ-BARE", "Contact Quartz desk"),
    ],
)
def test_the_sheet_has_what_an_investor_looks_for(release, share_class, words):
    assert words in sheet(release, share_class)


def test_what_a_class_lacks_leaves_no_heading(release):
    headings = [each.text.strip() for each in release.page("QUARTZ-BARE", place="factsheets").iter("h2")]
    wanted = ["Key facts", "Performance", "Growth of CHF 100", "Calendar years, in %", "Risk", "Notes"]
    assert headings == [*wanted, "Legal information", "Contact"]


def test_a_sheet_has_two_pages_at_most_and_no_page_only_footnotes(release):
    documents = {pdf: pages_of(pdf) for pdf in release.folder.glob("f*/*.en.pdf")}
    assert all(len(pages) <= 2 for pdf, pages in documents.items() if pdf.parent.name == "factsheets")
    for pdf, page in ((pdf, page) for pdf, pages in documents.items() for page in pages[1:]):
        assert re.search(r"\d\.\d|\d%", page.partition("Notes\n")[0]), pdf


def test_a_foundations_sheet_has_the_current_year_as_no_figure_of_oaks_and_the_twelve_months(release):
    prices = wavy(phase=5)
    change = 100 * (prices[AS_OF] / prices[datetime.date(2023, 6, 30)] - 1)
    running = 100 * (prices[AS_OF] / prices[datetime.date(2023, 12, 31)] - 1)
    tiles = release.page("BIRCH-GROUP", place="factsheets").find_class("tiles")[0]
    shown = [(label.text, number(value.text_content())) for label, value in tiles[:2]]
    assert shown == [("Year to date (not OAK)", rounded(running, 2)), ("1 year", rounded(change, 2))]
    assert f"Year to date: {running:.2f}%. This is no figure of OAK BV’s" in sheet(release, "BIRCH-GROUP")
    assert all("not OAK" not in sheet(release, name) for name in ("BIRCH-RUNNING", "BIRCH-CLOSED", "QUARTZ-BARE"))
    assert "12 months" in sheet(release, "BIRCH-GROUP")


def test_texts_follow_the_language_and_a_missing_one_is_a_warning(release):
    german = sheet(release, "ALDER-OLD", "de-CH")
    assert "Wachstum mit Aktien." in german and "Text für die Schweiz." in german
    assert "Kommentar" not in german
    warnings = " ".join(release.outcome.warnings)
    assert "go without: commentary of ALDER-OLD in de-CH." in warnings
    assert "are not used: Nobody." in warnings


def test_a_promise_in_a_text_holds_the_class_back(release):
    assert release.held("BIRCH-BOLD") == {("sfama", "SFAMA margin no. 54")}


def test_a_young_class_shows_no_performance_in_the_eu_or_where_its_company_says_so(release):
    assert "%" not in sheet(release, "QUARTZ-NEW")
    assert "3.21%" in sheet(release, "ALDER-NEW")
    assert "%" not in sheet(release, "BIRCH-NEW")
    assert not list(release.folder.rglob("figures-in-full/BIRCH-NEW.*"))
    assert "less than twelve months old" in sheet(release, "BIRCH-NEW")
    assert "3.21" not in (release.folder / "companies" / "Birch" / "index.html").read_text(encoding="utf-8")


def test_the_growth_line_stops_at_unpriced_months(release):
    lines = {name: release.page(name, place="factsheets").xpath("//polyline") for name in ("QUARTZ-GAP", "QUARTZ-BARE")}
    assert [len(line.get("points").split()) for line in lines["QUARTZ-GAP"]] == [28, 25]
    assert len(lines["QUARTZ-BARE"]) == 1


def test_every_number_on_every_page_is_the_stored_figure(release, figures):
    checked = 0
    for path in [release.folder / "index.html", *release.folder.glob("f*/*.html")]:
        page = lxml.html.fromstring(path.read_bytes())
        for link in page.xpath("//a[@class='figure'][contains(@href, 'derivations/')]"):
            value = figures[re.search(r"derivations/(.+)\.html#(.+)", link.get("href")).groups()]["value"]
            if value is None:
                assert link.text == "–"
            else:
                assert number(link.text) == rounded(value, -number(link.text).as_tuple().exponent), (path, link.text)
                checked += 1
        # No number in a table of figures or a tile goes unchecked for want of a link.
        for cell in page.xpath("//table[contains(@class, 'figures')]//td | //div[@class='top']//div/b"):
            is_fact = "not OAK" in cell.getparent().text_content()
            assert cell.find_class("figure") or cell.text_content().strip() in ("", "–") or is_fact, path
    assert checked > 1000


def test_no_page_says_none_or_nan(release):
    for path in release.folder.rglob("*.html"):
        assert not re.search(r"\b(None|nan|inf|null)\b", path.read_text(encoding="utf-8")), path
    for path in release.folder.glob("f*/*.pdf"):
        assert not re.search(r"\b(None|none|nan)\b", pdf_text(path)), path


def texts_in(folder):
    """Every file's name and text, but the fonts'."""
    files = [path for path in folder.rglob("*") if path.is_file() and path.suffix != ".otf"]
    read = {path: pdf_text(path) if path.suffix == ".pdf" else path.read_text(encoding="utf-8") for path in files}
    return {path: f"{path.relative_to(folder)} {text}" for path, text in read.items()}


def assert_nothing_internal(release, figures, texts):
    """No path, no holding or standard that was not asked for, and no figure but a final one."""
    final = {key: row["value"] for key, row in figures.items() if not row["caution"]}
    internal = (
        rf"inbox|\d{{4}}\.csv|derivations/|{re.escape(str(release.company.root))}|Secret|P-1001|780,?891|\b4,?321\b"
    )
    for path, text in texts.items():
        assert not re.search(internal, text) and "confidential" not in text, path
    tables = [path for path in texts if "figures" in (path.stem, path.parent.name)]
    rows = [row for path in tables if path.suffix == ".csv" for row in release.rows(path)]
    rows += [row for path in tables if path.suffix == ".json" for row in json.loads(path.read_bytes())["figures"]]
    assert len(rows) > 100
    for row in (row for row in rows if row["value"] != ""):
        places = {"scenario": 5, "cost": 0.5}.get(row["metric"].split("_")[0] if row["unit"] == "amount" else "", 0.005)
        assert float(row["value"]) == pytest.approx(final[row["share_class"], anchor_of(row)], abs=places + 1e-9), row


@pytest.mark.parametrize(("company", "others"), [("Alder", "birch|quartz"), ("Birch", "alder|quartz")])
def test_a_companys_folder_has_nothing_of_anothers_and_nothing_internal(release, figures, company, others):
    folder = release.folder / "companies" / company
    texts = texts_in(folder)
    assert {"index.html", "notice.en.pdf", "figures.csv", "sfama.csv", "fundsxml.xml"} <= {path.name for path in texts}
    for path, text in texts.items():
        assert not re.search(others, text, re.IGNORECASE), path
    assert_nothing_internal(release, figures, texts)
    for table in ("figures.csv", "restatements.csv", "tables/sfama.csv"):
        assert {row["share_class"].split("-")[0] for row in release.rows(folder / table)} == {company.upper()}
    assert (folder / "tables" / "priips_ept.csv").is_file() == (company == "Alder")
    assert (folder / "tables" / "running.csv").is_file() == (company == "Birch")
    assert (release.folder / "tables" / "confidential.csv").is_file()


def test_a_companys_fundsxml_is_valid_and_amends_its_own(release, fundsxml_schema):
    first, second = (etree.parse(release.folder.with_name(r) / "companies/Alder/fundsxml.xml") for r in ("r1", "r2"))
    fundsxml_schema.assertValid(second)
    assert second.findtext(".//RelatedDocumentID") == first.findtext(".//UniqueDocumentID")
    whole = etree.parse(release.folder / "fundsxml.xml")
    assert second.findtext(".//UniqueDocumentID") != whole.findtext(".//UniqueDocumentID")


def test_the_public_folder_has_nothing_internal_and_no_companys_document_names_another(release, figures):
    public = release.company.root / "public"
    texts = texts_in(public)
    assert_nothing_internal(release, figures, texts)
    for path, text in texts.items():
        named = set(re.findall("alder|birch|quartz", text.lower()))
        assert len(named) <= 1 or path.parent == public, path
    files = {path.relative_to(public).as_posix() for path in texts}
    assert {"factsheets/ALDER-OLD.de-CH.pdf", "priips/ALDER-OLD.en.html", "figures/ALDER-OLD.json"} <= files
    assert "currency fluctuations" in texts[public / "priips" / "ALDER-OLD.en.html"].partition('id="years"')[0]
    assert not [file for file in files if "DOUBTED" in file or "BOLD" in file]
    # The young class's returns were 3.21 % and are 3.25 %. Its price is no return.
    young = [text for path, text in texts.items() if "QUARTZ-NEW" in text]
    assert len(young) > 4 and not any(re.search(r"\b3\.2[15]", text) for text in young)


def test_a_corrected_pdf_leads_to_its_notice_in_the_public_folder(release):
    sheets = release.company.root / "public" / "factsheets"
    with pikepdf.open(sheets / "ALDER-OLD.en.pdf") as pdf:
        links = [str(link.A.URI) for page in pdf.pages for link in page.Annots]
    assert "../notices/2024-06-30-r2-Alder/notice.en.pdf" in links
    assert all((sheets / link).is_file() for link in links)


def test_a_notice_names_no_portfolio_that_changed_nothing(release):
    notice = pdf_text(release.folder / "companies" / "Birch" / "notice.en.pdf")
    assert re.findall(r"Changed data: (.+?) of", notice) == ["NAV per unit"]


def test_every_link_leads_to_a_file_and_none_leaves_a_companys_folder_or_the_public_one(release):
    homes = [*release.folder.glob("companies/*"), release.folder, release.company.root / "public"]
    for path in (path for folder in homes[-2:] for path in folder.rglob("*.html")):
        home = next(each for each in homes if path.is_relative_to(each))
        links = lxml.html.fromstring(path.read_bytes()).xpath("//a/@href | //img/@src")
        targets = {
            (path.parent / unquote(file)).resolve() for file in {link.partition("#")[0] for link in links} if file
        }
        assert all(target.is_file() and target.is_relative_to(home.resolve()) for target in targets), path
        assert path.name == "index.html" or home.resolve() / "index.html" in targets, path


def test_each_company_has_its_own_look_and_languages(release):
    page = (release.folder / "factsheets" / "ALDER-OLD.de-CH.html").read_text(encoding="utf-8")
    assert "#8a1538" in page and 'logo-Alder.svg" alt="Alder Asset Management"' in page
    assert not list(release.folder.glob("factsheets/BIRCH*.de-CH.*"))


def test_a_corrected_sheet_says_so_and_the_notice_has_its_distribution_and_position(release):
    assert "(release r1) has changed. Notice to readers" in pdf_text(release.folder / "factsheets" / "ALDER-OLD.en.pdf")
    assert not release.page("QUARTZ-BARE", place="factsheets").find_class("corrected")
    notice = pdf_text(release.folder / "companies" / "Alder" / "notice.en.pdf")
    assert "Distribution · 31/03/2024 – CHF 9.00 9.50" in notice
    assert "Share 12, 30/06/2024 – CHF 15.4% 16.7%" in notice


def test_a_ranks_derivation_has_the_peers_and_the_mean_of_the_funds_classes(release):
    derivations = derivations_of(release.folder / "derivations" / "ALDER-PEER.html")
    rank = derivations["sfama-category-CHF-rank-2023-2023-12-31"]
    end, start = datetime.date(2023, 12, 31), datetime.date(2022, 12, 31)
    own, sibling, peer = (100 * (wavy(phase=n)[end] / wavy(phase=n)[start] - 1) for n in (2, 3, 9))
    rows = {share_class: returns for _, share_class, *returns in rank["Peers"]}
    assert rows["ALDER-PEER"] == [f"{own:.6f}", f"{(own + sibling) / 2:.6f}"]
    assert rows["BIRCH-PEER-1"] == [f"{peer:.6f}"] * 2
    assert any("R = (R₁ + R₂) / 2" in calculation for _, calculation in rank["Steps"])


def test_the_index_shows_a_closed_groups_irr(release, figures):
    [rates] = lxml.html.fromstring((release.folder / "index.html").read_bytes()).find_class("rates")
    irr = figures["BIRCH-CLOSED", f"oak-fund-CHF-irr-1Y-{AS_OF}"]["value"]
    assert f"IRR · 1 year {irr:.2f}%" in rates.text_content()


def write_templates(company, html="", typst=""):
    (company.root / "our.html").write_text(f"<h1>Ours</h1>\n{{{{ document.texts.objective | join }}}}\n{html}")
    (company.root / "our.typ").write_text(f'#import "/parts.typ": doc\nOurs #doc.texts.objective.join()\n{typst}')


@pytest.fixture(scope="module")
def previewed(release, tmp_path_factory):
    """A workspace in which Alder has its own templates, the files of a preview by them, and that preview's content."""
    company = release.company.copy(tmp_path_factory.mktemp("templated"))
    own = 'html_template = "our.html"\npdf_template = "our.typ"'
    company.configure(SETTINGS.replace('languages = ["en", "de-CH"]', own))
    figure = "{{ document.sections[0].tables[0].lines[0].cells[0].text }} {{ document.disclaimers | join(' ') }}"
    late = "#doc.sections.first().tables.first().lines.first().cells.first().text #doc.disclaimers.join()"
    write_templates(company, figure + "<!-- {{ document.texts.legal }} -->", late)
    with opened(company), without_derivations(), patch.object(previewing, "Factsheets", wraps=Factsheets) as written:
        files, _ = previewing.preview_class(company.workspace, "ALDER-OLD", AS_OF, ON, quietly)
    return company, files, written.call_args.args[1]


def write_sheets(company, content, folder, **terms):
    """By the templates that the workspace has now."""
    factsheets = Factsheets(folder, replace(content, brandings=read_brandings(company.workspace)), "r3", **terms)
    with without_derivations(), print_queue(company.workspace) as queue:
        factsheets.write(company.workspace, queue, quietly)


def test_own_templates_keep_text_as_text_and_get_what_the_rules_require(previewed):
    templated, (html, pdf), _ = previewed
    for text in (lxml.html.fromstring(html.read_text(encoding="utf-8")).text_content(), pdf_text(pdf)):
        assert f"Ours Growth from shares. {HOSTILE}" in " ".join(text.split())
        before, _, after = text.partition("%")
        assert all(words in before for words in ("DRAFT", "Marketing material", "no guide", "currency fluctuations"))
        assert all(words in after for words in ("prospectus", "investors’ rights", "front load", "Source of"))
    assert sorted(path.name for path in templated.root.glob("published/*/*")) == ["r1", "r2"]


def test_a_template_that_has_the_statements_gets_no_more(previewed, tmp_path):
    templated, _, content = previewed
    for kind in ("html", "typ"):
        shutil.copyfile(TEMPLATES / f"factsheet.{kind}", templated.root / f"our.{kind}")
    write_sheets(templated, content, tmp_path, with_companies=False, is_draft=True)
    html, pdf = (tmp_path / "factsheets" / f"ALDER-OLD.en.{kind}" for kind in ("html", "pdf"))
    page, pages = html.read_text(encoding="utf-8"), pages_of(pdf)
    assert (page.count("no guide"), page.count("free of charge"), page.count("Marketing material")) == (1, 1, 1)
    assert [each.count("DRAFT") for each in pages] == [1, 1]
    assert (pdf_text(pdf).count("no guide"), pdf_text(pdf).count("free of charge")) == (3, 1)


def test_a_broken_template_names_its_line(previewed, tmp_path):
    templated, _, content = previewed
    for broken, message in (
        ({"html": "{% if %}"}, "our.html, line 3: Expected an expression"),
        ({"html": "{{ document.__class__.mro() }}"}, "our.html, line 3: .* unsafe"),
        ({"html": "<div hidden>"}, "our.html: it does not show .* where Regulation 2019/1156, Art. 4.2.; FinSA"),
        ({"html": "{{ document.titel }}"}, "our.html, line 3: .*titel"),
        ({"html": "{{ 'x' * 10 ** (document.language | length * 5) }}"}, "our.html: it was stopped"),
        ({"typst": "#(range(100000).map(n => str(n) * 10000 * 10000))"}, "our.typ: it was stopped"),
        ({"typst": "#show: rest => [Ours]"}, "our.typ: .*it does not show a statement that Regulation 2019/1156"),
        ({"typst": "#doc.titel"}, "our.typ, line 3: .*titel"),
    ):
        write_templates(templated, **broken)
        with pytest.raises(FundperfError, match=message):
            write_sheets(templated, content, tmp_path)
