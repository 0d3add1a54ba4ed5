"""A vendor's table, with a row for each class and a column for each period, as one row for each figure."""

import re
import tomllib
from collections.abc import Iterable
from pathlib import Path

from fundperf_pipeline.feeds.rows import FileRefused
from fundperf_pipeline.reading.cells.headings import CURRENCIES, folded, unaccented
from fundperf_pipeline.reading.formats.sheets import Row
from fundperf_pipeline.reading.tables import TextTable
from fundperf_pipeline.standards.catalogue import METRICS
from fundperf_pipeline.standards.periods import parse_period

_WORDS = tomllib.loads(Path(__file__).with_name("headings.toml").read_text(encoding="utf-8"))
HEADINGS = [word for words in (*_WORDS["columns"].values(), *_WORDS["periods"].values()) for word in words]
_FIGURE = ("subject", "currency", "metric", "period")


def column_of(table: TextTable, name: str) -> int | None:
    """Find the position of the column of this name, in any language."""
    headings = [folded(heading) for heading in table.header]
    return next((headings.index(word) for word in map(folded, _WORDS["columns"][name]) if word in headings), None)


def one_row_each(table: TextTable) -> tuple[TextTable, list[str]] | None:
    """Stack the table to a row per figure, and list the headings that name none. Return None if none names one."""
    figures = {at: figure for at, heading in enumerate(table.header) if (figure := figure_named(heading))}
    if not figures:
        return None
    named = {name: at for name in _WORDS["columns"] if (at := column_of(table, name)) is not None}
    if "share_class" not in named:
        raise FileRefused("No column names the class. Head one with ISIN or share_class.")
    header = list(dict.fromkeys([*named, *_FIGURE]))

    def stacked(rows: list[Row]) -> list[Row]:
        # A lone cell is a group's heading or a footnote.
        return [
            Row(row.line, [*(parts.get(name, "") for name in header), row.cells[position]])
            for row in rows
            if sum(map(bool, row.cells)) > 1
            for position, figure in figures.items()
            for parts in [{name: row.cells[at] for name, at in named.items()} | figure]
        ]

    unread = [text for at, text in enumerate(table.header) if text and at not in (*figures, *named.values())]
    return TextTable([*header, "value"], stacked(table.rows), table.favours_point, stacked(table.stored)), unread


def figure_named(heading: str) -> dict[str, str] | None:
    """Parse a heading: `3 Jahre p.a.` is return_pa over 3Y. One with any word that we do not know names nothing."""
    text, found = _spaced(re.sub(r"[¹²³]|\s\(?\d\)$", "", heading)), {}

    def take(words: Iterable[str], before: str = "") -> re.Match[str] | None:
        nonlocal text
        choices = "|".join(sorted(map(_spaced, words), key=len, reverse=True))
        if match := re.search(rf"\b{before}({choices})\b", text):
            text = f"{text[: match.start()]} {text[match.end() :]}"
        return match

    periods = [name for name, words in _WORDS["periods"].items() if take(words)]
    periods += [f"{match[1]}{unit}" for unit, words in _WORDS["units"].items() if (match := take(words, r"(\d+) "))]
    periods += re.findall(r"\b(?:19|20)\d\d\b", text)
    if len(periods) != 1 or not (period := parse_period(periods[0])):
        return None
    take(periods)
    is_annualised = take(_WORDS["words"]["annualised"])
    if currency := take(CURRENCIES):
        found["currency"] = currency[1].upper()
    if take(_WORDS["words"]["benchmark"]):
        found["subject"] = "benchmark"
    labels = {
        _spaced(label.replace("p.a.", "")): name
        for name, metric in reversed(METRICS.items())
        for label in (name, *metric.labels.values())
    }
    if not (metric := labels.get(_spaced(text))):
        while take(_WORDS["words"]["other"]):
            pass
        if not (metric := labels.get(_spaced(text) or "return")):
            return None
    if is_annualised and f"{metric}_pa" in METRICS:
        metric += "_pa"
    return found | {"metric": metric, "period": periods[0] if period.december_only else period.span}


def _spaced(text: str) -> str:
    return " ".join(re.findall(r"[a-z]+|\d+", unaccented(text)))
