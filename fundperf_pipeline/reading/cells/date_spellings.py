"""The dates that one text can mean, as people and Excel write them."""

import calendar
import datetime
import re
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from babel.dates import get_day_names, get_month_names

from fundperf_pipeline import clock
from fundperf_pipeline.reading.cells.headings import unaccented
from fundperf_pipeline.reading.formats.sheets import EPOCH_1900, STORED

_LOCALES = ("en", "de", "de_AT", "fr", "it")
_MONTHS = {"feber": 2, "maerz": 3, "mrz": 3} | {
    unaccented(name): number for locale in _LOCALES for number, name in get_month_names(locale=locale).items()
}
# The French and Italian short forms are left out: "mar." is also March.
_DAYS = [get_day_names(locale=at) for at in _LOCALES] + [get_day_names("abbreviated", locale=at) for at in ("en", "de")]
_DAY_WORDS = "|".join(unaccented(name).rstrip(".") for names in _DAYS for name in names.values())
_WEEKDAY = re.compile(rf"^({_DAY_WORDS}|tues|thurs?)\b[.,]* *")
_TIME = re.compile(
    r"(?:(?<=\d)t|,? +(?:- )?)(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?"
    r" ?(am|pm|uhr)? ?(z|utc|gmt|ces?t|mes?z|[-+]\d\d:?(?:\d\d)?)?$"
)
_ZONE_HOURS = {"cet": 1, "mez": 1, "cest": 2, "mesz": 2}
# The reading of a text that is the same date in any order.
ANY_ORDER = "any"


class Day(NamedTuple):
    date: datetime.date
    month_only: bool = False


def month_number(word: str) -> int | None:
    word = unaccented(word).strip(". ")
    found = {number for name, number in _MONTHS.items() if name.startswith(word)}
    return found.pop() if len(found) == 1 and len(word) >= 3 else None


def is_date(text: str) -> bool:
    return bool(readings(text))


@lru_cache(maxsize=1 << 16)
def is_written_date(text: str) -> bool:
    """Say whether the text is a date that could not just as well be a number."""
    return not re.fullmatch(rf"{STORED}?(\d{{1,7}}|\d+[.,]\d+)", text) and is_date(text)


@lru_cache(maxsize=1 << 16)
def readings(text: str, years_ahead: int = 10, *, year_first: bool = False) -> dict[str, Day]:
    """Return the text's date in each order that it allows. A year of two digits lies at most `years_ahead`.

    24/01/31 and 24.01.31 start with their year only if `year_first`.
    """
    if len(text) > 60:
        return {}
    text = _TIME.sub("", _WEEKDAY.sub("", _plain(text)))
    text = re.sub(r"(?<=^\d{4}-\d\d-\d\d)(z|[-+]\d\d:\d\d)$", "", text)
    if year_first:
        text = re.sub(r"^(\d\d)([/.])(\d\d)\2(\d\d)$", r"\1-\3-\4", text)
    found = {}
    for order, (year, month, day) in _candidates(text).items():
        if len(year) not in (2, 4):
            continue
        latest = clock.today().year + years_ahead
        number = int(year) if len(year) == 4 else latest - (latest - int(year)) % 100
        # Few write 24-01-31, so that reading counts only where it gives a recent day.
        if order == "ymd" and not latest - years_ahead - 40 <= number <= latest - years_ahead:
            continue
        with suppress(ValueError):
            last = calendar.monthrange(number, int(month))[1]
            found[order] = Day(datetime.date(number, int(month), int(day) if day else last), not day)
    return found


def _plain(text: str) -> str:
    return " ".join(unaccented(re.sub(r'^="(.*)"$', r"\1", text.replace(STORED, "").strip())).split()).lstrip("'")


