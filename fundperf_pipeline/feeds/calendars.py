"""Business days, by a class's `calendar`."""

import datetime
from functools import cache

import holidays
from dateutil.easter import easter

DEFAULT = ""


def is_known(calendar: str) -> bool:
    try:
        _holidays(calendar, 2000, 2000)
    except NotImplementedError:
        return False
    return True


@cache
def business_days(calendar: str, first_year: int, last_year: int) -> list[datetime.date]:
    closed, weekend = _holidays(calendar, first_year, last_year)
    first, last = datetime.date(first_year, 1, 1), datetime.date(last_year, 12, 31)
    days = map(datetime.date.fromordinal, range(first.toordinal(), last.toordinal() + 1))
    return [day for day in days if day.weekday() not in weekend and day not in closed]


def _holidays(calendar: str, first_year: int, last_year: int) -> tuple[set[datetime.date], set[int]]:
    years = range(first_year, last_year + 1)
    if calendar == DEFAULT:
        fixed = ((1, 1), (5, 1), (12, 24), (12, 25), (12, 26), (12, 31))
        closed = {datetime.date(year, month, day) for year in years for month, day in fixed}
        return closed | {easter(year) + datetime.timedelta(days) for year in years for days in (-2, 1)}, {5, 6}
    code, _, region = calendar.upper().partition("-")
    if code in holidays.list_supported_financial():
        found = holidays.financial_holidays(code, years=years)
    else:
        found = holidays.country_holidays(code, subdiv=region or None, years=years)
    return set(found), set(found.weekend)
