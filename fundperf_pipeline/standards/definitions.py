"""A standard as data: its conventions, the figures that it prescribes, and its citations."""

import json
import tomllib
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict, dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, Literal, NamedTuple

from fundperf_pipeline.hashes import sha256
from fundperf_pipeline.registry import files
from fundperf_pipeline.standards.catalogue import METRICS
from fundperf_pipeline.standards.periods import Period, period_named

Annualisation = Literal["by_root", "by_days"]

# A return that is not the fund's own is formed in another way.
_SUBJECTS_RETURNS = {
    "benchmark": "benchmark(end) / benchmark(start) - 1, on the fund's dates and in its currency",
    "category": "the mean of the funds' returns, each the mean of its classes",
    "indicative": "level(end) / level(start) - 1, never linked to the class's own history",
}


@dataclass(frozen=True)
class Conventions:
    """How returns and cost ratios are formed."""

    # The n-th root, or 365/d. Periods of more than a year are annualised, and the time since inception by 365/d.
    annualised: Annualisation
    since_inception: Literal["from_anniversary", "after_anniversary"]
    # Whether cost ratios are of the twelve months to each month end, to the latest financial year's end, or to the
    # latest close of a year or half-year.
    cost_year: Literal["rolling", "financial", "half_yearly"]
    annualises_one_year: bool = False
    # `listed` takes the market price of a class with `basis = market`. `own` takes the NAVs of the class alone: no
    # merger cuts its history, or puts another in its place.
    price: Literal["nav", "listed", "own"] = "nav"
    # Whether returns also exist for the latest price, and for days that were asked for.
    inside_months: bool = False


@dataclass(frozen=True)
class RiskConvention:
    """How risk figures are formed. A `_setting` names the choice of `[method]` that takes a field's place."""

    returns: Literal["simple", "log"]
    divisor: Literal["n - 1", "n"]
    annualised: Annualisation
    # The currency whose rate is the risk-free one; by default the figure's own.
    money_market: str | None = None
    # What the risk since inception needs.
    least_months: int = 12
    # Whether an alternative group that is priced quarterly has its risk on quarterly returns.
    takes_quarters: bool = False
    # Whether a figure's `note` says what kind of return it rests on.
    names_basis: bool = False
    returns_setting: str | None = None
    least_months_setting: str | None = None


class Prescribed(NamedTuple):
    """A figure that a standard has for each class, day and currency whose data allow it."""

    subject: str
    metric: str
    period: Period


class Rule(NamedTuple):
    paragraph: str
    formula: str


@dataclass(frozen=True)
class Standard:
    """`rank` orders the standards. `is_default` marks those of a class that lists none. `like` is the built-in
    standard whose conventions a company's own has. `publication` holds its rules and tables, as its file has them.

    Investors see the figures of one that is `public`. With None they do only where it is a class's only standard.
    """

    name: str
    title: str
    rank: int
    conventions: Conventions
    risk: RiskConvention
    figures: tuple[Prescribed, ...]
    citations: Mapping[str, str]
    formulas: Mapping[str, str] = field(default_factory=dict)
    publication: Mapping[str, Any] = field(default_factory=dict)
    is_default: bool = False
    like: str | None = None
    public: bool | None = True

    @cached_property
    def metrics(self) -> tuple[str, ...]:
        """List its metrics in the catalogue's order."""
        own = {figure.metric for figure in self.figures}
        return tuple(name for name in METRICS if name in own)

    @cached_property
    def closed_rate(self) -> str | None:
        """Name the annual rate that a closed group shows in place of the time-weighted return, if any (OAK 3)."""
        return next((name for name in self.metrics if METRICS[name].replaces_return_as), None)

    def subjects_of(self, metric: str) -> tuple[str, ...]:
        return tuple(dict.fromkeys(figure.subject for figure in self.figures if figure.metric == metric))

    def periods_of(self, metric: str, subject: str | None = None) -> tuple[Period, ...]:
        """List a metric's periods, the shortest first."""
        found = {each.period for each in self.figures if each.metric == metric and subject in (None, each.subject)}
        return tuple(sorted(found, key=lambda period: period.order))

    def rule(self, metric: str, subject: str = "fund") -> Rule | None:
        """Return a metric's citation and formula, or None for one that the standard does not have."""
        if metric not in self.metrics:
            return None
        paragraph = self.citations.get(f"{metric} of {subject}") or self.citations[metric]
        of_subject = _SUBJECTS_RETURNS.get(subject) if metric == "return" else None
        return Rule(paragraph, of_subject or self.formulas.get(metric, METRICS[metric].formula))

    @cached_property
    def calculation(self) -> str:
        """Spell out all of the standard that decides a figure."""
        terms = [self.name, self.is_default, asdict(self.conventions), asdict(self.risk), sorted(self.figures)]
        return json.dumps(terms)

    @cached_property
    def definition(self) -> str:
        """Name the standard for stored rows. A company's own has another name after each change to it, so that its
        earlier figures keep the meaning that they had."""
        return f"{self.name}@{sha256(self.calculation)[:10]}" if self.like else self.name


def prescribe(
    metric: str, subjects: Iterable[str], periods: Iterable[Period], conventions: Conventions
) -> Iterator[Prescribed]:
    """List the figures of a metric, for those of these subjects and periods that can have it."""
    family, own = METRICS[metric].family, METRICS[metric].subjects
    fitting = [period_named(family.fixed_period)] if family.fixed_period else list(filter(family.admits, periods))
    if METRICS[metric].model:
        fitting = [period for period in fitting if not period.december_only]
    if metric == "return_pa":
        least = 12 if conventions.annualises_one_year else 13
        fitting = [period for period in fitting if period.name == "SI" or (period.months or 0) >= least]
    others = {"index": "fund" in own, "category": metric in ("return", "return_pa"), "indicative": metric == "return"}
    for subject in subjects:
        if subject in own or others.get(subject):
            # Peers were not launched on one day.
            yield from (Prescribed(subject, metric, p) for p in fitting if (subject, p.name) != ("category", "SI"))


def _read(name: str, file: Path) -> Standard:
    entry = tomllib.loads(file.read_text(encoding="utf-8"))
    conventions = Conventions(**entry.pop("conventions"))
    figures = tuple(
        figure
        for group in entry.pop("figures")
        for metric in group["metrics"]
        for figure in prescribe(metric, group["subjects"], map(period_named, group["periods"]), conventions)
    )
    return Standard(name, conventions=conventions, risk=RiskConvention(**entry.pop("risk")), figures=figures, **entry)


FILES = {file.stem: file for file in sorted(Path(__file__).with_name("built_in").glob("*.toml"))} | {
    file.parent.name: file for file in files("standard.toml")
}
BUILT_IN = {each.name: each for each in sorted(map(_read, FILES, FILES.values()), key=lambda each: each.rank)}


def metric_rules(metric: str) -> dict[str, Rule]:
    """Find a metric's rule under each built-in standard that has it. With none, it is there for a company's own."""
    rules = {name: rule for name, standard in BUILT_IN.items() if (rule := standard.rule(metric))}
    return rules or {"": Rule("for your own standards", METRICS[metric].formula)}
