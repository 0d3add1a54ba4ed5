"""Files past each limit, read by one process whose memory is capped at 1 GB."""

import gzip
import io
import itertools
import json
import subprocess
import sys
import zipfile
from dataclasses import replace
from datetime import date

import numpy as np
import pyarrow as pa
import pytest
import xlwt

from fundperf_pipeline.feeds.rows import FileRefused
from fundperf_pipeline.reading.formats import limits
from fundperf_pipeline.reading.formats.parquet import ParquetSheet
from fundperf_pipeline.reading.repeats import RepeatCount
from tests.reading.formats.test_containers import CSV, ods, ods_row, ods_text, parquet, xlsx, zipped

# It starts as the command does: see its `main`.
READER = """
import gc, json, resource, sys
gc.set_threshold(100_000)
sys.modules["dask.dataframe"] = None
from pathlib import Path
resource.setrlimit(resource.RLIMIT_DATA, (2**30, 2**30))
from fundperf_pipeline.reading import read_file
from fundperf_pipeline.feeds.registry import FEEDS
from fundperf_pipeline.feeds.rows import FileRefused
from fundperf_pipeline.settings.files import FileRule
said = {}
for path in Path(sys.argv[1]).iterdir():
    try:
        said[path.name] = f"{sum(b.rows.num_rows for b in read_file(path, 'a', FEEDS['nav'], FileRule()))} rows"
    except FileRefused as refusal:
        said[path.name] = str(refusal)
print(json.dumps(said))
"""
LAUGHS = "".join(f'<!ENTITY e{n} "{f"&e{n - 1};" * 10}">' for n in range(1, 10))


def with_part(name, change):
    with zipfile.ZipFile(io.BytesIO(xlsx({"a": [["date", "nav"], ["2024-01-31", 1]]}))) as archive:
        parts = {part: archive.read(part) for part in archive.namelist()}
    return zipped(parts | {name: change(parts[name])})


def sparse(path, start, size):
    with path.open("wb") as file:
        file.write(start)
        file.truncate(size)


def far_cells():
    book, file = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("a")
    for line in range(24_000):
        sheet.write(line, 255, 1)
    book.save(file)
    return file.getvalue()


def same_rows(count):
    cells = {"share_class": "A", "date": date(2024, 1, 31), "nav": 1.0}
    return parquet(**{name: pa.repeat(cell, count) for name, cell in cells.items()})


def many(count, value=1):
    return {f"c{n}": value for n in range(count)}


def spellings(word):
    return dict.fromkeys(map("".join, itertools.product(*zip(word, word.upper(), strict=True))), "A")


def fundsxml(control="", fund=""):
    return f"<FundsXML4><ControlData>{control}</ControlData><Funds><Fund>{fund}</Fund></Funds></FundsXML4>"


