"""Which two currencies a rate is between, and which way round."""

import re
from functools import lru_cache
from typing import NamedTuple

from fundperf_pipeline.reading.cells.headings import CODE

_ANY = "[A-Z]{3}"
_UNITS = r"1(?:[,.' ]?0)*"
# Each pattern names the base and the quote, or one of them. The surest come first.
_PATTERNS = [
    re.compile(pattern)
    for pattern in (
        # The ECB's and the Bundesbank's series keys give the quote first: EXR.D.USD.EUR is dollars for one euro.
        rf"(?:^|EXR\.)[DMQAHB]\.(?P<quote>{_ANY})\.(?P<base>{_ANY})\.",
        rf"BBEX3\.[DMQA]\.(?P<quote>{_ANY})\.(?P<base>EUR)\.",
        rf"(?<![\d.,])(?P<units>{_UNITS}) ?(?P<base>{_ANY}) ?= ?[.…X ]*(?P<quote>{_ANY})\b",
        rf"\b(?P<base>{_ANY}) (?P<units>{_UNITS}) ?= ?[.… ]*(?P<quote>{_ANY})\b",
        rf"\b(?P<quote>{CODE}) (?:PER|PRO|JE|FOR|POUR|PAR) (?:(?P<units>{_UNITS}) ?)?(?P<base>{CODE})\b",
        rf"\b(?P<quote>{CODE}) ?/ ?(?P<units>{_UNITS}) ?(?P<base>{CODE})\b",
        # The market's way: EUR/USD is dollars for one euro.
        rf"(?<![A-Z\d])(?:FX|(?P<units>{_UNITS}) ?)?(?P<base>{CODE})"
        rf"(?: IN | TO | ?[-/_:.]? ?)(?P<quote>{CODE})(?![A-Z])",
        rf"(?<![A-Z\d])(?P<units>{_UNITS}) ?(?P<base>{CODE})\b",
        rf"\b(?P<base>{CODE})(?: ?\(?|\W*(?:PER|PRO|JE) )(?P<units>{_UNITS})\b",
        rf"^(?P<base>{_ANY})(?P<units>{_UNITS})$",
    )
]
# The Federal Reserve's codes for countries.
_FED = {
    **{"US": "USD", "EU": "EUR", "UK": "GBP", "SZ": "CHF", "JP": "JPY", "JA": "JPY", "CA": "CAD", "AL": "AUD"},
    **{"NZ": "NZD", "SD": "SEK", "NO": "NOK", "DN": "DKK", "HK": "HKD", "SI": "SGD", "CH": "CNY"},
}
# The Bank of England's daily spot rates, such as XUDLUSS, end in S against sterling and in D against the dollar.
_BOE = {"US": "USD", "ER": "EUR", "GB": "GBP", "SF": "CHF", "JY": "JPY", "AD": "AUD", "CD": "CAD"}


class Pair(NamedTuple):
    """`units` of the base cost the rate in the quote."""

    base: str
    quote: str
    units: int = 1


@lru_cache(maxsize=4096)
def pair_of(text: str, counter: tuple[str, str] | None = None) -> Pair | None:
    """Read a currency pair. `counter` is the side and currency that a currency standing alone is paired with."""
    text = text.upper()[:300]
    side, other = counter or ("", "")
    # FRED names the quote first: DEXSZUS is francs for one dollar. In the H.10 release only RXI$US is in dollars.
    code = re.sub(r"^RXI_N\.B\.(..)$", r"DEX\1US", re.sub(r"^RXI\$US_N\.B\.", "DEXUS", text))
    if (fed := re.fullmatch(r"DEX(..)(..)", code)) and {fed[1], fed[2]} <= _FED.keys():
        return Pair(_FED[fed[2]], _FED[fed[1]])
    if (boe := re.search(r"\bXUDL(..)([SD])\b", text)) and boe[1] in _BOE:
        return Pair("GBP" if boe[2] == "S" else "USD", _BOE[boe[1]])
    for pattern in _PATTERNS:
        if found := pattern.search(text):
            named = found.groupdict()
            units = int(re.sub(r"\D", "", named.get("units") or "1"))
            if "quote" in named:
                # Whether the 100 in "JPY/CHF (100)" counts yen or francs is anyone's guess.
                loose = "units" in named and not named["units"] and re.search(r"(?<![\d.])10{2,4}(?![\d.])", text)
                return None if loose else Pair(named["base"], named["quote"], units)
            return Pair(named["base"], other, units) if other and side != "base" else None
    alone = lone_currency(text)
    if alone is None or side not in ("base", "quote"):
        return None
    return Pair(other, alone) if side == "base" else Pair(alone, other)


def lone_currency(text: str) -> str | None:
    codes = set(re.findall(rf"(?<![A-Z]){CODE}(?![A-Z])|^{_ANY}$", text.upper()))
    return codes.pop() if len(codes) == 1 else None


def is_average(text: str) -> bool:
    """Say whether a text names a mean over a month or more, in words or by a key of the ECB, Bundesbank or FRED."""
    keys = r"(?:^|EXR\.)[MQAH]\.\w{3}\.\w{3}\.\w+\.A\b|BBEX3\.[MQA]\.\S+\.A02\b"
    keys += r"|\bFM\.[MQA]\.\S+\.HSTA\b|^(?:TB[36]MS|FEDFUNDS|EX(?:US[A-Z]{2}|[A-Z]{2}US))$"
    words = (
        r"(?:month|quarter|year)(?:ly)?[ _-](?:average|avg|mean)|annual average|period average"
        r"|averages? of (?:daily|business days|observations)|(?:monats|quartals|jahres)(?:mittel|durchschnitt)"
        r"|moyennes? (?:mensuelle|trimestrielle|annuelle)|medi[ae] (?:mensil|trimestral|annual)"
    )
    return bool(re.search(f"{keys}|(?i:{words})", text))
