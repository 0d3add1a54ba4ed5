"""A language's words, and its region's numbers and dates."""

import datetime
import tomllib
from collections.abc import Sequence
from decimal import Decimal
from functools import lru_cache
from pathlib import Path

from babel import Locale, UnknownLocaleError
from babel.dates import format_date
from babel.numbers import get_decimal_symbol, get_group_symbol

from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.registry import declared
from fundperf_pipeline.standards.catalogue import LANGUAGES, METRICS
from fundperf_pipeline.standards.reasons import REASONS
from fundperf_pipeline.standards.rounding import rounded

_FILE = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
_GERMAN: dict[str, str] = _FILE.pop("german")
PHRASES: dict[str, list[str]] = _FILE | declared("wording")
_FIRST = {"fr": "1er", "it": "1º"}

_format_date = lru_cache(maxsize=4096)(format_date)


def places_of(metric: str, decimals: int) -> int:
    return decimals if METRICS[metric].unit == "pct" else METRICS[metric].places


def year_range(period: str, last_year: int) -> str:
    """Name the years of a period: 3CY up to 2024 is 2022–2024."""
    return f"{last_year - int(period[:-2]) + 1}–{last_year}"


class Wording:
    """Called with a key of wording.toml, it gives that phrase."""

    def __init__(self, tag: str, decimals: int) -> None:
        self.tag, self.language, self.decimals = tag, tag[:2], decimals
        try:
            # CLDR's plain English is American, and the readers of these standards are European.
            self._locale = Locale.parse("en-GB" if tag == "en" else tag, sep="-")
        except UnknownLocaleError:
            raise FundperfError(
                f"fundperf.toml: the numbers and dates of {tag} are not known. Correct languages under [publish]."
            ) from None
        symbols = {",": get_group_symbol(self._locale), ".": get_decimal_symbol(self._locale), "-": "−"}
        self._symbols = str.maketrans(symbols)
        self._percent = self._locale.percent_formats[None].suffix[0]
        self._phrases = {key: self.chosen(phrases) for key, phrases in PHRASES.items()}
        if self.language == "de" and self._locale.territory not in ("CH", "LI"):
            self._phrases |= _GERMAN
        self.disclaimers = [self("past_performance"), self("charges_left_out")]

    def __call__(self, key: str, /, **terms: object) -> str:
        return self._phrases[key].format(**terms)

    def chosen(self, phrases: Sequence[str]) -> str:
        return phrases[LANGUAGES.index(self.language)]

    def metric(self, name: str) -> str:
        """Label a metric. A former release may have one that no longer exists."""
        return METRICS[name].labels[self.language] if name in METRICS else name

    def absence(self, reason_code: str) -> str:
        """Tell readers the kind of a reason. In full it tells the publisher what to mend, as the derivation shows."""
        return self(REASONS[reason_code].kind)

    def period(self, period: str) -> str:
        if period.isdigit():
            return period
        unit = {"D": "days", "M": "months"}.get(period[-1], "years")
        return self(period if period in PHRASES else unit, n=period.rstrip("CYMD"))

    def number(self, value: float, places: int | None = None) -> str:
        """Write a number. Without `places`, it gets as many as it needs."""
        exact = Decimal(f"{value:.10g}") if places is None else rounded(value, places)
        return f"{exact:,f}".translate(self._symbols)

    def percent(self, value: float, places: int | None = None) -> str:
        return f"{self.number(value, places)}{self._percent}"

    def price(self, amount: float, currency: str) -> str:
        return f"{currency} {self.number(amount, 2 if round(amount, 2) == round(amount, 4) else 4)}"

    def value(self, value: float, metric: str) -> str:
        spell = self.percent if METRICS[metric].unit == "pct" else self.number
        return spell(value, places_of(metric, self.decimals))

    def date(self, day: datetime.date) -> str:
        """Write a date in the region's short form, with the century."""
        return _format_date(day, self._short_pattern().replace("yy", "y"), self._locale)

    def long_date(self, day: datetime.date) -> str:
        """Write a date in full, with the ordinal that French and Italian give a month's first and CLDR lacks."""
        text = _format_date(day, "long", self._locale)
        return f"{_FIRST[self.language]}{text[1:]}" if day.day == 1 and self.language in _FIRST else text

    def month(self, day: datetime.date) -> str:
        return _format_date(day, "MMM yy", self._locale)

    def current_year(self, as_of: datetime.date) -> str:
        """Name the days of the current year, as the SFAMA annex heads that column."""
        pattern = self._short_pattern().replace("y", "").strip("/-").replace("//", "/")
        return "–".join(_format_date(day, pattern, self._locale) for day in (as_of.replace(month=1, day=1), as_of))

    def _short_pattern(self) -> str:
        return str(self._locale.date_formats["short"].pattern)
