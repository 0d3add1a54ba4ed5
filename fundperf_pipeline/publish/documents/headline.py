"""The performance on a factsheet, under the class's leading standard: tiles, charts and one table."""

import datetime

from fundperf_pipeline.publish.documents.charts import COMPARISON_COLOUR, growth_chart, year_bars
from fundperf_pipeline.publish.documents.composer import Column, Composer, Entry
from fundperf_pipeline.publish.documents.document import Cell, Chart, Table
from fundperf_pipeline.publish.documents.sections import subjects_of, year_columns
from fundperf_pipeline.publish.documents.wording import year_range
from fundperf_pipeline.publish.gate.marketing import CURRENT_YEAR
from fundperf_pipeline.standards.catalogue import METRICS
from fundperf_pipeline.standards.publication import publication_of

_TILES = 4
_FUND = Entry("")
# The growth chart's width and height in points.
_BESIDE_THE_FACTS, _BELOW_THE_FACTS = (340, 165), (510, 110)


def current_year(composer: Composer) -> list[Column]:
    """Take the current year from the first standard that has it. December has the calendar year instead."""
    column = year_columns(composer, composer.leading)[0]
    having = [each for each in composer.standards if column.period == "YTD" and composer.find(each, _FUND, column)]
    return [column._replace(standard=each.name) for each in having[:1]]


def last_year(composer: Composer) -> Column:
    return next(column for column in year_columns(composer, composer.leading) if column.period != "YTD")


def returns(composer: Composer) -> list[Table]:
    standard, words = composer.leading, composer.words
    if rate := composer.closed_rate:
        return composer.table(standard, words("returns"), [Entry(words.metric(rate))], _rates(composer, rate))
    periods = publication_of(standard).main_periods or ("YTD", *(each.name for each in standard.periods_of("return")))
    columns = [column for period in dict.fromkeys(periods) for column in _columns(composer, period)]
    entries = [entry for entry in subjects_of(composer) if not entry.currency]
    return composer.table(standard, words("returns"), entries, columns)


def tiles(composer: Composer) -> list[tuple[str, Cell]]:
    """Choose the headline figures. The first always ends with the release's month."""
    standard, words = composer.leading, composer.words
    if rate := composer.closed_rate:
        wanted = [(f"{METRICS[rate].replaces_return_as} · {c.heading.text}", c) for c in _rates(composer, rate)]
    else:
        latest = current_year(composer) or _columns(composer, "1Y") * (composer.content.as_of.month < 12)
        longer = [each.name for each in standard.periods_of("return")] if standard.like else ["3Y", "5Y", "10Y", "SI"]
        columns = [*latest, last_year(composer), *(c for period in longer for c in _columns(composer, period))]
        wanted = [
            (words("YTD") if c.period == "YTD" else f"{c.heading.text} {c.heading.under}".strip(), c) for c in columns
        ]
    known = {label: column for label, column in wanted if composer.has_value(standard, _FUND, column)}
    own = [(words(CURRENT_YEAR), Cell(value)) for value in unprescribed_year(composer)]
    labels = list(known)[: _TILES - len(own)]
    return own + [(label, composer.cell(composer.find(standard, _FUND, known[label]))) for label in labels]


def unprescribed_year(composer: Composer) -> list[str]:
    """Spell an investment group's return of the current year, if it has one that is no figure of its standards."""
    return [composer.words.value(fact["value"], "return") for fact in composer.facts(CURRENT_YEAR)]


def overview(composer: Composer) -> list[tuple[Cell, Cell]]:
    """List the class's returns for the index, each with its heading. Every class has the same columns."""
    running = year_columns(composer, composer.leading)[:1] if composer.content.as_of.month < 12 else []
    columns = [
        *(current_year(composer) or running),
        *[composer.column("1Y", "return")] * len(running),
        last_year(composer),
    ]
    columns += [composer.column(period, "return_pa", under="p.a.") for period in ("3Y", "5Y", "10Y")]
    return [(column.heading, composer.cell(composer.find(composer.leading, _FUND, column))) for column in columns]


