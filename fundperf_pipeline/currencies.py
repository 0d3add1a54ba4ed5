"""Minor units of currencies, in which some markets quote prices. sql/macros/3_currencies.sql has the same list."""

from typing import NamedTuple


class MinorUnit(NamedTuple):
    currency: str
    per_main_unit: int = 100


MINOR_UNITS = {
    "GBp": MinorUnit("GBP"),
    "GBX": MinorUnit("GBP"),
    "ZAC": MinorUnit("ZAR"),
    "ILA": MinorUnit("ILS"),
    "USC": MinorUnit("USD"),
    "USX": MinorUnit("USD"),
    "KWF": MinorUnit("KWD", 1000),
}
# Vendors write a minor unit with a small last letter, which for some is all that tells it from the currency.
MINOR_SPELLINGS = {code[:2] + code[2].lower(): code for code in MINOR_UNITS} | {
    "ZAr": "ZAC",
    "ILs": "ILA",
    "USd": "USX",
    "KWd": "KWF",
}


def stored_code(code: str) -> str:
    return MINOR_SPELLINGS.get(code) or code.upper()


def main_currency(code: str) -> str:
    return MINOR_UNITS[code].currency if code in MINOR_UNITS else code
