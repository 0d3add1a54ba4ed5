"""Nothing that a user delivered acts in a spreadsheet, a terminal or a browser."""

import csv
import io
import json

import pytest
from lxml import etree

from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.cli.options import Format
from fundperf_pipeline.cli.output import print_rows
from fundperf_pipeline.publish.formats.logos import drawing_only
from fundperf_pipeline.reports.queries import Selection

TEXTS = {
    "=1+1 \x1b[2J": "'=1+1 \ufffd[2J",
    " @SUM(A1)": "' @SUM(A1)",
    "-1+A1": "'-1+A1",
    "\r=1": "\ufffd=1",
    "-1.5": "-1.5",
    "a\r\nb \x9b\u202e": "a\nb \ufffd\ufffd",
    "Müller - Söhne": "Müller - Söhne",
}


def test_both_writers_of_csv_keep_texts_as_text_and_numbers_as_numbers(computed, capsys, tmp_path):
    print_rows(["text", "number"], [(text, -1.5) for text in TEXTS], Format.csv)
    with open_warehouse(computed.workspace) as warehouse:
        selection = Selection(warehouse, "select unnest($texts) as text, -1.5 as number", {"texts": list(TEXTS)})
        selection.write(tmp_path / "csv", "csv")
        selection.write(tmp_path / "json", "json")
    for written in (capsys.readouterr().out, (tmp_path / "csv").read_text(encoding="utf-8")):
        assert list(csv.reader(io.StringIO(written))) == [["text", "number"], *([t, "-1.5"] for t in TEXTS.values())]
    assert [row["text"] for row in json.loads((tmp_path / "json").read_bytes())] == list(TEXTS)


def test_a_table_has_no_escape_code_and_json_is_unchanged(capsys):
    print_rows(["text"], [(text,) for text in TEXTS], Format.table)
    assert not set(capsys.readouterr().out) & set("\x1b\x9b\r")
    print_rows(["text"], [(text,) for text in TEXTS], Format.json)
    assert [row["text"] for row in json.loads(capsys.readouterr().out)] == list(TEXTS)


def svg(inside="", attributes="", prolog=""):
    namespaces = 'xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"'
    return f'{prolog}<svg {namespaces} {attributes}><path d="M0 0L9 9"/>{inside}</svg>'.encode()


@pytest.mark.parametrize(
    "logo",
    [
        svg("<script>run()</script>"),
        svg(attributes='onload="run()"'),
        svg('<a xlink:href=" javascript:run()"><set attributeName="href" to="javascript:run()"/></a>'),
        svg('<foreignObject><iframe xmlns="http://www.w3.org/1999/xhtml" srcdoc="run()"/></foreignObject>'),
        svg('<use href="data:image/svg+xml,run()"/>'),
        svg(prolog='<!DOCTYPE svg [<!ATTLIST svg onload CDATA "run()">]>'),
        svg(prolog='<?xml-stylesheet href="run()"?>'),
    ],
)
def test_a_logo_keeps_its_drawing_and_loses_its_scripts(logo):
    assert b"run()" not in drawing_only(logo)
    assert etree.fromstring(drawing_only(logo))[0].get("d") == "M0 0L9 9"


def test_a_plain_logo_keeps_its_bytes():
    assert drawing_only(svg('<use href="#a"/>')) == svg('<use href="#a"/>')
