"""The small parts of a factsheet. Each is left out where the class has no data for it."""

from fundperf_pipeline.publish.documents import footnotes
from fundperf_pipeline.publish.documents.composer import Composer, Entry
from fundperf_pipeline.publish.documents.document import Cell, Line, Panel
from fundperf_pipeline.registry import hooks
from fundperf_pipeline.standards.publication import label_of, periods_of, publication_of

_MOST_PERIODS, _MOST_DISTRIBUTIONS = 3, 4
# A panel's heading is as high as this many lines.
_HEADING_LINES = 3


def in_columns(composer: Composer, last: Panel | None) -> list[list[Panel]]:
    """Side by side, with each panel in the column that is shorter so far."""
    columns: list[list[Panel]] = [[], []]
    made = [panel for make in hooks("release", "panels") for panel in make(composer)]
    for panel in filter(None, (*made, _risk(composer), last)):
        min(columns, key=lambda column: sum(len(each.lines) + _HEADING_LINES for each in column)).append(panel)
    return [column for column in columns if column]


def distributions(composer: Composer) -> Panel | None:
    words, paid = composer.words, composer.facts("distribution")
    paid = [fact for fact in paid if fact["start_date"] >= composer.profile["first_date"]]
    paid.sort(key=lambda fact: fact["start_date"], reverse=True)
    lines = [
        Line(Cell(words.date(fact["start_date"])), [Cell(words.price(fact["value"], fact["currency"]))])
        for fact in paid[:_MOST_DISTRIBUTIONS]
    ]
    return Panel(Cell(words("distributions")), words("per_unit"), [], lines) if lines else None


def _risk(composer: Composer) -> Panel | None:
    """Under the first standard that has any."""
    words = composer.words
    for standard in composer.standards:
        metrics = [metric for metric in publication_of(standard).main_risk if metric in standard.metrics]
        entries = [Entry(words.metric(metric), metric) for metric in metrics]
        columns = [composer.column(period.name) for period in periods_of(standard, *metrics)]
        columns = [c for c in columns if any(composer.has_value(standard, e, c) for e in entries)][:_MOST_PERIODS]
        entries = [e for e in entries if any(composer.has_value(standard, e, c) for c in columns)]
        if entries:
            in_logs = standard.name in composer.content.in_logs
            basis = footnotes.basis_note(composer.profile, standard.risk, in_logs, words)
            [table] = composer.table(standard, words("risk"), entries, columns, basis)
            return Panel(table.caption, label_of(standard.name), [each.text for each in table.columns], table.lines)
    return None
