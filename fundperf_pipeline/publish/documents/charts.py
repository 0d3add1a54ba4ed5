"""The growth chart and the calendar-year bars, as SVG in points, for pages and PDFs alike."""

import datetime
import itertools
import math
from collections.abc import Iterator, Sequence

from markupsafe import escape

from fundperf_pipeline.publish.documents.wording import Wording

COMPARISON_COLOUR = "#a3adb8"
_GRID, _AXIS, _TEXT = "#e3e7eb", "#7b8591", "#4d5763"

Values = Sequence[float | None]


def growth_chart(
    days: Sequence[datetime.date],
    fund: Values,
    benchmark: Values,
    colour: str,
    words: Wording,
    months_apart: int,
    size: tuple[int, int],
) -> str:
    """Draw the growth. A line ends where the next price is over `months_apart` away, as what lay between is unknown."""
    width, height = size
    top, bottom, right = 6, height - 15, width - 11
    ticks = axis_ticks([value for value in (*fund, *benchmark) if value is not None])
    labels = [words.number(tick) for tick in ticks]
    left = 7 + 4 * max(map(len, labels))

    def x(day: datetime.date) -> float:
        return left + (right - left) * ((day - days[0]) / (days[-1] - days[0]))

    def y(value: float) -> float:
        return bottom - (bottom - top) * (value - ticks[0]) / (ticks[-1] - ticks[0])

    def stretches(values: Values) -> list[list[tuple[float, float]]]:
        found: list[list[tuple[float, float]]] = []
        reach = 0
        for day, value in zip(days, values, strict=True):
            if value is not None:
                month = 12 * day.year + day.month
                found += [[]] if month > reach else []
                found[-1].append((x(day), y(value)))
                reach = month + months_apart
        return found

    areas = (_points([(line[0][0], bottom), *line, (line[-1][0], bottom)]) for line in stretches(fund))
    parts = [f'<polygon points="{area}" fill="{colour}" fill-opacity="0.07"/>' for area in areas]
    for tick, label in zip(ticks, labels, strict=True):
        parts.append(_line(left, y(tick), right, y(tick), _AXIS if tick == ticks[0] else _GRID))
        parts.append(_text(left - 4, y(tick) + 2.5, label, anchor="end"))
    for day, label in _date_ticks(days[0], days[-1], words):
        parts += [_line(x(day), bottom, x(day), bottom + 3, _AXIS), _text(x(day), bottom + 12, label)]
    for values, stroke, weight in ((benchmark, COMPARISON_COLOUR, 1.1), (fund, colour, 1.5)):
        style = f'fill="none" stroke="{stroke}" stroke-width="{weight}" stroke-linejoin="round"'
        for line in stretches(values):
            dot = f'<circle cx="{line[0][0]:.1f}" cy="{line[0][1]:.1f}" r="{weight}" fill="{stroke}"/>'
            parts.append(f'<polyline points="{_points(line)}" {style}/>' if len(line) > 1 else dot)
    return _svg(width, height, parts)


def year_bars(years: Sequence[str], series: Sequence[tuple[Values, str]], words: Wording) -> str:
    """Draw `series` of values by year, each in its colour. A missing value gets a dash, lest it be taken for zero."""
    width, height, top, bottom = 510, 104, 11, 80
    known = [value for values, _ in series for value in values if value is not None]
    low, high = min(0, *known), max(0, *known)
    places = min(words.decimals, 2) if max(high, -low) < 1 else 1
    if low == 0:
        bottom += 9
    scale = (bottom - top) / (high - low or 1)
    zero, slot = bottom + low * scale, width / len(years)
    bar = min(slot * 0.82 / len(series), 26)
    parts = []
    for number, year in enumerate(years):
        middle = slot * (number + 0.5)
        parts.append(_text(middle, height - 2, year))
        for place, (values, colour) in enumerate(series):
            start = middle + bar * (place - len(series) / 2)
            if (value := values[number]) is None:
                parts.append(_text(start + bar / 2, zero - 2.5, "–", size=7))
                continue
            size = abs(value) * scale
            box = f'x="{start + 0.6:.1f}" y="{zero - size * (value > 0):.1f}" width="{bar - 1.2:.1f}"'
            parts.append(f'<rect {box} height="{max(size, 0.3):.1f}" fill="{colour}"/>')
            level = zero - size - 2.5 if value >= 0 else zero + size + 7.5
            parts.append(_text(start + bar / 2, level, words.number(value, places), size=7))
    return _svg(width, height, [*parts, _line(0, zero, width, zero, _AXIS)])


def axis_ticks(values: Sequence[float]) -> list[float]:
    low, high = min(values), max(values)
    rough = max(high - low, 0.5) / 5
    power = 10.0 ** math.floor(math.log10(rough))
    stride = next(power * factor for factor in (1, 2, 2.5, 5, 10) if power * factor >= rough)
    first = math.floor(low / stride)
    return [stride * number for number in range(first, max(math.ceil(high / stride), first + 2) + 1)]


def _date_ticks(first: datetime.date, last: datetime.date, words: Wording) -> Iterator[tuple[datetime.date, str]]:
    months = (last - first).days / 30.4
    if months < 2:
        yield from ((day, words.month(day)) for day in (first, last))
        return
    stride = next(stride for stride in (1, 2, 3, 6, 12, 24, 36) if months / stride <= (10.5 if stride >= 12 else 7))
    for number in itertools.count(math.ceil((first.year * 12 + first.month) / stride) * stride, stride):
        # A year is marked where it begins, and a month at its closing price.
        day = datetime.date(number // 12, number % 12 + 1, 1) - datetime.timedelta(stride < 12)
        if (day - last).days > 3:
            return
        yield min(day, last), str(day.year) if stride >= 12 else words.month(day)


def _points(line: Sequence[tuple[float, float]]) -> str:
    return " ".join(f"{x:.1f},{y:.1f}" for x, y in line)


def _line(x1: float, y1: float, x2: float, y2: float, colour: str) -> str:
    return f'<path d="M{x1:.1f} {y1:.1f}L{x2:.1f} {y2:.1f}" stroke="{colour}" stroke-width="0.5"/>'


def _text(x: float, y: float, text: str, anchor: str = "middle", size: float = 7.5) -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}" font-size="{size}">{escape(text)}</text>'


def _svg(width: int, height: int, parts: list[str]) -> str:
    style = f'font-family="Source Sans Pro, sans-serif" fill="{_TEXT}"'
    return f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" {style}>{"".join(parts)}</svg>'