def _candidates(text: str) -> dict[str, tuple[str, str, str]]:
    """Return year, month and day for each order. The day is empty where only a month is given."""
    if found := re.fullmatch(r"([0-9]{4})([-/. ]) ?([0-9]{1,2})\2 ?([0-9]{1,2})\.?", text):
        return {ANY_ORDER: (found[1], found[3], found[4])}
    if found := re.fullmatch(r"([0-9]{1,2})([-/. ]) ?([0-9]{1,2})\2 ?([0-9]{4}|[0-9]{2})", text):
        first, mark, second, last = found.groups()
        orders = {"dmy": (last, second, first), "mdy": (last, first, second)}
        return orders | ({"ymd": (first, second, last)} if len(last) == len(first) == 2 and mark == "-" else {})
    if re.fullmatch(r"[0-9]{8}(\.0)?", text):
        if text.startswith(("19", "20")) and int(text[4:6]) <= 12:
            return {ANY_ORDER: (text[:4], text[4:6], text[6:8])}
        year = text[4:8] if text[4:6] in ("19", "20") else ""
        return {"dmy": (year, text[2:4], text[:2]), "mdy": (year, text[:2], text[2:4])}
    if re.fullmatch(r"[0-9]{6}", text):
        a, b, c = text[:2], text[2:4], text[4:]
        return {"dmy": (c, b, a), "ymd": (a, b, c)} | ({"ym": (a + b, c, "")} if a in ("19", "20") else {})
    if is_serial(text):
        day = EPOCH_1900 + datetime.timedelta(int(text[:5]))
        return {ANY_ORDER: (str(day.year), str(day.month), str(day.day))}
    if found := re.fullmatch(r"((?:19|20)[0-9]{2})(?:[-/]|-?m)([0-9]{1,2})|((?:19|20)[0-9]{2})\.([0-9]{2})", text):
        return {ANY_ORDER: (found[1] or found[3], found[2] or found[4], "")}
    if found := re.fullmatch(r"([0-9]{1,2})[-/.]((?:19|20)[0-9]{2})", text):
        return {ANY_ORDER: (found[2], found[1], "")}
    return _with_month_name(text)


def _with_month_name(text: str) -> dict[str, tuple[str, str, str]]:
    if not re.fullmatch(r"[a-z0-9 ,./'-]+", text):
        return {}
    parts = re.findall(r"[a-z]+|[0-9]+", re.sub(r"(?<=[0-9])(st|nd|rd|th|er)\b( of)?", " ", text))
    words, numbers = [part for part in parts if part.isalpha()], [part for part in parts if part.isdigit()]
    month = month_number(words[0]) if len(words) == 1 else None
    if month is None or len(numbers) not in (1, 2):
        return {}
    if len(numbers) == 1:
        # Excel shows a month as Jan-24, but "Jan 24" and "24 Jan" are days without a year.
        is_month = len(numbers[0]) == 4 or re.fullmatch(r"[a-z]+\.?-[0-9]{2}", text)
        return {ANY_ORDER: (numbers[0], str(month), "")} if is_month else {}
    year, day = numbers if len(numbers[0]) == 4 else reversed(numbers)
    return {ANY_ORDER: (year, str(month), day)} if len(day) <= 2 else {}


def is_serial(text: str) -> bool:
    return bool(re.fullmatch(r"[2-6][0-9]{4}([.,][0-9]+)?", _plain(text)))


def unix_moment(text: str) -> datetime.datetime | None:
    """Read a moment in UTC from seconds or their thousandths, millionths or billionths, between 1973 and 2096."""
    found = re.fullmatch(
        rf"{STORED}?([0-9]{{9,19}})(?:\.[0-9]+)?|/Date\(([0-9]{{12,13}})(?:[-+][0-9]{{4}})?\)/", text.strip()
    )
    # 202403281600 is a day and its time.
    if not found or re.match(r"(19|20)\d\d(0[1-9]|1[0-2])[0-3]\d", digits := found[1] or found[2]):
        return None
    seconds = int(digits) // 1000 ** (len(digits) // 3 - 3)
    return datetime.datetime(1970, 1, 1) + datetime.timedelta(seconds=seconds) if 1e8 <= seconds < 4e9 else None


def written_zone(text: str) -> str | None:
    """Return the zone after a time: empty for a time with none, and None for a date with no time."""
    time = _TIME.search(_plain(text))
    return time and (time[6] or "")


def moment_of(text: str, day: datetime.date) -> datetime.datetime | None:
    midnight, plain = datetime.datetime.combine(day, datetime.time()), _plain(text)
    if serial := re.fullmatch(r"[0-9]{5}[.,]([0-9]+)", plain):
        return midnight + datetime.timedelta(seconds=round(float(f"0.{serial[1]}") * 86400))
    if not (time := _TIME.search(plain)):
        return midnight
    hour, minute, second, fraction, half, zone = time.groups("")
    hours = int(hour) % 12 + 12 * (half == "pm") if half in ("am", "pm") else int(hour)
    offset = datetime.timedelta(hours=_ZONE_HOURS.get(zone, 0))
    if zone.startswith(("+", "-")):
        offset = int(f"{zone[0]}1") * datetime.timedelta(hours=int(zone[1:3]), minutes=int(zone[3:].lstrip(":") or 0))
    try:
        time_of_day = datetime.time(hours, int(minute), int(second or 0), int(fraction[:6].ljust(6, "0")))
        return datetime.datetime.combine(day, time_of_day) - offset
    except (ValueError, OverflowError):
        return None
