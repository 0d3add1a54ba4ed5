"""A factsheet's tables: each standard's performance and risk, then costs and other ratios, then indicative history."""

import datetime
from collections.abc import Iterator

from fundperf_pipeline.publish import footnotes
from fundperf_pipeline.publish.composer import Column, Composer, Entry
from fundperf_pipeline.publish.edition import PROPERTY_METRICS
from fundperf_pipeline.publish.oak_gaps import oak_gaps
from fundperf_pipeline.publish.sheet import Cell, Section, Table

_PERIODS = ("1M", "YTD", "1Y", "3Y", "5Y", "10Y", "15Y", "20Y", "25Y", "30Y", "35Y", "SI")
_OAK_PERIODS = ("1Y", "5Y", "10Y", "SI")
_OEKB_RISK = ("volatility", "max_drawdown", "positive_months", "risk_adjusted_return", "risk_free_pa", "sharpe")
_OAK_RISK = (
    *("volatility", "sharpe", "risk_free_pa", "max_drawdown", "recovery_days", "tracking_error"),
    *("tracking_error_ex_ante", "information_ratio", "beta", "jensen_alpha"),
)
_YEARS_SHOWN = 10


def sections(composer: Composer, savings_payment: float) -> Iterator[Section]:
    words, profile = composer.words, composer.profile
    makers = {
        "sfama": _sfama(composer),
        "oekb": _oekb(composer),
        "bvi": _bvi(composer, savings_payment),
        "oak": _oak(composer),
    }
    for standard, tables in makers.items():
        if standard in profile["standards"]:
            source = f"{words('figures_in', currency=profile['currency'])} · {words(f'{standard}_source')}"
            yield Section(words(standard), source, list(tables), _remarks(composer, standard))
    if ratios := list(_other_ratios(composer)):
        yield Section(words("other_ratios"), words("not_performance"), ratios)
    yield from _indicative(composer)


def year_columns(composer: Composer, standard: str) -> list[Column]:
    """The current year and the calendar years, newest first."""
    as_of, words = composer.edition.as_of, composer.words
    last = as_of.year - (as_of.month < 12)
    current = Column(Cell(str(as_of.year), under=words.current_year(as_of)), "YTD", "return", as_of=as_of)
    return [current] * (as_of.month < 12) + [
        Column(Cell(str(year)), str(year) if standard == "sfama" else "1Y", "return", as_of=datetime.date(year, 12, 31))
        for year in range(last, last - _YEARS_SHOWN, -1)
    ]


def _subjects(composer: Composer) -> list[Entry]:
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


def _sfama(composer: Composer) -> Iterator[Table]:
    """The layout of the guideline's annex, part B."""
    words, subjects, years = composer.words, _subjects(composer), year_columns(composer, "sfama")
    places = [Entry(words.metric(metric), metric, "category") for metric in ("rank", "count")]
    yield from composer.table("sfama", words("calendar_years"), subjects[:3] + places + subjects[3:], years[:10])
    last = composer.edition.as_of.year - (composer.edition.as_of.month < 12)
    ways = {"return": words("cumulated"), "return_pa": words("average")}
    several = [
        Column(Cell(f"{last - count + 1}–{last}", under=way), f"{count}CY", metric)
        for count in (3, 5)
        for metric, way in ways.items()
    ]
    several += [composer.column("SI", metric, under=way) for metric, way in ways.items()]
    caption = "several_years" if composer.find("sfama", subjects[0], several[0]) else "whole_history"
    yield from composer.table("sfama", words(caption), subjects, several)
    rolling = [composer.column("1Y", "return")]
    rolling += [
        composer.column(span, metric, under=way) for span in ("3Y", "5Y", "10Y") for metric, way in ways.items()
    ]
    yield from composer.table("sfama", words("rolling"), subjects, rolling)


def _returns(composer: Composer, *metrics: str) -> list[Entry]:
    """Only the first metric is shown converted too. The release's tables have the rest."""
    ways = {"return": composer.words("cumulated"), "return_pa": "p.a."}
    return [
        entry._replace(label=f"{entry.label}, {ways[metric]}", metric=metric)
        for metric in metrics
        for entry in _subjects(composer)
        if metric == metrics[0] or not entry.currency
    ]


def _measures(composer: Composer, *metrics: str, note: str | None = None) -> list[Entry]:
    return [Entry(composer.words.metric(metric), metric, note=note) for metric in metrics]


def _oekb(composer: Composer) -> Iterator[Table]:
    words, periods = composer.words, [composer.column(period) for period in _PERIODS]
    yield from composer.table("oekb", words("returns"), _returns(composer, "return", "return_pa"), periods)
    basis = f"{footnotes.basis_note('log monthly returns', words)} {words('euribor')}"
    # Their name must not read as a promise of performance.
    expected = _measures(composer, "expected_return", "expected_return_pa", note=words("expected"))
    yield from composer.table("oekb", words("risk"), expected + _measures(composer, *_OEKB_RISK), periods, basis)


