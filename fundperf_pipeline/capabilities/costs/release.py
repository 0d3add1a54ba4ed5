"""Costs on the factsheet, and in the figures in full."""

from collections.abc import Iterator

from fundperf_pipeline.publish.content import ReleaseContent
from fundperf_pipeline.publish.documents.composer import Column, Composer, Entry
from fundperf_pipeline.publish.documents.document import Cell, Document, Table
from fundperf_pipeline.publish.documents.sections import financial_years, measures
from fundperf_pipeline.publish.documents.wording import Wording
from fundperf_pipeline.standards.catalogue import metrics_of
from fundperf_pipeline.standards.definitions import BUILT_IN, Standard
from fundperf_pipeline.standards.publication import label_of, periods_of, publication_of
from fundperf_pipeline.warehouse.connection import Row


def cautions(content: ReleaseContent, profiles: dict[str, Row], present: dict[str, list[str]]) -> dict[str, list[str]]:
    unnamed = [name for name, each in profiles.items() if "ter" in present.get(name, ()) and not each["ter_concept"]]
    return {"ter_concept": [] if content.settings.ter_concept else unnamed}


def add_to_factsheet(composer: Composer, document: Document) -> None:
    document.costs = list(_costs(composer))


def ratios(composer: Composer) -> Iterator[Table]:
    words, costs = composer.words, metrics_of("cost")
    entries = measures(composer, {"performance_fee": _fee_note(composer.profile, words) or ""}, *costs)
    alike: dict[object, list[Standard]] = {}
    for standard in sorted(composer.standards, key=lambda each: each.conventions.cost_year != "rolling"):
        wanted = frozenset(figure for figure in standard.figures if figure.metric in costs)
        alike.setdefault((standard.conventions.cost_year, standard.like and standard.name, wanted), []).append(standard)
    for standard, *others in alike.values():
        columns = [composer.column(period.name) for period in periods_of(standard, *costs)]
        if standard.conventions.cost_year != "rolling":
            columns = financial_years(composer, standard, costs)
        caption = f"{words('costs')} ({', '.join(label_of(each.name) for each in (standard, *others))})"
        concept = _cost_note(composer.profile, standard, composer.content.settings.ter_concept, words)
        yield from composer.table(standard, caption, entries, columns, concept)


def _costs(composer: Composer) -> Iterator[tuple[str, Cell]]:
    """List them apart from the performance (SFAMA margin no. 66), with the TER's concept and fee's terms (OAK 2)."""
    words, profile = composer.words, composer.profile
    for fee in ("front_load", "exit_load", "management_fee"):
        if rate := profile[f"{fee}_pct"]:
            yield words(fee), Cell(words.percent(rate, 2 if round(rate, 2) == rate else None))
    if not (ter := _latest_ter(composer)):
        return
    standard, until = composer.content.standards[ter["standard"]], words.date(ter["end_date"] or ter["as_of"])
    is_older = ter is not composer.find(standard, Entry("", "ter"), Column(Cell(""), "1Y"))
    span = [words("costs_to", date=until, standard=label_of(standard.name))] * ("scaled" not in (ter["note"] or ""))
    concept = _cost_note(profile, standard, composer.content.settings.ter_concept, words)
    note = " ".join([f"{words.metric('ter')}.", *span, *[words("last_known")] * is_older, concept])
    yield f"TER ({until})" if is_older else "TER", _noted(composer, ter, note)
    charged = composer.find(standard, Entry("", "performance_fee"), Column(Cell(""), "1Y", as_of=ter["as_of"]))
    terms = _fee_note(profile, words)
    if charged and (charged["value"] or terms):
        yield words.metric("performance_fee"), _noted(composer, charged, terms)


def _latest_ter(composer: Composer) -> Row | None:
    """Find the TER of the first standard that has this month's, or else the last one that is known."""
    known = [f for f in composer.figures if (f["metric"], f["period"]) == ("ter", "1Y") and f["value"] is not None]
    known.sort(key=lambda figure: composer.standards.index(composer.content.standards[figure["standard"]]))
    current = (figure for figure in known if figure["as_of"] == composer.content.as_of)
    return next(current, None) or max(known, key=lambda figure: figure["end_date"] or figure["as_of"], default=None)


def _noted(composer: Composer, figure: Row, note: str | None) -> Cell:
    cell = composer.cell(figure)
    cell.marks = sorted(cell.marks + composer.marks([note]))
    return cell


def _cost_note(profile: Row, standard: Standard, by_default: str | None, words: Wording) -> str:
    """Name the company's concept only under a standard that asks for one (OAK 2)."""
    is_asked_for = "ter_concept" in publication_of(BUILT_IN[standard.like or standard.name]).cautions
    concept = profile["ter_concept"] or (by_default if is_asked_for else None)
    return f"{words('ter_basis')} {words('ter_concept', concept=concept or words('own_concept'))}"


def _fee_note(profile: Row, words: Wording) -> str | None:
    """State the fee's terms (OAK 2)."""
    mark, hurdle = profile["high_water_mark"], profile["hurdle"]
    if mark is None or hurdle is None:
        return None
    hurdle = words(hurdle.lower()) if hurdle.lower() in ("true", "false") else hurdle.rstrip(".")
    return words("fee_terms", mark=words(str(mark).lower()), hurdle=hurdle)
