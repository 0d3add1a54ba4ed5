"""The class, index, currency or day that a file states once: in a rule, in its title rows, or in its name."""

import re
from collections.abc import Iterable
from functools import lru_cache
from pathlib import PurePosixPath

from stdnum import isin

from fundperf_pipeline.currencies import MINOR_UNITS, main_currency
from fundperf_pipeline.reading.cells.date_spellings import is_written_date
from fundperf_pipeline.reading.cells.headings import CODE, MINOR, STATED_CODE, currency_code, heading
from fundperf_pipeline.reading.cells.vocabulary import ADJUSTED
from fundperf_pipeline.reading.formats.sheets import shown
from fundperf_pipeline.reading.layout.header import Header

ISIN_SHAPE = "[A-Z]{2}[A-Z0-9]{9}[0-9]"
_EXTENSIONS = re.compile(r"(\.(csv|tsv|tab|txt|dat|xls[xm]?|ods|xml|jsonl?|html?|parquet|pq|zip|gz))+$", re.IGNORECASE)
_STATED_CURRENCY = re.compile(
    rf"(?i:\b(?:currency|ccy|(?:\w*klassen|kurs)?(?:währung|waehrung)|devise|monnaie|divisa|valuta|einheit|unit)"
    rf"(?: d[ei] (?:base|référence|riferimento))?)\W{{1,4}}({STATED_CODE})\b"
    rf"|\b(?:in|en) ({STATED_CODE}|pence|agorot)\b|\(({STATED_CODE})\)"
)
_OF_THE_CLASS = re.compile(r"class (currency|ccy)|klassenw(ä|ae)hrung", re.IGNORECASE)
_OF_THE_FUND = re.compile(rf"(?i:(?:fund|base) (?:currency|ccy))|\({CODE}\)")
_OTHER_SUBJECT = re.compile(
    r"(benchmark|(reference |underlying )?index|indice|vergleichsindex|referenzindex|fund size|fondsvolumen|aum)\b"
    r"(?! (funds?|fonds|etf)\b)",
    re.IGNORECASE,
)
_RETURNS = re.compile(r"totalreturn(index|price|series)|wertentwicklung|growthof|(monthly|daily)returns|monatsrendite")
# Money-market series whose name implies their currency.
_RATES = {"CHF": "saron", "EUR": "euribor|eonia|[e€]str|euro short-term rate", "USD": "sofr", "GBP": "sonia|iudsoia"}


@lru_cache(maxsize=1 << 16)
def has_check_digit(text: str) -> bool:
    return bool(re.fullmatch(ISIN_SHAPE, text)) and isin.calc_check_digit(text[:-1]) == text[-1]


def isins_in(texts: Iterable[str]) -> list[str]:
    """List the ISINs, also those with a wrong check digit, which are then warned of rather than passed over."""
    found = (code for text in texts for code in re.findall(rf"(?<![A-Za-z0-9]){ISIN_SHAPE}(?![A-Za-z0-9])", text))
    return list(dict.fromkeys(code for code in found if has_check_digit(code) or code[2:].isdigit()))


def title_lines(header: Header) -> list[str]:
    return [" ".join(heading(cell).text for cell in row.cells[:50] if cell) for row in header.titles]


def is_of_the_series(title: str, feed: str) -> bool:
    """Say whether a title is about the series. A fund's benchmark and size have ISINs and currencies of their own."""
    if feed == "index_levels":
        return not _OF_THE_CLASS.search(title)
    return feed in ("rates", "fx") or not _OTHER_SUBJECT.match(title)


def own_titles(header: Header, feed: str) -> list[str]:
    return [title for title in title_lines(header) if is_of_the_series(title, feed)]


def titled_currency(titles: list[str]) -> str | None:
    """Return the titles' currency: the class's own, or else the fund's or one in brackets if no other is named."""
    stated = stated_currencies([title for title in titles if _OF_THE_CLASS.search(title)]) or stated_currencies(titles)
    if len(stated) != 1:
        return None
    sure = (_OF_THE_FUND.sub("", title) for title in titles)
    return stated.pop() if stated <= stated_currencies(list(sure)) or mentioned_currency(titles) else None


def title_of_performance(header: Header) -> str | None:
    """Find a title that says that the numbers are no NAVs. "Total Return" alone does not, as it may name a fund."""
    keys = {title: heading(title).key for title in title_lines(header)}
    return next((shown(title) for title, key in keys.items() if ADJUSTED.search(key) or _RETURNS.search(key)), None)


def stem(name: str) -> str:
    return _EXTENSIONS.sub("", PurePosixPath(name.replace("\\", "/")).name).strip()


def stated_currencies(texts: list[str]) -> set[str]:
    """Return the currencies after a word such as "Currency", or else those after "in", or else those in brackets."""
    found = [match for text in texts for match in _STATED_CURRENCY.finditer(text)]
    surest = min((match.lastindex or 0 for match in found), default=0)
    codes = {currency_code(match[surest]) for match in found if match.lastindex == surest}
    # "Currency: GBP" beside "prices in pence" means pence.
    minor = sorted({currency_code(match[match.lastindex or 0]) for match in found} & MINOR_UNITS.keys())
    return next(({unit} for unit in minor if codes == {main_currency(unit)}), codes)


def is_currency_line(text: str) -> bool:
    return bool(_STATED_CURRENCY.fullmatch(text))


def mentioned_currency(texts: Iterable[str], *, any_case: bool = False) -> str | None:
    pattern = re.compile(rf"(?<![A-Za-z])(?:{CODE}|{MINOR})(?![A-Za-z])", re.IGNORECASE if any_case else 0)
    codes = {currency_code(code) for text in texts for code in pattern.findall(text)}
    return codes.pop() if len(codes) == 1 else None


def currency_of_rate(texts: Iterable[str]) -> str | None:
    text = " ".join(texts).casefold()
    codes = {code for code, names in _RATES.items() if re.search(f"(?<![a-z])({names})(?![a-z])", text)}
    return codes.pop() if len(codes) == 1 else None


def day_in(titles: list[str]) -> str | None:
    """Find the date after "as of" or the like; a title may also hold the days of the launch and of the download."""
    label = re.compile(r"(?:as of|as at|stichtag|per|stand|au|al|^date|^datum)\b\W*(.{6,30})$", re.IGNORECASE)
    days = {found[1] for line in titles if (found := label.search(line)) and is_written_date(found[1])}
    return shown(days.pop()) if len(days) == 1 else None
