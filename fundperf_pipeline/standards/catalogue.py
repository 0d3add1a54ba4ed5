"""The catalogue of metrics, which the calculation, the CLI, the manual, `explain` and the factsheets all use."""

import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from fundperf_pipeline.standards.files import brought
from fundperf_pipeline.standards.periods import Period

LANGUAGES = ("en", "de", "fr", "it")
SUBJECTS = ("fund", "benchmark", "category", "index", "indicative")


@dataclass(frozen=True)
class Family:
    """Metrics that are computed together. catalogue.toml says what the fields mean."""

    name: str
    least_months: int = 1
    whole_years: bool = False
    open_periods: tuple[str, ...] = ()
    fixed_period: str | None = None

    def admits(self, period: Period) -> bool:
        if period.months is None:
            return period.name in self.open_periods
        return period.months >= self.least_months and not (self.whole_years and period.months % 12)


@dataclass(frozen=True)
class StepRule:
    """A step of a metric's derivation. catalogue.toml says what the fields mean."""

    symbol: str
    term: str
    column: str
    formula: str = ""
    unit: str = ""
    scale: int = 1


@dataclass(frozen=True)
class Metric:
    """`places` are the decimals that it is published to, and `labels` are by language."""

    name: str
    family: Family
    unit: str
    places: int
    labels: dict[str, str]
    formula: str
    subjects: tuple[str, ...] = ("fund",)
    model: str | None = None
    steps: tuple[StepRule, ...] = ()
    cites: tuple[str, ...] = ("fund",)
    spreadsheet: str = ""


def _metric(name: str, entry: dict[str, Any], families: dict[str, Any]) -> Metric:
    terms = dict(families[entry["family"]])
    shared = {"model": terms.pop("model", None)}
    parsed: dict[str, Any] = {"family": Family(entry["family"], **terms)}
    parsed["labels"] = dict(zip(LANGUAGES, entry["labels"], strict=True))
    if steps := entry.get("steps"):
        last = {"term": name, "column": "value" if (shared | entry)["model"] else name, "unit": entry["unit"]}
        parsed["steps"] = tuple(StepRule(**step) for step in (*steps[:-1], last | steps[-1]))
    return Metric(name, **shared | entry | parsed)


_CATALOGUE = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
_FAMILIES = _CATALOGUE["families"] | brought("families")
METRICS = {name: _metric(name, each, _FAMILIES) for name, each in (_CATALOGUE["metrics"] | brought("metrics")).items()}
# Those that any standard may have. One that a standard brings is for that standard alone.
SHARED_METRICS = tuple(_CATALOGUE["metrics"])
SHARED_STEPS = {symbol: StepRule(symbol, **step) for symbol, step in _CATALOGUE["steps"].items()} | {
    metric.steps[-1].symbol: metric.steps[-1] for metric in METRICS.values() if metric.steps and not metric.model
}


def metrics_of(*families: str) -> tuple[str, ...]:
    return tuple(name for name, metric in METRICS.items() if metric.family.name in families)
