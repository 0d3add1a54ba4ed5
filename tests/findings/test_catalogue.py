"""The catalogue has every cause that the code can make, and no other."""

import ast
import re
from functools import cache

import pytest
import sqlglot
from sqlglot import exp

from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.findings.catalogue import CATALOGUE, entries
from fundperf_pipeline.findings.overdue import OVERDUE
from fundperf_pipeline.findings.required import WITHHELD
from fundperf_pipeline.registry import PACKAGE
from fundperf_pipeline.warehouse.models import models

# Only the warehouses of earlier formats have stored these.
FORMER = {"moved_row", "values_erased", "rows_left", "valuation date"}
# A verdict that is told as the refused row that it is.
NOT_TOLD = {"refused_event"}


@cache
def tree_of(model):
    return sqlglot.parse_one(models()[model].text, dialect="duckdb")


def finding_models():
    added = [name for name, model in models().items() if model.adds_to in ("finding_details", "suspects")]
    stored = [name for name in models()["price_findings"].reads if name.endswith(("_errors", "_warnings"))]
    return [*added, *stored, "suspect_moves", "new_sister_moves", "waiting_rows"]


def texts(node, model):
    """Find the texts that an expression can give, through the columns that it names."""
    if isinstance(node, exp.Literal):
        return {node.this}
    if isinstance(node, exp.Column):
        sources = [model, *(name for name in models()[model].reads if name in models())]
        return {text for name in sources for each in columns_named(node.name, name) for text in texts(each, name)}
    branches = [*node.args.get("ifs", ()), *(node.args.get(name) for name in ("true", "false", "default"))]
    return {text for branch in filter(None, branches) for text in texts(branch, model)}


def columns_named(name, model):
    for alias in tree_of(model).find_all(exp.Alias):
        if alias.alias == name and not isinstance(alias.this, exp.Column):
            yield alias.this
            union = alias.parent.parent
            while isinstance(union, exp.Union) and not union.args.get("by_name"):
                yield union.expression.expressions[alias.index].unalias()
                union = union.parent


def calls_of_because():
    """Yield each code that a query gives, with the names of its arguments."""
    for model in finding_models():
        for call in tree_of(model).find_all(exp.Anonymous):
            if call.name == "because":
                code, *terms = call.expressions
                codes = texts(code, model) - NOT_TOLD
                assert codes, f"{model} hides its code: {call.sql()}"
                yield from ((each, {pair.name for one in terms for pair in one.expressions}) for each in codes)


def warnings_of_intake():
    """Yield the cause of each warning that the readers and intake store. `fundperf check` stores none of its own."""
    for file in PACKAGE.rglob("*.py"):
        text = file.read_text(encoding="utf-8")
        if file.name == "preview.py" or not re.search(r"warn\(|Problem\(", text) or "warnings.warn" in text:
            continue
        for call in (node for node in ast.walk(ast.parse(text)) if isinstance(node, ast.Call)):
            name, cause = ast.unparse(call.func), None
            if name.endswith("warn"):
                cause = call.args[0]
            elif name == "Problem" and ast.literal_eval(call.args[0]) == "warning":
                cause = call.args[2]
            if isinstance(cause, ast.Constant | ast.JoinedStr):
                yield "".join(getattr(part, "s", "x") for part in getattr(cause, "values", [cause]))
    for file in (PACKAGE / "intake").glob("*.sql"):
        for found in re.finditer(r"'warning' as severity,\s+'(\w+)'|cause = '(\w+)', 'warning'", file.read_text()):
            yield found[1] or found[2]


def code_of_warning(cause):
    fitting = (code for code, each in CATALOGUE.items() if each.severity == "warning" and each.pattern)
    return next((code for code in fitting if re.fullmatch(CATALOGUE[code].pattern, cause)), cause)


def test_every_cause_has_its_entry_and_every_entry_its_cause():
    """Any error of intake that has no entry of its own is a refused row."""
    warnings = {*warnings_of_intake(), *FORMER}
    made = {code for code, _ in calls_of_because()} | set(map(code_of_warning, warnings)) | {OVERDUE, WITHHELD}
    made |= {text for name in finding_models() for each in columns_named("cause", name) for text in texts(each, name)}
    assert made - NOT_TOLD - CATALOGUE.keys() == set()

    files = [*(PACKAGE / "intake").glob("*.*"), models()["intake_findings"].file]
    named = set(re.findall(r"['\"](\w+)['\"]", "".join(file.read_text(encoding="utf-8") for file in files)))
    errors = {code for code in named & CATALOGUE.keys() if CATALOGUE[code].severity == "error"}
    assert CATALOGUE.keys() - made - errors == {"refused_row"}
    patterns = [each.pattern for each in CATALOGUE.values() if each.pattern]
    for part in (part for pattern in patterns for part in pattern.split("|")):
        assert any(re.fullmatch(part, cause) for cause in warnings), part


def test_each_query_gives_the_arguments_of_its_sentence():
    for code, given in calls_of_because():
        wanted = set(re.findall(r"{(\w+)", CATALOGUE[code].wording))
        assert CATALOGUE[code].sentence and wanted <= given | {"share_class", "date", "feed", "value"}, code


def test_an_entry_holds_unless_it_says_why_not():
    assert dict(entries("odd", sentence="It is odd."))["odd"].effect == "holds"
    assert dict(entries("odd", harmless="No figure reads it."))["odd"].effect == "none"
    with pytest.raises(FundperfError, match="odd has no effect"):
        dict(entries("odd", effect="none"))
    with pytest.raises(FundperfError, match="the effect is withholds, holds or none"):
        dict(entries("odd", effect="hold"))
