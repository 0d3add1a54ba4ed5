"""A company's own standard is published like the built-in ones, and has none of their publication rules."""

import datetime

import empyrical
import numpy as np
import openpyxl
import pytest
from lxml import etree

from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.publish.verification.evidence import gather_evidence
from tests.company import Company
from tests.publish.releases import AS_OF, derivations_of, pdf_text, run_and_release, send_classes, wavy

LATE = datetime.date(2024, 10, 1)
PRICES = {str(day): price for day, price in wavy().items()}
SETTINGS = """
[publish]
languages = ["en", "de", "fr", "it"]

[standards.house]
like = "sfama"
periods = ["3M", "18M", "FY", "2Y", "CY", "3CY"]
metrics = ["return", "return_pa", "volatility", "sharpe", "sortino", "tracking_error"]

[standards.Figures]
like = "oak"

[standards.oak_annual_report]
like = "bvi"
periods = ["CY"]
metrics = ["volatility"]
"""


def growth(start, end):
    return 100 * (PRICES[end] / PRICES[start] - 1)


@pytest.fixture(scope="module")
def release(tmp_path_factory):
    """Published too late for SFAMA, and with no reason for having no benchmark."""
    company = Company(tmp_path_factory.mktemp("house"))
    own = {"standards": "house", "financial_year_end": "09-30"}
    send_classes(
        company,
        {
            "OWN": own | {"nav": PRICES},
            "GAP": own | {"nav": {day: price for day, price in PRICES.items() if day != "2024-03-31"}},
            "UNCLOSED": own | {"nav": wavy(last=datetime.date(2024, 5, 31))},
            "PROMISE": {"standards": "house bvi", "no_benchmark_reason": "It pays a guaranteed return"},
            "MIXED": {"standards": "sfama oak house Figures oak_annual_report"},
        },
    )
    company.levels("WORLD", wavy(phase=0.5), "CHF")
    company.send("benchmarks", [{"share_class": "OWN", "valid_from": "2019-12-31", "index": "WORLD"}])
    company.send("rates", [{"currency": "CHF", "date": day, "rate_pct": 1} for day in PRICES])
    company.configure(SETTINGS)
    return run_and_release(company, on=LATE, pdfs=["OWN.*"], derivations=["OWN"], workbook=True)


def test_only_a_missing_closing_price_or_a_promise_on_a_shared_factsheet_holds_it_back(release):
    assert {(held.share_class, held.standard, held.rule) for held in release.outcome.held_back} == {
        ("UNCLOSED", "house", "Figures need the month's closing price"),
        ("PROMISE", "bvi", "SFAMA margin no. 54"),
        ("PROMISE", "house", "SFAMA margin no. 54"),
        ("MIXED", "sfama", "SFAMA margin no. 34"),
        ("MIXED", "sfama", "SFAMA margin no. 44"),
    }
    [withheld] = release.rows(share_class="GAP", metric="return", period="3M")
    assert (withheld["value"], withheld["reason_code"]) == ("", "no_price_in_month")
    assert release.table("GAP", "Returns")["Fund, cumulative"][0] == "–"
    assert "a month of the period has no closing price" in release.text("GAP")


def test_its_table_and_its_factsheet_have_every_period(release):
    periods = {
        ("months_3", "3 months"): growth("2024-03-31", "2024-06-30"),
        ("financial_year", "Financial year to date"): growth("2023-09-30", "2024-06-30"),
        ("months_18", "18 months"): growth("2022-12-31", "2024-06-30"),
        ("years_2", "2 years"): growth("2022-06-30", "2024-06-30"),
        ("calendar_3", "2021–2023"): growth("2020-12-31", "2023-12-31"),
    }
    [row] = release.rows("tables/house.csv", share_class="OWN", subject="fund", metric="return")
    shown = release.table("OWN", "Returns")
    assert shown["Returns"] == [heading for _, heading in periods]
    assert shown["Fund, cumulative"] == [f"{value:.2f}%".replace("-", "−") for value in periods.values()]
    assert [float(row[column]) for column, _ in periods] == [round(value, 2) for value in periods.values()]
    assert (row["last_year"], float(row["last_year_less_1"])) == ("2023", round(growth("2021-12-31", "2022-12-31"), 2))


