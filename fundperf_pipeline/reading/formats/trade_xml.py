"""The trade's XML as tables: the ECB's reference rates, SDMX series and FundsXML 4."""

import re
from collections.abc import Iterator

from fundperf_pipeline.feeds.rows import FileRefused
from fundperf_pipeline.reading.formats import limits
from fundperf_pipeline.reading.formats.fundsxml import fundsxml_sheets
from fundperf_pipeline.reading.formats.sheets import InputSheet, Row
from fundperf_pipeline.reading.formats.xml_tree import Element, parse, record_sheet


def xml_sheets(text: str) -> list[InputSheet]:
    root = parse(text)
    sheets: list[InputSheet]
    if root.tag == "FundsXML4":
        sheets = fundsxml_sheets(root)
    elif rates := list(_reference_rates(root)):
        sheets = [record_sheet("", "the ECB's reference rates in XML", ["date", "base", "quote", "rate"], rates)]
    else:
        sheets = _sdmx(root)
    if not sheets:
        raise FileRefused(
            f"The file is XML of a kind that is not known (<{root.tag[:40]}>). "
            "Deliver FundsXML 4, the ECB's rates, an SDMX series, or a table."
        )
    return sheets


def _reference_rates(root: Element) -> Iterator[Row]:
    for day in root.all("Cube/Cube"):
        for rate in day.all("Cube"):
            named = rate.attributes
            yield Row(
                rate.line, [day.attributes.get("time", ""), "EUR", named.get("currency", ""), named.get("rate", "")]
            )


def _sdmx(root: Element) -> list[InputSheet]:
    """Read both of SDMX's forms: the generic one has elements where the structure-specific one has attributes."""
    rows = []
    for series in root.below("Series"):
        key = {
            part.attributes.get("id", ""): part.attributes.get("value", "") for part in series.all("SeriesKey/Value")
        }
        key = key or {name: value for name, value in series.attributes.items() if re.fullmatch(r"[\w.]{1,40}", value)}
        for part in series.all("Attributes/Value"):
            key |= {"UNIT_MULT": part.attributes.get("value", "")} if part.attributes.get("id") == "UNIT_MULT" else {}
        joined = ".".join(key[name] for name in key if name != "UNIT_MULT")
        for seen in series.all("Obs"):
            parts = {child.tag: child.attributes.get("value", child.text) for child in seen.children} | seen.attributes
            day = parts.get("TIME_PERIOD") or parts.get("ObsDimension") or parts.get("Time", "")
            rows.append((seen.line, key, joined, day, parts.get("OBS_VALUE") or parts.get("ObsValue", "")))
    if not rows:
        return []
    names = [name for name in rows[0][1] if re.search("CURRENCY|_CUR$|^UNIT_MULT$", name)]
    limits.CELLS.check(len(rows) * len(names))
    table = [
        Row(line, [joined, day, value, *(key.get(n, "") for n in names)]) for line, key, joined, day, value in rows
    ]
    return [record_sheet("", "SDMX in XML", ["KEY", "TIME_PERIOD", "OBS_VALUE", *names], table)]
