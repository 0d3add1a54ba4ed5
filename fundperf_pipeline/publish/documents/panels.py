"""The small parts of a factsheet. Each is left out where the class has no data for it."""

from collections.abc import Iterator

from fundperf_pipeline.publish.documents import footnotes
from fundperf_pipeline.publish.documents.composer import Column, Composer, Entry
from fundperf_pipeline.publish.documents.document import Cell, Line, Panel, RiskScale
from fundperf_pipeline.standards.publication import label_of, periods_of, publication_of
from fundperf_pipeline.warehouse.connection import Row

_MOST_PERIODS, _MOST_DISTRIBUTIONS = 3, 4
# A panel's heading is as high as this many lines.
_HEADING_LINES = 3


def costs(composer: Composer) -> Iterator[tuple[str, Cell]]:
    """Apart from the performance (SFAMA margin no. 66), with the TER's concept and the fee's terms (OAK 2)."""
    words, profile, year = composer.words, composer.profile, Column(Cell(""), "1Y")
    for fee in ("front_load", "exit_load", "management_fee"):
        if rate := profile[f"{fee}_pct"]:
            yield words(fee), Cell(words.percent(rate, 2 if round(rate, 2) == rate else None))
    for standard in composer.standards:
        ter, charged = (composer.find(standard, Entry("", metric), year) for metric in ("ter", "performance_fee"))
        if ter and ter["value"] is not None:
            span = words("costs_to", date=words.date(ter["end_date"] or ter["as_of"]), standard=label_of(standard.name))
            concept = footnotes.cost_note(profile, standard, composer.content.settings.ter_concept, words)
            note = f"{words.metric('ter')}. {concept}" if ter["note"] else f"{words.metric('ter')}. {span} {concept}"
            yield "TER", _noted(composer, ter, note)
            terms = footnotes.fee_note(profile, words)
            if charged and (charged["value"] or terms):
                yield words.metric("performance_fee"), _noted(composer, charged, terms)
            return


def risk_scale(composer: Composer) -> RiskScale | None:
    words = composer.words
    for figure in composer.figures:
        if figure["metric"] == "sri" and figure["value"] is not None and figure["as_of"] == composer.content.as_of:
            marks = composer.marks([words("risk_scale_note", period=words.period(figure["period"]))])
            ends = words("lower_risk"), words("higher_risk")
            return RiskScale(Cell(words("risk_scale"), marks), composer.cell(figure), ends)
    return None


def in_columns(composer: Composer, last: Panel | None) -> list[list[Panel]]:
    """Side by side, with each panel in the column that is shorter so far."""
    columns: list[list[Panel]] = [[], []]
    made = _weights(composer, "holding", "holdings"), _weights(composer, "allocation", "allocation")
    for panel in filter(None, (*made, _risk(composer), last)):
        min(columns, key=lambda column: sum(len(each.lines) + _HEADING_LINES for each in column)).append(panel)
    return [column for column in columns if column]


def _noted(composer: Composer, figure: Row, note: str | None) -> Cell:
    cell = composer.cell(figure)
    cell.marks = sorted(cell.marks + composer.marks([note]))
    return cell


def _facts(composer: Composer, metric: str) -> list[Row]:
    facts = composer.content.facts_by_class.get(composer.profile["share_class"], ())
    return [fact for fact in facts if fact["metric"] == metric]


def _weights(composer: Composer, metric: str, title: str) -> Panel | None:
    words = composer.words
    if not (facts := _facts(composer, metric)):
        return None
    named = [(fact["period"].partition(" ")[2], fact["value"]) for fact in facts]
    named.sort(key=lambda each: (not each[0], -each[1]))
    lines = [Line(Cell(name or words("other_segments")), [Cell(words.percent(value, 1))]) for name, value in named]
    largest = max(abs(value) for _, value in named) or 1
    shares = [value / largest for _, value in named] if metric == "allocation" else []
    return Panel(Cell(words(title)), words("as_of", date=words.date(facts[0]["start_date"])), [], lines, shares)


def distributions(composer: Composer) -> Panel | None:
    words, paid = composer.words, _facts(composer, "distribution")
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