@pytest.mark.parametrize(
    ("language", "words"),
    [("en", "18 months"), ("de", "Lfd. Geschäftsjahr"), ("fr", "Chiffres clés : house"), ("it", "3 mesi")],
)
def test_the_factsheet_shows_every_figure_of_the_fund_and_leads_to_its_derivation(release, language, words):
    links = {link.get("href").partition("#")[2] for link in release.page("OWN", language).find_class("figure")}
    key = ("standard", "subject", "currency", "metric", "period", "as_of")
    assert links == {"-".join(row[part] for part in key) for row in release.rows(share_class="OWN")}
    assert f"house-fund-CHF-sharpe-2Y-{AS_OF}" in links
    assert links <= derivations_of(release.folder / "derivations" / "OWN.html").keys()
    assert words in pdf_text(release.folder / "figures-in-full" / f"OWN.{language}.pdf").replace("\xa0", " ")


def test_the_sortino_ratio_is_shown_derived_and_exported(release):
    """Over 18 months, against a rate of 1 % a year (act/360)."""
    days, prices = zip(*list(wavy().items())[-19:], strict=True)
    earned = np.array([span.days for span in np.diff(days)]) * 0.01 / 360
    expected = empyrical.sortino_ratio(np.diff(prices) / prices[:-1] - earned, period="monthly")

    [row] = release.rows(share_class="OWN", subject="fund", metric="sortino", period="18M")
    assert float(row["value"]) == pytest.approx(expected)
    anchor = f"house-fund-CHF-sortino-18M-{AS_OF}"
    assert release.page("OWN").xpath("//a[contains(@href, $anchor)]/text()", anchor=anchor) == [f"{expected:.2f}"]
    term, calculation = derivations_of(release.folder / "derivations" / "OWN.html")[anchor]["Steps"][-1]
    assert (term, float(calculation.rpartition(" = ")[2])) == ("Sortino ratio", pytest.approx(expected))
    code = "//ShareClass[Identifiers/OtherID = 'OWN']//RiskCode[UnlistedCode = 'SORTINO RATIO']"
    exported = etree.parse(release.folder / "fundsxml.xml").xpath(f"{code}[Description = 'house, 18M']/Value/text()")
    assert exported == [f"{expected:.2f}"]


def test_its_name_takes_the_place_of_no_other_table(release):
    stems = {path.stem for path in release.folder.glob("tables/*.csv")}
    assert sorted(stem.partition("+")[0] for stem in stems) == ["Figures", "house", "oak", *["oak_annual_report"] * 2]
    assert "other_figures" in release.rows("tables/oak_annual_report.csv")[0]
    book = openpyxl.load_workbook(release.folder / "figures.xlsx", read_only=True)
    assert set(book.sheetnames) == stems | {"figures", "notes", "held_back"}


def test_a_correction_gives_a_notice(corrected):
    [row] = corrected.rows("restatements.csv", share_class="OWN", subject="fund", metric="return", period="3M")
    assert float(row["new_value"]) == pytest.approx(100 * (wavy("2022-12")[AS_OF] / 105 - 1))
    assert "Return · 3 months, 30/06/2024 house CHF" in pdf_text(corrected.folder / "notice.en.pdf")


def test_its_release_is_verified_with_its_definition(release, tmp_path):
    workspace = release.company.workspace
    with open_warehouse(workspace) as warehouse:
        evidence = gather_evidence(warehouse, release.manifest, tmp_path)
    assert (evidence.faults, evidence.settings.standards) == ([], workspace.settings.standards)
    assert "house" in evidence.settings.standards
