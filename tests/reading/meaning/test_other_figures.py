"""Numbers that look like prices and are not: returns, estimates, means, and cents that are raised."""

import io

import pytest
import xlsxwriter
import xlwt

from tests.reading.formats.test_containers import ods, ods_row, ods_text, xlsx

RETURNS = "2024-01-31,1.2\n2024-02-29,0.4\n"


@pytest.mark.parametrize("feed", ["nav", "index_levels"])
@pytest.mark.parametrize(
    "content",
    [
        "Monthly returns\nDate,ALPHA\n" + RETURNS,
        "Date,ALPHA monthly return\n" + RETURNS,
        "Monatsrenditen,\nDatum,Wert\n" + RETURNS,
        "Date,ALPHA\n" + RETURNS + "2024-03-28,-0.3\n2024-04-30,-1.1\n",
        "Monthly returns\n,2024-01-31,2024-02-29\nALPHA,1.2,0.4\n",
        xlsx({"Monthly Returns": [["Date", "ALPHA"], ["2024-01-31", 0.012]]}),
    ],
    ids=range(6),
)
def test_returns_are_no_levels(refusal, feed, content):
    assert "return" in refusal(content, feed, currency="CHF")


def test_levels_under_a_title_of_returns_are_read(read):
    assert read("Monthly returns\nDate,A\n2024-01-31,1500.5\n", "index_levels", currency="CHF").column("level") == [
        1500.5
    ]


@pytest.mark.parametrize(
    ("heading", "final", "estimate"),
    [
        ("Status", "Final", "Estimate"),
        ("Status", "F", "E"),
        ("Bemerkung", "", "geschätzt"),
        ("Price type", "official", "Provisional NAV"),
        ("Note", "", "Estimated by the manager"),
        ("Estimated", "no", "yes"),
        ("is_final", "true", "false"),
    ],
)
def test_estimates_are_left_out(read, heading, final, estimate):
    found = read(f"date,nav,{heading}\n2024-01-31,99,{estimate}\n2024-01-31,100,{final}\n2024-02-29,101,{estimate}\n")
    assert (found.column("nav"), found.refused) == ([100], {})
    assert "marks as estimates" in found.warnings


@pytest.mark.parametrize("title", ["Monthly averages", "Monatsdurchschnitte", "FM.M.U2.EUR.RT.MM.EURIBOR3MD_.HSTA"])
def test_means_of_interest_rates_give_a_warning(read, title):
    assert "means" in read(f"Date,{title}\n2024-01,3.9\n", "rates", currency="EUR").warnings
    assert not read("Date,Swiss Average Rate Overnight\n2024-01-31,1.7\n", "rates", currency="CHF").warnings


@pytest.mark.parametrize(
    ("cell", "navs"),
    [
        ("103<sup>53</sup>", [103.53]),
        ("$103<sup>.53</sup>", [103.53]),
        ("1'103.<sup>53</sup>", [1103.53]),
        ("103.53<sup>1</sup>", [103.53]),
        ("103.53<sup>*</sup>", [103.53]),
        ("1,103<sup>53</sup>", []),
        ("103.53<sup>e</sup>", []),
    ],
)
def test_raised_cents_and_footnotes(read, cell, navs):
    found = read(f"<table><tr><th>date<th>nav<tr><td>2024-01-31<td>{cell}</table>")
    assert (found.column("nav"), len(found.refused)) == (navs, 1 - len(navs))


def test_raised_cents_in_workbooks(read):
    new, old = io.BytesIO(), io.BytesIO()
    with xlsxwriter.Workbook(new) as book:
        sheet = book.add_worksheet()
        sheet.write_column(0, 0, ["date", "2024-01-31"])
        sheet.write(0, 1, "nav")
        sheet.write_rich_string(1, 1, "103", book.add_format({"font_script": 1}), "53")
    book = xlwt.Workbook()
    sheet = book.add_sheet("a")
    for line, at, text in ((0, 0, "date"), (1, 0, "2024-01-31"), (0, 1, "nav")):
        sheet.write(line, at, text)
    sheet.write_rich_text(1, 1, ["103", ("53", xlwt.easyfont("escapement superscript"))])
    book.save(old)
    style = (
        '<s:style xmlns:s="urn:oasis:names:tc:opendocument:xmlns:style:1.0" s:name="T1">'
        '<s:text-properties s:text-position="super 58%"/></s:style>'
    )
    raised = ods_text('103<text:span text:style-name="T1">53</text:span>')
    open_one = ods(style + ods_row(ods_text("date") + ods_text("nav")) + ods_row(ods_text("2024-01-31") + raised))
    assert [read(one).column("nav") for one in (new.getvalue(), old.getvalue(), open_one)] == [[103.53]] * 3


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("date,nav,currency\n2024-01-31,5,ZAc\n", "ZAC"),
        ("date,nav,currency\n2024-01-31,5,ZAr\n", "ZAC"),
        ("date,nav,currency\n2024-01-31,5,zar\n", "ZAR"),
        ("date,NAV (ILa)\n2024-01-31,5\n", "ILA"),
        ("date,nav\n2024-01-31,5 ZAc\n", "ZAC"),
        ("Currency: ZAR\nPrices in ZAc\ndate,nav\n2024-01-31,5\n", "ZAC"),
    ],
)
def test_minor_units(read, text, code):
    assert read(text).table("nav", "currency") == [(5, code)]


def test_a_total_is_never_in_a_minor_unit(read):
    found = read("share_class,date,amount,currency\nA,2024-01-31,5,ZAc\nA,2024-02-29,5,ZAR\n", "cash_flows")
    assert "never in pence or cents" in found.refused[2]
    assert found.column("currency") == ["ZAR"]


def test_the_currency_of_a_position(read):
    text = "share_class,date,position,{},currency\nA,2024-01-31,X,5,USD\n"
    assert read(text.format("market value"), "holdings").column("currency") == ["USD"]
    assert read(text.format("market value"), "holdings", currency="CHF").column("currency") == ["CHF"]
    assert read(text.format("market value (CHF)"), "holdings").column("currency") == ["CHF"]
