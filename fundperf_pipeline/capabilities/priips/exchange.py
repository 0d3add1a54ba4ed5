"""The templates that distributors take: FinDatEx's EPT 2.1, and the cost columns of its EMT 4.3.

A row is written by its columns' numbers, from a row of the statement `products`. What is not known stays empty.
"""

import datetime
import math
import tomllib
from collections.abc import Sequence
from decimal import Decimal
from pathlib import Path

import pyarrow as pa

from fundperf_pipeline import clock
from fundperf_pipeline.capabilities.priips.phrases import Phrases
from fundperf_pipeline.publish.content import STAMP
from fundperf_pipeline.publish.documents.wording import Wording
from fundperf_pipeline.warehouse.connection import Row

_COLUMNS = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
_MADE_AT = "00005"
_LANGUAGES = {"en": "eng", "de": "deu", "fr": "fra", "it": "ita"}
_LIQUIDITY = {"low": "L", "material": "M", "illiquid": "I"}
_FREQUENCIES = (12, 24, 52, 104, 252)
# By scenario: the columns of its return after a year, after half of the holding period and after the whole, and of
# whether a call was applied.
_SCENARIOS = {
    "unfavourable": ("02010", "02020", "02030", "02032"),
    "moderate": ("02040", "02050", "02060", "02062"),
    "favourable": ("02070", "02080", "02090", "02092"),
    "stress": ("02100", "02110", "02120", "02122"),
}
_WINDOWS = {"unfavourable": "04086", "moderate": "04087", "favourable": "04088"}
# A window's description names the benchmark, and has 300 characters in all.
_LONGEST_PROXY = 120


def ept(products: Sequence[Row], charted_years: dict[str, int]) -> pa.Table:
    """Write a row for each class that has its risk indicator and scenarios."""
    rows = [_ept_row(each, charted_years[each["share_class"]]) for each in products if not each["reason"]]
    return _table(_COLUMNS["ept"], rows)


def emt(products: Sequence[Row], as_of: datetime.date) -> pa.Table:
    """Write a row for each class that has its costs."""
    return _table(_COLUMNS["emt"], [_emt_row(each, as_of) for each in products if not each["cost_reason"]])


def lacks_of(product: Row) -> list[str]:
    """Name what keeps a class's row of the EPT from being sent."""
    is_outdated = (product["document_sri"] or 7) < (product["sri"] or 1)
    return [
        *product["lacks"],
        *["01090_SRI (the revised document's sri in supplied_figures)"] * is_outdated,
        *["03010 to 03095 (its costs)"] * bool(product["cost_reason"]),
    ]


def _ept_row(product: Row, charted_years: int) -> Row:
    per_year, texts = product["observations"] / product["years"], dict(product["texts"] or ())
    link, sri = texts.get("performance_link"), product["document_sri"] or product["sri"]
    has_costs = not product["cost_reason"]
    has_narratives = product["has_narratives"] and has_costs
    row = {"00001": "V21", "00006": has_narratives, "00007": has_costs, "00008": False, "00009": False}
    row |= {"00010": product["manufacturer"], "00015": product["manufacturer_group"]}
    row |= _identity(product, "00030", "00040", "00050", "00060")
    row |= {"00070": product["document_date"], "00080": 2, "00110": False, "00120": _LANGUAGES[product["language"]]}
    row["01010"] = min(_FREQUENCIES, key=lambda frequency: abs(math.log(frequency / per_year)))
    row |= {"01020": product["vev"] / 100, "01080": product["credit_risk_class"] > 1}
    row |= {"01090": sri, "01095": sri > product["sri"]}
    row |= {"01100": product["market_risk_class"], "01110": product["credit_risk_class"]}
    row |= {"01120": product["holding_months"] / 12, "01140": _LIQUIDITY.get(product["liquidity_risk"])}
    row |= {"01125": product["maturity_date"] is not None, "01130": product["maturity_date"]}
    returns = dict(product["returns"])
    for scenario, columns in _SCENARIOS.items():
        row |= zip(
            columns, (*(returns.get(f"{scenario} {at}") for at in ("year", "half", "whole")), False), strict=True
        )
    moments = ("observations", "mean", "sigma", "skew", "excess_kurtosis", "stressed_volatility")
    row |= {f"021{number}0": product[name] for number, name in enumerate(moments, 3)}
    # Annex VIII point 1: past performance is shown of open-ended funds.
    row |= {"02185": not product["closed"], "02220": product["example_amount"]}
    if not product["closed"]:
        row |= {"02190": link, "02200": link, "02210": charted_years}
    return row | (_costs(product) if has_costs else {}) | (_narratives(product) if has_narratives else {})


