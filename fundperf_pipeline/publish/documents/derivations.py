"""A class's page of derivations. Every figure on a factsheet links to its own."""

import html
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from markupsafe import Markup

from fundperf_pipeline.publish.documents.composer import anchor_of
from fundperf_pipeline.publish.documents.wording import Wording
from fundperf_pipeline.standards.catalogue import METRICS
from fundperf_pipeline.standards.publication import label_of
from fundperf_pipeline.tracing.explain import TERMS, Explanation, FigureKey, Input, Step
from fundperf_pipeline.tracing.explain.derivation import explain_stored, key_of
from fundperf_pipeline.tracing.explain.explanation import Table
from fundperf_pipeline.warehouse.connection import Row, Warehouse

_MOST_PEERS = 50


@dataclass(frozen=True)
class Derivation:
    anchor: str
    title: str
    value: str
    figure: Row
    explanation: Explanation
    steps: Markup
    inputs: Markup
    peers: Markup


def explanations(warehouse: Warehouse, figures: Sequence[Row]) -> dict[FigureKey, Explanation]:
    """Former years have only returns. Explained apart, they spare us the risk figures of all the months between."""
    latest = max((figure["as_of"] for figure in figures), default=None)
    parts = [f for f in figures if f["as_of"] == latest], [f for f in figures if f["as_of"] != latest]
    return {each.key: each for part in parts if part for each in explain_stored(warehouse, part, in_full=False)}


def spelled_out(
    figures: Sequence[Row], explained: dict[FigureKey, Explanation], words: Wording
) -> Iterator[Derivation]:
    # A class's figures share most of their steps and inputs, so each is spelled once.
    spelled: dict[int, Markup] = {}

    def lines(parts: Sequence[Any], spell: Callable[[Any], tuple[str, str]]) -> Markup:
        for part in parts:
            if id(part) not in spelled:
                spelled[id(part)] = Markup("<tr><td>{}<td>{}\n".format(*map(html.escape, spell(part))))
        return Markup("".join(spelled[id(part)] for part in parts))

    def peers(table: Table) -> Markup:
        if id(table) not in spelled:
            row = Markup('<tr><td>{}<td>{}<td class="number">{:.6f}<td class="number">{:.6f}\n')
            spelled[id(table)] = Markup().join(row.format(*each) for each in table.rows[:_MOST_PEERS])
        return spelled[id(table)]

    for figure in figures:
        explanation, metric = explained[key_of(figure)], figure["metric"]
        period = "" if figure["period"] == "SPOT" else words.period(figure["period"])
        if figure["period"] == "SI" and figure["start_date"]:
            period = words("since", date=words.date(figure["start_date"]))
        parts = words.metric(metric), period, words(figure["subject"]), figure["currency"]
        yield Derivation(
            anchor_of(figure),
            " · ".join(filter(None, [*parts, label_of(figure["standard"])])),
            "–" if figure["value"] is None else words.value(figure["value"], metric),
            figure,
            explanation,
            lines(explanation.steps, _step),
            lines(explanation.inputs, _input),
            peers(explanation.table) if explanation.table and _is_of_category(figure) else Markup(),
        )


def _is_of_category(figure: Row) -> bool:
    return figure["subject"] == "category" or METRICS[figure["metric"]].family.name == "category"


def _step(step: Step) -> tuple[str, str]:
    result = f"{step.value:.10g}{' %' if step.unit == 'pct' else ''}"
    sides = dict.fromkeys(filter(None, (step.symbol, step.in_symbols(), step.in_numbers(), result)))
    return TERMS[step.term]["en"] + (f", {step.day}" if step.day else ""), " = ".join(sides)


def _input(each: Input) -> tuple[str, str]:
    value = f"{each.value:.10g}" if isinstance(each.value, float) else each.value
    rows = f"{each.rows:,} rows" + (f" to {each.last_day}" if each.last_day else "")
    what = rows if each.rows > 1 else "empty" if value is None else value
    named = " ".join(str(part) for part in (each.series, each.field, each.detail, each.day) if part)
    return f"{each.place()} (delivery {each.delivery_id})", f"{named}: {what}"
