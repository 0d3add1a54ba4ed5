"""An SVG logo with only what draws it. A browser that opens the file itself would run the rest."""

import re

from lxml import etree

_SVG = "http://www.w3.org/2000/svg"
_DRAWING = re.compile(
    r"svg|g|a|defs|symbol|use|switch|title|desc|style|path|rect|circle|ellipse|line|polyline|polygon|text|tspan|textPath"
    r"|image|clipPath|mask|marker|pattern|linearGradient|radialGradient|stop|filter|fe[A-Z]\w+"
)
_INERT_LINK = re.compile(r"#|data:image/(png|jpe?g|gif|webp)[;,]")


def drawing_only(content: bytes) -> bytes:
    """A file that has nothing else keeps its bytes. Raises ValueError for what is no SVG."""
    try:
        root = etree.fromstring(content, etree.XMLParser(resolve_entities="internal"))  # type: ignore[arg-type]
    except etree.XMLSyntaxError as error:
        raise ValueError(error.msg) from None
    if etree.QName(root).localname != "svg" or not _draws(root):
        raise ValueError("it does not begin with <svg>")
    whole = etree.tostring(root.getroottree())
    for element in list(root.iter()):
        if not _draws(element):
            element.tag, element.text = "{urn:fundperf}dropped", None
        for name, value in element.items():
            local = etree.QName(name).localname.lower()
            if local.startswith("on") or local == "base" or (local == "href" and not _INERT_LINK.match(str(value))):
                del element.attrib[name]
    etree.strip_elements(root, "{urn:fundperf}dropped", etree.ProcessingInstruction, with_tail=False)
    # Without what stands before the root: a document type can add attributes, and a stylesheet can write any.
    drawing = etree.tostring(root)
    return content if drawing == whole else drawing


def _draws(element: etree._Element) -> bool:
    if not isinstance(element.tag, str):
        return True
    name = etree.QName(element)
    return name.namespace in (_SVG, None) and bool(_DRAWING.fullmatch(name.localname))
