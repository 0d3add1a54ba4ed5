"""What must hold for any explanation, checked without the code that made it."""

import csv
import datetime
import math
import re
from functools import cache

from pytest import approx


def evaluated(step):
    """The formula's own result, as a reader with a calculator would get it. An equation gives its two sides' ratio."""
    text = step.in_numbers(repr).replace("×", "*").replace("−", "-").replace("^", "**")
    text = re.sub(r"√(\d+)", r"sqrt(\1)", text).replace("√", "sqrt")
    names = {"sqrt": lambda variance: math.sqrt(max(variance, 0)), "ceil": math.ceil}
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
    assert explanation.steps[-1].value == approx(explanation.value, rel=1e-9, abs=1e-9)
    for step in explanation.steps:
        if step.formula:
            assert evaluated(step) == approx(step.value, rel=1e-7, abs=1e-7), (explanation.key, step)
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
