"""Periods, by the names that standards and figures give them."""

import re
from typing import NamedTuple

PERIOD_FORMS = (
    "whole months or years such as 3M and 2Y; YTD; FY; SI; CY for each calendar year; and 3CY for the last three"
)
# Those with no length of their own, and the months that they are sorted by. RHP stands for a class's recommended
# holding period and those on the way to it, which its figures name by their lengths.
_OPEN = {"SPOT": 0, "YTD": 11.1, "FY": 11.2, "RHP": 9998, "SI": 9999}
_MOST_MONTHS = 1200


class Period(NamedTuple):
    """`span` names its length, which 12M, 1Y and a calendar year share. `months` is None where that varies, and 0
    for a period of days, which only a class's holding period can be."""

    name: str
    span: str
    months: int | None
    december_only: bool = False

    @property
    def order(self) -> tuple[float, bool, str]:
        days = int(self.name[:-1]) if self.months == 0 else 0
        return days * 12 / 365 or self.months or _OPEN[self.name], self.december_only, self.name


def parse_period(name: str) -> Period | None:
    """Parse a period's name. A calendar year is `CY` in a standard, and such as `2024` in a figure."""
    if name in _OPEN:
        return Period(name, name, None)
    if re.fullmatch(r"CY|[0-9]{4}", name):
        return Period("CY", "1Y", 12, december_only=True)
    if re.fullmatch(r"[1-9][0-9]{0,2}D", name):
        return Period(name, name, 0)
    found = re.fullmatch(r"([1-9][0-9]*)(M|Y|CY)", name)
    if not found or (months := int(found[1]) * (1 if found[2] == "M" else 12)) > _MOST_MONTHS:
        return None
    return Period(name, f"{months}M" if months % 12 else f"{months // 12}Y", months, found[2] == "CY")


def period_named(name: str) -> Period:
    """Return the period of a name that a standard or a figure has."""
    if period := parse_period(name):
        return period
    raise ValueError(f"{name} is no period")
