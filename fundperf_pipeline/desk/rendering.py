"""The desk's templates, and how they write addresses, values and messages."""

import datetime
import re
from functools import cache
from pathlib import Path
from urllib.parse import urlencode

from jinja2 import Environment, FileSystemLoader

from fundperf_pipeline.feeds.registry import Feed
from fundperf_pipeline.phrases import counted, place
from fundperf_pipeline.plain_text import plain_cell, without_controls
from fundperf_pipeline.publish.documents.wording import Wording, year_range
from fundperf_pipeline.publish.formats.engines import JINJA
from fundperf_pipeline.standards.catalogue import METRICS
from fundperf_pipeline.standards.publication import label_of
from fundperf_pipeline.tracing.explain.explanation import FigureKey, plain_number
from fundperf_pipeline.warehouse.connection import Row

WORDS = Wording("en", 2)
_ACRONYMS = re.compile(r"(?i)\b(nav|fx|isin|lei|wkn|ter|id)\b")

# Messages name a terminal's commands. The desk has a button for each.
_AT_THE_DESK = {
    r" If it is right, call `fundperf findings acknowledge [^`]*`\.| \(findings --all\)": "",
    r" `fundperf run --as-of [^`]*` computes this day\.": "",
    r"Call `fundperf run`": "Start a run",
    r"call `fundperf run`": "start a run",
    r"`fundperf run`": "A run",
    r"(Publish it again|Prepare a new one) with `fundperf publish [^`]*`": "Prepare a new release",
    r"prepare a new one with `fundperf publish [^`]*`": "prepare a new release",
    r"(?:run )?`fundperf deliveries revoke (\d+)`": r"revoke delivery \1",
    r"`fundperf findings`": "Findings",
    r"`fundperf deliveries`": "Deliveries",
    r"`fundperf close`": "The month's page",
    r"send (this row|it again) with confirmed = true|acknowledge this( warning)?": "accept it",
    r"(?<!:) send (it|each misnamed row) with deleted = true": r" withdraw \1",
    r"(: send it)? with deleted = true": "",
    r"`": "",
}


def link(path: str, /, **parameters: object) -> str:
    given = {name: plain_cell(value) for name, value in parameters.items() if value not in (None, "")}
    return path + (f"{'&' if '?' in path else '?'}{urlencode(given)}" if given else "")


def derivation_address(figure: Row) -> str:
    return link("/derivation", **{name: figure[name] for name in FigureKey._fields})


def row_address(feed: Feed, row: Row) -> str:
    return link(f"/entries/{feed.name}", **{name: row[name] for name in feed.key})


def period_name(period: str, as_of: datetime.date) -> str:
    if period.endswith("CY"):
        return year_range(period, as_of.year)
    return "" if period in ("SPOT", "") else WORDS.period(period)


def at_the_desk(message: str) -> str:
    for pattern, words in _AT_THE_DESK.items():
        message = re.sub(pattern, words, message)
    return without_controls(message)


def cell(value: object) -> str:
    """Write a value so that, typed into a form, it is the same again."""
    return repr(value).removesuffix(".0") if isinstance(value, float) else plain_cell(value)


def moment(time: datetime.datetime | str) -> str:
    return f"{str(time)[:16].replace('T', ' ')} UTC"


@cache
def templates() -> Environment:
    environment = Environment(**JINJA)
    environment.loader = FileSystemLoader(Path(__file__).with_name("templates"))
    environment.globals |= {
        "link": link,
        "place": place,
        "words": WORDS,
        "metrics": METRICS,
        "derivation_address": derivation_address,
        "row_address": row_address,
    }
    environment.filters |= {
        "at_the_desk": at_the_desk,
        "cell": cell,
        "counted": counted,
        "moment": moment,
        "month": lambda day: f"{day:%B %Y}",
        "number": plain_number,
        "period": period_name,
        "standard": label_of,
        "thousands": "{:,}".format,
        "heading": lambda name: _ACRONYMS.sub(lambda word: word[0].upper(), name.replace("_", " ").capitalize()),
    }
    return environment
