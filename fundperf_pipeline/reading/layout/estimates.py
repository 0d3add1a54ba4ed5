"""Rows that a column beside the values marks as estimates. They are left out, as the final value is still to come."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fundperf_pipeline.reading.cells.headings import folded, heading
from fundperf_pipeline.reading.cells.number_spellings import is_number
from fundperf_pipeline.reading.cells.words import read_flags
from fundperf_pipeline.reading.formats.sheets import Chunk, InputSheet, Mask, shown
from fundperf_pipeline.reading.layout.plan import Plan

_WORDS = (
    "estimated?|estimation|estim|est|provisional|preliminary|prelim|prov|indicative|unofficial|tentative|not final"
    "|geschätzte?r?|geschaetzt|schätzung|schätzwert|vorläufige?r?|vorlaeufig|provisorische?r?|indikativ"
    "|estimée?|estimative|provisoire|stimat[oa]|stima|provvisori[oa]"
)
_VALUE = "(?:nav|price|value|rate|level|kurs|wert|vl)"
# A word alone, or a remark that starts with an unmistakable one.
_MARK = rf"^\W*(?:(?:{_VALUE} )?(?:{_WORDS})(?: {_VALUE})?\W*$|(?:estimated?|provisional|geschätzt|vorläufig)\b)"
_ESTIMATED = re.compile(rf"(is)?{_VALUE}?({'|'.join(map(folded, _WORDS.replace('?', '').split('|')))}|estimate)(flag)?")
_FINAL = re.compile(r"(is)?(final|official|definitive?|endgultig)(flag)?")
_STATUS = re.compile(r"\w*(status|flag|nature|quality)|(nav|price)type")


def marks_estimates(text: str, cells: list[str]) -> bool:
    """Say whether the column with this heading and these cells tells estimates from final values."""
    key = heading(text).key
    return _is_flag(key) or any(re.search(_marks_under(key), cell, re.IGNORECASE) for cell in set(cells))


def _marks_under(key: str) -> str:
    """Return the pattern of an estimate's mark. A lone letter counts only as a status; SDMX's P is provisional."""
    return _MARK + r"|^\W*e\W*$" * bool(_STATUS.fullmatch(key)) + "|^p$" * (key == "obsstatus")


class Estimates:
    def __init__(self, sheet: InputSheet, plan: Plan) -> None:
        self._plan = plan
        read = plan.read_positions() | plan.keep.keys()
        rows = [row for row in sheet.head if row.line > plan.after][:20]
        keys = {at: heading(cell).key for at, cell in enumerate(plan.header.cells) if at not in read}
        self._flags = {at: bool(_ESTIMATED.fullmatch(key)) for at, key in keys.items() if _is_flag(key)}
        # EST is also a time zone, and Estonia.
        self._marks = {
            at: _marks_under(key)
            for at, key in keys.items()
            if not re.search("zone|^tz$|country|area", key) and not any(is_number(row.cell(at)) for row in rows)
        }

    def among(self, chunk: Chunk) -> Mask:
        found = np.zeros(len(chunk.lines), bool)
        for at in sorted(self._flags.keys() | self._marks.keys()):
            cells, marked = chunk.columns[at], np.zeros(len(chunk.lines), bool)
            if at in self._flags:
                marked |= np.asarray(pc.equal(read_flags(cells).values, self._flags[at]).fill_null(False))
            if at in self._marks and cells.type == pa.string():
                texts = pc.unique(cells)
                marks = texts.filter(pc.match_substring_regex(texts, self._marks[at], ignore_case=True))
                marked |= np.asarray(pc.is_in(cells, marks)) if len(marks) else False
            if marked.any():
                where = f'"{shown(self._plan.header.cell(at))}"' if self._plan.header.cell(at) else f"column {at + 1}"
                message = f"The rows that {where} marks as estimates are left out. Deliver their final values."
                self._plan.warn("estimates", message, line=int(chunk.lines[marked.argmax()]))
            found |= marked
        return found


def _is_flag(key: str) -> bool:
    return bool(_ESTIMATED.fullmatch(key) or _FINAL.fullmatch(key))