def _costs(product: Row) -> Row:
    ratios, leaving, months = dict(product["ratios"]), product["exit_share"], product["holding_months"]
    row = {"03010": product["entry_share"], "03015": 0.0, "03020": leaving, "03050": False}
    row |= {"03030": leaving if months > 12 else None, "03040": leaving if months >= 120 else None}
    row |= {"03060": ratios["operating"], "03080": ratios["transaction"], "03090": _has_fee(product)}
    return row | {"03095": ratios["performance_fee"] if _has_fee(product) else None}


def _narratives(product: Row) -> Row:
    say, texts = Phrases(Wording(product["language"], 2)), dict(product["texts"] or ())
    row = {"04020": product["comprehension_alert"], "04080": False, "04089": product["is_chained"], "04150": False}
    kinds = {"04030": "target_market", "04040": "objective", "04060": "other_risks", "04070": "legal_form"}
    row |= {column: texts.get(kind) for column, kind in kinds.items()}
    for window in (each for each in product["windows"] if each["scenario"] in _WINDOWS):
        said = say.window(f"scenario_{window['scenario']}", window["start"], window["end"])
        if window["start"] < product["since"]:
            said += " " + say("chained", names=str(product["proxy"])[:_LONGEST_PROXY])
        row[_WINDOWS[window["scenario"]]] = said
    described = say.costs(terms_of(product))
    row |= {"04120": described["cost_entry"], "04130": described["cost_exit"], "04140": described["cost_ongoing"]}
    return row | {"04090": described["cost_performance"] if _has_fee(product) else None}


def _emt_row(product: Row, as_of: datetime.date) -> Row:
    ratios, charged, fee = dict(product["ratios"]), dict(product["charged"] or ()), product["management_fee_pct"]
    is_charged = len(charged) == len(ratios)
    row = {"00001": "V4.3", "00006": False, "00007": True, "00008": is_charged}
    row |= _identity(product, "00010", "00020", "00030", "00040")
    row |= {"00045": _has_fee(product), "00050": as_of, "00070": product["manufacturer"]}
    row |= {"07020": product["entry_share"], "07040": 0.0, "07070": 0.0, "07160": as_of}
    row |= dict.fromkeys(("07050", "07080"), product["exit_share"])
    row |= {"07100": ratios["operating"], "07110": fee and fee / 100}
    row |= {"07130": ratios["transaction"], "07140": ratios["performance_fee"]}
    if is_charged:
        row |= {"08030": ratios["operating"], "08070": charged["transaction"], "08080": charged["performance_fee"]}
        row |= {"08090": product["charged_from"], "08100": product["charged_until"]}
    return row


def terms_of(product: Row) -> Row:
    """Give what a class's figures assume, with its costs in percent."""
    ratios, months = dict(product["ratios"]), dict(product["cost_months"])
    terms = {name: product[name] for name in ("share_class", "currency", "example_amount")}
    terms |= {"holding_period": product["period"], "prices_since": product["since"]}
    terms |= {name: product[name] for name in ("document_date", "document_sri", "has_chained_risk", "changed_on")}
    terms["chained_onto"] = product["proxy"] if product["is_chained"] else None
    shares = {"entry": product["entry_share"], "exit": product["exit_share"]} | dict(sorted(ratios.items()))
    terms |= {f"{name}_pct": share if share is None else round(100 * share, 6) for name, share in shares.items()}
    terms["target_funds_pct"] = product["target_pct"] and round(product["target_pct"], 6)
    return terms | {f"{kind}_months": count for kind, count in sorted(months.items())}


def _identity(product: Row, *columns: str) -> Row:
    code = (product["isin"], 1) if product["isin"] else (product["share_class"], 99)
    return dict(zip(columns, (*code, product["name"][:255], product["currency"]), strict=True))


def _has_fee(product: Row) -> bool:
    return bool(dict(product["ratios"])["performance_fee"] or product["high_water_mark"])


def _table(names: Sequence[str], rows: Sequence[Row]) -> pa.Table:
    made = {_MADE_AT: f"{clock.now():%Y-%m-%d %H:%M:%S}"}
    schema = pa.schema(pa.field(name, pa.string(), metadata=STAMP if name[:5] in made else None) for name in names)
    cells = [{name: _spelled(row.get(name[:5])) for name in names} for row in (made | row for row in rows)]
    return pa.Table.from_pylist(cells, schema)


def _spelled(cell: object) -> str | None:
    """Spell a cell as the templates do. A number has no exponent."""
    if isinstance(cell, bool):
        return "Y" if cell else "N"
    if isinstance(cell, float):
        return f"{Decimal(repr(round(cell, 8) + 0.0)):f}"
    return None if cell is None else str(cell)