LONG = "x" * 30_000
PRICE = {"date": "2024-01-31", "nav": 1}
# One name or value that stands once in the file, and would be copied for each of many others.
MULTIPLIED = {
    "a JSON name": (lambda _: json.dumps([PRICE | {LONG * 4: many(30_000)}]), limits.NAME_LENGTH),
    "JSON names": (lambda _: json.dumps([PRICE | {f"{n}{LONG}": many(3000)} for n in range(20)]), limits.NAMES),
    "the names of JSON tables": (
        lambda _: f'{{"{LONG}":' * 90 + json.dumps(many(400, [PRICE])) + "}" * 90,
        limits.NAMES,
    ),
    "JSON facts": (lambda _: json.dumps({"a": many(40_000) | {f"t{n}": [[1]] for n in range(400)}}), limits.CELLS),
    "JSON tables": (lambda _: json.dumps({"a": many(20_000) | {f"t{n}": [[1]] for n in range(20_000)}}), limits.SHEETS),
    "JSON identifiers": (lambda _: json.dumps(spellings("share_class") | {"t": [PRICE] * 40_000}), limits.CELLS),
    "JSON arrays of one name": (lambda _: json.dumps({"a": [1]} | many(60_000, {"a": [1]})), limits.COLUMNS),
    "a JSON value": (lambda _: json.dumps({"isin": "😀" * 30_000, "t": [PRICE] * 3000}), limits.TEXT),
    "a sheet's name": (
        lambda _: f"<Workbook><Worksheet Name='{LONG * 2}'><Table></Table></Worksheet></Workbook>",
        limits.NAME_LENGTH,
    ),
    "an SDMX key": (
        lambda _: (
            f'<a><Series><SeriesKey><Value id="a" value="{LONG}"/><Value/></SeriesKey>{"<Obs/>" * 40_000}</Series></a>'
        ),
        limits.TEXT,
    ),
    "SDMX dimensions": (
        lambda _: (
            "<a><Series " + " ".join(f'CURRENCY{n}="a"' for n in range(9000)) + f">{'<Obs/>' * 20_000}</Series></a>"
        ),
        limits.CELLS,
    ),
    "a fund's name": (
        lambda _: fundsxml(fund=f"<Names><OfficialName> {LONG * 40}</OfficialName></Names>" + "<ShareClass/>" * 1000),
        limits.TEXT,
    ),
    "a supplier's name": (
        lambda _: fundsxml(
            f"<DataOperation>AMEND</DataOperation><DataSupplier><Short>{LONG * 10}</Short></DataSupplier>"
            f"<RelatedDocumentIDs>{''.join(f'<RelatedDocumentID>{n}</RelatedDocumentID>' for n in range(5000))}"
            "</RelatedDocumentIDs>"
        ),
        limits.NAMES,
    ),
    "texts in Parquet": (
        lambda _: parquet(
            **{name: [cell] * 2000 for name, cell in PRICE.items()},
            **many(8, pa.DictionaryArray.from_arrays([0] * 2000, [LONG])),
        ),
        limits.REPEATED_TEXT,
    ),
}
SHEET = "xl/worksheets/sheet1.xml"
FILES = MULTIPLIED | {
    "size": (lambda path: sparse(path, CSV.encode(), limits.FILE_BYTES.most + 1), limits.FILE_BYTES),
    "xml size": (lambda path: sparse(path, b"<a>" + b" " * 70_000, limits.MARKUP_BYTES.most + 1), limits.MARKUP_BYTES),
    "gzip ratio": (lambda _: gzip.compress(b"0" * 10**7) * 500, limits.PACKING_RATIO),
    "zip ratio": (lambda _: zipped({"a.csv": b"0" * 6 * 10**7}), limits.PACKING_RATIO),
    "nested archives": (
        lambda _: zipped({"a": zipped({"b": gzip.compress(zipped({"c": CSV}))})}),
        limits.ARCHIVE_DEPTH,
    ),
    "members": (lambda _: zipped({str(n): "" for n in range(2001)}), limits.ARCHIVE_MEMBERS),
    "tables": (lambda _: "<html>" + "<table></table>" * 501, limits.SHEETS),
    "columns": (lambda _: "date" + ",a" * 10_000, limits.COLUMNS),
    "spanned columns": (lambda _: "<table><tr><td colspan=999999999>a</table>", limits.COLUMNS),
    "far cell": (lambda _: with_part(SHEET, lambda xml: xml.replace(b'r="B2"', b'r="ZZ1048576"')), limits.CELLS),
    "shared text": (lambda _: xlsx({"a": [["x" * 32_000] * 10] * 1000}), limits.TEXT),
    "stated texts": (
        lambda _: with_part(
            "xl/sharedStrings.xml", lambda xml: xml.replace(b'uniqueCount="', b'uniqueCount="999999999')
        ),
        limits.CELLS,
    ),
    "elements in a cell": (lambda _: ods(ods_row(ods_text("<a/>" * 1_600_000))), limits.CELLS),
    "spanned cells": (lambda _: "<table>" + "<tr><td colspan=9999>a" * 1000 + "</table>", limits.CELLS),
    "spanned text": (
        lambda _: f"<table><tr><td rowspan=99999>{'x' * 32_000}" + "<tr><td>a" * 10_000 + "</table>",
        limits.TEXT,
    ),
    "workbooks in an archive": (
        lambda _: zipped({f"{n}.ods": ods(ods_row(ods_text("a") * 1000, times=4000)) for n in range(2)}),
        limits.CELLS,
    ),
    "far cells in xls": (lambda _: far_cells(), limits.CELLS),
    "equal rows": (lambda _: same_rows(1_100_000), limits.REPEATED_ROWS),
    "JSON values": (lambda _: "[" + "[]," * 2_000_000 + "[]]", limits.CELLS),
    "short rows": (lambda _: "date,nav" + "," * 500 + "\n2024-01-31" * 20_000, limits.MISSING_CELLS),
    "line": (lambda _: CSV + "x" * 3 * 10**6, limits.LINE_BYTES),
    "cell": (lambda _: parquet(share_class=["x" * 40_000], date=["2024-01-31"], nav=[1]), limits.CELL_LENGTH),
    "xml depth": (lambda _: "<a>" * 100_000, limits.XML_DEPTH),
    "html depth": (lambda _: "<html>" + "<div>" * 100_000 + "</table>", limits.XML_DEPTH),
    "refused rows": (lambda _: CSV + "A,2024-01-31,-1\n" * 100_001, limits.REFUSED_ROWS),
}
ENTITIES = {
    "laughs": f'<?xml version="1.0"?><!DOCTYPE a [<!ENTITY e0 "ha">{LAUGHS}]><FundsXML4>&e9;</FundsXML4>',
    "a default": f'<?xml version="1.0"?><!DOCTYPE a [<!ATTLIST b x CDATA "{LONG}">]><a><b/></a>',
    "external": '<!DOCTYPE Workbook [<!ENTITY e SYSTEM "beside.txt">]><Workbook>&e;</Workbook>',
    "in a workbook": with_part(
        SHEET, lambda xml: xml.replace(b"<worksheet", b'<!DOCTYPE a [<!ENTITY e "1">]><worksheet')
    ),
}


