"""XML as a tree of elements that know their lines. No entity is ever expanded or fetched."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from xml.parsers import expat

from fundperf_pipeline.feeds.rows import FileRefused
from fundperf_pipeline.reading.formats import limits
from fundperf_pipeline.reading.formats.sheets import InputSheet, ListedSheet, Row

_ENTITIES = "The file declares XML entities, which are never expanded. Deliver it without its DOCTYPE."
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
    if b"<!ENTITY" in data:
        raise FileRefused(_ENTITIES)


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
        return next((element.text.strip() for element in self.all(path)), "")

    def below(self, tag: str) -> Iterator["Element"]:
        for child in self.children:
            yield from [child] if child.tag == tag else child.below(tag)


def guarded_parser() -> expat.XMLParserType:
    """Expat, because it can be stopped at an entity's declaration and numbers lines past 65,535."""
    parser = expat.ParserCreate("utf-8")
    parser.buffer_text = True

    def entity(*_: object) -> None:
        raise FileRefused(_ENTITIES, parser.CurrentLineNumber)

    parser.EntityDeclHandler = parser.SkippedEntityHandler = entity
    return parser


def parse(text: str) -> Element:
    parser = guarded_parser()
    document = Element("", {}, 0)
    stack: list[Element | None] = [document]
    kept = 0

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal kept
        tag, parent = name.rpartition(":")[2], stack[-1]
        limits.XML_DEPTH.check(len(stack), parser.CurrentLineNumber)
        if (
            parent is None
            or tag in ("AssetMasterData", "FundDynamicData")
            or (parent.tag == "ShareClass" and tag not in _CLASS_PARTS)
        ):
            stack.append(None)
            return
        kept += 4 + len(attributes)
        limits.CELLS.check(kept)
        parent.children.append(Element(tag, attributes, parser.CurrentLineNumber))
        stack.append(parent.children[-1])

    def characters(data: str) -> None:
        if (element := stack[-1]) and not element.children and len(element.text) <= limits.CELL_LENGTH.most:
            element.text += data

    parser.StartElementHandler, parser.CharacterDataHandler = start, characters
    parser.EndElementHandler = lambda _: stack.pop()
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
