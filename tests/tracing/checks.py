"""What must hold for any explanation, comparison or workbook, checked without the code that made it."""

import csv
import datetime
import io
import math
import re
import shutil
import subprocess
from functools import cache

import openpyxl
import pytest

from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.settings.files import FileRule
from fundperf_pipeline.tracing.explain import TERMS
from fundperf_pipeline.tracing.explain.derivation import explain_stored, stored_figures
from fundperf_pipeline.tracing.reconcile import reconcile
from fundperf_pipeline.tracing.reconcile.reading import read_figures

HEADINGS = 6
# LibreOffice's filter for the first sheet: commas, UTF-8, English numbers, and no number rounded.
FIRST_SHEET = "csv:Text - txt - csv (StarCalc):44,34,76,1,,1033,false,false,false"


@cache
def evaluated(step):
    """The formula's own result, as a reader with a calculator would get it. An equation gives its two sides' ratio."""
    text = step.in_numbers(repr).replace("×", "*").replace("−", "-").replace("^", "**")
    text = re.sub(r"√(\d+)", r"sqrt(\1)", text).replace("√", "sqrt")
    names = {"sqrt": lambda variance: math.sqrt(max(variance, 0)), "ceil": math.ceil, "exp": math.exp}
    if plan := re.fullmatch(r"i: Σ\[k = 1 … (\d+)\] (.*) = (.*)", text):
        paid = sum(eval(plan[2], {"i": step.value / 100, "k": k}) for k in range(1, int(plan[1]) + 1))
        return step.value * paid / eval(plan[3])
    if balance := re.fullmatch(r"i: (.*) = (.*)", text):
        return step.value * eval(balance[1]) / eval(balance[2], {"i": step.value / 100})
    return eval(text, names) * (100 if step.unit == "pct" else 1)


@cache
def lines_of(path):
    with path.open(encoding="utf-8", newline="") as stream:
        return dict(enumerate(csv.DictReader(stream), 2))


def check(explanation, root):
    assert explanation.agrees, explanation.key
    if explanation.value is None:
        assert explanation.reason
        return
    assert explanation.rule.paragraph
    assert math.isclose(explanation.steps[-1].value, explanation.value, rel_tol=1e-9, abs_tol=1e-9), explanation.key
    for step in explanation.steps:
        if step.formula:
            assert math.isclose(evaluated(step), step.value, rel_tol=1e-7, abs_tol=1e-7), (explanation.key, step)
    assert explanation.inputs, explanation.key
    for cited in explanation.inputs:
        check_input(cited, root)


@cache
def check_input(cited, root):
    row = lines_of(root / cited.file)[cited.line]
    if cited.rows > 1:
        assert row[cited.field] and lines_of(root / cited.last_file)[cited.last_line][cited.field]
        return
    cell = row[cited.field]
    if isinstance(cited.value, bool | str | datetime.date):
        assert cell.lower() == str(cited.value).lower(), cited
    else:
        assert float(cell) == cited.value, cited
    assert cited.day is None or str(cited.day) in row.values(), cited
    assert cited.series in row.values() or cited.series == f"{row['base']}/{row['quote']}", cited


def check_all(company, as_of, in_full):
    stored = company.figures(as_of=as_of)
    with open_warehouse(company.workspace) as warehouse:
        figures = stored_figures(warehouse, sorted({row["share_class"] for row in stored}), as_of)
        found = {each.key: each for each in explain_stored(warehouse, figures, in_full=in_full)}
    assert {each: found[each].value for each in found} == {tuple(row.values())[:7]: row["value"] for row in stored}
    for explanation in found.values():
        check(explanation, company.root)
        assert {step.term for step in explanation.steps} <= set(TERMS)
    return found


def compared(traced, path, text=None, **defaults):
    if text:
        path.write_text(text, encoding="utf-8")
    with open_warehouse(traced.workspace) as warehouse:
        return reconcile(warehouse, read_figures(path, defaults, FileRule()))


def records(sheet):
    headings, *rows = sheet.iter_rows(min_row=HEADINGS, values_only=True)
    return [dict(zip(headings, row, strict=True)) for row in rows]


def converted(written, to):
    if not (office := shutil.which("soffice")):
        pytest.skip("LibreOffice is not installed")
    # Setting up a profile takes LibreOffice seconds, so the folders share one.
    profile = f"-env:UserInstallation={(written.parent / 'office-profile').as_uri()}"
    command = [office, profile, "--headless", "--convert-to", to, "--outdir", written / "out"]
    subprocess.run([*command, *written.glob("*.xlsx")], check=True, capture_output=True, timeout=600)
    return {path.stem: path.read_bytes() for path in (written / "out").iterdir()}


def recalculate(written):
    """The workbooks of a folder, as LibreOffice computes them."""
    files = {name: io.BytesIO(content) for name, content in converted(written, "xlsx").items()}
    # Read-only, a sheet is parsed only if it is read.
    return {name: openpyxl.load_workbook(file, data_only=True, read_only=True) for name, file in files.items()}


def recalculated_figures(written):
    """The `records` of each workbook's sheet of figures alone, as text, which is much quicker."""
    found = {}
    for name, content in converted(written, FIRST_SHEET).items():
        rows = list(csv.reader(io.StringIO(content.decode())))
        found[name] = [dict(zip(rows[HEADINGS - 1], row, strict=True)) for row in rows[HEADINGS:]]
    return found
