"""The notice that tells readers of a correction."""

import datetime
from collections import defaultdict
from collections.abc import Iterator

from fundperf_pipeline.publish.content import Change, Corrections, ReleaseContent
from fundperf_pipeline.publish.documents.document import Cell, Document, Line, Link, Section, Table
from fundperf_pipeline.publish.documents.factsheet import blank_document
from fundperf_pipeline.publish.documents.footnotes import event_note
from fundperf_pipeline.publish.documents.wording import PHRASES, Wording, year_range
from fundperf_pipeline.publish.gate.marketing import CURRENT_YEAR
from fundperf_pipeline.standards.definitions import BUILT_IN
from fundperf_pipeline.standards.publication import label_of
from fundperf_pipeline.warehouse.connection import Row

_MOST_LINES, _MOST_CAUSES = 12, 6
# The withdrawn figures that a notice has room for, shared among its classes.
_MOST_WITHDRAWN = 2000


def notice(
    content: ReleaseContent, release: str, since: Corrections, names: dict[str, str], words: Wording
) -> Document:
    """List what changed at its published precision: first the classes whose own figures did, then their peers."""
    visible: dict[str, list[Row]] = defaultdict(list)
    for row in content.told:
        visible[row["share_class"]].append(row)
    causes: dict[str, list[Change]] = defaultdict(list)
    for change in since.changes:
        causes[change.share_class].append(change)
    own = {name for name, rows in visible.items() if any(row["subject"] == "fund" for row in rows)}
    own |= {change.share_class for change in since.changes if change.is_shown}
    mergers = [merger for merger in since.mergers if merger["share_class"] in own]
    kind = "changed" if mergers else "corrected" if visible or own else "nothing_visible"
    document = blank_document(
        content, release, words, "notice", words("correction" if kind == "corrected" else "notice")
    )
    then = words.long_date(datetime.date.fromisoformat(since.former.parent.name))
    document.subtitle = words(kind, date=then, former=since.former.name)
    if visible:
        document.full_list = Link(words("see_full_list"), words("full_list"), "restatements.csv")
    most_withdrawn = max(_MOST_LINES, _MOST_WITHDRAWN // max(len(visible), 1))
    for name in sorted(own | visible.keys(), key=lambda name: (name not in own, name)):
        title, rows = names.get(name, name), sorted(visible[name], key=foremost)
        withdrawn = [row for row in rows if row["new_value"] is None][:most_withdrawn]
        changed = [row for row in rows if row["new_value"] is not None][:_MOST_LINES]
        tables = _figures("withdrawn_figures", withdrawn, words) + _figures("figure", changed, words)
        section = Section(title, name if name != title else "", tables)
        section.paragraphs += [event_note(merger, words) for merger in mergers if merger["share_class"] == name]
        section.paragraphs += [*_causes(causes[name], words), *_remarks(rows, words)]
        if more := len(rows) - len(withdrawn) - len(changed):
            section.paragraphs.append(words("more_restated", count=words.number(more)))
        document.sections.append(section)
    return document


def foremost(row: Row) -> tuple[object, ...]:
    """Rank a class's restated figure by its importance to readers. Key facts have no standard, and come first."""
    standard = ["", *BUILT_IN, row["standard"]].index(row["standard"]), row["standard"]
    kind = row["subject"] != "fund", bool(row["converted_from"]), standard, not row["metric"].startswith("return")
    return *kind, -row["start_date"].toordinal() if row["start_date"] else 0, row["metric"]


def restated_line(row: Row, words: Wording) -> Line:
    """Name a figure, with its method, currency, old value and new value."""
    metric, period, is_fact = row["metric"], row["period"], not row["standard"]
    label = words(metric) if is_fact else words.metric(metric)
    label += "" if row["subject"] == "fund" else f" ({words(row['subject'])})"
    if is_fact and period != "SPOT":
        period = ", ".join(filter(None, [period.partition(" ")[2], words.date(row["start_date"])]))
    elif period.endswith("CY"):
        period = year_range(period, row["as_of"].year)
    elif period == "SI" and row["start_date"]:
        # The first price need not be the inception.
        period = f"{words.date(row['start_date'])}–{words.date(row['as_of'])}"
    elif not period.isdigit():
        period = ", ".join([words.period(period)] * (period != "SPOT") + [words.date(row["as_of"])])

    def spelled(value: float | None) -> str:
        if value is None:
            return words("withdrawn")
        if not is_fact or metric == CURRENT_YEAR:
            return words.value(value, "return" if is_fact else metric)
        places = min(row["places"], 2 if round(value, 2) == round(value, 4) else 4)
        return words.percent(value) if row["unit"] == "pct" else words.number(value, places)

    method = "–" if is_fact else label_of(row["standard"])
    cells = method, row["currency"], spelled(row["old_value"]), spelled(row["new_value"])
    return Line(Cell(f"{label} · {period}"), [Cell(text) for text in cells])


def _figures(caption: str, rows: list[Row], words: Wording) -> list[Table]:
    columns = [Cell(words(heading)) for heading in ("method", "currency", "was", "is")]
    return [Table(Cell(words(caption)), columns, [restated_line(row, words) for row in rows])] if rows else []


def _causes(changes: list[Change], words: Wording) -> Iterator[str]:
    """List the causes: first the class's own data, and of that the latest."""

    def weight(change: Change) -> tuple[object, ...]:
        return bool(change.which), -change.day.toordinal() if change.day else 0, change.what, change.which

    sentences = list(dict.fromkeys(_cause(change, words) for change in sorted(changes, key=weight)))
    yield from (words("cause", change=sentence) for sentence in sentences[:_MOST_CAUSES])
    if len(sentences) > _MOST_CAUSES:
        yield words("more_causes", count=words.number(len(sentences) - _MOST_CAUSES))


def _cause(change: Change, words: Wording) -> str:
    what = next((words(key) for key in (f"input_{change.what}", change.what) if key in PHRASES), change.what)
    what = f"{what} {change.which}".strip()
    what = words("dated", what=what, date=words.date(change.day)) if change.day else what
    old, new = (None if value is None else words.number(value) for value in (change.old, change.new))
    if change.in_doubt:
        return words("being_checked", what=what)
    kind = "was_replaced" if old and new else "was_removed" if old else "was_added" if new else "was_changed"
    return words(kind, what=what, old=old, new=new)


def _remarks(rows: list[Row], words: Wording) -> Iterator[str]:
    if errors := [row for row in rows if row["nav_error_pct"] and row["nav_error_limit_pct"]]:
        worst = max(errors, key=lambda row: row["nav_error_pct"])
        error, limit = words.percent(worst["nav_error_pct"], 3), words.percent(worst["nav_error_limit_pct"])
        yield words("above_limit" if worst["exceeds_limit"] else "within_limit", error=error, limit=limit)
    if any(row["subject"] == "category" for row in rows):
        yield words("peers_changed")
    if any(row["new_value"] is None for row in rows):
        yield words("do_not_use")
    if any(row["old_value"] is None for row in rows):
        yield words("come_back")
