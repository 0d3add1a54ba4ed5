"""The day that a timestamp stands for. Many systems write a day as its local midnight, in UTC."""

import datetime
import re
from collections.abc import Callable
from zoneinfo import ZoneInfo

from fundperf_pipeline.feeds.rows import FormatUnclear
from fundperf_pipeline.reading.cells.date_spellings import Day, moment_of, unix_moment, written_zone
from fundperf_pipeline.reading.formats.sheets import shown

_UTC = re.compile(r"z|utc|gmt|[-+]00:?(00)?")
_HOME_ZONES = ("Europe/Zurich", "Europe/London")
_REMEDY = (
    'Set time_zone in a [[files]] rule to the zone of the day, such as "Europe/Zurich", '
    'or to "UTC" if the day in UTC is meant.'
)
_DAY = datetime.timedelta(1)


class Clock:
    """Turns one column's times into days. With no `zone`, a day is the one written, unless that is in doubt."""

    def __init__(self, name: str, zone: str | None, warn: Callable[[str, str], None]) -> None:
        self._name, self._zone, self._warn = name, zone, warn
        self._is_as_written = False

    def days(self, texts: list[str], written: list[Day | None]) -> list[Day | None]:
        unix = [None if day else unix_moment(text) for text, day in zip(texts, written, strict=True)]
        # One long number among dates is a slip.
        if sum(map(bool, unix)) > sum(map(bool, written)):
            return [self._of_unix(text, moment) or day for text, moment, day in zip(texts, unix, written, strict=True)]
        timed = {
            at: (moment, zone)
            for at, (text, day) in enumerate(zip(texts, written, strict=True))
            if day
            and 1 < day.date.year < 9999
            and ":" in text
            and (zone := written_zone(text)) is not None
            and (moment := moment_of(text, day.date))
        }
        if not self._zone:
            if not self._is_as_written:
                self._doubt({texts[at]: moment for at, (moment, zone) in timed.items() if _UTC.fullmatch(zone)}, True)
                self._doubt({texts[at]: moment for at, (moment, zone) in timed.items() if not zone}, False)
            return written
        days = list(written)
        for at, (moment, zone) in timed.items():
            # A time with no zone is local, unless it is that zone's midnight as UTC has it.
            if zone or _is_midnight(moment, self._zone):
                days[at] = Day(_local(moment, self._zone).date())
        return days

    def _of_unix(self, text: str, moment: datetime.datetime | None) -> Day | None:
        if moment is None:
            return None
        if not self._zone and moment.time() != datetime.time():
            cause = f"In {self._name}, {shown(text)} is the Unix time of {moment:%Y-%m-%d %H:%M} UTC."
            raise FormatUnclear(f"{cause} Its day depends on the time zone.", "time_zone", _REMEDY)
        return Day(_local(moment, self._zone or "UTC").date())

    def _doubt(self, moments: dict[str, datetime.datetime], is_utc: bool) -> None:
        """Judge the times by weekends and month ends: 16:00 UTC is a close in London and midnight in Shanghai."""
        even = {text: at for text, at in moments.items() if at.minute % 30 == at.second == at.microsecond == 0}
        late = {text: at for text, at in even.items() if at.hour >= 10}
        if not late or len(late) + sum(at.hour == 0 for at in even.values()) < 0.75 * len(moments):
            return
        written = {at.date() for at in late.values()}
        fit, fit_a_day_later = _fit(written), _fit({day + _DAY for day in written})
        if fit > fit_a_day_later:
            self._is_as_written = True
            return
        is_home = any(all(_is_midnight(at, zone) for at in late.values()) for zone in _HOME_ZONES)
        signs = is_home + (fit < fit_a_day_later) + is_utc
        cause = f"In {self._name}, {shown(next(iter(late)))} may be the next day's midnight in another time zone."
        if signs > 1:
            raise FormatUnclear(cause, "time_zone", _REMEDY)
        if is_utc:
            self._warn("time zone", f"{cause} It is read as the day that is written. {_REMEDY}")


def _fit(days: set[datetime.date]) -> tuple[bool, bool]:
    """Say whether these are mostly month ends, and whether all are days on which funds are priced."""
    last = {day for day in days if (day + _DAY).day == 1}
    closing = last | {day for day in days if day.weekday() == 4 and (day + 3 * _DAY).month != day.month}
    return len(closing) > max(len(days) / 2, 2), all(day.weekday() < 5 for day in days - last)


def _local(moment: datetime.datetime, zone: str) -> datetime.datetime:
    return moment.replace(tzinfo=datetime.UTC).astimezone(ZoneInfo(zone))


def _is_midnight(moment: datetime.datetime, zone: str) -> bool:
    return _local(moment, zone).time() == datetime.time()