def _bvi(composer: Composer, savings_payment: float) -> Iterator[Table]:
    words, load = composer.words, composer.profile["front_load_pct"]
    with_load = words("load_included", load=words.percent(load)) if load else ""
    plan = words("savings_plan", amount=f"{composer.profile['currency']} {words.number(savings_payment)}")
    entries = [
        *_returns(composer, "return", "return_pa"),
        Entry(words("after_load"), "return_after_load", note=with_load),
        *_measures(composer, "savings_plan_value", "savings_plan_return_pa", note=f"{plan} {with_load}".strip()),
    ]
    yield from composer.table("bvi", words("returns"), entries, [composer.column(period) for period in _PERIODS])


def _oak(composer: Composer) -> Iterator[Table]:
    words, periods = composer.words, [composer.column(period) for period in _OAK_PERIODS]
    returns = _measures(composer, "irr") + _returns(composer, "return_pa", "return")
    yield from composer.table("oak", words("returns"), returns, periods)
    both = [
        composer.column(period, subject=subject, under=composer.term(subject) if composer.profile["benchmarks"] else "")
        for period in _OAK_PERIODS
        for subject in ("fund", "benchmark")
    ]
    bases = (f["note"] for f in composer.figures if f["standard"] == "oak" and f["metric"] == "volatility")
    basis = next((footnotes.basis_note(basis, words) for basis in bases), None)
    yield from composer.table("oak", words("risk"), _measures(composer, *_OAK_RISK), both, basis)
    today = Cell(words.date(composer.edition.as_of))
    spot = [
        Column(Cell(today.text, under=composer.term(subject)), "SPOT", subject=subject, as_of=composer.edition.as_of)
        for subject in ("fund", "benchmark")
    ]
    yield from composer.table(
        "oak", words("portfolio"), _measures(composer, "modified_duration", "macaulay_duration"), spot
    )


def _remarks(composer: Composer, standard: str) -> list[str]:
    words, profile = composer.words, composer.profile
    remarks = []
    if standard == "sfama" and profile["is_listed"]:
        remarks.append(words("market_basis"))
    if standard == profile["leading_standard"] and profile["no_benchmark_reason"] and not profile["benchmarks"]:
        remarks.append(words("no_benchmark", reason=footnotes.sentence(profile["no_benchmark_reason"])))
    if standard == "oak":
        present = {figure["metric"] for figure in composer.figures if figure["standard"] == "oak"}
        if lacking := oak_gaps(profile, present):
            names = {"ter": words("costs"), "rent_loss_rate": words("property")}
            remarks.append(words("no_data_for", figures=", ".join(names.get(m, words.metric(m)) for m in lacking)))
    return remarks


def _other_ratios(composer: Composer) -> Iterator[Table]:
    """Apart from the performance (SFAMA margin no. 66)."""
    words, concept = composer.words, footnotes.cost_note(composer.edition.settings.ter_concept, composer.words)
    fee = _measures(composer, "performance_fee", note=footnotes.fee_note(composer.profile, words))
    costs = _measures(composer, "ter") + fee + _measures(composer, "ter_with_fee", "ttc")
    periods = [composer.column(period) for period in _OAK_PERIODS]
    yield from composer.table("oak", f"{words('costs')} (OAK BV)", costs, periods, concept)
    yield from composer.table("bvi", f"{words('costs')} (BVI)", costs, _financial_year(composer, "bvi", "ter"), concept)
    year = _financial_year(composer, "oak", *PROPERTY_METRICS)
    yield from composer.table("oak", words("property"), _measures(composer, *PROPERTY_METRICS), year)


def _financial_year(composer: Composer, standard: str, *metrics: str) -> list[Column]:
    words, found = composer.words, [f for f in composer.figures if f["standard"] == standard and f["metric"] in metrics]
    ends = [figure["end_date"] or figure["as_of"] for figure in found]
    return [Column(Cell(words("financial_year", date=words.date(max(ends)))), "1Y")] if ends else []


def _indicative(composer: Composer) -> Iterator[Section]:
    """SFAMA margin nos. 55-57."""
    words = composer.words
    figures = [f for f in composer.figures if f["subject"] == "indicative" and not f["converted_from"]]
    if not figures:
        return
    name, years = figures[0]["note"], sorted({figure["period"] for figure in figures}, reverse=True)
    columns = [Column(Cell(year), year, "return") for year in years[:_YEARS_SHOWN]]
    tables = composer.table("sfama", words("calendar_years"), [Entry(name, subject="indicative")], columns)
    told = [
        f"{words(event['history_kind'], name=name, standard=event['complies_with'])} {event['note'] or ''}".strip()
        for event in composer.profile["events"]
        if event["type"] == "indicative_history" and event["index"] == name
    ]
    source = words("figures_in", currency=composer.profile["currency"])
    yield Section(words("indicative_history"), source, tables, [*told[-1:], words("no_forecast")])
