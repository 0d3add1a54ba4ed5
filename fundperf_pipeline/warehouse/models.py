"""The models of sql/: queries whose header declares what they are, and whose dependencies come from parsing them.

    -- kind: view | intermediate | stored | figures
    -- step: the step of the ledger that stores it, for the last two kinds
    -- grain: the columns that tell its rows apart, or `none` if a row may repeat
    -- needs: costs
    -- inside_months: yes

A `view` is installed in the warehouse. The others are computed in a batch. A `stored` model has a table of its name,
and a `figures` model returns long figures for `history.single_figures`. `needs` is optional, and may be repeated: it
is what would follow `from`, over the warehouse and `scope`, and the model is skipped for a batch none of whose
classes has a row in any. A view with `needs` is empty unless one of them has a row (stages.py). Figures are those of
month ends, and their model is skipped for a batch in which no month ends, unless it has rows `inside_months` too.
"""

import hashlib
import json
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import duckdb

from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.warehouse.bundle import SQL, sql_text

KINDS = ("view", "intermediate", "stored", "figures")

# The stored table that holds the rows of every `figures` model.
SINGLE_FIGURES = "single_figures"

_reads: dict[str, list[str]] = {}


@dataclass(frozen=True)
class Model:
    """`name` is the relation that it defines, and `path` its place under sql/, such as `nav/moves`."""

    name: str
    path: str
    kind: str
    step: str | None
    grain: tuple[str, ...]
    needs: tuple[str, ...]
    inside_months: bool

    @property
    def text(self) -> str:
        return sql_text(self.path)

    @property
    def reads(self) -> list[str]:
        return relations_read_by(self.text)


@cache
def models() -> dict[str, Model]:
    """Every file of sql/ that declares a kind, by its name."""
    found: dict[str, Model] = {}
    for file in sorted(SQL.glob("*/*.sql")):
        if model := _declared(f"{file.parent.name}/{file.stem}"):
            if model.name in found:
                raise FundperfError(f"sql/{model.path}.sql and sql/{found[model.name].path}.sql share a name.")
            found[model.name] = model
    return found


def models_of(*kinds: str, step: str | None = None) -> dict[str, Model]:
    """The models of these kinds, and of one step if it is given."""
    return {name: model for name, model in models().items() if model.kind in kinds and step in (None, model.step)}


def _declared(path: str) -> Model | None:
    lines = re.findall(r"^-- (kind|step|grain|needs|inside_months): *(.*)$", sql_text(path), flags=re.MULTILINE)
    header = dict(lines)
    if "kind" not in header:
        return None
    if header["kind"] not in KINDS or ("step" in header) != (header["kind"] in ("stored", "figures")):
        raise FundperfError(f"sql/{path}.sql: the kind is one of {', '.join(KINDS)}. Only the last two have a step.")
    if not header.get("grain"):
        raise FundperfError(f"sql/{path}.sql declares no grain. Name the columns that tell its rows apart.")
    grain = tuple(re.findall(r"\w+", header["grain"])) if header["grain"] != "none" else ()
    needs = tuple(value for key, value in lines if key == "needs")
    inside_months = header.get("inside_months") == "yes"
    return Model(path.partition("/")[2], path, header["kind"], header.get("step"), grain, needs, inside_months)


def relations_read_by(query: str) -> list[str]:
    """What a query selects from, apart from its own steps."""
    if (key := hashlib.sha256(query.encode()).hexdigest()) not in _reads:
        _reads[key] = _parsed_reads(query)
    return _reads[key]


def recall_reads(file: Path, *, may_write: bool) -> None:
    """Parsing the models takes half a second, so what they read is kept in a file, by the digest of their text."""
    kept = {}
    with suppress(OSError, ValueError):
        kept = json.loads(file.read_bytes())
    _reads.update(kept)
    if may_write:
        current = {hashlib.sha256(model.text.encode()).hexdigest(): model.reads for model in models().values()}
        if current != kept:
            file.write_text(json.dumps(current), encoding="utf-8")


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


def _tables(node: dict[str, Any] | list[Any], steps: frozenset[str]) -> Iterator[str]:
    """A step hides a relation of its name from what follows it, and from itself only if it is recursive."""
    if isinstance(node, dict):
        if node.get("type") == "BASE_TABLE":
            name = ".".join(node[part] for part in ("schema_name", "table_name") if part in node)
            if name not in steps:
                yield name
        if node.get("type") == "RECURSIVE_CTE_NODE":
            steps |= {node["cte_name"]}
        for step in node.pop("cte_map", {}).get("map", ()):
            yield from _tables(step, steps)
            steps |= {step["key"]}
    for child in node.values() if isinstance(node, dict) else node:
        if isinstance(child, dict | list):
            yield from _tables(child, steps)
