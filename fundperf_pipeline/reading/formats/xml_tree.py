"""XML as a stream of elements, or as a tree whose elements know their lines. No entity is ever expanded or fetched."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import IO, Any
from xml.parsers import expat

from lxml import etree

from fundperf_pipeline.feeds.rows import FileRefused
from fundperf_pipeline.reading.formats import limits
from fundperf_pipeline.reading.formats.sheets import InputSheet, ListedSheet, Row

_ENTITIES = "The file declares XML entities or attributes, which are never expanded. Deliver it without its DOCTYPE."
_LONG_NAMESPACE = re.compile(rb"""xmlns(?::[^\s=<>]{1,99})?\s*=\s*(?:"[^"]{201}|'[^']{201})""")
# The parts of a FundsXML document that are read. Portfolios, which make up most of one, are passed over.
_CLASS_PARTS = {
    "Identifiers",
    "Names",
    "Currency",
    "InceptionDate",
    "LiquidationDate",
    "Prices",
    "TotalAssetValues",
    "Distributions",
}


def refuse_entities(data: bytes) -> None:
    """Refuse entities, declared attributes and long namespaces, as each is copied wherever it applies."""
    if b"<!ENTITY" in data or b"<!ATTLIST" in data:
        raise FileRefused(_ENTITIES)
    if _LONG_NAMESPACE.search(data):
        raise FileRefused("The file has an XML namespace of more than 200 characters. Export it again, or as CSV.")


def stream(file: IO[bytes], whole: str, *others: str) -> Iterator[Any]:
    """Yield the elements with these tags, as each ends. Only those with the tag `whole` keep their content."""
    parser = etree.XMLPullParser(tag=(whole, *others), resolve_entities=False, remove_comments=True, remove_pis=True)
    element: Any = None
    held = 0
    while data := file.read(1 << 18):
        refuse_entities(data)
        parser.feed(data)
        for _, element in parser.read_events():
            yield element
        held += data.count(b"<") + data.count(b"=")
        if element is not None:
            element = last = element.getroottree().getroot()
            while len(last) and last.tag != whole:
                del last[:-1]
                last = last[-1]
            held = element.xpath("count(//*) + count(//@*)")
        # An element takes as much memory as a few cells do.
        limits.CELLS.check(4 * held)
    parser.close()


@dataclass(slots=True)
class Element:
    tag: str
    attributes: dict[str, str]
    line: int
    text: str = ""
    children: list["Element"] = field(default_factory=list)

    def all(self, path: str) -> list["Element"]:
        found = [self]
        for tag in path.split("/"):
            found = [child for parent in found for child in parent.children if child.tag == tag]
        return found

    def value(self, path: str) -> str:
        return next((element.text for element in self.all(path)), "")

    def below(self, tag: str) -> Iterator["Element"]:
        for child in self.children:
            yield from [child] if child.tag == tag else child.below(tag)


def parse(text: str) -> Element:
    """Parse the text with Expat, because lxml misnumbers the lines past 65,535."""
    parser = expat.ParserCreate("utf-8")
    parser.buffer_text = True
    document = Element("", {}, 0)
    stack: list[Element | None] = [document]
    cells = 0

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal cells
        tag, parent = name.rpartition(":")[2], stack[-1]
        limits.XML_DEPTH.check(len(stack), parser.CurrentLineNumber)
        if (
            parent is None
            or tag in ("AssetMasterData", "FundDynamicData")
            or (parent.tag == "ShareClass" and tag not in _CLASS_PARTS)
        ):
            stack.append(None)
            return
        cells += 4 + len(attributes)
        limits.CELLS.check(cells)
        parent.children.append(Element(tag, attributes, parser.CurrentLineNumber))
        stack.append(parent.children[-1])

    def characters(data: str) -> None:
        if (element := stack[-1]) and not element.children and len(element.text) <= limits.CELL_LENGTH.most:
            element.text += data

    def end(_: str) -> None:
        # Trimmed once, or each row that takes a fund's name would get a copy.
        if element := stack.pop():
            element.text = element.text.strip()

    def entity(*_: object) -> None:
        raise FileRefused(_ENTITIES, parser.CurrentLineNumber)

    parser.EntityDeclHandler = parser.SkippedEntityHandler = entity
    parser.StartElementHandler, parser.CharacterDataHandler = start, characters
    parser.EndElementHandler = end
    try:
        parser.Parse(text.encode(), True)
    except expat.ExpatError as error:
        message = f"The XML is damaged: {expat.ErrorString(error.code)}. Export it again."
        raise FileRefused(message, error.lineno) from None
    return document.children[0]


def record_sheet(name: str, form: str, header: list[str], rows: list[Row]) -> InputSheet:
    sheet = ListedSheet(name, form, partial(iter, [Row(0, header), *rows]))
    sheet.favours_point = True
    return sheet
