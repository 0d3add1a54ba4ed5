"""Numbers, dates and words, as people write them."""

import pytest

from fundperf_pipeline.feeds.registry import FEEDS
from fundperf_pipeline.reading.cells.words import spelling_of


def navs(*cells, separator=";"):
    rows = (f'A{separator}2024-01-{day:02}{separator}"{cell}"' for day, cell in enumerate(cells, 1))
    return "\n".join([separator.join(["share_class", "date", "nav"]), *rows])


def dates(*cells):
    return "\n".join(["share_class;date;nav", *(f"A;{cell};100" for cell in cells)])


@pytest.mark.parametrize(
    "cell",
    [
        *("1234.5", "1'234.50", "1’234.50", "1,234.50", "1.234,50", "1 234,50", "1\u202f234,50", "1\u00a0234.50"),
        *("1234,5", "CHF 1'234.50", "1.234,50 €", "$1,234.50", "+1234.5", "1.2345E+03", "1,2345E+03", " 1234.5 "),
    ],
)
def test_spellings_of_a_number(read, cell):
    assert read(navs(cell)).column("nav") == [1234.5]


@pytest.mark.parametrize("cell", ["-1234.5", "−1'234.50", "(1,234.50)", "1.234,50-", "-CHF 1234.50", "CHF -1234.50"])
def test_spellings_of_a_negative_number(read, cell):
    assert read(f"share_class;date;amount\nA;2024-01-31;{cell}", "cash_flows").column("amount") == [-1234.5]


@pytest.mark.parametrize("cell", ["12,34.5", "1.2.3", "1 2", "inf", "5%", "12abc", "0x10", "1e999", "--5", "#DIV/0!"])
def test_what_is_no_number_refuses_its_row(read, cell):
    found = read(navs("100.5", cell))
    assert found.column("nav") == [100.5]
    assert cell in found.refused[3]


@pytest.mark.parametrize(("cell", "separator"), [("1,234", ";"), ("1,234", ","), ("1.234", ";"), ("1.234", "\t")])
def test_a_mark_that_may_be_either_refuses_the_file(refusal, cell, separator):
    assert 'decimal = "."' in refusal(navs("999", cell, separator=separator))


def test_the_decimal_mark_is_settled_by_the_column_its_neighbours_or_a_rule(read):
    assert read(navs("1,234", "1,25")).column("nav") == [1.234, 1.25]
    assert read(navs("1,234", "999.5")).column("nav") == [1234, 999.5]
    assert read(navs("1.234", "999,5")).column("nav") == [1234, 999.5]
    assert read(navs("1.234", separator=",")).column("nav") == [1.234]
    assert read(navs("1,234"), decimal=",").column("nav") == [1.234]
    assert read("share_class;date;nav;net_assets\nA;2024-01-31;1.234;5.000.000").column("nav") == [1234]
    assert read("currency;date;rate_pct\nEUR;2024-01-31;3,258", "rates").column("rate_pct") == [3.258]


def test_a_column_has_one_decimal_mark(read, refusal):
    assert "mixes" in refusal(navs("100.5", "100,6"))
    found = read(navs("100.5", "100.6", "100.7", "100,8"))
    assert (found.column("nav"), list(found.refused)) == ([100.5, 100.6, 100.7], [5])


def test_a_format_is_settled_by_a_cell_far_down(read, monkeypatch):
    monkeypatch.setattr("fundperf_pipeline.reading.formats.delimited._BLOCK_BYTES", 4000)
    rows = [f"C{n};01/02/2024;1.234" for n in range(400)]
    found = read("\n".join(["share_class;date;nav", *rows, "Z;01/13/2024;1.001,5"]))
    assert set(found.table("date", "nav")) == {("2024-01-02", 1234), ("2024-01-13", 1001.5)}


@pytest.mark.parametrize("mark", ["", ".", "-", "--", "N/A", "n.a.", "#N/A", "#NV", "nan", "NULL", "[IGNORE]"])
def test_marks_for_no_value(read, mark):
    found = read(f"share_class;date;nav;net_assets\nA;2024-01-31;100;{mark}")
    assert (found.table("nav", "net_assets"), found.problems) == ([(100, None)], [])


def test_percent_signs(read):
    assert read("currency,date,rate_pct\nEUR,2024-01-31,3.5 %", "rates").column("rate_pct") == [3.5]
    assert read("currency,date,rate\nEUR,2024-01-31,0.07", "rates", percentages="fraction").column("rate_pct") == [7]
    blend = "share_class,valid_from,index,{}\nA,2024-01-31,X,{}"
    for heading, cell in (("weight", "0.6"), ("weight", "60%"), ("Weight (%)", "60"), ("Gewicht in %", "60%")):
        assert read(blend.format(heading, cell), "benchmarks").column("weight") == [0.6]


def test_a_currency_sign_is_the_rows_currency(read):
    assert read(navs("EUR 100.5", "£3.5", "350.5p", "$4.5")).column("currency") == ["EUR", "GBP", "GBp", None]
    assert "another currency" in read("share_class,date,nav,currency\nA,2024-01-31,€100,CHF").refused[2]


