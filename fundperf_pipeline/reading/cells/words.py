"""Text cells in the one spelling that the feeds' models accept. What is not recognised is left for them to refuse."""

import calendar
import re
import unicodedata
from collections.abc import Callable
from functools import cache

import pyarrow as pa
import pyarrow.compute as pc

from fundperf_pipeline.feeds.registry import Column
from fundperf_pipeline.reading.cells.date_spellings import ANY_ORDER, month_number, readings
from fundperf_pipeline.reading.cells.headings import currency_code, folded
from fundperf_pipeline.reading.cells.number_spellings import NO_VALUE, Parsed, parsed_texts
from fundperf_pipeline.reading.cells.vocabulary import meanings
from fundperf_pipeline.reading.formats.sheets import STORED, distinct

_FLAGS = {
    **dict.fromkeys(
        ("true", "t", "yes", "y", "1", "1.0", "x", "wahr", "ja", "j", "vrai", "oui", "vero", "si", "sì"), True
    ),
    **dict.fromkeys(("false", "f", "no", "n", "0", "0.0", "falsch", "nein", "faux", "non", "falso"), False),
}
_CHOICES = {
    "daily": "täglich, quotidien, quotidienne, giornaliero, giornaliera",
    "weekly": "wöchentlich, hebdomadaire, settimanale",
    "monthly": "monatlich, mensuel, mensuelle, mensile",
    "quarterly": "vierteljährlich, quartalsweise, trimestriel, trimestrielle, trimestrale",
    "money_market": "geldmarkt, marché monétaire, monétaire, monetario",
    "bonds": "bond, fixed income, obligationen, anleihen, renten, obligations, obbligazioni",
    "mixed": "balanced, multi asset, mixed assets, gemischt, mischfonds, mixte, diversifié, misto, bilanciato",
    "equities": "equity, aktien, actions, azioni",
    "other": "andere, sonstige, autre, altro",
    "securities": "wertschriften, titres",
    "real_estate": "immobilien, immobilier, immobili",
    "split": "stock split, share split, reverse split, anteilsplit, fractionnement, frazionamento",
    "income": "cash dividend, cash",
    "withholding_tax": "kest, kapitalertragsteuer",
    "merger": "fusion, verschmelzung, fusione",
}
# Kinds of payment that are reinvested like a capital gain. As event_id they keep those of one day apart.
GAINS = ("short_term", "long_term", "return_of_capital")


def read_text(cells: pa.Array, spelling: Callable[[str], str | None] | None = None) -> pa.Array:
    """Trim the cells, and make empty ones null. Python sees each distinct value once, and only where it must."""
    coded = cells.cast(pa.string()).dictionary_encode()
    texts = pc.utf8_trim_whitespace(coded.dictionary)
    if spelling or pc.any(pc.match_substring_regex(texts, r'^(=".*")?$|[^ -~]')).as_py():
        plain = map(_plain, texts.to_pylist())
        texts = pa.array([(spelling(text) if spelling and text else text) or None for text in plain], pa.string())
    return cells if cells.type == pa.string() and texts.equals(coded.dictionary) else texts.take(coded.indices)


def _plain(text: str) -> str:
    text = re.sub(f"[{STORED}\0\ufeff\u200b]", "", text).replace("\xa0", " ")
    # ="007" is how exports keep Excel from dropping zeros.
    return unicodedata.normalize("NFC", re.sub(r'^="(.*)"$', r"\1", text)).strip()


def read_flags(cells: pa.Array) -> Parsed:
    texts, at = distinct(read_text(cells))
    return parsed_texts(texts, at, pa.array([_FLAGS.get(text.casefold()) for text in texts], pa.bool_()))


def spelling_of(column: Column, feed: str) -> Callable[[str], str | None] | None:
    """Return the function that respells a column's cells, or None for identifiers and free text."""
    spell = {
        "standards": _standards,
        "other_currencies": lambda text: _listed(text.upper()),
        "financial_year_end": _month_and_day,
        "isin": lambda text: text.upper().replace(" ", ""),
    }.get(column.name)
    if column.choices:
        spell = lambda text: _choice(text, column.choices, feed)  # noqa: E731
    elif column.is_currency:
        spell = currency_code
    elif column.name == "calendar":
        return str.upper
    elif column.name == "hurdle":
        return lambda text: text.casefold() if text.casefold() in ("true", "false") else text
    if spell is None:
        return None
    return lambda text: None if text.casefold() in NO_VALUE else spell(text)


def kind_of(text: str, feed: str) -> str | None:
    """Return the kind of distribution or cost that a cell names, in the words that would head its column."""
    kinds = ("income", "capital_gain", *GAINS, "total", "operating", "performance_fee", "transaction")
    return next((meaning.role for meaning in meanings(text, feed) if meaning.role in kinds), None)


def type_of(kind: str) -> str:
    return "capital_gain" if kind in GAINS else "income" if kind == "total" else kind


def _choice(text: str, choices: tuple[str, ...], feed: str) -> str:
    if found := _spellings(choices).get(folded(text)):
        return found
    kind = kind_of(text, feed)
    # A row of totals would count its parts twice.
    return type_of(kind) if kind and "total" not in text.casefold() and type_of(kind) in choices else text


@cache
def _spellings(choices: tuple[str, ...]) -> dict[str, str]:
    return {folded(word): choice for choice in choices for word in (choice, *_CHOICES.get(choice, choice).split(", "))}


def _standards(text: str) -> str:
    """Respell a list of standards. Only whole words change, so that the name of a company's own stays as it is."""
    names = re.sub(r"(?<![\w-])oak[ _-]bv(?![\w-])", "oak", text.casefold().replace("ö", "oe"))
    return _listed(names) if folded(text) else ""


def _listed(text: str) -> str:
    return " ".join(dict.fromkeys(part for part in re.split(r"[\s,;/|+&]+", text) if part))


def _month_and_day(text: str) -> str:
    def last_day(month: int) -> int:
        return calendar.monthrange(2001, month)[1]

    month = int(text) if re.fullmatch(r"0?[1-9]|1[0-2]", text) else month_number(text)
    if month:
        return f"{month:02}-{last_day(month)}"
    if found := re.fullmatch(r"(?:--)?([01][0-9]-[0-3][0-9])", text):
        return found[1]
    # In a leap year, so that 29 February is a day.
    year = "2000" if text.endswith(".") else f"{next((mark for mark in './-' if mark in text), ' ')}2000"
    options = readings(text) or readings(text + year) or readings(f"{text} 2000")
    if "." in text and "dmy" in options:
        options = {ANY_ORDER: options["dmy"]}
    days = {f"{day.date:%m-%d}" for order, day in options.items() if order != "ymd"}
    return days.pop() if len(days) == 1 else text
