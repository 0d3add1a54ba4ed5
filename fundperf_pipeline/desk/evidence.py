"""What a person needs to see to decide a finding."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass

from fundperf_pipeline import clock
from fundperf_pipeline.closing.checklist import month_to_close
from fundperf_pipeline.desk.chart import Chart, Line, draw
from fundperf_pipeline.desk.figure_tables import FigureTable, figure_tables
from fundperf_pipeline.desk.rendering import WORDS
from fundperf_pipeline.feeds.registry import FEEDS, Feed
from fundperf_pipeline.feeds.rows import FileRefused
from fundperf_pipeline.findings.catalogue import WITHHOLDS
from fundperf_pipeline.findings.finding import Finding
from fundperf_pipeline.intake.inbox import delivery_numbered
from fundperf_pipeline.intake.staging import stored_copy
from fundperf_pipeline.intake.stored_rows import rows_near
from fundperf_pipeline.reading.excerpt import Excerpt, excerpts
from fundperf_pipeline.settings.files import FileRule
from fundperf_pipeline.standards.reasons import BY_NATURE
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)

_DAYS_BEFORE, _DAYS_AFTER, _ROWS_BESIDE = 20, 10, 3
# A larger file takes seconds to read, so its lines wait until they are asked for.
_QUICK_BYTES = 5 * 10**6


@dataclass(frozen=True)
class Prices:
    """`rows` are the days next to the one in question: each series' value, and its move in percent."""

    chart: Chart
    names: list[str]
    places: list[int]
    rows: list[tuple[datetime.date, list[Row | None]]]


@dataclass(frozen=True)
class Lines:
    """`sheets` is None where the file was not read, and `refusal` says why it cannot be.

    `earlier` and `later` are the lines around which the next ones lie, if there may be any.
    """

    delivery: Row
    line: int | None
    sheets: list[Excerpt] | None = None
    refusal: str = ""
    earlier: int | None = None
    later: int | None = None


@dataclass(frozen=True)
class Affected:
    """The `classes` whose figures rest on a finding, and those `figures` of the first at one day."""

    classes: list[str]
    figures: list[Row]

    @property
    def tables(self) -> list[FigureTable]:
        return figure_tables([row for row in self.figures if row["standard"] == self.figures[0]["standard"]])


def class_names(warehouse: Warehouse) -> dict[str, str]:
    return dict(warehouse.run(SQL.class_names).fetchall())


def prices_around(warehouse: Warehouse, case: Finding, names: dict[str, str]) -> Prices | None:
    """Chart a class's prices beside its sisters' and its benchmark's, or a market series alone."""
    feed = "nav" if case.feed == "corporate_actions" else case.feed
    if not (case.share_class and case.date and feed in ("nav", "fx", "rates", "index_levels")):
        return None
    year = datetime.timedelta(2 * 366)
    own = warehouse.rows(SQL.values, feed=feed, series=case.share_class, first=case.date - year, last=case.date + year)
    at = sum(row["date"] < case.date for row in own)
    if len(own := own[max(at - _DAYS_BEFORE, 0) : at + _DAYS_AFTER]) < 2:
        return None
    series = {(names.get(case.share_class, case.share_class), "own"): own}
    for other in warehouse.rows(SQL.beside, share_class=case.share_class, day=case.date) if feed == "nav" else ():
        span = {"first": own[0]["date"], "last": max(own[-1]["date"], case.date)}
        if rows := warehouse.rows(SQL.values, feed=other["feed"], series=other["series"], **span):
            is_sister = other["feed"] == "nav"
            name = f"{names[other['series']]} (sister)" if is_sister else f"{other['series']} (benchmark)"
            series[name, "sister" if is_sister else "benchmark"] = rows
    lines = [_line(name, kind, rows, rebased=feed == "nav") for (name, kind), rows in series.items()]
    days = sorted({case.date, *(row["date"] for row in own)})
    near = days[max(days.index(case.date) - _ROWS_BESIDE, 0) : days.index(case.date) + _ROWS_BESIDE + 1]
    by_day = [{row["date"]: row for row in rows} for rows in series.values()]
    table = [(day, [each.get(day) for each in by_day]) for day in near]
    places = [max(len(WORDS.number(row["value"]).partition(".")[2]) for row in rows) for rows in series.values()]
    return Prices(draw(lines, case.date), [name for name, _ in series], places, table)


def _line(name: str, kind: str, rows: list[Row], *, rebased: bool) -> Line:
    scale = 100 / rows[0]["adjusted"] if rebased else 1
    return Line(name, kind, [(row["date"], row["adjusted"] * scale) for row in rows])


def rows_beside(warehouse: Warehouse, case: Finding) -> tuple[Feed, list[Row]] | None:
    """Find the rows that may be the wrong ones instead: the events near a price, a blend's legs, the amounts nearby."""
    feed = FEEDS.get("corporate_actions" if case.feed == "nav" else case.feed or "")
    if not (feed and (feed.accumulates or feed.has_groups) and case.share_class and case.date):
        return None
    key = {"share_class": case.share_class, str(feed.day): case.date}
    return (feed, rows) if (rows := rows_near(warehouse, feed, key, 1 if feed.has_groups else 4)) else None


def own_lines(warehouse: Warehouse, number: int, line: int | None, beside: int = 3, *, waits: bool = False) -> Lines:
    """Read the lines around one of a delivery's, or its first."""
    delivery = delivery_numbered(warehouse, number)
    if delivery["size"] > _QUICK_BYTES and not waits:
        return Lines(delivery, line)
    first, count = max((line or 0) - beside, 0), 2 * beside + 1
    rule = FileRule.model_validate_json(delivery["reading_rule"])
    try:
        with stored_copy(warehouse, delivery["sha256"]) as copy:
            read = excerpts(copy, delivery["file"], FEEDS[delivery["feed"]], rule, first, count + 1)
    except FileRefused as refusal:
        return Lines(delivery, line, [], str(refusal))
    following = min((sheet.rows[-1].line for sheet in read if len(sheet.rows) > count + 1), default=None)
    sheets = [sheet._replace(rows=sheet.rows[: count + 1]) for sheet in read]
    earlier = max(first - beside - 1, 1) if first > 2 else None
    return Lines(delivery, line, sheets, "", earlier, following and following + beside)


def affected_figures(warehouse: Warehouse, cases: Sequence[Finding]) -> Affected:
    """Find the figures that the first case makes suspect or withholds, from the month that is to be closed on."""
    case, doubts = cases[0], [each.doubt for each in cases if each.doubt]
    warehouse.cache_views("suspect_reach" if doubts else "series_uses")
    if doubts:
        classes = warehouse.column(SQL.reached, doubts=doubts, first=case.share_class)
    else:
        withholds = case.effect == WITHHOLDS
        classes = warehouse.column(SQL.users, feed=case.feed, series=case.share_class) if withholds else []
    if not classes:
        return Affected([], [])
    as_of = month_to_close(warehouse, clock.today()) or datetime.date.min
    terms = {"share_class": classes[0], "as_of": as_of, "delivery_id": case.delivery_id, "series": case.share_class}
    figures = warehouse.rows(SQL.suspect, share_class=classes[0], as_of=as_of, doubts=doubts) if doubts else []
    if case.effect == WITHHOLDS:
        figures += warehouse.rows(SQL.withheld, **terms, by_nature=BY_NATURE)
    first = min((row["as_of"] for row in figures), default=None)
    return Affected(classes, [row for row in figures if row["as_of"] == first])
