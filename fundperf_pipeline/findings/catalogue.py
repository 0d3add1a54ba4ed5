"""The catalogue of findings: what each cause means, what mends it, and what it does to figures and releases."""

import json
import tomllib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import duckdb

from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.registry import declared
from fundperf_pipeline.warehouse.statements import Statements, filled

SQL = Statements(__file__)

WITHHOLDS, HOLDS, NONE = EFFECTS = "withholds", "holds", "none"


@dataclass(frozen=True)
class Entry:
    """catalogue.toml says what the fields mean."""

    cause: str
    severity: str
    effect: str
    harmless: str = ""
    risk: str = ""
    sentence: str = ""
    remedy: str = ""
    meaning: str = ""
    pattern: str = ""
    covers: str | None = None
    alert: str = ""
    is_suspect: bool = False
    explains: Sequence[str] = ()

    @property
    def wording(self) -> str:
        return f"{self.sentence} {self.remedy}".strip()


def entries(code: str, /, variants: dict[str, Any] | None = None, **declaration: Any) -> Iterator[tuple[str, Entry]]:
    """Read one declaration, and yield it and each of its variants under their codes."""
    effect = declaration.get("effect", NONE if declaration.get("harmless") else HOLDS)
    defaults = {"cause": code, "effect": effect, "severity": "error" if effect == WITHHOLDS else "warning"}
    entry = Entry(**defaults | declaration)
    if entry.effect not in EFFECTS or entry.severity not in ("error", "warning"):
        raise FundperfError(f"findings.{code}: the effect is withholds, holds or none, the severity error or warning.")
    if entry.effect == NONE and not (entry.harmless or entry.risk):
        raise FundperfError(f"findings.{code} has no effect. Say why it cannot make a figure wrong, under `harmless`.")
    yield code, entry
    for name, variant in (variants or {}).items():
        yield f"{code}.{name}", replace(entry, **variant)


_SHARED = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))["findings"]
if _twice := _SHARED.keys() & declared("findings").keys():
    raise FundperfError(f"A capability declares findings.{min(_twice)} again. Give it another code, and set its cause.")
CATALOGUE = dict(each for code, keys in (_SHARED | declared("findings")).items() for each in entries(code, **keys))


def finding_macros() -> str:
    """Write the catalogue as SQL macros, which go before those of sql/macros/. A macro can take no bound value."""
    columns = ("cause", "severity", "effect", "covers", "wording")
    rows = [{"code": code} | {name: getattr(entry, name) for name in columns} for code, entry in CATALOGUE.items()]
    families = (
        f"when severity = '{entry.severity}' and cause similar to {_literal(f'(?s){entry.pattern}')} then '{code}'"
        for code, entry in CATALOGUE.items()
        if entry.pattern
    )
    return filled(
        SQL.macros,
        entries=_literal(json.dumps(rows)),
        codes=_literal([code for code, entry in CATALOGUE.items() if not entry.pattern]),
        families=" ".join(families),
        suspects=_literal([code for code, entry in CATALOGUE.items() if entry.is_suspect]),
    )


def _literal(value: str | list[str]) -> str:
    return str(duckdb.ConstantExpression(value))
