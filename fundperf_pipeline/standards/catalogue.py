"""The catalogue of metrics, which the calculation, the CLI, the manual, `explain` and the factsheets all use."""

import tomllib
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

from fundperf_pipeline.registry import declared, owners
from fundperf_pipeline.standards.periods import Period
from fundperf_pipeline.warehouse.readers import READERS, inputs_of

LANGUAGES = ("en", "de", "fr", "it")
SUBJECTS = ("fund", "benchmark", "category", "index", "indicative")


@dataclass(frozen=True)
class Family:
    """Metrics that are computed together. docs/capabilities.md says what the fields mean."""

    name: str
    least_months: int = 1
    whole_years: bool = False
    open_periods: tuple[str, ...] = ()
    fixed_period: str | None = None
    reads_every_price: bool = False
    sample_years: int | str = 0
    table: str = "other_ratios"
    heading: str | None = None
    notes: dict[str, str] = field(default_factory=dict, hash=False)
    yearly: str | None = None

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
    is_supplied: bool = False
    only_compared: bool = False
    last_known: bool = False
    after: str | None = None
    is_performance: bool = True
    replaces_return_as: str | None = None
    expected_of: tuple[dict[str, str | bool], ...] = ({},)
    fundsxml: dict[str, str] = field(default_factory=dict)


def _metric(name: str, entry: dict[str, Any]) -> Metric:
    family = declared("families")[entry["family"]]
    inherited = {key: family[key] for key in ("model", "is_performance") if key in family}
    entry = {"unit": "pct", "places": 2, "model": None, **inherited, **entry}
    parsed: dict[str, Any] = {"family": FAMILIES[entry["family"]]}
    parsed["labels"] = dict(zip(LANGUAGES, entry["labels"], strict=True))
    if steps := entry.get("steps"):
        last = {"term": name, "column": "value" if entry["model"] else name, "unit": entry["unit"]}
        parsed["steps"] = tuple(StepRule(**step) for step in (*steps[:-1], last | steps[-1]))
    return Metric(name, **entry | parsed)


def _in_order(entries: dict[str, Any]) -> dict[str, Metric]:
    names: list[str] = []
    for name, entry in entries.items():
        names.insert(names.index(entry["after"]) + 1 if "after" in entry else len(names), name)
    return {name: _metric(name, entries[name]) for name in names}


_CATALOGUE = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
FAMILIES = {
    name: Family(name, **{each.name: entry[each.name] for each in fields(Family) if each.name in entry})
    for name, entry in declared("families").items()
}
METRICS = _in_order(_CATALOGUE["metrics"] | declared("metrics"))
# Those that any standard may have. The metrics of a capability that brings a standard are for that one alone.
SHARED_METRICS = tuple(
    name
    for name, each in METRICS.items()
    if not (owners("families")[each.family.name].folder / "standard.toml").exists()
)
SHARED_STEPS = {symbol: StepRule(symbol, **step) for symbol, step in _CATALOGUE["steps"].items()} | {
    metric.steps[-1].symbol: metric.steps[-1] for metric in METRICS.values() if metric.steps and not metric.model
}


def metrics_of(*families: str) -> tuple[str, ...]:
    return tuple(name for name, metric in METRICS.items() if metric.family.name in families)


def reader_of(metric: str, subject: str) -> str:
    """Name the family or reader that declares a figure's inputs, as the macro of this name does."""
    family = METRICS[metric].family.name
    return subject if subject != "fund" and family in ("return", "risk") else family


def catalogue_macros() -> str:
    """Write what the macro rests_on must know of the metrics."""
    cite_rates = [name for name, metric in METRICS.items() if "rates" in metric.cites]
    daily = [name for name, family in FAMILIES.items() if family.reads_every_price]
    comparing = [name for name in READERS if "categories" in inputs_of(name)]
    sampling = (each for each in FAMILIES.values() if each.sample_years)
    years = ", ".join(f"'{each.name}': cast({each.sample_years} as double)" for each in sampling)
    return (
        f"create or replace macro cites_rates(metric) as metric in {cite_rates};\n"
        f"create or replace macro comparing_readers() as cast({comparing} as varchar[]);\n"
        f"create or replace macro reads_every_price(family) as family in {daily};\n"
        f"create or replace macro sample_years(terms) as map {{{years}}};\n"
    )