@pytest.mark.parametrize(
    "cell",
    [
        *("2024-03-28", "2024/3/28", "20240328", "28.03.2024", "28.3.24", "28/03/2024", "3/28/2024", "3/28/24"),
        *("28-03-2024", "28032024", "28-Mar-24", "28-MAR-2024", "Mar 28, 2024", "March 28th, 2024", "28. März 2024"),
        *("28. Mrz 24", "28 mars 2024", "28 marzo 2024", "Thursday, March 28, 2024", "Do, 28.03.2024", "45379"),
        *("2024-03-28 00:00:00", "2024-03-28T23:30:00-05:00", "2024-03-28T00:30:00+02:00", "3/28/2024 4:00:00 PM"),
        *("2024-03-28+01:00", "28MAR2024"),
    ],
)
def test_spellings_of_a_day(read, cell):
    assert read(dates(cell)).column("date") == ["2024-03-28"]


@pytest.mark.parametrize("cell", ["2024-02", "02/2024", "02.2024", "Feb 2024", "Feb-24", "févr. 2024", "2024M02"])
def test_a_month_is_its_last_day(read, cell):
    assert read(dates(cell)).column("date") == ["2024-02-29"]


def test_the_order_of_day_and_month_is_the_columns(read, refusal):
    assert read(dates("01/02/2024", "13/02/2024")).column("date") == ["2024-02-01", "2024-02-13"]
    assert read(dates("01/02/2024", "01/13/2024")).column("date") == ["2024-01-02", "2024-01-13"]
    assert read(dates("01.02.2024")).column("date") == ["2024-02-01"]
    assert read(dates("01/02/2024"), date_order="mdy").column("date") == ["2024-01-02"]
    assert 'date_order = "dmy"' in refusal(dates("01/02/2024", "01/03/2024"))
    assert "date_order" in refusal(dates("15-01-24", "16-01-24"))
    assert "mixes" in refusal(dates("01/02/2024", "13/02/2024", "02/14/2024"))


def test_dates_that_a_spreadsheet_half_converted_are_refused(refusal):
    assert "swapped" in refusal(dates("2024-11-03", "2024-12-03", "13/03/2024", "14/03/2024"))


@pytest.mark.parametrize("cell", ["2024-02-30", "31.04.2024", "soon", "0000-00-00", "1899-12-30", "2024", "Mar 28", ""])
def test_what_is_no_date_refuses_its_row(read, cell):
    found = read(dates(cell, "2024-01-31"))
    assert (found.column("date"), list(found.refused)) == (["2024-01-31"], [2])


def test_the_time_of_issue_is_kept_in_utc(read):
    cells = ("2024-02-01 18:30", "2024-02-01T19:30:00+01:00", "01.02.2024 18:30:00", "Feb 1, 2024 6:30 PM")
    text = "\n".join(["share_class;date;nav;issued_at", *(f"A;2024-01-31;1;{cell}" for cell in cells)])
    assert read(text).column("issued_at") == ["2024-02-01T18:30:00"] * 4


def test_identifiers_stay_text(read):
    names = ["007", "NA", "null", "1E5", "true", "Zürich 1"]
    text = "\n".join(["share_class,date,nav", *(f"{name},2024-01-31,1" for name in names), '="08",2024-01-31,1'])
    assert read(text).column("share_class") == [*names, "08"]


def test_words_are_normalised(read):
    found = read(
        "share_class;currency;standards;other_currencies;pricing;asset_class;closed;calendar\n"
        "A;chf;SFAMA, OeKB;eur/usd;Täglich;Money Market;JA;de-he\nB;GBp; ;;WEEKLY;;FALSCH;\nC;gbp;;;;;;\nD;GBX;;;;;;",
        "share_classes",
    )
    assert found.table("standards", "other_currencies", "pricing", "asset_class", "closed", "calendar")[:2] == [
        ("sfama oekb", "EUR USD", "daily", "money_market", True, "DE-HE"),
        (None, None, "weekly", None, False, None),
    ]
    assert found.column("currency") == ["CHF", "GBp", "GBP", "GBX"]


@pytest.mark.parametrize("cell", ["09-30", "2024-09-30", "30.09.", "30.9.2023", "9", "September", "30 Sep", "30/09"])
def test_spellings_of_a_financial_year_end(read, cell):
    found = read(f"share_class;currency;financial_year_end\nA;CHF;{cell}", "share_classes")
    assert found.column("financial_year_end") == ["09-30"]


def test_one_slip_does_not_decide_a_columns_format(read, refusal):
    cells = ("1.231", "1.232", "1.233", "1.234", "1,5")
    found = read(navs(*cells, separator=","))
    assert (found.column("nav"), list(found.refused)) == ([1.231, 1.232, 1.233, 1.234], [6])
    assert "decimal =" in refusal(navs(*cells))
    assert "date_order" in refusal(dates("01.02.2024", "02.02.2024", "05.02.2024", "06.13.2024"))


def test_the_names_of_a_companys_own_standards_stay_whole():
    spell = spelling_of(FEEDS["share_classes"].columns["standards"], "share_classes")
    assert (
        spell("OAK BV, OeKB; house_2/my-house + oak-bv-plus cloak_bv")
        == "oak oekb house_2 my-house oak-bv-plus cloak_bv"
    )
