"""A column of dates. It has one order of day, month and year."""

import datetime
import re
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fundperf_pipeline.feeds.rows import FormatUnclear
from fundperf_pipeline.reading.cells.date_spellings import ANY_ORDER, Day, is_serial, moment_of, readings, unix_moment
from fundperf_pipeline.reading.cells.number_spellings import Parsed, parsed_texts
from fundperf_pipeline.reading.cells.numbers import Whole
from fundperf_pipeline.reading.cells.time_zones import Clock
from fundperf_pipeline.reading.formats.sheets import EPOCH_1900, distinct, shown

# One order outvotes another, whose cells are then refused one by one, where it is this many times as frequent.
_CLEAR_MAJORITY = 10


class DateColumn:
    """Reads one column's cells, at once or part by part.

    `order` is `dmy`, `mdy` or `ymd` where it is known. Otherwise it comes from the column, else from `neighbours`
    (cells of the file's other columns). Dates with dots start with the day unless the column shows otherwise.
    """

    def __init__(
        self,
        name: str,
        order: str | None = None,
        *,
        neighbours: Callable[[], Sequence[str]] = tuple,
        years_ahead: int = 10,
        epoch: datetime.date = EPOCH_1900,
        time_zone: str | None = None,
        warn: Callable[[str, str], None] = lambda cause, message: None,
    ) -> None:
        self._serial_shift, self._clock = epoch - EPOCH_1900, Clock(name, time_zone, warn)
        self.name, self.order, self._stated = name, order, order is not None
        self._neighbours, self._years_ahead = neighbours, years_ahead

    @property
    def expected(self) -> str:
        spelt = {"dmy": "day, month, year", "mdy": "month, day, year", "ymd": "year, month, day"}.get(self.order or "")
        return f"a date in the order {spelt}" if spelt else "a date, such as 2024-12-31"

    def read(self, cells: pa.Array, whole: Whole | None = None) -> Parsed:
        if (typed := iso_dates(cells)) is not None:
            return Parsed(typed, np.zeros(len(cells), bool))
        texts, at = distinct(cells)
        days = self._clock.days(texts, self._days(texts, whole))
        months = np.array([bool(day and day.month_only) for day in days], bool)
        parsed = parsed_texts(texts, at, pa.array([day.date if day else None for day in days], pa.date32()))
        return replace(parsed, month_only=months[at]) if months.any() else parsed

    def read_times(self, cells: pa.Array, whole: Whole | None = None) -> Parsed:
        """Read the cells as moments in UTC. One without a zone is taken as it stands."""
        for kind in (pa.timestamp("us"), pa.timestamp("us", "UTC")):
            if cells.type == pa.string() or pa.types.is_temporal(cells.type):
                with suppress(pa.ArrowInvalid):
                    moments = cells.cast(kind, safe=cells.type == pa.string()).cast(pa.timestamp("us"))
                    return Parsed(moments, np.zeros(len(cells), bool))
        texts, at = distinct(cells)
        days = zip(texts, self._days(texts, whole), strict=True)
        found = [moment_of(text, day.date) if day else unix_moment(text) for text, day in days]
        return parsed_texts(texts, at, pa.array(found, pa.timestamp("us")))

    def _days(self, texts: list[str], whole: Whole | None) -> list[Day | None]:
        options = [readings(text, self._years_ahead, year_first=self.order == "ymd") for text in texts]
        if not self._stated:
            self._refuse_year_first(texts)
            self._decide_order(dict(zip(texts, options, strict=True)), whole)
        days = [
            next(iter(option.values()), None) if self.order is None or ANY_ORDER in option else option.get(self.order)
            for option in options
        ]
        for at, day in enumerate(days if self._serial_shift else ()):
            if day and is_serial(texts[at]):
                days[at] = Day(day.date + self._serial_shift)
        return days

    def _decide_order(self, options: dict[str, dict[str, Day]], whole: Whole | None) -> None:
        ordered = {text: option for text, option in options.items() if option and ANY_ORDER not in option}
        if not ordered:
            return
        self._refuse_half_converted(options, ordered)
        orders = self._possible(ordered)
        if self.order:
            if self.order not in orders and len(ordered) > _CLEAR_MAJORITY:
                raise self._mixed(next(text for text, option in ordered.items() if self.order not in option))
            return
        if all(re.search(r"\d\. ?\d+\.", text) for text in ordered):
            against = [text for text, option in ordered.items() if "dmy" not in option]
            if "dmy" in orders:
                orders = {"dmy"}
            elif 3 * len(against) < len(ordered):
                # Too few to say whether they are slips or the whole column has the month first.
                raise self._mixed(against[0])
        example = next((text for text, option in ordered.items() if len({option.get(o) for o in orders}) > 1), None)
        if example is not None:
            parts = (pc.unique(cells.cast(pa.string())).drop_null().to_pylist() for cells in (whole() if whole else ()))
            for texts in chain(parts, [self._neighbours()]):
                more = {text: option for text in texts if (option := readings(text)) and ANY_ORDER not in option}
                orders = (orders & self._possible(more) if more else orders) or orders
                if len(orders) == 1:
                    break
            else:
                raise self._unclear(example, ordered[example], orders)
        if len(orders) == 1:
            self.order = orders.pop()

    def _possible(self, ordered: dict[str, dict[str, Day]]) -> set[str]:
        """Return the orders that fit most dates. A few slips are refused alone; a real mixture refuses the file."""
        fits = Counter(order for option in ordered.values() for order in option)
        best = {order for order, count in fits.items() if count == max(fits.values())}
        order = min(best)
        against = [text for text, option in ordered.items() if order not in option]
        if against:
            rival = next(iter(ordered[against[0]]))
            if sum(rival not in option for option in ordered.values()) < _CLEAR_MAJORITY * len(against):
                raise self._mixed(against[0])
        return best

    def _refuse_half_converted(self, options: dict[str, dict[str, Day]], ordered: dict[str, dict[str, Day]]) -> None:
        """Refuse a column in which Excel has swapped day and month where they fit its order, and left the rest text."""
        converted = [option[ANY_ORDER].date for option in options.values() if ANY_ORDER in option]
        if (
            converted
            and all(len(option) == 1 for option in ordered.values())
            and all(day.day <= 12 for day in converted)
        ):
            left = sorted(day.date for option in ordered.values() for day in option.values())

            def apart(days: list[datetime.date]) -> int:
                return sum(max(left[0] - day, day - left[-1], datetime.timedelta()).days for day in days)

            swapped = [day.replace(month=day.day, day=day.month) for day in converted]
            if swapped != converted and apart(swapped) <= apart(converted):
                raise FormatUnclear(
                    f"{self.name} holds dates up to the 12th as dates, and later ones as text such as "
                    f"{shown(next(iter(ordered)))}. A spreadsheet may have swapped day and month in the first.",
                    "date_order",
                    "Deliver the original file, or set date_order in a [[files]] rule if the dates are right.",
                )

    def _refuse_year_first(self, texts: list[str]) -> None:
        """Refuse dates that seem to start with the year: 24/03/13, 24/03/14 and 24/03/15 are three days in a row."""
        short = [text for text in texts if re.match(r"\s*\d\d([/.])\d\d\1\d\d(?!\d)", text)][:500]
        options = [readings(text, self._years_ahead, year_first=True) for text in short]
        if len(options) < 3 or not all("ymd" in option for option in options):
            return
        gaps = {
            order: np.median(np.abs(np.diff([option[order].date.toordinal() for option in options])))
            for order in ("ymd", "dmy", "mdy")
            if all(order in option for option in options)
        }
        gap = gaps.pop("ymd")
        if gaps and gap * _CLEAR_MAJORITY < min(gaps.values()):
            other = next(iter(gaps))
            remedy = f'Set date_order = "ymd" in a [[files]] rule if it does, and otherwise date_order = "{other}".'
            raise FormatUnclear(f"In {self.name}, {shown(short[0])} may start with its year.", "date_order", remedy)

    def _unclear(self, example: str, options: dict[str, Day], orders: set[str]) -> FormatUnclear:
        dates = " or ".join(sorted({f"{options[o].date:%d %B %Y}".lstrip("0") for o in orders & options.keys()}))
        cause = f"{shown(example)} may be {dates}, and nothing in the file settles the order of day and month."
        choices = " or ".join(f'date_order = "{order}"' for order in sorted(orders - {"ym"}))
        return FormatUnclear(f"In {self.name}, {cause}", "date_order", f"Set {choices} in a [[files]] rule.")

    def _mixed(self, example: str) -> FormatUnclear:
        cause = f"{self.name} mixes orders of day and month: {shown(example)} does not fit the other dates."
        remedy = 'Write them alike, or set date_order = "dmy" or "mdy" in a [[files]] rule.'
        return FormatUnclear(cause, "date_order", remedy)


def iso_dates(cells: pa.Array) -> pa.Array | None:
    """Return the cells as dates if they are typed or all ISO. This is the fast path."""
    if cells.type not in (pa.string(), pa.date32()):
        return None
    try:
        # Arrow takes as long to fail on every cell as to read it, so a few are tried first.
        cells[:20].cast(pa.date32())
        days = cells.cast(pa.date32())
        for bound in pc.min_max(days).values():
            bound.as_py()
    except (pa.ArrowInvalid, OverflowError, ValueError):
        return None
    return days
