"""A class's page of derivations. Every figure on a factsheet links to its own.

The figures share most of their notes, steps and inputs. So the page lists each once, and a figure cites it by number.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import Generic, NamedTuple, TypeVar

from fundperf_pipeline.phrases import place
from fundperf_pipeline.publish.documents.composer import anchor_of
from fundperf_pipeline.publish.documents.wording import Wording
from fundperf_pipeline.standards.publication import label_of
from fundperf_pipeline.tracing.explain import TERMS, Explanation, FigureKey, Input, Step
from fundperf_pipeline.tracing.explain.derivation import explain_stored, key_of
from fundperf_pipeline.tracing.explain.explanation import plain_number
from fundperf_pipeline.warehouse.connection import Row, Warehouse

_MOST_PEERS = 50
_PEERS_NOTE = (
    "A fund counts once. Its return is the mean of its classes’ returns, and the average and the rank rest on that."
)

Part = TypeVar("Part", bound=Hashable)


class Derivation(NamedTuple):
    """`cited` reads like "Notes 1, 4. Steps 7–12. Inputs 3–5." The page's script puts those rows in its place."""

    anchor: str
    title: str
    value: str
    cited: str


class _Listing(Generic[Part]):
    """Parts, numbered in the order in which they are first cited."""

    def __init__(self, spell: Callable[[Part], tuple[str, ...]]) -> None:
        self._spell, self._numbers = spell, dict[Part, int]()

    def cite(self, parts: Iterable[Part]) -> str:
        runs: list[list[int]] = []
        for part in parts:
            number = self._numbers.setdefault(part, len(self._numbers) + 1)
            if runs and runs[-1][1] == number - 1:
                runs[-1][1] = number
            else:
                runs.append([number, number])
        return ", ".join(str(first) if first == last else f"{first}–{last}" for first, last in runs)

    def __iter__(self) -> Iterator[tuple[str, ...]]:
        return map(self._spell, self._numbers)


class DerivationsPage:
    def __init__(self, figures: Sequence[Row], explained: dict[FigureKey, Explanation], words: Wording) -> None:
        self.notes = _Listing[tuple[str, str]](tuple)
        self.steps, self.peers, self.inputs = _Listing(_step), _Listing(_peer), _Listing(_input)
        self.derivations = [self._derivation(figure, explained[key_of(figure)], words) for figure in figures]

    def _derivation(self, figure: Row, explanation: Explanation, words: Wording) -> Derivation:
        metric, period = figure["metric"], "" if figure["period"] == "SPOT" else words.period(figure["period"])
        if figure["period"] == "SI" and figure["start_date"]:
            period = words("since", date=words.date(figure["start_date"]))
        title = words.metric(metric), period, words(figure["subject"]), figure["currency"], label_of(figure["standard"])
        peers = explanation.table.rows if explanation.table and figure["subject"] == "category" else []
        cited = {
            "Notes": self.notes.cite(_notes(figure, explanation, len(peers))),
            "Steps": self.steps.cite(explanation.steps),
            "Peers": self.peers.cite(peers[:_MOST_PEERS]),
            "Inputs": self.inputs.cite(explanation.inputs),
        }
        return Derivation(
            anchor_of(figure),
            " · ".join(filter(None, title)),
            "–" if figure["value"] is None else words.value(figure["value"], metric),
            " ".join(f"{name} {numbers}." for name, numbers in cited.items() if numbers),
        )


def explanations(warehouse: Warehouse, figures: Sequence[Row]) -> dict[FigureKey, Explanation]:
    """Explain the figures. Former years go apart, which spares us the risk figures of all the months between."""
    latest = max((figure["as_of"] for figure in figures), default=None)
    parts = [f for f in figures if f["as_of"] == latest], [f for f in figures if f["as_of"] != latest]
    return {each.key: each for part in parts if part for each in explain_stored(warehouse, part, in_full=False)}


def _notes(figure: Row, explanation: Explanation, peers: int) -> Iterator[tuple[str, str]]:
    if explanation.reason:
        causes = (f" See {place(each.file, each.line)}." for each in explanation.causes)
        yield "No value", explanation.reason + "".join(causes)
    if explanation.rule:
        yield explanation.rule.paragraph, explanation.rule.formula
    if explanation.start_date and explanation.end_date:
        yield "Period", f"From {explanation.start_date} to {explanation.end_date}"
    if explanation.converted_from:
        yield "Currency", f"Converted from {explanation.converted_from}"
    if explanation.note:
        yield "Note", explanation.note
    if peers:
        yield "Peers", _PEERS_NOTE
    if peers > _MOST_PEERS:
        yield "Peers", f"The highest are shown. fundperf explain lists all {peers} classes."
    yield "Written in", f"Revision {figure['revision']}" + (f", run {figure['run_id']}" if figure["run_id"] else "")
    yield "Deliveries", figure["deliveries"] or ""


def _step(step: Step) -> tuple[str, ...]:
    result = f"{plain_number(step.value)}{' %' if step.unit == 'pct' else ''}"
    sides = dict.fromkeys(filter(None, (step.symbol, step.in_symbols(), step.in_numbers(), result)))
    return TERMS[step.term]["en"] + (f", {step.day}" if step.day else ""), " = ".join(sides)


def _peer(row: tuple[object, ...]) -> tuple[str, ...]:
    return tuple(f"{cell:.6f}" if isinstance(cell, float) else str(cell) for cell in row)


def _input(each: Input) -> tuple[str, ...]:
    value = plain_number(each.value) if isinstance(each.value, float) else each.value
    rows = f"{each.rows:,} rows" + (f" to {each.last_day}" if each.last_day else "")
    what = rows if each.rows > 1 else "empty" if value is None else value
    named = " ".join(str(part) for part in (each.series, each.field, each.detail, each.day) if part)
    return f"{each.place()} (delivery {each.delivery_id})", f"{named}: {what}"
