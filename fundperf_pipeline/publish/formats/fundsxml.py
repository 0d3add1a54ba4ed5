"""fundsxml.xml, in FundsXML 4. A class's returns in its own currency are its `Performances`. The schema has no
place for the other figures, the footnotes and the disclaimers, so those are its `CustomAttributes`."""

import itertools
import re
from pathlib import Path

from lxml import etree

from fundperf_pipeline.publish.content import Manifest, ReleaseContent
from fundperf_pipeline.publish.documents.footnotes import starts_at_launch
from fundperf_pipeline.publish.formats.tables import printable, published
from fundperf_pipeline.standards.publication import label_of
from fundperf_pipeline.warehouse.connection import Row

_PERIODS = {"1M": "1 Month", "YTD": "YTD", "1Y": "1 Year", "3Y": "3 Years", "5Y": "5 Years", "10Y": "10 Years"}


def write_fundsxml(path: Path, content: ReleaseContent, manifest: Manifest, notes: dict[str, list[str]]) -> None:
    by_fund = sorted(content.profiles, key=lambda profile: profile["fund"])
    with path.open("wb") as stream:
        stream.write(b'<?xml version="1.0" encoding="UTF-8"?>\n<FundsXML4>\n')
        stream.write(_serialised(_control_data(content, manifest)))
        if by_fund:
            stream.write(b"<Funds>\n")
            for _, members in itertools.groupby(by_fund, key=lambda profile: profile["fund"]):
                stream.write(_serialised(_fund(list(members), content, notes)))
            stream.write(b"</Funds>\n")
        stream.write(b"</FundsXML4>\n")


def _serialised(element: etree._Element) -> bytes:
    return etree.tostring(element, encoding="UTF-8", xml_declaration=False, pretty_print=True)


def _add(parent: etree._Element, tag: str, text: object = None, longest: int | None = None) -> etree._Element:
    element = etree.SubElement(parent, tag)
    if text is not None:
        element.text = printable(str(text))[:longest]
    return element


def _document_id(manifest: Manifest) -> str:
    return f"{manifest['as_of']}-{manifest['release']}-{manifest['fingerprint'][:16]}"


def _control_data(content: ReleaseContent, manifest: Manifest) -> etree._Element:
    control, company = etree.Element("ControlData"), content.settings.company or "Unnamed publisher"
    _add(control, "UniqueDocumentID", _document_id(manifest))
    _add(control, "DocumentGenerated", manifest["prepared_at"])
    _add(control, "ContentDate", content.as_of)
    supplier = _add(control, "DataSupplier")
    _add(supplier, "SystemCountry", content.settings.country)
    _add(supplier, "Short", company, 64)
    _add(supplier, "Name", company, 256)
    _add(supplier, "Type", "Asset manager")
    _add(control, "DataOperation", "INITIAL" if manifest["release"] == "r1" else "AMEND")
    if content.corrections and manifest["release"] != "r1":
        amended = content.corrections.former_manifest
        _add(_add(control, "RelatedDocumentIDs"), "RelatedDocumentID", _document_id(amended))
    _add(control, "Language", content.settings.languages[0])
    return control


def _identify(element: etree._Element, identifier: str, name: str, profile: Row, isin: str | None = None) -> None:
    identifiers = _add(element, "Identifiers")
    if isin and re.fullmatch(r"[A-Z]{2}[A-Z0-9]{9}[0-9]", isin):
        _add(identifiers, "ISIN", isin)
    _add(identifiers, "OtherID", identifier).set("FreeType", "INTERNAL")
    _add(_add(element, "Names"), "OfficialName", name, 500)
    _add(element, "Currency", profile["currency"])


def _fund(profiles: list[Row], content: ReleaseContent, notes: dict[str, list[str]]) -> etree._Element:
    fund, first = etree.Element("Fund"), profiles[0]
    _identify(fund, first["fund"], first["name"] if first["fund"] == first["share_class"] else first["fund"], first)
    _add(fund, "SingleFundFlag", "true")
    classes, figures = _add(_add(fund, "SingleFund"), "ShareClasses"), content.figures_of(profiles)
    for profile in profiles:
        name, element = profile["share_class"], _add(classes, "ShareClass")
        _identify(element, name, profile["name"], profile, profile["isin"])
        if profile["launch_date"]:
            _add(element, "InceptionDate", profile["launch_date"])
        _add_figures(element, profile, figures[name], notes[name], content.settings.decimals)
    return fund


def _add_figures(element: etree._Element, profile: Row, figures: list[Row], notes: list[str], decimals: int) -> None:
    performances, attributes = etree.Element("Performances"), etree.Element("CustomAttributes")
    for figure in figures:
        if (value := published(figure["value"], figure["metric"], decimals)) is None:
            continue
        is_own = figure["subject"] == "fund" and not figure["converted_from"]
        if is_own and figure["metric"] in ("return", "return_pa"):
            is_since_launch = figure["period"] == "SI" and starts_at_launch(profile)
            performance = _add(performances, "Performance")
            _add(performance, "ValidityDate", figure["as_of"])
            period = "Since launch" if is_since_launch else _PERIODS.get(figure["period"], "Specific")
            _add(performance, "CalculationPeriod", period)
            _add(performance, "PercentageValue", f"{value:f}")
            _add(performance, "AnnualizedFlag", str(figure["metric"] == "return_pa").lower())
            _add(performance, "CalculationMethod", label_of(figure["standard"]))
            _add(performance, "StartCalculationDate", figure["start_date"])
        else:
            key = (figure[part] for part in ("standard", "subject", "currency", "metric", "period", "as_of"))
            _add_attribute(attributes, "/".join(map(str, key)), "N", "ValueNumber", f"{value:f}")
    for number, note in enumerate(notes, 1):
        _add_attribute(attributes, f"note/{number}", "T", "ValueText", note)
    if len(performances):
        holder = _add(element, "PerformanceFigures")
        _add(holder, "ActionCode", "C")
        holder.append(performances)
    element.append(attributes)


def _add_attribute(attributes: etree._Element, name: str, kind: str, tag: str, value: str) -> None:
    attribute = _add(attributes, "Attribute")
    _add(attribute, "Name", name)
    _add(attribute, "Type", kind)
    _add(attribute, tag, value)
