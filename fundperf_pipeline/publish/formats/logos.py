"""Trying a logo once, in a confined process, before every PDF draws it."""

import io
import re
from pathlib import Path

from lxml import etree
from PIL import Image, UnidentifiedImageError

from fundperf_pipeline.publish.formats.confinement import Unusable
from fundperf_pipeline.publish.formats.engines import typeset

MOST_PIXELS = 25_000_000

_SVG = "http://www.w3.org/2000/svg"
_DRAWING = re.compile(
    r"svg|g|a|defs|symbol|use|switch|title|desc|style|path|rect|circle|ellipse|line|polyline|polygon|text|tspan|textPath"
    r"|image|clipPath|mask|marker|pattern|linearGradient|radialGradient|stop|filter|fe[A-Z]\w+"
)
_INERT_LINK = re.compile(r"#|data:image/(png|jpe?g|gif|webp)[;,]")


def checked_logo(content: bytes, suffix: str, folder: str) -> bytes:
    """Return the bytes to publish. Only drawing it shows what an SVG's pictures, filters and copies take."""
    try:
        if suffix == ".svg":
            content = drawing_only(content)
        else:
            _check_pixels(content)
    except UnidentifiedImageError:
        raise Unusable("it is no picture") from None
    except (ValueError, OSError) as error:
        raise Unusable(str(error)) from None
    Path(folder, f"logo{suffix}").write_bytes(content)
    Path(folder, "trial.typ").write_text(f'#image("logo{suffix}", width: 50mm)', encoding="utf-8")
    typeset(folder, "trial.typ", {})
    return content


def _check_pixels(content: bytes) -> None:
    """Refuse a huge picture. Only the header is read, so Pillow's own limit is not needed."""
    Image.MAX_IMAGE_PIXELS = None
    width, height = Image.open(io.BytesIO(content), formats=("PNG", "JPEG")).size
    if width * height > MOST_PIXELS:
        raise Unusable(f"its {width:,} × {height:,} pixels are past the limit of {MOST_PIXELS:,}")


def drawing_only(content: bytes) -> bytes:
    """Strip an SVG of what a browser would run. One with none keeps its bytes. Raise ValueError for no SVG."""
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