def growth(composer: Composer, history: list[str]) -> Chart | None:
    """Chart the closing prices. They are past performance, so a standard that has returns must release the class."""
    words, profile, series = composer.words, composer.profile, composer.profile["growth"]
    if composer.is_hidden or "return" not in composer.leading.metrics or not series or len(days := series["days"]) < 2:
        return None
    compared = [day for day, level in zip(days, series["benchmark"], strict=True) if level is not None]
    has_benchmark = len(compared) > 1 and bool(profile["benchmarks"])
    notes = [f"{words('charted', date=words.date(days[0]))} {words('reinvested')}", *history]
    notes += [words("time_weighted")] * bool(composer.closed_rate)
    notes += composer.benchmark_notes(compared[0]) if has_benchmark else []
    if has_benchmark and compared[0] > days[0]:
        notes.append(words("benchmark_joins", date=words.date(compared[0])))
    if has_benchmark and compared[-1] < days[-1]:
        notes.append(words("benchmark_ends", date=words.date(compared[-1])))
    title = Cell(words("growth", currency=profile["currency"]), composer.marks(notes))
    benchmark = series["benchmark"] if has_benchmark else [None] * len(days)
    months_apart = 3 if profile["pricing"] == "quarterly" else 1
    size = _BELOW_THE_FACTS if composer.audience.is_in_eu else _BESIDE_THE_FACTS
    svg = growth_chart(days, series["fund"], benchmark, composer.content.settings.colour, words, months_apart, size)
    return Chart(title, svg, _legend(composer, has_benchmark))


def bars(composer: Composer) -> Chart | None:
    """Chart the calendar years. The last twelve months stand in for a current year that has no figure."""
    standard, words, as_of = composer.leading, composer.words, composer.content.as_of
    years = [c for c in year_columns(composer, standard) if c.period != "YTD" and composer.find(standard, _FUND, c)]
    if not any(composer.has_value(standard, _FUND, column) for column in years):
        return None
    columns = {column.heading.text: column for column in reversed(years)}
    if current := current_year(composer):
        columns[words("YTD")] = current[0]
    elif as_of.month < 12 and composer.find(standard, _FUND, rolling := composer.column("1Y", "return")):
        columns[words("months", n=12)] = rolling
    figures = [
        [composer.find(standard, Entry("", subject=subject), column) or {} for column in columns.values()]
        for subject in ("fund", "benchmark")
    ]
    fund, benchmark = ([figure.get("value") for figure in row] for row in figures)
    legend = _legend(composer, any(value is not None for value in benchmark))
    series = [(values, colour) for values, (colour, _) in zip((fund, benchmark), legend, strict=False)]
    since = datetime.date(int(years[-1].heading.text) - 1, 12, 31)
    withheld = [figure for row in figures[: len(legend)] for figure in row if figure and figure["value"] is None]
    notes = [words("time_weighted")] * bool(composer.closed_rate)
    notes += composer.benchmark_notes(since) if len(legend) > 1 else []
    marks = composer.marks([*notes, *(words.absence(figure["reason_code"]) for figure in withheld)])
    return Chart(Cell(words("year_bars"), marks), year_bars(list(columns), series, words), legend)


def _rates(composer: Composer, rate: str) -> list[Column]:
    return [composer.column(period.name, rate) for period in composer.leading.periods_of(rate)]


def _columns(composer: Composer, period: str) -> list[Column]:
    """Return the period's column, if any: a year's average where the standard gives one for more than a year."""
    if period == "YTD":
        return current_year(composer)
    if period == "CY":
        return [last_year(composer)]
    column = composer.column(period, "return")
    if period.endswith("CY"):
        last = int(last_year(composer).heading.text)
        column = Column(Cell(year_range(period, last)), period, "return")
    average = column._replace(heading=Cell(column.heading.text, under="p.a."), metric="return_pa")
    return [average if period != "1Y" and composer.find(composer.leading, _FUND, average) else column]


def _legend(composer: Composer, has_benchmark: bool) -> list[tuple[str, str]]:
    legend = [(composer.content.settings.colour, composer.term("fund"))]
    return legend + [(COMPARISON_COLOUR, composer.words("benchmark"))] * has_benchmark
