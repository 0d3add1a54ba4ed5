"""One class's factsheet in one language."""

import datetime
from collections.abc import Iterator

from fundperf_pipeline.publish.content import ReleaseContent
from fundperf_pipeline.publish.documents import footnotes
from fundperf_pipeline.publish.documents.charts import COMPARISON_COLOUR, growth_chart, year_bars
from fundperf_pipeline.publish.documents.composer import Column, Composer, Entry
from fundperf_pipeline.publish.documents.document import Cell, Chart, Document
from fundperf_pipeline.publish.documents.sections import sections, year_columns
from fundperf_pipeline.publish.documents.wording import Wording
from fundperf_pipeline.standards.publication import publication_of

_TILES = 4


def blank_document(
    content: ReleaseContent, release: str, words: Wording, kind: str, title: str, subtitle: str = ""
) -> Document:
    return Document(
        language=words.tag,
        kind=words(kind),
        date=words("as_of", date=words.long_date(content.as_of)),
        title=title,
        subtitle=subtitle,
        imprint=words("published", date=words.long_date(content.on), release=release),
        headings={name: words(name) for name in ("facts", "notes", "important", "derivation")},
        disclaimers=words.disclaimers,
    )


def factsheet(composer: Composer, release: str, savings_payment: float) -> Document:
    words, profile = composer.words, composer.profile
    identity = [profile["isin"], profile["category"], words("performance_in", currency=profile["currency"])]
    subtitle = "  ·  ".join(filter(None, identity))
    document = blank_document(composer.content, release, words, "factsheet", profile["name"], subtitle)
    document.running = words("figures_in", currency=profile["currency"])
    days = profile["growth"]["days"] if profile["growth"] else []
    charted = [words("charted", date=words.date(days[0]))] if len(days) > 1 else []
    history = [" ".join([*charted, words("reinvested")]), *footnotes.history_notes(profile, composer.price_days, words)]
    history_marks = composer.marks(history)
    document.growth = _growth(composer, history_marks)
    document.facts = list(_facts(composer))
    document.tiles = list(tiles(composer))[:_TILES]
    document.bars = _bars(composer)
    document.sections = list(sections(composer, savings_payment))
    # Every table of returns spans the class's history, so each one points to what happened in it.
    for section in document.sections[: sum(bool(publication_of(each).factsheet) for each in composer.standards)]:
        for table in section.tables:
            table.caption.marks = sorted({*table.caption.marks, *history_marks[1:]})
    document.notes = composer.notes
    return document


def tiles(composer: Composer) -> Iterator[tuple[str, Cell]]:
    """The headline returns, under the class's leading standard."""
    standard, words = composer.leading, composer.words
    years = [(c.heading.text, c) for c in year_columns(composer, standard)[:2] if c.period != "YTD"][:1]
    current = [(words("YTD"), composer.column("YTD", "return"))] if composer.content.as_of.month < 12 else []
    since = composer.column("SI").heading.text
    annual = [(f"{words.period(span)} p.a.", composer.column(span, "return_pa")) for span in ("3Y", "5Y", "10Y")]
    wanted: list[tuple[str, Column]] = [
        *current,
        *years,
        *annual,
        (f"{since} p.a.", composer.column("SI", "return_pa")),
        (since, composer.column("SI", "return")),
    ]
    if standard.like:
        own = (composer.column(period.name, "return") for period in standard.periods_of("return", "fund"))
        wanted = [*((column.heading.text, column) for column in own), *years]
    if composer.profile["closed"] and "irr" in standard.metrics:
        rates = (composer.column(period.name, "irr") for period in standard.periods_of("irr"))
        wanted = [(f"IRR · {column.heading.text}", column) for column in rates]
    for label, column in wanted:
        if (figure := composer.find(standard, Entry(label), column)) and figure["value"] is not None:
            yield label, composer.cell(figure)


