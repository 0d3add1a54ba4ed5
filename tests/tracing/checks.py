"""What must hold for any explanation, comparison or workbook, checked without the code that made it."""

import csv
import datetime
import math
import re
import shutil
import subprocess
from functools import cache

import pytest

from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.settings.files import FileRule
from fundperf_pipeline.tracing.explain import TERMS
from fundperf_pipeline.tracing.explain.derivation import explain_stored, stored_figures
from fundperf_pipeline.tracing.reconcile.comparison import reconcile
from fundperf_pipeline.tracing.reconcile.reading import read_figures

HEADINGS = 6
# LibreOffice writes CSV much faster than xlsx. These options say: commas, UTF-8, English numbers, and none rounded.
AS_CSV = "csv:Text - txt - csv (StarCalc):44,34,76,1,,1033,false,false,false,false,false"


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
    """The rows of an openpyxl sheet or a recalculated one, by their headings."""
    headings, *rows = list(sheet if isinstance(sheet, list) else sheet.values)[HEADINGS - 1 :]
    return [dict(zip(headings, row, strict=True)) for row in rows]


def recalculate(written, only_figures=False):
    """The workbooks of a folder, as LibreOffice computes them: by each sheet's name, its rows."""
    if not (office := shutil.which("soffice")):
        pytest.skip("LibreOffice is not installed")
    # Setting up a profile takes LibreOffice seconds, so the folders share one.
    profile = f"-env:UserInstallation={(written.parent / 'office-profile').as_uri()}"
    books, out = list(written.glob("*.xlsx")), written / "out"
    command = [office, profile, "--headless", "--convert-to", f"{AS_CSV},{1 if only_figures else -1}", "--outdir", out]
    subprocess.run([*command, *books], check=True, capture_output=True, timeout=600)
    return {
        book.stem: {path.stem.removeprefix(f"{book.stem}-"): _rows(path) for path in out.glob(f"{book.stem}-*.csv")}
        for book in books
    }


def _rows(path):
    with path.open(encoding="utf-8", newline="") as stream:
        rows = list(csv.reader(stream))
    return [list(map(_cell, rows[HEADINGS - 1], row)) for row in rows]


def _cell(heading, text):
    """A period stays text, even if it is a year."""
    try:
        return text if heading == "Period" else float(text)
    except ValueError:
        return text or None
