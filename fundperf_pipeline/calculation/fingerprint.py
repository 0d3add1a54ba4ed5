"""The fingerprint of all that decides a stored figure or finding. When an upgrade changes it, all is recomputed."""

import ast
import json
from collections.abc import Iterable
from functools import cache
from importlib.metadata import version
from itertools import pairwise
from pathlib import Path

import duckdb

from fundperf_pipeline.calculation.steps import FIGURE_STEPS, stored_by
from fundperf_pipeline.calculation.tables import upstream
from fundperf_pipeline.hashes import sha256
from fundperf_pipeline.registry import PACKAGE, declared, files
from fundperf_pipeline.standards.stored import deciding_terms
from fundperf_pipeline.warehouse.models import Model, models
from fundperf_pipeline.warehouse.statements import scripts
from fundperf_pipeline.whole_files import write_whole

_MODULES = (
    *(f"calculation/{name}.py" for name in ("kernels", "habits", "move_kernels", "computed")),
    "feeds/calendars.py",
)


def calculation_fingerprint(memory: Path | None = None) -> str:
    """Hash all that decides a figure. Parsing is slow, so the folder `memory` caches it until a source changes."""
    if memory is None:
        return _parsed_fingerprint()
    sources = [*(model.text for model in models().values()), *scripts("macros"), *_modules(), version("fundperf")]
    saved = memory / f"calculation-{digest([*sources, *_data()])}"
    if not saved.is_file() or not saved.stat().st_size:
        write_whole(saved, _parsed_fingerprint())
    return saved.read_text(encoding="utf-8")


def digest(texts: Iterable[str]) -> str:
    return sha256("\0".join(texts))[:16]


@cache
def _parsed_fingerprint() -> str:
    queries = [[model.name, model.step or "", *_tokens(" ; ".join([*model.needs, model.text]))] for model in _models()]
    sql = sorted(json.dumps(tokens) for tokens in (*queries, *_macros_called_by(queries)))
    return digest([*sql, *map(_bare_python, _modules()), *_data()])


def _models() -> list[Model]:
    """List the stored models and all that they read, where `prepared.valuations` leads to the model that it stores."""
    names: set[str] = set()
    found = set(stored_by("prices", *FIGURE_STEPS))
    while found != names:
        names = found
        found = {name.removeprefix("prepared.") for name in upstream(names, through_views=True)}
    return [models()[name] for name in names if name in models()]


def _macros_called_by(queries: list[list[str]]) -> list[list[str]]:
    """List the macros of sql/macros/ that these call, directly or not. No stored row rests on a generated one."""
    macros: list[list[str]] = []
    for token in (token for text in scripts("macros") for token in _tokens(text) if token != ";"):
        if token == "create":
            macros.append([])
        macros[-1].append(token)
    words, called = {token for tokens in queries for token in tokens}, []
    for tokens in reversed(macros):
        if tokens[tokens.index("macro") + 1] in words:
            called.append(tokens)
            words.update(tokens)
    return called


def _tokens(sql: str) -> list[str]:
    """Split SQL into tokens, without its comments and layout."""
    text = sql.encode()
    return [
        text[start:end].decode().strip()
        for (start, kind), (end, _) in pairwise([*duckdb.tokenize(sql), (len(text), None)])
        if kind != duckdb.token_type.comment
    ]


def _bare_python(source: str) -> str:
    """Strip a module of its comments, docstrings and layout."""
    tree = ast.parse(source)
    for node in ast.walk(tree):
        if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef) and ast.get_docstring(node) is not None:
            del node.body[0]
    return ast.unparse(tree)


def _modules() -> list[str]:
    return [file.read_text(encoding="utf-8") for file in (*map(PACKAGE.joinpath, _MODULES), *files("kernels.py"))]


def _data() -> list[str]:
    return [deciding_terms(), json.dumps(declared("kernels")), version("holidays")]
