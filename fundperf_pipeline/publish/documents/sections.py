"""The full tables: each standard's performance and risk, then costs and other ratios, then indicative history."""

import datetime
from collections.abc import Collection, Iterator

from fundperf_pipeline.publish.documents import footnotes
from fundperf_pipeline.publish.documents.composer import Column, Composer, Entry
from fundperf_pipeline.publish.documents.document import Cell, Section, Table
from fundperf_pipeline.publish.documents.wording import PHRASES, year_range
from fundperf_pipeline.registry import hooks
from fundperf_pipeline.standards.catalogue import METRICS, metrics_of
from fundperf_pipeline.standards.definitions import Standard
from fundperf_pipeline.standards.publication import (
    FactsheetTable,
    has_calendar_years,
    label_of,
    periods_of,
    publication_of,
)
from fundperf_pipeline.warehouse.connection import Row

_YEARS_SHOWN = 10


def sections(composer: Composer, savings_payment: float) -> Iterator[Section]:
    words, notes = composer.words, _metric_notes(composer, savings_payment)
    for standard in composer.standards:
        if not (publication := publication_of(standard)).factsheet:
            continue
        title = words.chosen(publication.heading) if publication.heading else words("key_figures", name=standard.name)
        tables = [table for layout in publication.factsheet for table in _tables(composer, standard, layout, notes)]
        yield Section(
            title, source_of(composer, standard), tables, remarks(composer, standard) + _gaps(composer, standard)
        )
    # Apart from the performance (SFAMA margin no. 66).
    if ratios := [table for make in hooks("release", "ratios") for table in make(composer)]:
        yield Section(words("other_ratios"), words("not_performance"), ratios)
    yield from _indicative(composer)


def source_of(composer: Composer, standard: Standard) -> str:
    words, source = composer.words, publication_of(standard).source
    origin = words("own_standard", like=label_of(standard.like)) if standard.like else standard.title
    return (
        f"{words('figures_in', currency=composer.profile['currency'])} · {words.chosen(source) if source else origin}"
    )


def year_columns(composer: Composer, standard: Standard, metric: str = "return") -> list[Column]:
    """Head the current year and the calendar years, newest first."""
    as_of, words = composer.content.as_of, composer.words
    last = as_of.year - (as_of.month < 12)
    current = Column(Cell(str(as_of.year), under=words.current_year(as_of)), "YTD", metric, as_of=as_of)
    is_named = has_calendar_years(standard, metric)
    return [current] * (as_of.month < 12) + [
        Column(Cell(str(year)), str(year) if is_named else "1Y", metric, as_of=datetime.date(year, 12, 31))
        for year in range(last, last - _YEARS_SHOWN, -1)
    ]


def subjects_of(composer: Composer) -> list[Entry]:
    words, profile = composer.words, composer.profile
    category = words("category_note", name=profile["category"], source=profile["category_source"])
    entries = [
        Entry(composer.term("fund")),
        Entry(words("benchmark"), subject="benchmark"),
        Entry(words("category"), subject="category", note=category),
    ]
    return entries + [
        entry._replace(label=words("in_currency", label=entry.label, currency=currency), currency=currency)
        for currency in profile["other_currencies"]
        for entry in entries[:2]
    ]


def _tables(composer: Composer, standard: Standard, layout: FactsheetTable, notes: dict[str, str]) -> list[Table]:
    words, caption = composer.words, layout.caption
    rolling = [period.name for period in periods_of(standard, *layout.metrics) if period.name != "CY"]
    columns = [
        column for period in layout.periods or rolling for column in _columns(composer, standard, layout, period)
    ]
    entries = _entries(composer, layout, notes)
    if layout.short_caption and not composer.find(standard, entries[0], columns[0]):
        caption = layout.short_caption
    measured = set(layout.metrics) & set(metrics_of("risk", "relative"))
    is_risk = any(f["standard"] == standard.name and f["metric"] in measured for f in composer.figures)
    basis = footnotes.basis_note(composer.profile, standard, composer.content.in_logs, words) if is_risk else None
    return composer.table(standard, words(caption), entries, columns, basis)


def _columns(composer: Composer, standard: Standard, layout: FactsheetTable, period: str) -> list[Column]:
    words, as_of = composer.words, composer.content.as_of
    if period == "CY":
        yearly = next(metric for metric in ("return", *layout.metrics) if has_calendar_years(standard, metric))
        columns = year_columns(composer, standard, yearly)[:_YEARS_SHOWN]
    elif period.endswith("CY"):
        last = as_of.year - (as_of.month < 12)
        columns = [Column(Cell(year_range(period, last)), period)]
    elif period == "SPOT":
        columns = [Column(Cell(words.date(as_of)), period, as_of=as_of)]
    else:
        columns = [composer.column(period)]
    if layout.compared:
        is_named = composer.profile["benchmarks"] or period == "SPOT"
        names = {subject: composer.term(subject) if is_named else "" for subject in ("fund", "benchmark")}
        return [
            column._replace(heading=Cell(column.heading.text, under=name), subject=subject)
            for column in columns
            for subject, name in names.items()
        ]
    if layout.rows == "metrics" or period == "CY":
        return columns
    [column], is_annualised = columns, any(each.name == period for each in standard.periods_of("return_pa"))
    ways = {"return": words("cumulated"), "return_pa": words("average")} if is_annualised else {"return": ""}
    return [column._replace(heading=Cell(column.heading.text, under=way), metric=each) for each, way in ways.items()]