def _facts(composer: Composer) -> Iterator[tuple[str, Cell]]:
    words, profile = composer.words, composer.profile
    currency, assets, growth = profile["currency"], profile["net_assets"], profile["growth"]
    # A closing price that cannot be compared with the one before is in doubt.
    is_priced = profile["is_priced_in_currency"] and growth and len(growth["days"]) > 1

    def price(amount: float | None) -> str | None:
        places = 2 if amount and round(amount, 2) == round(amount, 4) else 4
        return f"{currency} {words.number(amount, places)}" if amount and is_priced else None

    if assets and is_priced:
        spelled = words("millions", amount=words.number(assets / 1e6, 1)) if assets >= 1e6 else words.number(assets, 0)
    facts = {
        composer.term("share_class"): profile["share_class"] if profile["share_class"] != profile["isin"] else None,
        "ISIN": profile["isin"],
        words("currency"): currency,
        words("launch"): profile["launch_date"] and words.date(profile["launch_date"]),
        words("price_date"): words.date(profile["price_date"]),
        composer.term("nav"): price(profile["nav"]),
        words("market_price"): price(profile["market_price"]),
        words("net_assets"): f"{currency} {spelled}" if assets and is_priced else None,
        words("front_load"): profile["front_load_pct"] and words.percent(profile["front_load_pct"]),
        words("benchmark"): (
            footnotes.benchmark_name(profile["benchmarks"][-1], words) if profile["benchmarks"] else words("none")
        ),
    }
    return ((label, Cell(text)) for label, text in facts.items() if text)


def _legend(composer: Composer, has_benchmark: bool) -> list[tuple[str, str]]:
    legend = [(composer.content.settings.colour, composer.term("fund"))]
    return legend + [(COMPARISON_COLOUR, composer.words("benchmark"))] * has_benchmark


def _growth(composer: Composer, history_marks: list[int]) -> Chart | None:
    words, growth = composer.words, composer.profile["growth"]
    if not growth or len(days := growth["days"]) < 2:
        return None
    compared = [day for day, level in zip(days, growth["benchmark"], strict=True) if level is not None]
    has_benchmark = len(compared) > 1 and bool(composer.profile["benchmarks"])
    notes = composer.benchmark_notes(compared[0]) if has_benchmark else []
    if has_benchmark and compared[0] > days[0]:
        notes.append(words("benchmark_joins", date=words.date(compared[0])))
    if has_benchmark and compared[-1] < days[-1]:
        notes.append(words("benchmark_ends", date=words.date(compared[-1])))
    title = Cell(words("growth", currency=composer.profile["currency"]), history_marks + composer.marks(notes))
    benchmark = growth["benchmark"] if has_benchmark else [None] * len(days)
    svg = growth_chart(days, growth["fund"], benchmark, composer.content.settings.colour, words)
    return Chart(title, svg, _legend(composer, has_benchmark))


def _bars(composer: Composer) -> Chart | None:
    standard, words = composer.leading, composer.words
    columns = [c for c in reversed(year_columns(composer, standard)) if composer.find(standard, Entry(""), c)]
    figures = [
        [composer.find(standard, Entry("", subject=subject), column) or {} for column in columns]
        for subject in ("fund", "benchmark")
    ]
    fund, benchmark = ([figure.get("value") for figure in row] for row in figures)
    if all(value is None or column.period == "YTD" for value, column in zip(fund, columns, strict=True)):
        return None
    legend = _legend(composer, any(value is not None for value in benchmark))
    series = [(values, colour) for values, (colour, _) in zip((fund, benchmark), legend, strict=False)]
    years = [words("YTD") if column.period == "YTD" else column.heading.text for column in columns]
    since = datetime.date(int(columns[0].heading.text) - 1, 12, 31)
    withheld = [figure for row in figures[: len(legend)] for figure in row if figure and figure["value"] is None]
    notes = composer.benchmark_notes(since) if len(legend) > 1 else []
    marks = composer.marks([*notes, *(composer.absence(figure) for figure in withheld)])
    return Chart(Cell(words("year_bars"), marks), year_bars(years, series, words), legend)
