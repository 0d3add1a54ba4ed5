"""A heading without what people vary in it: case, accents, punctuation, units and footnote marks."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from fundperf_pipeline.currencies import MINOR_SPELLINGS, MINOR_UNITS, stored_code
from fundperf_pipeline.reading.formats.sheets import STORED

# Codes that are taken for a currency where they stand in running text. ALL, TOP and the like are too often words.
_CURRENCIES = (
    "AED ARS ATS AUD BEF BGN BRL CAD CHF CLP CNH CNY COP CYP CZK DEM DKK EEK EGP ESP EUR FIM FRF GBP GBX HKD HRK HUF "
    "IDR ILS INR ISK ITL JPY KRW KWD LTL LVL MTL MXN MYR NLG NOK NZD PHP PLN QAR ROL RON RUB SAR SEK SGD SIT SKK THB "
    "TRL TRY TWD UAH USD VND XAG XAU XDR ZAR"
)
CURRENCIES = frozenset(_CURRENCIES.split())
CODE = f"(?:{_CURRENCIES.replace(' ', '|')})"
# In capitals, a minor unit's code may be a name. It then counts only where a currency is expected.
MINOR = f"(?-i:{'|'.join(MINOR_SPELLINGS)})"
STATED_CODES = CURRENCIES | MINOR_UNITS.keys() | MINOR_SPELLINGS.keys()
STATED_CODE = f"(?:{'|'.join(sorted(STATED_CODES))})"
SIGNS = {"€": "EUR", "£": "GBP", "US$": "USD", "Fr.": "CHF", "Fr": "CHF", "SFr.": "CHF", "SFr": "CHF", "p": "GBp"}

_CURRENCY = re.compile(
    rf"(?:\b(?:in|en) )?(?<![A-Za-z0-9])({CODE}|{MINOR}|(?<=[ (]){STATED_CODE}|€|£|(?-i:US)?\$|pence|agorot|euro$)"
    r"(?![A-Za-z0-9])|\((p)\)",
    re.IGNORECASE,
)
_PERCENT = re.compile(r"(?:\b(?:in|en) ?)?(?:%|(?<![a-z])(?:pct|percent|prozent)\b)(?: ?p\.? ?a\b\.?)?", re.IGNORECASE)
_DRESSING = re.compile(
    r"[(\[][dmyjta]{1,4}[-./][dmyjta]{1,4}([-./][dmyjta]{1,4})?[)\]]|[¹²³]|\(\d\)$|\s\d\)$", re.IGNORECASE
)
_MONEY = rf"(?:{CODE}|[$€£])"
_SCALES = {
    "thousands": rf"\b(thousands|tausend|tsd|milliers|migliaia|[tk](chf|eur|usd|gbp))\b|(\bin |\(|{_MONEY} )"
    rf"(1[.,' ]?|['’])?000s?(?![\d.,' ]*\d)",
    "millions": rf"\b(millions?|millionen|milioni|mio|mln|m(chf|eur|usd|gbp))\b|{_MONEY} ?(?-i:m|[Mm]n)\b",
    "billions": r"\b(billions?|milliard(en|s)|miliardi|mrd|bn)\b",
    "cents": r"(?<!per )\b(cents|rappen|centimes|centesimi)\b|\bin cent\b",
    "basis points": r"\b(bps?|basis ?po?[iu]nk?t(en?|s))\b",
    "per 100": r"\b(per|pro|je|for|pour|für) 100\b(?![.,']\d)",
}
SCALES = {name: re.compile(pattern, re.IGNORECASE) for name, pattern in _SCALES.items()}
_OPENFUNDS = re.compile(r"(OF[A-Z]{2})[ -]?(\d{6})", re.IGNORECASE)


@dataclass(frozen=True)
class Heading:
    """`key` is the whole text, folded; `bare` is that without its unit. An openfunds identifier stands for both."""

    text: str
    key: str
    bare: str
    currency: str | None
    percent: bool
    is_openfunds: bool


def unaccented(text: str) -> str:
    if text.isascii():
        return text.lower()
    return "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(c))


@lru_cache(maxsize=1 << 14)
def folded(text: str) -> str:
    """Reduce a text to letters and digits. Währung, Waehrung and WAHRUNG are one word."""
    return re.sub(r"(?<=[aou])e", "", re.sub(r"[\W_]", "", unaccented(text)))


def currency_code(text: str) -> str:
    words = {"pence": "GBp", "p": "GBp", "agorot": "ILA", "euro": "EUR"}
    return words.get(text.casefold()) or SIGNS.get(text) or stored_code(text)


@lru_cache(maxsize=1 << 14)
def heading(cell: str) -> Heading:
    text = " ".join(cell.replace(STORED, "").split())[:300]
    codes = {currency_code(found[1] or found[2]) for found in _CURRENCY.finditer(text)} - {"$"}
    currency = codes.pop() if len(codes) == 1 else None
    if found := _OPENFUNDS.search(text):
        identifier = folded(found[1] + found[2])
        currency = suffix[1] if (suffix := re.match(r"_([A-Z]{3})\b", text[found.end() :])) else currency
        return Heading(text, identifier, identifier, currency, percent=False, is_openfunds=True)
    bare = _PERCENT.sub("", _CURRENCY.sub("", _DRESSING.sub("", text)))
    # In "USD per EUR" the currencies are the meaning, and no unit.
    bare = text if len(codes) > 1 and folded(bare) == "per" else bare
    return Heading(text, folded(text), folded(bare), currency, bool(_PERCENT.search(text)), is_openfunds=False)