def _entries(composer: Composer, layout: FactsheetTable, notes: dict[str, str]) -> list[Entry]:
    """List the rows. Only the first kind of return is shown converted too; the release's tables have the rest."""
    subjects = subjects_of(composer)
    if layout.rows == "subjects":
        own = [entry for entry in subjects if not entry.currency]
        return own + measures(composer, notes, *layout.metrics) + subjects[len(own) :]
    ways = {"return": composer.words("cumulated"), "return_pa": "p.a."}
    entries: list[Entry] = []
    for metric in layout.metrics:
        if metric in ways:
            entries += [entry._replace(label=f"{entry.label}, {ways[metric]}", metric=metric) for entry in subjects]
            subjects = [entry for entry in subjects if not entry.currency]
        else:
            entries += measures(composer, notes, metric)
    return entries


def measures(composer: Composer, notes: dict[str, str], *metrics: str) -> list[Entry]:
    """Make a line for each metric. Its label is the catalogue's, unless the wording has a shorter one."""
    labels = {name: composer.words(name) if name in PHRASES else composer.words.metric(name) for name in metrics}
    return [Entry(label, name, METRICS[name].subjects[0], note=notes.get(name)) for name, label in labels.items()]


def _metric_notes(composer: Composer, savings_payment: float) -> dict[str, str]:
    words, load = composer.words, composer.profile["front_load_pct"]
    with_load = words("load_included", load=words.percent(load)) if load else ""
    plan = words("savings_plan", amount=f"{composer.profile['currency']} {words.number(savings_payment)}")
    return {
        "return_after_load": with_load,
        **dict.fromkeys(metrics_of("savings_plan"), f"{plan} {with_load}".strip()),
        # Their name must not read as a promise of performance.
        **dict.fromkeys(("expected_return", "expected_return_pa"), words("expected")),
    }


def remarks(composer: Composer, standard: Standard) -> list[str]:
    """Write what must stand beside that standard's returns (SFAMA margin nos. 24, 44)."""
    if composer.is_hidden:
        return [composer.words("too_young")]
    words, profile = composer.words, composer.profile
    remarks = []
    if standard.conventions.price == "listed" and profile["is_listed"]:
        remarks.append(words("market_basis"))
    if standard is composer.leading and profile["no_benchmark_reason"] and not profile["benchmarks"]:
        remarks.append(words("no_benchmark", reason=footnotes.sentence(profile["no_benchmark_reason"])))
    return remarks


def gaps(standard: Standard, profile: Row, present: Collection[str]) -> list[str]:
    """List the expected metrics that are not `present`, for want of an optional feed. That holds no class back."""
    traits = profile | {f"has_{name}": name in present for name in METRICS}
    traits["has_benchmark"] = bool(profile["benchmarks"])
    traits["is_a_year_old"] = (profile["price_date"] - profile["first_date"]).days >= 365
    absent = (name for name in publication_of(standard).expected if name not in present)
    return [name for name in absent if any(each.items() <= traits.items() for each in METRICS[name].expected_of)]


def _gaps(composer: Composer, standard: Standard) -> list[str]:
    words, present = composer.words, {f["metric"] for f in composer.figures if f["standard"] == standard.name}
    lacking = [METRICS[name] for name in gaps(standard, composer.profile, present)]
    names = [words(each.family.heading) if each.family.heading else words.metric(each.name) for each in lacking]
    return [words("no_data_for", figures=", ".join(names))] if names else []


def financial_years(composer: Composer, standard: Standard, metrics: tuple[str, ...]) -> list[Column]:
    """Make a column for each period that ends with the latest close."""
    words, found = composer.words, [f for f in composer.figures if f["standard"] == standard.name]
    if not (ends := [figure["end_date"] or figure["as_of"] for figure in found if figure["metric"] in metrics]):
        return []
    phrase = "twelve_months_to" if standard.conventions.cost_year == "half_yearly" else "financial_year"
    year = words(phrase, date=words.date(max(ends)))
    return [
        Column(Cell(year) if each.months == 12 else composer.column(each.name, under=year).heading, each.name)
        for each in periods_of(standard, *metrics)
    ]


def _indicative(composer: Composer) -> Iterator[Section]:
    """Make the section of indicative history (SFAMA margin nos. 55-57)."""
    words = composer.words
    figures = [f for f in composer.figures if f["subject"] == "indicative" and not f["converted_from"]]
    if not figures:
        return
    name, years = figures[0]["note"], sorted({figure["period"] for figure in figures}, reverse=True)
    standard = next(each for each in composer.standards if any(f["standard"] == each.name for f in figures))
    columns = [Column(Cell(year), year, "return") for year in years[:_YEARS_SHOWN]]
    tables = composer.table(standard, words("calendar_years"), [Entry(name, subject="indicative")], columns)
    told = [
        f"{words(event['history_kind'], name=name, standard=event['complies_with'])} {event['note'] or ''}".strip()
        for event in composer.profile["events"]
        if event["type"] == "indicative_history" and event["index"] == name
    ]
    source = words("figures_in", currency=composer.profile["currency"])
    yield Section(words("indicative_history"), source, tables, [*told[-1:], words("no_forecast")])
