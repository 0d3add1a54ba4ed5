"""A company's own standards, from `[standards.NAME]` in fundperf.toml."""

from collections.abc import Iterable, Mapping
from typing import Any

from fundperf_pipeline.errors import SettingError, did_you_mean
from fundperf_pipeline.standards.catalogue import METRICS, SHARED_METRICS
from fundperf_pipeline.standards.definitions import BUILT_IN, Prescribed, Standard, prescribe
from fundperf_pipeline.standards.periods import PERIOD_FORMS, Period, parse_period


def standards_of(settings: Mapping[str, Any]) -> dict[str, Standard]:
    """Return the built-in standards and then the company's, under settings as the warehouse stores them."""
    entries = enumerate(settings.get("standards", {}).items(), 100)
    return BUILT_IN | {name: _house_standard(name, rank, **entry) for rank, (name, entry) in entries}


def _house_standard(
    name: str, rank: int, like: str, periods: list[str] | None, metrics: list[str] | None, public: bool | None = None
) -> Standard:
    if name.casefold() in BUILT_IN:
        raise SettingError(("standards", name), f"{name} is built in. Give your own standard another name.")
    model = BUILT_IN[_known(name, "like", "built-in standard", like, BUILT_IN)]
    listed = tuple(dict.fromkeys(_period(name, period) for period in periods or ()))
    chosen = list(dict.fromkeys(_known(name, "metrics", "metric", metric, METRICS) for metric in metrics or ()))
    if own := [metric for metric in chosen or model.metrics if metric not in SHARED_METRICS]:
        owner = next(standard.name for standard in BUILT_IN.values() if own[0] in standard.metrics)
        message = f"Only {owner} has {own[0]}. List {owner} beside {name} in the standards of your classes."
        raise SettingError(("standards", name, "metrics" if chosen else "like"), message)
    # A rank means little without the average that goes with it.
    compared = ["category"] * any(METRICS[metric].family.name == "category" for metric in chosen)
    figures: list[Prescribed] = []
    for metric in chosen or model.metrics:
        subjects = dict.fromkeys([*(model.subjects_of(metric) or METRICS[metric].subjects), *compared])
        own_periods = listed or model.periods_of(metric) or model.periods_of("return")
        found = list(prescribe(metric, [each for each in subjects if each != "index"], own_periods, model.conventions))
        if chosen and not found:
            raise SettingError(("standards", name, "periods"), f"None of these periods has {metric}. {_needs(metric)}")
        figures += found
    title = f"{name}, the company's own standard (like {model.name})"
    citations = dict.fromkeys(METRICS, title) | {key: f"{name}, as {text}" for key, text in model.citations.items()}
    terms = model.conventions, model.risk, tuple(figures), citations, model.formulas
    return Standard(name, title, rank, *terms, like=model.name, public=public)


def _known(name: str, key: str, noun: str, word: str, known: Iterable[str]) -> str:
    if (folded := word.strip().casefold()) in known:
        return folded
    message = f"There is no {noun} {word}.{did_you_mean(word, known)} There are: {', '.join(known)}."
    raise SettingError(("standards", name, key), message)


def _period(name: str, word: str) -> Period:
    text = word.strip().upper()
    if (period := parse_period(text)) and period.name == text and period.months != 0 and text not in ("SPOT", "RHP"):
        return period
    raise SettingError(("standards", name, "periods"), f"There is no period {word}. There are: {PERIOD_FORMS}.")


def _needs(metric: str) -> str:
    family = METRICS[metric].family
    if metric == "return_pa":
        return "Add one of more than a year, or SI."
    length = "whole years" if family.whole_years else f"{family.least_months} months or more"
    return f"Add one of {length}{''.join(f', or {period}' for period in family.open_periods)}."
