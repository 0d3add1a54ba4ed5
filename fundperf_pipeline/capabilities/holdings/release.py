"""The largest positions and the allocation, on the factsheet."""

from fundperf_pipeline.publish.documents.composer import Composer
from fundperf_pipeline.publish.documents.document import Cell, Line, Panel


def panels(composer: Composer) -> list[Panel | None]:
    return [_weights(composer, "holding", "holdings"), _weights(composer, "allocation", "allocation")]


def _weights(composer: Composer, metric: str, title: str) -> Panel | None:
    words = composer.words
    if not (facts := composer.facts(metric)):
        return None
    named = [(fact["period"].partition(" ")[2], fact["value"]) for fact in facts]
    named.sort(key=lambda each: (not each[0], -each[1]))
    lines = [Line(Cell(name or words("other_segments")), [Cell(words.percent(value, 1))]) for name, value in named]
    largest = max(abs(value) for _, value in named) or 1
    shares = [value / largest for _, value in named] if metric == "allocation" else []
    return Panel(Cell(words(title)), words("as_of", date=words.date(facts[0]["start_date"])), [], lines, shares)
