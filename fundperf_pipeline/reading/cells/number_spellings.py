"""The numbers that cells can mean, as people write them."""

import re
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fundperf_pipeline.currencies import MINOR_SPELLINGS
from fundperf_pipeline.reading.formats.sheets import STORED, Mask, shown

_NO_VALUE_MARKS = (
    "|.|..|...|…|-|--|---|–|—|−|na|n/a|n.a.|n.a|n. a.|#n/a|#n/a n/a|#nv|#n/d|n/d|nd|n.d.|n.v.|k.a.|k. a.|nan|nat|<na>"
    r"|null|(null)|none|\n|[ignore]"
)
NO_VALUE = frozenset(_NO_VALUE_MARKS.split("|"))
_UNIT = rf"[A-Z]{{3}}|{'|'.join(MINOR_SPELLINGS)}|(?:US|[ACS]|HK)?\$|[€£¥]|S?Fr\.?"
_PARTS = (
    rf"^(?P<open>\()?(?P<sign>[-+])? ?(?P<before>{_UNIT})? ?(?P<inner>[-+])? ?"
    r"(?P<digits>[0-9.,](?:[0-9.,' ]*[0-9.,])?(?:[eE][-+]?[0-9]{1,3})?)(?P<whole>[.,]--?)?"
    rf" ?(?P<after>%|p|{_UNIT})?(?P<trailing>-)?(?P<close>\))?$"
)
_EXPONENT = r"(?:[eE][-+]?[0-9]+)?"
_FITS = {
    ".": rf"^(?:(?:[0-9]+|[1-9][0-9]{{0,2}}(?:[,' ][0-9]{{3}})+)(?:\.[0-9]*)?|\.[0-9]+){_EXPONENT}$",
    ",": rf"^(?:(?:[0-9]+|[1-9][0-9]{{0,2}}(?:[.' ][0-9]{{3}})+)(?:,[0-9]*)?|,[0-9]+){_EXPONENT}$",
}
_TYPOGRAPHY = (("[\u00a0\u202f\u2009]", " "), ("[’‘ʼ´`]", "'"), ("[−–—]", "-"), ('^="(.*)"$', r"\1"))
_LOOKS_NUMERIC = re.compile(
    rf"{STORED}.*|[-+(−–]?\s?({_UNIT})?\s?[-+]?[.,]?\d[\d.,'’\s]*([eE][-+]?\d+)?\s?(%|p|{_UNIT})?[-)]?"
)


@dataclass(frozen=True)
class Parsed:
    """`unreadable` cells are null in `values`, like empty ones. `units` are the signs beside numbers, such as %."""

    values: pa.Array
    unreadable: Mask
    units: pa.Array | None = None
    # The dates that were written as a month.
    month_only: Mask | None = None


def is_number(text: str) -> bool:
    return len(text) < 50 and bool(_LOOKS_NUMERIC.fullmatch(text))


def is_no_value(cells: pa.Array) -> Mask:
    if cells.type != pa.string():
        return np.asarray(cells.is_null(nan_is_null=True))
    marks = pc.is_in(pc.utf8_lower(pc.utf8_trim_whitespace(cells)), pa.array(sorted(NO_VALUE)))
    return np.asarray(pc.or_(marks, cells.is_null()))


def parsed_texts(texts: list[str], at: np.ndarray, values: pa.Array) -> Parsed:
    """Build a column from the values of its `distinct` texts, which are null where a text could not be read."""
    unreadable = np.asarray(values.is_null()) & ~is_no_value(pa.array(texts, pa.string()))
    return Parsed(values.take(at), unreadable[at])


def finite(values: pa.Array) -> Parsed:
    if pc.all(pc.is_finite(values)).as_py() is not False:
        return Parsed(values, np.zeros(len(values), bool))
    return Parsed(pc.if_else(pc.is_finite(values), values, None), np.asarray(pc.is_inf(values).fill_null(False)))


class Spelling:
    """Cells taken apart into sign, digits and unit, and which decimal marks their digits allow."""

    def __init__(self, cells: pa.Array) -> None:
        self._cells = cells
        text = pc.utf8_trim_whitespace(cells).fill_null("")
        self._stored = np.asarray(pc.starts_with(text, STORED))
        if self._stored.any():
            text = pc.utf8_ltrim(text, STORED)
        self._negative, self._units = np.zeros(len(cells), bool), None
        self.digits = text
        # Taking a cell apart is slow, so it is kept for those that hold more than digits and marks.
        dressed = pc.invert(pc.match_substring_regex(text, r"^[0-9.,']*$"))
        if pc.any(dressed).as_py():
            self._undress(text, dressed)
        self._fits = {mark: np.asarray(pc.match_substring_regex(self.digits, fit)) for mark, fit in _FITS.items()}
        marked = np.asarray(pc.match_substring_regex(self.digits, "[.,]"))
        self.open: Mask = self._fits["."] & self._fits[","] & marked & ~self._stored

    def _undress(self, text: pa.Array, dressed: pa.Array) -> None:
        some = text.filter(dressed)
        for pattern, plain in _TYPOGRAPHY:
            some = pc.replace_substring_regex(some, pattern, plain)
        parts = pc.extract_regex(some, _PARTS)
        part = {field.name: pc.struct_field(parts, field.name).fill_null("") for field in parts.type}
        has = {name: np.asarray(pc.not_equal(cells, "")) for name, cells in part.items()}
        signs = sum(has[name].astype(int) for name in ("open", "sign", "inner", "trailing"))
        sound = (has["open"] == has["close"]) & (signs <= 1) & ~(has["before"] & has["after"])
        minus = np.asarray(pc.equal(pc.binary_join_element_wise(part["sign"], part["inner"], ""), "-"))
        self._negative[np.asarray(dressed)] = minus | has["open"] | has["trailing"]
        self.digits = pc.replace_with_mask(text, dressed, pc.if_else(sound, part["digits"], ""))
        if (has["before"] | has["after"]).any():
            units = pc.binary_join_element_wise(part["before"], part["after"], "")
            self._units = pc.replace_with_mask(pa.repeat("", len(text)), dressed, units)

    def only(self, mark: str) -> Mask:
        fitting: Mask = self._fits[mark] & ~self._fits["," if mark == "." else "."] & ~self._stored
        return fitting

    def containing(self, mark: str) -> Mask:
        return np.asarray(pc.match_substring(self.digits, mark))

    def example(self, among: Mask) -> str:
        return shown(self._cells[int(among.argmax())].as_py())

    def parsed(self, mark: str) -> Parsed:
        fits = np.where(self._stored, self._fits["."], self._fits[mark])
        digits = pc.if_else(fits, self.digits, None)
        written = digits
        for grouping in ("'", " ", "," if mark == "." else "."):
            written = pc.replace_substring(written, grouping, "")
        if mark == ",":
            written = pc.if_else(self._stored, digits, pc.replace_substring(written, ",", "."))
        values = written.cast(pa.float64())
        found = finite(pc.if_else(self._negative, pc.negate(values), values))
        unreadable = ~fits
        unreadable[unreadable] = ~is_no_value(self._cells.filter(unreadable))
        if self._stored.any():
            unreadable &= ~np.asarray(pc.equal(self._cells, f"{STORED}nan").fill_null(False))
        return Parsed(found.values, unreadable | found.unreadable, self._units)
