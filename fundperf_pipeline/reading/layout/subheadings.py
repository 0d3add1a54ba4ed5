"""A header of two rows, of which one only qualifies the other: "NAV" over "total" and "per share"."""

import re

from fundperf_pipeline.reading.cells.headings import SCALES, STATED_CODES, heading
from fundperf_pipeline.reading.formats.sheets import Row, shown

_WORDS = re.compile(
    r"(per|pro|je|par)(share|unit|anteil|part|quota)|net(to|te)?|gross|brut(to)?|lordo|(un)?adjusted|bereinigt"
    r"|previous|prior|vortag|estimated"
)
# Above a header, these may be a series' name.
_WORDS_BELOW = re.compile(r"totale?|gesamt|tax|steuer")
_DATE_FORMAT = re.compile(r"[(\[]?[dmyjt]{2,4}([-./][dmyjt]{2,4}){2}[)\]]?", re.IGNORECASE)


def qualifies(row: Row, *, below: bool) -> bool:
    """Say whether a row qualifies the headings. Currencies alone above them are labels, which reach to the right."""
    cells = [cell for cell in row.cells if cell]
    return all(_is_qualifier(cell, below=below) for cell in cells) and (
        below or (not row.cell(0) and not set(cells) <= STATED_CODES)
    )


def _is_qualifier(cell: str, *, below: bool) -> bool:
    found = heading(cell)
    rest = found.text
    for scale in SCALES.values():
        rest = scale.sub("", rest)
    if heading(rest).bare in ("", "in", "en"):
        return bool(found.currency or found.percent or rest != found.text or "$" in cell)
    is_word_below = _WORDS_BELOW.fullmatch(found.bare) or _DATE_FORMAT.fullmatch(cell)
    return bool(_WORDS.fullmatch(found.bare) or (below and is_word_below))


def joined(header: Row, other: Row, *, below: bool) -> Row:
    """Add qualifiers to the headings. Like a merged cell, one stands for the empty, qualified ones to its right."""
    cells, last = [], ""
    for at in range(max(len(header.cells), len(other.cells) if below else 0)):
        text, qualifier = header.cell(at), "" if _DATE_FORMAT.fullmatch(other.cell(at)) else other.cell(at)
        last = text or (last if below and qualifier else "")
        is_new = qualifier and qualifier != last
        cells.append(f"{last} ({qualifier.strip('()[]')})" if last and is_new else last)
    return Row(header.line, cells)


def counts_units(row: Row) -> bool:
    """Say whether a row has no heading and only 1, 100 and the like: the units that exchange rates are for."""
    return not row.cell(0) and all(re.fullmatch("(10*)?", shown(cell)) for cell in row.cells)
