"""The models of sql/ and of the capabilities. A header declares what each is, and parsing finds what it reads.

    -- kind: view | intermediate | stored | figures
    -- step: the step of the ledger that stores it, for the last two kinds
    -- grain: the columns that tell its rows apart, or `none` if a row may repeat
    -- needs: costs
    -- inside_months: yes
    -- large: yes
    -- adds_to: used_indices

A `view` is installed in the warehouse. The others are computed in a batch. A `stored` model has a table of its name,
and a `figures` model returns long figures for `history.single_figures`. `needs` is optional, and may be repeated: it
is what would follow `from`, over the warehouse and `scope`, and the model is skipped for a batch none of whose
classes has a row in any. A view with `needs` is empty unless one of them has a row. So is an intermediate
model, whose needs are the bare names of relations that it reads. Figures are those of
month ends, and their model is skipped for a batch in which no month ends, unless it has rows `inside_months` too.
A view is `large` if it grows with the days or positions, not just the classes. It is never cached (view_cache.py).
The rows of a model that `adds_to` another are joined to that one's, where it has the mark {{ additions }}. If that
one has `needs`, they count among them.
"""

import json
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

import duckdb

from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.hashes import sha256
from fundperf_pipeline.registry import BUNDLE, declared, files
from fundperf_pipeline.warehouse.readers import declared_marks
from fundperf_pipeline.warehouse.statements import filled
from fundperf_pipeline.whole_files import write_whole

KINDS = ("view", "intermediate", "stored", "figures")

# The stored table that holds the rows of every `figures` model.
SINGLE_FIGURES = "single_figures"

_reads: dict[str, list[str]] = {}


@dataclass(frozen=True)
class Model:
    """`name` is the relation that it defines, and `text` its query."""

    name: str
    file: Path
    text: str
    kind: str
    step: str | None
    grain: tuple[str, ...]
    needs: tuple[str, ...]
    inside_months: bool
    is_large: bool
    adds_to: str | None

    @property
    def reads(self) -> list[str]:
        return relations_read_by(self.text)


@cache
def models() -> dict[str, Model]:
    """Read every query that declares a kind, by its name."""
    found: dict[str, Model] = {}
    for model in filter(None, map(_declared, [*sorted(BUNDLE.glob("sql/*/*.sql")), *files("models/*.sql")])):
        if (first := found.setdefault(model.name, model)) is not model:
            raise FundperfError(f"{model.file} and {first.file} share a name.")
    targets = [name for name, model in found.items() if "{{ additions }}" in model.text]
    for model in found.values():
        if model.adds_to not in (None, *targets):
            raise FundperfError(f"{model.file} adds to {model.adds_to}, which is none of {', '.join(targets)}.")
    return {name: _completed(model, found.values()) if "{{" in model.text else model for name, model in found.items()}


def _completed(model: Model, others: Iterable[Model]) -> Model:
    added = [other.name for other in others if other.adds_to == model.name]
    additions = "\n".join(f"union all by name\nselect * from {name}" for name in added)
    needs = model.needs and (*model.needs, *added)
    return replace(model, text=filled(model.text, additions=additions, **declared_marks()), needs=needs)


def models_of(*kinds: str, step: str | None = None) -> dict[str, Model]:
    """Select the models of these kinds, and of one step if it is given."""
    return {name: model for name, model in models().items() if model.kind in kinds and step in (None, model.step)}


def _declared(file: Path) -> Model | None:
    text = file.read_text(encoding="utf-8").rstrip().removesuffix(";")
    lines = re.findall(r"^-- (kind|step|grain|needs|inside_months|large|adds_to): *(.*)$", text, flags=re.MULTILINE)
    header = dict(lines)
    if "kind" not in header:
        return None
    if header["kind"] not in KINDS or ("step" in header) != (header["kind"] in ("stored", "figures")):
        raise FundperfError(f"{file}: the kind is one of {', '.join(KINDS)}. Only the last two have a step.")
    if (step := header.get("step", "prices")) not in ("prices", *declared("steps")):
        raise FundperfError(f"{file}: no capability.toml declares the step {step}.")
    if header["kind"] == "view" and any(f"getvariable('{name}')" in text for name in declared("settings")):
        raise FundperfError(f"{file}: only a batch has the settings as variables. A view reads current_settings.")
    if not header.get("grain"):
        raise FundperfError(f"{file} declares no grain. Name the columns that tell its rows apart.")
    return Model(
        name=file.stem,
        file=file,
        text=text,
        kind=header["kind"],
        step=header.get("step"),
        grain=tuple(re.findall(r"\w+", header["grain"])) if header["grain"] != "none" else (),
        needs=tuple(value for key, value in lines if key == "needs"),
        inside_months=header.get("inside_months") == "yes",
        is_large=header.get("large") == "yes",
        adds_to=header.get("adds_to"),
    )


def relations_read_by(query: str) -> list[str]:
    """List what a query selects from, apart from its own CTEs."""
    if (key := sha256(query)) not in _reads:
        _reads[key] = _parsed_reads(query)
    return _reads[key]


def recall_reads(file: Path, *, may_write: bool) -> None:
    """Cache in a file what the models read, by the hash of their text. Parsing them takes half a second."""
    saved = {}
    with suppress(OSError, ValueError):
        saved = json.loads(file.read_bytes())
    _reads.update(saved)
    if may_write:
        current = {sha256(model.text): model.reads for model in models().values()}
        if current != saved:
            write_whole(file, json.dumps(current))


def _parsed_reads(query: str) -> list[str]:
    with _parser().cursor() as db:
        [(parsed,)] = db.execute(
            "select json_serialize_sql(?, skip_default := true, skip_empty := true, skip_null := true)",
            [query],
        ).fetchall()
    tree = json.loads(parsed)
    if tree["error"]:
        raise duckdb.ParserException(f"{tree['error_message']}\n{query}")
    return list(dict.fromkeys(_tables(tree, frozenset())))


@cache
def _parser() -> duckdb.DuckDBPyConnection:
    return duckdb.connect(config={"threads": 1})


def _tables(node: dict[str, Any] | list[Any], ctes: frozenset[str]) -> Iterator[str]:
    """Find the tables in a parsed query. A CTE hides one of its name from what follows, or if recursive from itself."""
    if isinstance(node, dict):
        if node.get("type") == "BASE_TABLE":
            name = ".".join(node[part] for part in ("schema_name", "table_name") if part in node)
            if name not in ctes:
                yield name
        if node.get("type") == "RECURSIVE_CTE_NODE":
            ctes |= {node["cte_name"]}
        for cte in node.pop("cte_map", {}).get("map", ()):
            yield from _tables(cte, ctes)
            ctes |= {cte["key"]}
    for child in node.values() if isinstance(node, dict) else node:
        if isinstance(child, dict | list):
            yield from _tables(child, ctes)
