"""A vendor's table: a row for each ISIN, and a column for each period."""

import openpyxl
import pytest

from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.tracing.reconcile.wide_table import figure_named
from tests.company import Company, month_ends
from tests.traced_funds import nav_rows
from tests.tracing.checks import compared
from tests.tracing.connection import held_open

ISIN, SHARED = "CH0000000015", "DE0000000017"
# The price grows by 1 % a month: YTD in June, a year, three years p.a., and a calendar year.
VALUES = [100 * (1.01**months - 1) for months in (6, 12, 12, 12)]


@pytest.fixture(scope="module")
def vendor(tmp_path_factory):
    company = Company(tmp_path_factory.mktemp("vendor"))
    prices = {day: 100 * 1.01**number for number, day in enumerate(month_ends("2020-12", 43))}
    company.send(
        "share_classes",
        f"""share_class,currency,isin,standards
        A,EUR,{ISIN},bvi
        B-EUR,EUR,{SHARED},
        B-CHF,CHF,{SHARED},""",
    )
    company.send("nav", nav_rows(dict.fromkeys(["A", "B-EUR", "B-CHF"], prices)))
    with held_open(company.run("performance")):
        yield company


@pytest.mark.parametrize(
    "header",
    [
        "ISIN;Fund name;Date;YTD;1 year;3 years annualised;2022",
        "ISIN;Fondsname;Stichtag;lfd. Jahr;1 Jahr;3 Jahre p.a.;Wertentwicklung 2022 in %",
        "Code ISIN;Nom;Date;Depuis le début de l’année;12 mois;3 ans (annualisé);2022",
        "Codice ISIN;Nome;Data;Da inizio anno;1 anno;Rendimento 3 anni annualizzato;2022",
    ],
)
def test_it_is_read_in_four_languages(vendor, tmp_path, header, caplog):
    cells = ";".join(f"{value:.2f} %".replace(".", ",") for value in VALUES)
    text = f"Performance\n\n{header}\n{ISIN};Fonds A;30.06.2024;{cells}\n\nQuelle: Beispiel\n"
    found = compared(vendor, tmp_path / "theirs.csv", text)
    assert [(each.key.share_class, each.key.metric, each.key.period, each.status) for each in found] == [
        ("A", "return", "YTD", "matches"),
        ("A", "return", "1Y", "matches"),
        ("A", "return_pa", "3Y", "matches"),
        ("A", "return", "1Y", "matches"),
    ]
    assert (str(found[-1].key.as_of), found[-1].theirs.line) == ("2022-12-31", 4)
    assert f"not compared: {header.split(';')[1]}." in caplog.text


def test_an_isin_of_two_classes_needs_its_currency_and_a_dash_is_no_value(vendor, tmp_path):
    text = f"ISIN;Währung;YTD;10 Jahre\n{SHARED};CHF;6,25;-\n{SHARED};;6,15;n/a\nLU0000000017;;1,00;"
    found = compared(vendor, tmp_path / "theirs.csv", text, as_of="2024-06-30")
    assert [(each.key.share_class, each.status) for each in found[:2]] == [("B-CHF", "differs"), ("B-CHF", "matches")]
    assert "several classes: B-CHF, B-EUR" in found[2].reason
    assert "no share class LU0000000017" in found[4].reason
    with pytest.raises(FundperfError, match="give --as-of"):
        compared(vendor, tmp_path / "theirs.csv")


def test_a_workbook_s_percent_cells_are_percentages(vendor, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["ISIN", "YTD", "1 Jahr", 2022])
    book.active.append([ISIN, 0.0615, 0.1268, 0.1268])
    for cell in book.active[2][1:]:
        cell.number_format = "0.00%"
    book.save(tmp_path / "theirs.xlsx")
    assert [each.status for each in compared(vendor, tmp_path / "theirs.xlsx", as_of="2024-06-30")] == ["matches"] * 3


@pytest.mark.parametrize(
    ("heading", "figure"),
    [
        ("Perf. 36M kumuliert", {"metric": "return", "period": "3Y"}),
        ("seit Auflage p.a.¹", {"metric": "return_pa", "period": "SI"}),
        ("Volatilität 3 J. p.a.", {"metric": "volatility", "period": "3Y"}),
        ("Benchmark 1Y (USD)", {"metric": "return", "period": "1Y", "subject": "benchmark", "currency": "USD"}),
        ("Ausschüttung 2023", None),
        ("Hoch 1 Jahr", None),
        ("31.12.2023", None),
    ],
)
def test_a_heading_with_an_unknown_word_is_not_taken_for_a_return(heading, figure):
    assert figure_named(heading) == figure