@pytest.fixture(scope="module")
def said(tmp_path_factory):
    if sys.platform != "linux":
        pytest.skip("The cap on memory needs Linux")
    folder = tmp_path_factory.mktemp("limits")
    for name, (make, _) in FILES.items():
        if content := make(folder / name):
            (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    done = subprocess.run([sys.executable, "-c", READER, folder], capture_output=True, text=True, check=False)
    for path in folder.iterdir():
        path.unlink()
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


@pytest.mark.parametrize("name", FILES)
def test_a_file_past_a_limit_is_refused_with_it(said, name):
    limit = FILES[name][1]
    assert f"limit of {limit.most:,} {limit.what}" in said[name]


def test_a_long_identifier_refuses_its_row_and_is_not_kept(read):
    found = read("share_class,date,nav\n" + "".join(f"{'ü' * length},2024-01-31,1\n" for length in (1000, 1001)))
    [problem] = found.problems
    assert (found.column("line"), problem.line, len(problem.cells["share_class"])) == ([2], 3, 80)
    assert "limit of 1,000 characters" in problem.message


def test_the_limit_on_rows(refusal, monkeypatch):
    monkeypatch.setattr(limits, "ROWS", limits.Limit(1, "rows"))
    assert "limit of 1 rows" in refusal(CSV)


def test_the_limit_on_other_lines(refusal, monkeypatch):
    monkeypatch.setattr(limits, "OTHER_LINES", replace(limits.OTHER_LINES, most=1000))
    assert f"limit of 1,000 {limits.OTHER_LINES.what}" in refusal(CSV + "note,,\n" * 1001)


def test_rows_that_repeat_those_of_an_earlier_part_count_too(monkeypatch):
    monkeypatch.setattr(limits, "REPEATED_ROWS", limits.Limit(50_000, "repeats"))
    count = RepeatCount(("date",))
    parts = [pa.table({"date": pa.array(range(n, n + 100_000), pa.int32()).cast(pa.date32())}) for n in (0, 100_000)]
    for part in parts:
        count.add(part)
    with pytest.raises(FileRefused, match="repeats"):
        count.add(parts[0])


@pytest.mark.parametrize("name", ENTITIES)
def test_entities_are_never_expanded(refusal, name):
    assert "entities" in refusal(ENTITIES[name])


def test_a_long_namespace_is_not_copied_to_each_attribute(refusal):
    declared = f'<sheet xmlns:z="{LONG}" z:a="" '.encode()
    assert "namespace" in refusal(with_part("xl/workbook.xml", lambda xml: xml.replace(b"<sheet ", declared)))


def test_parquet_is_unpacked_in_small_parts_and_without_its_lists(tmp_path, monkeypatch):
    monkeypatch.setattr("fundperf_pipeline.reading.formats.parquet._PART_BYTES", 10_000)
    lists = pa.ListArray.from_arrays(np.arange(101) * 10_000, np.zeros(10**6, np.int64))
    (path := tmp_path / "a").write_bytes(parquet(lists=lists, note=["x" * 1000] * 100, nav=list(range(100))))
    before, navs = pa.total_allocated_bytes(), []
    for chunk in ParquetSheet(path, "").chunks(0, 3):
        assert len(chunk.lines) <= 10 and pa.total_allocated_bytes() - before < lists.nbytes / 2
        navs += zip(chunk.lines, chunk.columns[2].to_pylist(), strict=True)
    assert navs == [(n + 1, n) for n in range(100)]
