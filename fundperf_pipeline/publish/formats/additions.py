"""What is added to a finished page: the mark of a draft, and the statements that a company's template leaves out.

templates/required.typ does the second for a PDF.
"""

import re
from typing import Any

import lxml.html
from markupsafe import escape

from fundperf_pipeline.publish.documents.document import Document, Statement
from fundperf_pipeline.publish.formats.confinement import Unusable

_COMMENT = re.compile(r"<!--.*?-->", re.DOTALL)
_TOPS = [re.compile(tag, re.IGNORECASE) for tag in (r"<body\b[^>]*>", r"</head\s*>", r"<!doctype[^>]*>")]
_FIGURE = re.compile(r"\d[.,]\d+\s?%")
_UNSEEN = (
    "//title | //script | //style | //template | //noscript | //comment() | //*[@hidden]"
    " | //*[contains(translate(@style, ' ', ''), 'display:none')]"
)
_STYLE = "margin: 0; padding: 8px 16px; color: #1c232b; font: 15px/1.4 'Source Sans Pro', sans-serif"
_PLAIN = f"{_STYLE}; border: 1px solid #5b6571; background: white"
_DRAFT = f"{_STYLE}; position: sticky; top: 0; z-index: 9; background: #f6c445; font-weight: 600; text-align: center"


def marked_as_draft(page: str, words: str) -> str:
    return _at_top(page, _paragraph(words, _DRAFT))


def completed(page: str, document: Document) -> str:
    """Add the statements that a reader would not find, or not before the first figure where they lead."""
    lacking = _lacking(page, document)
    if leading := [each.text for each in lacking if each.leads]:
        page = _at_top(page, _paragraph(" · ".join(leading), _PLAIN))
    if others := [each.text for each in lacking if not each.leads]:
        ends = [found.start() for found in re.finditer(r"(?i)</body\s*>", _without_comments(page))]
        end = ends[-1] if ends else len(page)
        page = page[:end] + _paragraph(" ".join(others), _PLAIN) + page[end:]
    for each in _lacking(page, document) if lacking else ():
        raise Unusable(f'it does not show "{each.text}" where {each.rule} asks for it, and hides what is added')
    return page


def _lacking(page: str, document: Document) -> list[Statement]:
    for chart in filter(None, (document.growth, document.bars)):
        page = page.replace(chart.svg, " 0.0% ")
    root: Any = lxml.html.document_fromstring(f"{page}<br>".encode(), lxml.html.HTMLParser(encoding="utf-8"))
    for element in root.xpath(_UNSEEN):
        element.clear(keep_tail=True)
    text = " ".join(root.text_content().split())
    before_figures = _FIGURE.split(text, maxsplit=1)[0]
    return [
        each
        for each in document.required
        if " ".join(each.text.split()) not in (before_figures if each.leads else text)
    ]


def _paragraph(text: str, style: str) -> str:
    """Write it in ASCII, as a company's page need not name its encoding."""
    return f'\n<p style="{style}">{escape(text)}</p>\n'.encode("ascii", "xmlcharrefreplace").decode()


def _at_top(page: str, addition: str) -> str:
    tags = _without_comments(page)
    place = next((found.end() for top in _TOPS if (found := top.search(tags))), 0)
    return page[:place] + addition + page[place:]


def _without_comments(page: str) -> str:
    return _COMMENT.sub(lambda found: " " * len(found[0]), page)
