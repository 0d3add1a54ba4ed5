"""fundsxml.xml, in FundsXML 4. Each document is whole; an AMEND also says what differs from the one before."""

import copy
import re
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

from lxml import etree

from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.hashes import sha256
from fundperf_pipeline.publish.content import Manifest, ReleaseContent
from fundperf_pipeline.publish.documents.footnotes import benchmark_name
from fundperf_pipeline.publish.documents.wording import Wording
from fundperf_pipeline.publish.formats.fundsxml_figures import ClassFigures, Element, add, attribute
from fundperf_pipeline.publish.formats.tables import printable
from fundperf_pipeline.warehouse.connection import Row

_HEADING = ("Identifiers", "Names", "Currency")

_VALUES = ("PercentageValue", "AbsoluteValue", "ValueNumber", "ValueText")


def write_fundsxml(
    folder: Path,
    file: str,
    content: ReleaseContent,
    manifest: Manifest,
    notes: dict[str, list[str]],
    savings_payment: float,
) -> None:
    """Write a file of the release in `folder`. It amends the file of that name in the month's release before."""
    since = content.corrections
    amended = since if since and content.follows_its_month and file in since.former_manifest["files"] else None
    former = _read_funds(amended.former / file) if amended else {}
    by_fund = defaultdict(list)
    for profile in content.profiles:
        by_fund[printable(profile["fund"])].append(profile)
    with (folder / file).open("wb") as stream:
        stream.write(b'<?xml version="1.0" encoding="UTF-8"?>\n<FundsXML4>\n')
        stream.write(_serialised(_control_data(content, file, manifest, amended.former_manifest if amended else None)))
        if names := sorted(by_fund.keys() | former.keys()):
            stream.write(b"<Funds>\n")
            for name in names:
                classes = [(profile, ClassFigures(content, profile, savings_payment)) for profile in by_fund[name]]
                before = etree.fromstring(former[name]) if name in former else etree.Element("Fund")
                stream.write(_serialised(_fund(classes, before, content, notes)))
            stream.write(b"</Funds>\n")
        stream.write(b"</FundsXML4>\n")


def _serialised(element: Element) -> bytes:
    """Write an element on one line, as indenting would add more than half to the file."""
    return etree.tostring(element, encoding="UTF-8", xml_declaration=False) + b"\n"


def _document_id(file: str, manifest: Manifest) -> str:
    company = f"-{sha256(file)[:8]}" if "/" in file else ""
    return f"{manifest['as_of']}-{manifest['release']}-{manifest['fingerprint'][:16]}{company}"


def _control_data(content: ReleaseContent, file: str, manifest: Manifest, amended: Manifest | None) -> Element:
    control, company = etree.Element("ControlData"), content.settings.company or "Unnamed publisher"
    add(control, "UniqueDocumentID", _document_id(file, manifest))
    add(control, "DocumentGenerated", manifest["prepared_at"])
    add(control, "ContentDate", content.as_of)
    supplier = add(control, "DataSupplier")
    add(supplier, "SystemCountry", content.settings.country)
    add(supplier, "Short", company, 64)
    add(supplier, "Name", company, 256)
    add(supplier, "Type", "Asset manager")
    add(control, "DataOperation", "AMEND" if amended else "INITIAL")
    if amended:
        add(add(control, "RelatedDocumentIDs"), "RelatedDocumentID", _document_id(file, amended))
    add(control, "Language", content.settings.languages[0])
    return control


def _identify(element: Element, identifier: str, name: str, currency: str, isin: str | None = None) -> None:
    identifiers = add(element, "Identifiers")
    if isin and re.fullmatch(r"[A-Z]{2}[A-Z0-9]{9}[0-9]", isin):
        add(identifiers, "ISIN", isin)
    add(identifiers, "OtherID", identifier).set("FreeType", "INTERNAL")
    add(add(element, "Names"), "OfficialName", name, 500)
    add(element, "Currency", currency)


def _identify_as_before(element: Element, former: Element) -> None:
    element.extend(copy.deepcopy(child) for child in former if child.tag in _HEADING)


def _fund(
    classes: list[tuple[Row, ClassFigures]], before: Element, content: ReleaseContent, notes: dict[str, list[str]]
) -> Element:
    fund = etree.Element("Fund")
    if classes:
        name = classes[0][0]["fund"]
        official = next((profile["name"] for profile, _ in classes if profile["share_class"] == name), name)
        _identify(fund, name, official, content.fund_currencies[name])
    else:
        _identify_as_before(fund, before)
    add(fund, "SingleFundFlag", "true")
    static = add(fund, "FundStaticData")
    _add_benchmarks(static, [profile for profile, _ in classes if profile["benchmarks"]], content)
    _add_costs(static, [figures for _, figures in classes], content)
    if not len(static):
        fund.remove(static)
    holder, former = add(add(fund, "SingleFund"), "ShareClasses"), defaultdict(list)
    for element in before.iterfind(".//ShareClass[Identifiers]"):
        former[_identifier_of(element)].append(element)
    for profile, figures in classes:
        name = profile["share_class"]
        actions = _by_action(figures.values(notes.get(name, [])), former.pop(printable(name), []))
        for number, (action, values) in enumerate(actions.items()):
            element = add(holder, "ShareClass")
            _identify(element, name, profile["name"], profile["currency"], profile["isin"])
            if profile["launch_date"]:
                add(element, "InceptionDate", profile["launch_date"])
            _add_values(element, action, values, None if number else list(figures.risk_codes()), content)
    for elements in former.values():
        _identify_as_before(element := add(holder, "ShareClass"), elements[0])
        _add_values(element, "D", _by_action([], elements).get("D", []), [], content)
    return fund


