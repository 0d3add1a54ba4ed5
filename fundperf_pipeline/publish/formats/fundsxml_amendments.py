"""What an AMEND does to the document before it. An `ActionCode` serves a whole `ShareClass`, so a class stands once for
each code: C for values that are new or the same, M for changed ones and D for withdrawn ones."""

from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

from lxml import etree

from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.publish.formats.fundsxml_figures import Element, attribute

_VALUES = ("PercentageValue", "AbsoluteValue", "ValueNumber", "ValueText")


def read_funds(path: Path) -> dict[str, bytes]:
    """Each fund of a release's document by its identifier, without what that withdrew. Bytes take less memory."""
    funds = {}
    try:
        for _, fund in etree.iterparse(path, tag="Fund", remove_blank_text=True, resolve_entities=False):
            for withdrawn in fund.findall(".//ShareClass/PerformanceFigures[ActionCode='D']/.."):
                withdrawn.clear()
            if fund.find(".//ShareClass/Identifiers") is not None:
                funds[identifier_of(fund)] = etree.tostring(fund)
            fund.clear()
    except (OSError, etree.XMLSyntaxError) as error:
        raise FundperfError(f"{path} is missing or damaged ({error}). Restore it from a backup.") from None
    return funds


def identifier_of(element: Element) -> str:
    return element.findtext("Identifiers/OtherID", "")


def by_action(values: Iterable[Element], former: Iterable[Element]) -> dict[str, list[Element]]:
    """`former` are the class's `ShareClass` elements in the document before."""
    given: dict[tuple[object, ...], list[Element]] = defaultdict(list)
    for share_class in former:
        for value in share_class.iter("TotalReturn", "Performance", "Attribute"):
            given[_key(value)].append(value)
    if not given:
        return {"C": new} if (new := list(values)) else {}
    actions: dict[str, list[Element]] = {"C": [], "M": [], "D": []}
    kept = set()
    for value in values:
        kept.add(key := _key(value))
        is_changed = key in given and all(_texts(value) != _texts(old) for old in given[key])
        actions["M" if is_changed else "C"].append(value)
    for old in (values[0] for key, values in given.items() if key not in kept):
        # An attribute has no code of its own, so one who reads it alone must not find the old number.
        actions["D"].append(attribute(old.findtext("Name", ""), "T", "withdrawn") if old.tag == "Attribute" else old)
    return {action: values for action, values in actions.items() if values}


def _texts(value: Element) -> list[tuple[object, str | None]]:
    return [(leaf.tag, leaf.text) for leaf in value.iter() if not len(leaf)]


def _key(value: Element) -> tuple[object, ...]:
    """A named period stays the same figure if its first price moves."""
    is_named = value.findtext("CalculationPeriod") != "Specific"
    left_out = (*_VALUES, "Amount", *["StartCalculationDate"] * is_named)
    return value.tag, *((tag, None if tag in left_out else text) for tag, text in _texts(value))
