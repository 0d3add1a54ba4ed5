"""The catalogue of reasons for which a figure has no value. The macros of sql/ make and read them."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from fundperf_pipeline.registry import declared


@dataclass(frozen=True)
class Reason:
    """reasons.toml says what the fields mean."""

    sentence: str
    kind: str = "in_doubt"
    by_nature: bool = False
    awaits: str = ""


_CATALOGUE = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
REASONS = {code: Reason(**entry) for code, entry in (_CATALOGUE["reasons"] | declared("reasons")).items()}
BY_NATURE = [code for code, reason in REASONS.items() if reason.by_nature]


def reason_macros() -> str:
    """Write the wording as SQL macros, which go before those of sql/macros/. A macro can take no bound value."""
    sentences = {code: reason.sentence for code, reason in REASONS.items()}
    return _lookup("reason_wording", sentences) + _lookup("reason_word", _CATALOGUE["words"])


def _lookup(name: str, texts: Mapping[str, str]) -> str:
    def listed(items: list[str]) -> str:
        return "[" + ", ".join("'" + item.replace("'", "''") + "'" for item in items) + "]"

    keys, values = listed(list(texts)), listed(list(texts.values()))
    return f"create or replace macro {name}(key) as {values}[list_position({keys}, key)];\n"
