"""One class's two documents in one language: the investor's factsheet, and the figures in full."""

import datetime
from collections.abc import Iterator

from fundperf_pipeline.publish.content import ReleaseContent
from fundperf_pipeline.publish.documents import footnotes, headline, statements
from fundperf_pipeline.publish.documents.composer import Composer, Entry
from fundperf_pipeline.publish.documents.document import Cell, Document, Line, Link, Panel, Section, Statement
from fundperf_pipeline.publish.documents.sections import remarks, sections, source_of
from fundperf_pipeline.publish.documents.wording import Wording
from fundperf_pipeline.registry import hooks
from fundperf_pipeline.standards.publication import label_of, periods_of, publication_of

FACTSHEETS, FIGURES_IN_FULL = "factsheets", "figures-in-full"

# Up to this many key facts and costs leave room for the distributions below them.
_SHORT_COLUMN = 12
_TEXTS = ("objective", "commentary", "legal", "contact")
_HEADINGS = ("facts", "costs", "notes", "important", "derivation", "overview", *_TEXTS)

_MOST_PERIODS, _MOST_DISTRIBUTIONS = 3, 4
# A panel's heading is as high as this many lines.
_HEADING_LINES = 3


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
        headings={name: words(name) for name in _HEADINGS},
        disclaimers=words.disclaimers,
    )


def factsheet(composer: Composer, release: str, stem: str) -> Document:
    """Compose a factsheet. Its parts are made in the order of the page, which numbers the footnotes."""
    words, profile, leading = composer.words, composer.profile, composer.leading
    document = _of_class(composer, release, "factsheet", [profile["currency"]])
    own = {row["kind"]: row["text"] for row in profile["texts"] or () if row["language"] == words.tag}
    for kind in _TEXTS:
        document.texts[kind][:0] = filter(None, map(str.strip, (own.get(kind) or "").splitlines()))
    history = [] if composer.is_hidden else list(footnotes.history_notes(profile, composer.price_days, words))
    # In the EU, past performance is not the most prominent feature.
    if not composer.audience.is_in_eu:
        document.tiles, document.growth = headline.tiles(composer), headline.growth(composer, history)
    document.leads_with_performance = bool(document.tiles or document.growth)
    document.facts = list(_facts(composer))
    for add in hooks("release", "add_to_factsheet"):
        add(composer, document)
    returns = Section(words("performance"), source_of(composer, leading), headline.returns(composer))
    returns.paragraphs = [words("beside_oak", value=value) for value in headline.unprescribed_year(composer)]
    returns.paragraphs += remarks(composer, leading)
    _point_to(composer, returns, [words("reinvested")] * (not document.growth) + history)
    if returns.tables:
        _state(document, returns.paragraphs, statements.on_front_load(composer) + statements.on_source(composer))
    if composer.audience.is_in_eu:
        document.growth = headline.growth(composer, history)
    document.sections = [returns] if returns.tables or composer.is_hidden else []
    document.bars = headline.bars(composer)
    paid = _distributions(composer)
    is_short = not document.risk_scale and len(document.facts) + len(document.costs) <= _SHORT_COLUMN
    if is_short or not document.leads_with_performance:
        document.beside_facts, paid = paid, None
    document.panels = _in_columns(composer, paid)
    listed = [label_of(each.name) for each in composer.standards if publication_of(each).factsheet]
    if listed and not composer.is_hidden:
        see = words("see_all_figures", standards=", ".join(listed))
        document.beside = Link(see, words("all_figures"), f"../{FIGURES_IN_FULL}/{stem}.{words.tag}")
    document.pages = [page for link in hooks("release", "beside_factsheet") for page in link(composer, stem)]
    document.notes = composer.notes
    return document


def figures_in_full(composer: Composer, release: str, stem: str, savings_payment: float) -> Document:
    words, profile = composer.words, composer.profile
    document = _of_class(composer, release, "all_figures", [profile["currency"], *profile["other_currencies"]])
    _state(document, document.texts["legal"], statements.on_source(composer))
    history = [words("reinvested"), *footnotes.history_notes(profile, composer.price_days, words)]
    composer.marks(history)
    document.sections = list(sections(composer, savings_payment))
    for section in document.sections[: sum(bool(publication_of(each).factsheet) for each in composer.standards)]:
        _point_to(composer, section, history)
    document.beside = Link(words("see_factsheet"), words("factsheet"), f"../{FACTSHEETS}/{stem}.{words.tag}")
    document.notes = composer.notes
    return document


