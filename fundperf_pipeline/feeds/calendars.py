"""Business days, by a class's `calendar`."""

import datetime
from functools import cache

import holidays
from dateutil.easter import easter

DEFAULT = ""

# A country's exchange closes on days that are no public holiday, such as Good Friday and 31 December.
_EXCHANGES = {
    **{"AT": "XWBO", "AU": "XASX", "BE": "XBRU", "BR": "BVMF", "CA": "XTSE", "CH": "XSWX", "CN": "XSHG", "CZ": "XPRA"},
    **{"DE": "XETR", "DK": "XCSE", "EE": "XTAL", "ES": "XMAD", "FI": "XHEL", "FR": "XPAR", "GB": "XLON", "GR": "XATH"},
    **{"HK": "XHKG", "HR": "XZAG", "HU": "XBUD", "IE": "XDUB", "IN": "XNSE", "IS": "XICE", "IT": "XMIL", "JP": "XJPX"},
    **{"KR": "XKRX", "LI": "XSWX", "MX": "XMEX", "NL": "XAMS", "NO": "XOSL", "NZ": "XNZE", "PL": "XWAR", "PT": "XLIS"},
    **{"SE": "XSTO", "SG": "XSES", "SI": "XLJU", "TH": "XBKK", "TW": "XTAI", "US": "XNYS", "ZA": "XJSE"},
}
# Sweden's list of bank holidays is one of half days.
_HALF_DAY_BANKS = ("SE",)


def is_known(calendar: str) -> bool:
    try:
        _sources(calendar)
    except NotImplementedError:
        return False
    return True


@cache
def business_days(calendar: str, first_year: int, last_year: int) -> list[datetime.date]:
    return [day for year in range(first_year, last_year + 1) for day in _open_days(calendar, year)]


@cache
def _open_days(calendar: str, year: int) -> list[datetime.date]:
    """List a year's business days. Where a source does not cover the year, the default calendar stands in."""
    sources = _sources(calendar)
    covering = [source for source in sources if source.start_year <= year <= source.end_year]
    closed = {} if covering and len(covering) == len(sources) else _default_holidays(year)
    weekend = covering[0].weekend if covering else {5, 6}
    first, last = datetime.date(year, 1, 1), datetime.date(year, 12, 31)
    days = map(datetime.date.fromordinal, range(first.toordinal(), last.toordinal() + 1))
    return [
        day
        for day in days
        if day.weekday() not in weekend and day not in closed and not any(day in source for source in covering)
    ]


def weekday_holidays(first_year: int, last_year: int) -> dict[datetime.date, str]:
    """List the default holidays that fall on a weekday, each with a name that is the same in every year."""
    years = map(_default_holidays, range(first_year, last_year + 1))
    return {day: name for year in years for day, name in year.items() if day.weekday() < 5}


def _default_holidays(year: int) -> dict[datetime.date, str]:
    fixed = ((1, 1), (5, 1), (12, 24), (12, 25), (12, 26), (12, 31))
    moving = {easter(year) + datetime.timedelta(days): f"Easter {days:+}" for days in (-2, 1)}
    return moving | {datetime.date(year, month, day): f"{month}-{day}" for month, day in fixed}


def _sources(calendar: str) -> list[holidays.HolidayBase]:
    """List an exchange's holidays, or a country's public and bank holidays and those of its exchange."""
    if calendar == DEFAULT:
        return []
    code, _, region = calendar.upper().partition("-")
    if code in holidays.list_supported_financial():
        return [holidays.financial_holidays(code)]
    public = holidays.country_holidays(code, subdiv=region or None)
    sources = [public]
    if holidays.BANK in public.supported_categories and public.country not in _HALF_DAY_BANKS:
        sources.append(holidays.country_holidays(code, subdiv=region or None, categories=holidays.BANK))
    if exchange := _EXCHANGES.get(public.country):
        sources.append(holidays.financial_holidays(exchange))
    return sources
