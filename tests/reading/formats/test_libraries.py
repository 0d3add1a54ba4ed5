"""Why parts of the reader are written by hand: each test shows a file that we read and a library misreads.

When a library's half of a test fails, the library has learnt it, and our code can go.
"""

import io
import zipfile

import chardet
import duckdb
import pytest
from lxml import etree
from python_calamine import CalamineWorkbook

from tests.reading.formats.test_containers import DAY, Percent, ods, ods_row, ods_text, xls, xlsx
from tests.reading.formats.test_limits import SHEET, with_part
from tests.reading.formats.test_trade_formats import FUNDSXML

PRICES = "share_class,date,nav\n{},2024-01-31,1.234\n"


@pytest.mark.parametrize(
    ("content", "names"),
    [
        (PRICES.format("España").encode("cp1252"), ["España"]),
        (PRICES.format("Zürich é").encode() + "Genève,2024-01-31,1.5\n".encode("cp1252"), ["Zürich é", "Genève"]),
        (PRICES.format("A").encode() + b"\x1a", ["A"]),
    ],
    ids=["Windows", "Windows appended to UTF-8", "DOS end of file"],
)
def test_chardet_mistakes_the_code_page(read, content, names):
    guess = chardet.detect(content, include_encodings=["utf-8", "cp1252", "mac-roman", "cp850"])["encoding"]
    assert guess is None or names[0] not in content.decode(guess)
    assert read(content).column("share_class") == names


@pytest.mark.parametrize(("name", "encoding"), [("Fonds d’actions", "cp1252"), ("Übersee", "mac-roman")])
def test_the_code_pages_that_chardet_gets_right_are_read_too(read, name, encoding):
    assert read(PRICES.format(name).encode(encoding)).column("share_class") == [name]


@pytest.mark.parametrize(
    ("text", "separator"),
    [
        ("Preise\nFonds A, Zürich\n\nDatum;Kurs\n31.01.2024;1,5\n29.02.2024;1,6\nQuelle: Bank, Börse\n", ";"),
        ("Datum;Kurs, CHF\n31.01.2024;1,5\n29.02.2024;1,6\n", ";"),
        ("date nav\n2024-01-31 1.5\n2024-02-29 1.6\n", " "),
    ],
    ids=["titles and a footnote", "a comma in every line", "spaces"],
)
def test_duckdb_mistakes_the_separator(read, tmp_path, text, separator):
    path = tmp_path / "prices.csv"
    path.write_text(text, encoding="utf-8")
    for padding in (False, True):
        sniffed = duckdb.connect().execute("select Delimiter from sniff_csv(?, null_padding = ?)", [str(path), padding])
        assert sniffed.fetchone() != (separator,)
    assert read(text).column("nav") == [1.5, 1.6]


def by_calamine(content):
    return (
        CalamineWorkbook.from_filelike(io.BytesIO(content))
        .get_sheet_by_name("new", load_merged_cells=False)
        .to_python()
    )


RATES = {"new": [["date", "currency", "rate"], [DAY, "CHF", Percent(0.015)]]}
ODS_PERCENT = '<table:table-cell office:value-type="percentage" office:value="0.015"/>'
ODS_RATES = ods_row(*map(ods_text, RATES["new"][0])) + ods_row(ods_text(DAY), ods_text("CHF"), ODS_PERCENT)


@pytest.mark.parametrize("content", [xlsx(RATES), xls(RATES), ods(ODS_RATES)], ids=["xlsx", "xls", "ods"])
def test_calamine_gives_a_percentage_as_a_plain_fraction(read, content):
    assert by_calamine(content)[-1][-1] == 0.015
    assert read(content, "rates").column("rate_pct") == [1.5]


def test_lxml_refuses_a_sheet_with_a_control_character(read):
    note = b'<c r="C2" t="inlineStr"><is><t>a\x0bb</t></is></c></row></sheetData>'
    content = with_part(SHEET, lambda xml: xml.replace(b"</row></sheetData>", note))
    with zipfile.ZipFile(io.BytesIO(content)) as archive, pytest.raises(etree.XMLSyntaxError):
        list(etree.iterparse(io.BytesIO(archive.read(SHEET))))
    assert read(content).column("nav") == [1]


def test_lxml_misnumbers_late_lines(read):
    document = FUNDSXML.replace("<Price>", "\n" * 70_000 + "<Price>\n", 1)
    _, price = next(etree.iterparse(io.BytesIO(document.encode()), tag="Price"))
    assert price.sourceline != 70_004
    assert read(document).column("line")[0] == 70_004