def _of_class(composer: Composer, release: str, kind: str, currencies: list[str]) -> Document:
    """Begin a piece of marketing material that has figures in these currencies."""
    words, profile, content = composer.words, composer.profile, composer.content
    identity = [profile["isin"], profile["category"], words("performance_in", currency=profile["currency"])]
    document = blank_document(content, release, words, kind, profile["name"], "  ·  ".join(filter(None, identity)))
    document.running = words("figures_in", currency=profile["currency"])
    document.label, document.disclaimers = words("marketing"), statements.warnings(composer, currencies)
    document.required += statements.stated("label", document.label, leads=True)
    document.required += statements.stated("past_performance", *document.disclaimers, leads=True)
    document.texts = {kind: [] for kind in _TEXTS}
    _state(document, document.texts["legal"], statements.on_documents(composer))
    document.correction = correction_of(content, profile["share_class"], words)
    return document


def correction_of(content: ReleaseContent, share_class: str, words: Wording) -> Link | None:
    """Link the notice, if this release corrects what the class's readers saw."""
    if not content.corrections or share_class not in content.corrected:
        return None
    former = content.corrections.former
    then = words.long_date(datetime.date.fromisoformat(former.parent.name))
    return Link(words("is_corrected", date=then, former=former.name), words("notice"), f"../notice.{words.tag}")


def _state(document: Document, paragraphs: list[str], required: list[Statement]) -> None:
    document.required += required
    paragraphs += [" ".join(each.text for each in required)] * bool(required)


def _point_to(composer: Composer, section: Section, history: list[str]) -> None:
    """Mark each table of returns with the class's events, as every one spans its history."""
    for table in section.tables:
        table.caption.marks = sorted({*table.caption.marks, *composer.marks(history)})


def _facts(composer: Composer) -> Iterator[tuple[str, Cell]]:
    words, profile = composer.words, composer.profile
    currency, assets, growth = profile["currency"], profile["net_assets"], profile["growth"]
    # A closing price that cannot be compared with the one before is in doubt.
    is_priced = profile["is_priced_in_currency"] and growth and len(growth["days"]) > 1

    def price(amount: float | None) -> str | None:
        return words.price(amount, currency) if amount and is_priced else None

    if assets and is_priced:
        spelled = words("millions", amount=words.number(assets / 1e6, 1)) if assets >= 1e6 else words.number(assets, 0)
    facts = {
        composer.term("share_class"): profile["share_class"] if profile["share_class"] != profile["isin"] else None,
        "ISIN": profile["isin"],
        words("valor"): profile["valor"],
        "WKN": profile["wkn"],
        words("currency"): currency,
        words("launch"): profile["launch_date"] and words.date(profile["launch_date"]),
        words("price_date"): words.date(profile["price_date"]),
        composer.term("nav"): price(profile["nav"]),
        words("market_price"): price(profile["market_price"]),
        words("net_assets"): f"{currency} {spelled}" if assets and is_priced else None,
        words("benchmark"): profile["benchmarks"] and footnotes.benchmark_name(profile["benchmarks"][-1], words),
    }
    return ((label, Cell(text)) for label, text in facts.items() if text)


def _in_columns(composer: Composer, last: Panel | None) -> list[list[Panel]]:
    """Set the panels side by side, each in the column that is shorter so far."""
    columns: list[list[Panel]] = [[], []]
    made = [panel for make in hooks("release", "panels") for panel in make(composer)]
    for panel in filter(None, (*made, _risk(composer), last)):
        min(columns, key=lambda column: sum(len(each.lines) + _HEADING_LINES for each in column)).append(panel)
    return [column for column in columns if column]


def _distributions(composer: Composer) -> Panel | None:
    words, paid = composer.words, composer.facts("distribution")
    paid = [fact for fact in paid if fact["start_date"] >= composer.profile["first_date"]]
    paid.sort(key=lambda fact: fact["start_date"], reverse=True)
    lines = [
        Line(Cell(words.date(fact["start_date"])), [Cell(words.price(fact["value"], fact["currency"]))])
        for fact in paid[:_MOST_DISTRIBUTIONS]
    ]
    return Panel(Cell(words("distributions")), words("per_unit"), [], lines) if lines else None


def _risk(composer: Composer) -> Panel | None:
    """Show the main risk figures, under the first standard that has any."""
    words = composer.words
    for standard in composer.standards:
        metrics = [metric for metric in publication_of(standard).main_risk if metric in standard.metrics]
        entries = [Entry(words.metric(metric), metric) for metric in metrics]
        columns = [composer.column(period.name) for period in periods_of(standard, *metrics)]
        columns = [c for c in columns if any(composer.has_value(standard, e, c) for e in entries)][:_MOST_PERIODS]
        entries = [e for e in entries if any(composer.has_value(standard, e, c) for c in columns)]
        if entries:
            basis = footnotes.basis_note(composer.profile, standard, composer.content.in_logs, words)
            [table] = composer.table(standard, words("risk"), entries, columns, basis)
            return Panel(table.caption, label_of(standard.name), [each.text for each in table.columns], table.lines)
    return None
