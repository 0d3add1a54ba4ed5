import datetime
import gzip
import io
import zipfile
from decimal import Decimal

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import xlsxwriter
import xlwt

from fundperf_pipeline.reading.cells.dates import DateColumn
from fundperf_pipeline.reading.cells.numbers import NumberColumn
from fundperf_pipeline.reading.tables import read_table

DAY = datetime.date(2024, 1, 31)
CSV = "share_class,date,nav\nZürich é,2024-01-31,1.234\n"
ROWS = [["share_class", "date", "nav"], ["Zürich é", DAY, 1.234]]
PRICE = ("share_class", "date", "nav")


class Percent(float):
    pass


def xlsx(sheets, top=0, left=0):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"default_date_format": "dd/mm/yyyy"}) as book:
        percent = book.add_format({"num_format": "0.000%"})
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for line, row in enumerate(rows, top):
                for at, cell in enumerate(row, left):
                    sheet.write(line, at, *((float(cell), percent) if isinstance(cell, Percent) else (cell,)))
    return file.getvalue()


def xls(sheets, top=0, left=0):
    book, file = xlwt.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for line, row in enumerate(rows, top):
            for at, cell in enumerate(row, left):
                code = {Percent: "0.00%", datetime.date: "M/D/YY"}.get(type(cell), "General")
                sheet.write(line, at, cell, xlwt.easyxf(num_format_str=code))
    book.save(file)
    return file.getvalue()


def spreadsheetml(sheets, top=0, left=0):
    """As an issuer serves it: two byte order marks, and a bare ampersand."""

    def cell(value, at):
        kind = "Number" if isinstance(value, float) else "DateTime" if value == DAY else "String"
        style = ' ss:StyleID="p"' * isinstance(value, Percent) + f' ss:Index="{left + 1}"' * (at == 0)
        return (
            f'<Cell{style}><Data ss:Type="{kind}">{value}{"T00:00:00.000" * (value == DAY)}</Data></Cell>'
            if value
            else "<Cell/>"
        )

    tables = (
        f'<Worksheet ss:Name="{name}"><Table><Column/>{"<Row/>" * top}'
        + "".join(f"<Row>{''.join(cell(value, at) for at, value in enumerate(row))}</Row>\n" for row in rows)
        + "</Table></Worksheet>"
        for name, rows in sheets.items()
    )
    styles = '<Styles><Style ss:ID="p"><NumberFormat ss:Format="Percent"/></Style></Styles>'
    start = '\ufeff\ufeff<?xml version="1.0"?>\n<Workbook xmlns:ss="ss"><Title>S&P</Title>'
    return f"{start}{styles}{''.join(tables)}</Workbook>"


