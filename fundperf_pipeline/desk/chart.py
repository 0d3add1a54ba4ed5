"""A line chart, in percent of its width and height, so that its words keep their size on any screen."""

import datetime
import math
from collections.abc import Sequence
from typing import NamedTuple

from fundperf_pipeline.desk.rendering import WORDS
from fundperf_pipeline.publish.documents.charts import axis_ticks

_DATES = 4


class Line(NamedTuple):
    """`kind` is own, sister or benchmark."""

    name: str
    kind: str
    values: Sequence[tuple[datetime.date, float]]


class Chart(NamedTuple):
    """`paths` are the lines' points. `mark` is the day in question, and `dot` the first line's value on it."""

    lines: Sequence[Line]
    paths: list[str]
    levels: list[tuple[float, str]]
    dates: list[tuple[float, str]]
    mark: float | None
    dot: float | None


def draw(lines: Sequence[Line], marked: datetime.date | None = None) -> Chart:
    days = [day for line in lines for day, _ in line.values] + ([marked] if marked else [])
    first, length = min(days), max(days) - min(days)
    values = [value for line in lines for _, value in line.values]
    # The ticks span at least 0.5, which is too much for an exchange rate.
    scale: float = 10 ** max(2 - math.floor(math.log10(max(map(abs, values)) or 1)), 0)
    ticks: list[float] = [tick / scale for tick in axis_ticks([value * scale for value in values])]

    def x(day: datetime.date) -> float:
        return round(100 * ((day - first) / length), 2)

    def y(value: float) -> float:
        return round(100 * (ticks[-1] - value) / (ticks[-1] - ticks[0]), 2)

    spelling = "{0.day} {0:%b}" if length.days < 200 else "{:%b %Y}"
    dated = dict.fromkeys(first + length * number / (_DATES - 1) for number in range(_DATES))
    value = dict(lines[0].values).get(marked) if marked else None
    return Chart(
        lines,
        [" ".join(f"{x(day)},{y(value)}" for day, value in line.values) for line in lines],
        [(y(tick), WORDS.number(tick)) for tick in ticks],
        [(x(day), spelling.format(day)) for day in dated],
        x(marked) if marked else None,
        None if value is None else y(value),
    )
