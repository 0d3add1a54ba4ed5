"""The notice that tells readers of a correction."""

import datetime
import itertools

from fundperf_pipeline.publish.content import Corrections, ReleaseContent
from fundperf_pipeline.publish.documents.document import Cell, Document, Line, Section, Table
from fundperf_pipeline.publish.documents.factsheet import blank_document
from fundperf_pipeline.publish.documents.footnotes import event_note
from fundperf_pipeline.publish.documents.wording import Wording
from fundperf_pipeline.standards.definitions import BUILT_IN
from fundperf_pipeline.standards.publication import label_of
from fundperf_pipeline.warehouse.connection import Row

_MOST_LINES = 12


def notice(
    content: ReleaseContent, release: str, since: Corrections, names: dict[str, str], words: Wording
) -> Document:
    """It lists what changed at its published precision: first the classes whose own figures did, then their peers."""
    visible = [row for row in content.restated if row["changed_as_published"]]
    own = {row["share_class"] for row in visible if row["subject"] == "fund"}
    visible.sort(key=lambda row: row["share_class"] not in own)
    mergers = [merger for merger in since.mergers if merger["share_class"] in own]
    kind = "changed" if mergers else "corrected" if visible else "nothing_visible"
    document = blank_document(
        content, release, words, "notice", words("correction" if kind == "corrected" else "notice")
    )
    then = words.long_date(datetime.date.fromisoformat(since.former.parent.name))
    document.subtitle = words(kind, date=then, former=since.former.name)
    for name, rows in itertools.groupby(visible, key=lambda row: row["share_class"]):
        section = _class_section(name, names.get(name, name), list(rows), words)
        section.paragraphs[:0] = [event_note(merger, words) for merger in mergers if merger["share_class"] == name]
        document.sections.append(section)
    return document


def foremost(row: Row) -> tuple[object, ...]:
    """The order in which a class's restated figures matter to readers."""
    standard = [*BUILT_IN, row["standard"]].index(row["standard"]), row["standard"]
    kind = row["subject"] != "fund", bool(row["converted_from"]), standard, not row["metric"].startswith("return")
    return *kind, -row["start_date"].toordinal() if row["start_date"] else 0, row["metric"]


def _class_section(share_class: str, name: str, rows: list[Row], words: Wording) -> Section:
    columns = [Cell(words(heading)) for heading in ("method", "currency", "was", "is")]
    lines = [_line(row, words) for row in sorted(rows, key=foremost)[:_MOST_LINES]]
    section = Section(name, share_class if share_class != name else "", [Table(Cell(words("figure")), columns, lines)])
    if errors := [row for row in rows if row["nav_error_pct"] and row["nav_error_limit_pct"]]:
        worst = max(errors, key=lambda row: row["nav_error_pct"])
        sizes = {
            "error": words.percent(worst["nav_error_pct"], 3),
            "limit": words.percent(worst["nav_error_limit_pct"]),
        }
        section.paragraphs.append(words("above_limit" if worst["exceeds_limit"] else "within_limit", **sizes))
    if len(rows) > _MOST_LINES:
        section.paragraphs.append(words("more_restated", count=words.number(len(rows) - _MOST_LINES)))
    return section


def _line(row: Row, words: Wording) -> Line:
    metric, period = row["metric"], row["period"]
    label = words.metric(metric) + ("" if row["subject"] == "fund" else f" ({words(row['subject'])})")
    if period.endswith("CY"):
        period = f"{row['as_of'].year - int(period[:-2]) + 1}–{row['as_of'].year}"
    elif period == "SI" and row["start_date"]:
        # The first price need not be the inception.
        period = f"{words.date(row['start_date'])}–{words.date(row['as_of'])}"
    elif not period.isdigit():
        period = ", ".join([words.period(period)] * (period != "SPOT") + [words.date(row["as_of"])])
    new = words("withdrawn") if row["new_value"] is None else words.value(row["new_value"], metric)
    cells = label_of(row["standard"]), row["currency"], words.value(row["old_value"], metric), new
    return Line(Cell(f"{label} · {period}"), [Cell(text) for text in cells])