def zipped(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def parquet(**columns):
    file = io.BytesIO()
    pq.write_table(pa.table(columns), file)
    return file.getvalue()


WORKBOOKS = pytest.mark.parametrize("workbook", [xlsx, xls, spreadsheetml])
FORMS = {
    **{
        code: CSV.encode(code)
        for code in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "mac-roman", "cp850")
    },
    "padded with zeros": CSV.encode("cp1252") + bytes(4),
    "CRLF": CSV.replace("\n", "\r\n"),
    "CR": CSV.replace("\n", "\r"),
    "sep=": "sep=|\n" + CSV.replace(",", "|").replace("1.234", "1.2340"),
    "gzip": gzip.compress(CSV.encode(), mtime=0),
    "zip": zipped({"__MACOSX/._a.csv": "x", "../readme.txt": "Our prices.", "logo.png": b"\x89PNG", "data/a.csv": CSV}),
    "xlsx": xlsx({"a": ROWS}),
    "xlsx in a zip": zipped({"a.xlsx": xlsx({"a": ROWS})}),
    "xls": xls({"a": ROWS}),
    "SpreadsheetML": spreadsheetml({"a": ROWS}),
    "HTML": "<html><table><tr><th>share_class<th>date<th>nav<tr><td>Z&uuml;rich <b>é</b>"
    "<td>2024-01-31<td>1.2340<sup>1</sup></table>",
    "Parquet": parquet(share_class=["Zürich é"], date=[DAY], nav=[1.234]),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_file_is_known_by_its_content(read, form):
    found = read(FORMS[form], name="prices.xls")
    assert (found.table(*PRICE), found.problems) == ([("Zürich é", "2024-01-31", 1.234)], [])


@pytest.mark.parametrize("form", ["gzip", "zip", "xlsx", "xls", "SpreadsheetML", "HTML", "Parquet"])
def test_half_a_file_is_refused(refusal, form):
    assert refusal(FORMS[form][: len(FORMS[form]) * 3 // 4])


@pytest.mark.parametrize(
    ("content", "named"),
    [
        (b"%PDF-1.7", "PDF"),
        ('{"nav": 1}', "JSON"),
        (bytes(range(256)), "not text"),
        ("<a><b/></a>", "<a>"),
        (zipped({"mimetype": "x"}), "office"),
    ],
)
def test_an_unknown_type_is_named(refusal, content, named):
    assert named in refusal(content)


@WORKBOOKS
def test_an_issuers_workbook_serves_two_feeds(read, workbook):
    content = workbook(
        {
            "Overview": [["S&P 500 fund"], ["ISIN", "US0378331005"], ["Inception", "May 15, 2000"]],
            "Holdings": [["Ticker", "Name", "Price", "Weight (%)"], ["A", "B", 5.0, 100.0]],
            "Historical": [["As Of", "NAV per Share", "Ex-Dividends"], ["Jan 31, 2024", 480.5, "--"]],
            "Performance": [["Month End Date", "Monthly Total (NAV) Return"], ["Jan 31, 2024", 1.5]],
            "Distributions": [["Record Date", "Ex-Date", "Total Distribution"], ["Jan 19, 2024", "Jan 18, 2024", 1.5]],
        }
    )
    prices = read(content)
    assert (prices.table(*PRICE), prices.problems) == ([("US0378331005", "2024-01-31", 480.5)], [])
    assert read(content, "corporate_actions").table("ex_date", "amount") == [("2024-01-18", 1.5)]


@WORKBOOKS
def test_a_sheet_keeps_its_row_numbers_and_shown_percentages(read, workbook):
    rows = [
        ["currency", "name", "date", "rate_pct"],
        ["EUR", "", DAY, Percent(0.0325)],
        ["CHF", "", DAY, 1.125],
        ["USD", "", DAY, "5,25"],
    ]
    found = read(workbook({"a": rows}, top=2, left=1), "rates")
    assert found.table("line", "rate_pct") == [(4, 3.25), (5, 1.125), (6, 5.25)]


def test_sheets_that_are_alike_need_a_rule(read, refusal):
    content = xlsx({"A": [["Date", "NAV"], [DAY, 1]], "B": [["Date", "NAV"], [DAY, 2]]})
    assert 'sheet = "*"' in refusal(content)
    assert read(content, sheet="b").column("nav") == [2]
    assert read(content, sheet="*").table("share_class", "nav") == [("A", 1), ("B", 2)]
    assert '"A", "B"' in refusal(content, sheet="C")


def test_parquet_types(read):
    late = pa.array([datetime.datetime(2024, 1, 30, 23)], pa.timestamp("ns", "UTC")).cast(
        pa.timestamp("ns", "Europe/Zurich")
    )
    for date, nav in (
        (late, pa.array([100.1], pa.float32())),
        ([20240131], [Decimal("100.10")]),
        (["31.01.2024"], ["100,1"]),
    ):
        found = read(parquet(share_class=[7], date=date, nav=nav, net_assets=[float("nan")], confirmed=[True]))
        assert found.table("line", *PRICE, "net_assets", "confirmed") == [(1, "7", "2024-01-31", 100.1, None, True)]


def test_any_table_as_text(tmp_path):
    path = tmp_path / "theirs"
    path.write_bytes(xlsx({"a": [["Old system"], [], ["As of", "Value"], [DAY, 7.275], [], ["29.02.2024", "1,5"]]}))
    table = read_table(path, ["as_of", "value"])
    assert (table.header, table.rows) == (
        ["As of", "Value"],
        [(4, ["2024-01-31", "7.275"]), (6, ["29.02.2024", "1,5"])],
    )
    assert NumberColumn("value").read(table.column(1)).values.to_pylist() == [7.275, 1.5]
    assert DateColumn("as_of").read(table.column(0)).values.to_pylist() == [DAY, datetime.date(2024, 2, 29)]


def test_an_error_in_an_xlsx_cell_is_not_an_empty_cell(read):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        sheet = book.add_worksheet()
        sheet.write_row("B1", ["ex_date", "income"])
        sheet.write_column("B2", ["2022-01-31", "2023-01-31", "2024-01-31"])
        for line, value in enumerate(["#REF!", "#N/A", 1.5], 2):
            sheet.write_formula(f"C{line}", "=Z1", None, value)
    found = read(file.getvalue(), "corporate_actions")
    assert (found.column("amount"), list(found.refused)) == ([1.5], [2])
    assert "#REF!" in found.refused[2]


def ods(rows):
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    names = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "style", "table", "text")
    )
    content = f"""<office:document-content {names}>
    <style:style style:name="h"><style:table-properties table:display="false"/></style:style>
    <table:table table:name="old" table:style-name="h">{rows}</table:table>
    <table:table table:name="new">{rows}</table:table></office:document-content>"""
    return zipped({"mimetype": kind, "content.xml": content, "META-INF/manifest.xml": "<manifest/>"})


def ods_row(*cells, times=1):
    padding = '<table:table-cell table:number-columns-repeated="16000"/>'
    return f'<table:table-row table:number-rows-repeated="{times}">{"".join(cells)}{padding}</table:table-row>'


def ods_text(text, times=1):
    note = "<office:annotation><text:p>a note</text:p></office:annotation>"
    cell = f'table:table-cell office:value-type="string" table:number-columns-repeated="{times}"'
    return f"<{cell}>{note}<text:p>{text}</text:p></table:table-cell>"


def test_ods_keeps_percentages_dates_and_lines(read):
    day = '<table:table-cell office:value-type="date" office:date-value="2024-01-{}"/>'
    rate = '<table:table-cell office:value-type="{}" office:value="{}"><text:p>1,5</text:p></table:table-cell>'
    rows = (
        ods_row(ods_text("date"), ods_text("currency"), ods_text("rate"))
        + ods_row(times=3)
        + ods_row(day.format(30), ods_text("CHF"), rate.format("percentage", 0.01525))
        + ods_row(day.format(31), ods_text("CHF"), rate.format("float", 1.234))
        + ods_row(times=1_000_000)
    )
    assert read(ods(rows), "rates").table("line", "date", "currency", "rate_pct") == [
        (5, "2024-01-30", "CHF", 1.525),
        (6, "2024-01-31", "CHF", 1.234),
    ]


@pytest.mark.parametrize(("across", "down"), [(10**9, 1), (1, 10**9), (5000, 5000)])
def test_repeated_ods_cells_count_towards_the_limits(refusal, across, down):
    assert "past the limit" in refusal(ods(ods_row(ods_text("x", across), times=down)))