def _add_values(
    element: Element, action: str, values: list[Element], risk_codes: list[Element] | None, content: ReleaseContent
) -> None:
    """Add a class's values. Risk codes have no action code, so their whole list replaces the one before."""
    holder = add(element, "PerformanceFigures")
    add(holder, "ActionCode", action)
    for tag in ("TotalReturn", "Performance"):
        _add_all(holder, f"{tag}s", [value for value in values if value.tag == tag])
    if risk_codes is not None:
        portfolio = add(add(element, "Portfolios"), "Portfolio")
        add(portfolio, "NavDate", content.as_of)
        _add_all(portfolio, "RiskCodes", risk_codes)
    _add_all(element, "CustomAttributes", [value for value in values if value.tag == "Attribute"])


def _add_all(parent: Element, tag: str, children: list[Element]) -> None:
    if children:
        add(parent, tag).extend(children)


def _add_benchmarks(static: Element, profiles: list[Row], content: ReleaseContent) -> None:
    """Add the benchmarks. The schema has them on the fund, so each bears its class's identifier."""
    holder = add(static, "Benchmarks") if profiles else static
    for profile in profiles:
        element, current = add(holder, "Benchmark"), profile["benchmarks"][-1]
        add(element, "BenchmarkID", profile["share_class"], 255)
        add(element, "Name", benchmark_name(current, Wording("en", content.settings.decimals)), 255)
        add(element, "Currency", profile["currency"])
        if len(current["legs"]) > 1:
            add(element, "BenchmarkType", "Blended Benchmark")
        components = add(element, "BenchmarkComponents")
        for leg in current["legs"]:
            component = add(components, "BenchmarkComponent")
            add(component, "ValidFrom", current["valid_from"])
            add(component, "Name", leg["index"], 255)
            add(add(component, "Identifier"), "OtherID", leg["index"]).set("FreeType", "INTERNAL")
            add(component, "Weight", f"{100 * leg['weight']:.4f}")


def _add_costs(static: Element, classes: list[ClassFigures], content: ReleaseContent) -> None:
    """Add the costs on which all classes agree. The schema has them on the fund, and cannot name a class."""
    costs = [set(figures.costs().items()) for figures in classes]
    if shared := sorted(set.intersection(*costs) if costs else ()):
        holder = add(static, "OngoingCosts")
        for kind, (until, percentage) in shared:
            cost = add(holder, "OngoingCost")
            add(cost, "CostType", kind)
            add(cost, "PublicationDate", content.on)
            add(cost, "ValidTo", until)
            add(cost, "Percentage", percentage)


def _read_funds(path: Path) -> dict[str, bytes]:
    """Read a release's funds by their identifiers, without what it withdrew. Bytes take less memory."""
    funds = {}
    try:
        for _, fund in etree.iterparse(path, tag="Fund", remove_blank_text=True, resolve_entities=False):
            for withdrawn in fund.findall(".//ShareClass/PerformanceFigures[ActionCode='D']/.."):
                withdrawn.clear()
            if fund.find(".//ShareClass/Identifiers") is not None:
                funds[_identifier_of(fund)] = etree.tostring(fund)
            fund.clear()
    except (OSError, etree.XMLSyntaxError) as error:
        raise FundperfError(f"{path} is missing or damaged ({error}). Restore it from a backup.") from None
    return funds


def _identifier_of(element: Element) -> str:
    return element.findtext("Identifiers/OtherID", "")


def _by_action(values: Iterable[Element], former: Iterable[Element]) -> dict[str, list[Element]]:
    """Sort values into C if new or the same, M if changed and D if withdrawn, as a code serves a whole `ShareClass`.

    `former` are the class's `ShareClass` elements in the document before.
    """
    sent: dict[tuple[object, ...], list[Element]] = defaultdict(list)
    for share_class in former:
        for value in share_class.iter("TotalReturn", "Performance", "Attribute"):
            sent[_key(value)].append(value)
    if not sent:
        return {"C": new} if (new := list(values)) else {}
    actions: dict[str, list[Element]] = {"C": [], "M": [], "D": []}
    present = set()
    for value in values:
        present.add(key := _key(value))
        is_changed = key in sent and all(_texts(value) != _texts(old) for old in sent[key])
        actions["M" if is_changed else "C"].append(value)
    for old in (values[0] for key, values in sent.items() if key not in present):
        # An attribute has no code of its own, so one who reads it alone must not find the old number.
        actions["D"].append(attribute(old.findtext("Name", ""), "T", "withdrawn") if old.tag == "Attribute" else old)
    return {action: values for action, values in actions.items() if values}


def _texts(value: Element) -> list[tuple[object, str | None]]:
    return [(leaf.tag, leaf.text) for leaf in value.iter() if not len(leaf)]


def _key(value: Element) -> tuple[object, ...]:
    """Identify a value. A named period stays the same figure if its first price moves."""
    is_named = value.findtext("CalculationPeriod") != "Specific"
    left_out = (*_VALUES, "Amount", *["StartCalculationDate"] * is_named)
    return value.tag, *((tag, None if tag in left_out else text) for tag, text in _texts(value))
