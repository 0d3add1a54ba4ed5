"""The notice that tells readers of a correction."""

import datetime
from collections import defaultdict
from collections.abc import Iterator

from fundperf_pipeline.publish.content import Change, Corrections, ReleaseContent
from fundperf_pipeline.publish.documents.document import Cell, Document, Line, Section, Table
from fundperf_pipeline.publish.documents.factsheet import blank_document
from fundperf_pipeline.publish.documents.footnotes import event_note
from fundperf_pipeline.publish.documents.wording import PHRASES, Wording, year_range
from fundperf_pipeline.standards.definitions import BUILT_IN
from fundperf_pipeline.standards.publication import label_of
from fundperf_pipeline.warehouse.connection import Row

_MOST_LINES, _MOST_CAUSES = 12, 6


def notice(
    content: ReleaseContent, release: str, since: Corrections, names: dict[str, str], words: Wording
) -> Document:
    """List what changed at its published precision: first the classes whose own figures did, then their peers."""
    visible: dict[str, list[Row]] = defaultdict(list)
    for row in content.restated:
        if row["changed_as_published"] and not (row["standard"] and row["share_class"] in content.too_young):
            visible[row["share_class"]].append(row)
    causes: dict[str, list[Change]] = defaultdict(list)
    for change in since.changes:
        causes[change.share_class].append(change)
    own = {name for name, rows in visible.items() if any(row["subject"] == "fund" for row in rows)}
    own |= {change.share_class for change in since.changes if change.is_shown and change.old is not None}
    mergers = [merger for merger in since.mergers if merger["share_class"] in own]
    kind = "changed" if mergers else "corrected" if visible or own else "nothing_visible"
    document = blank_document(
        content, release, words, "notice", words("correction" if kind == "corrected" else "notice")
    )
    then = words.long_date(datetime.date.fromisoformat(since.former.parent.name))
    document.subtitle = words(kind, date=then, former=since.former.name)
    for name in sorted(own | visible.keys(), key=lambda name: (name not in own, name)):
        title, rows = names.get(name, name), visible[name]
        section = Section(title, name if name != title else "", _figures(rows, words))
        section.paragraphs += [event_note(merger, words) for merger in mergers if merger["share_class"] == name]
        if any(row["subject"] != "category" for row in rows) or name in own:
            section.paragraphs += _causes(causes[name], rows, words)
        section.paragraphs += _remarks(rows, words)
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
        if not is_fact:
            return words.value(value, metric)
        places = min(row["places"], 2 if round(value, 2) == round(value, 4) else 4)
        return words.percent(value) if row["unit"] == "pct" else words.number(value, places)

    method = "–" if is_fact else label_of(row["standard"])
    cells = method, row["currency"], spelled(row["old_value"]), spelled(row["new_value"])
    return Line(Cell(f"{label} · {period}"), [Cell(text) for text in cells])


def _figures(rows: list[Row], words: Wording) -> list[Table]:
    columns = [Cell(words(heading)) for heading in ("method", "currency", "was", "is")]
    lines = [restated_line(row, words) for row in sorted(rows, key=foremost)[:_MOST_LINES]]
    return [Table(Cell(words("figure")), columns, lines)] if lines else []


def _causes(changes: list[Change], rows: list[Row], words: Wording) -> Iterator[str]:
    """List the causes: first the class's own data, and of that the days that figures start or end on."""
    days = {row[end] for row in rows for end in ("start_date", "as_of")}

    def weight(change: Change) -> tuple[object, ...]:
        is_daily = change.feed in ("nav", "fx", "rates", "index_levels")
        is_between = is_daily and not change.is_shown and change.day not in days
        return is_between, bool(change.which), -change.day.toordinal() if change.day else 0, change.what, change.which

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
    if len(rows) > _MOST_LINES:
        yield words("more_restated", count=words.number(len(rows) - _MOST_LINES))
