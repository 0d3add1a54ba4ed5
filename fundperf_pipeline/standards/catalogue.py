"""The catalogue of metrics, which the CLI, the manual, `explain` and the factsheets all use."""

import tomllib
from dataclasses import dataclass
from pathlib import Path

STANDARDS = {
    "sfama": "SFAMA guideline on fund performance (2008, edition 2013)",
    "oekb": "OeKB Kennzahlenberechnung (2007)",
    "bvi": "BVI method",
    "oak": "OAK BV directives on key figures (2013)",
}
SUBJECTS = ("fund", "benchmark", "category", "index", "indicative")


@dataclass(frozen=True)
class Rule:
    paragraph: str
    formula: str


@dataclass(frozen=True)
class Metric:
    """`places` are the decimals that it is published to; `rules` are by standard, `labels` by language."""

    name: str
    unit: str
    places: int
    labels: dict[str, str]
    rules: dict[str, Rule]


def _read() -> dict[str, Metric]:
    entries = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
    return {
        name: Metric(
            name,
            entry["unit"],
            entry["places"],
            dict(zip(("en", "de", "fr", "it"), entry["labels"], strict=True)),
            {standard: Rule(*entry[standard]) for standard in STANDARDS if standard in entry},
        )
        for name, entry in entries.items()
    }


METRICS = _read()
