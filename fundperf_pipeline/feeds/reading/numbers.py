"""Numbers as people write them. A column has one decimal mark, and its cells or their neighbours must show which."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fundperf_pipeline.feeds.reading.sheets import STORED, Mask, shown
from fundperf_pipeline.feeds.rows import FileRefused

# All of a column's cells, part by part. It is called only where the cells at hand leave the format open.
Whole = Callable[[], Iterable[pa.Array]]

_NO_VALUE_MARKS = (
    *(
        "",
        ".",
        "..",
        "...",
        "…",
        "-",
        "--",
        "---",
        "–",
        "—",
        "−",
        "na",
        "n/a",
        "n.a.",
        "n.a",
        "n. a.",
        "#n/a",
        "#n/a n/a",
    ),
    *(
        "#nv",
        "#n/d",
        "n/d",
        "nd",
        "n.d.",
        "n.v.",
        "k.a.",
        "k. a.",
        "nan",
        "nat",
        "<na>",
        "null",
        "(null)",
        "none",
        "\\n",
    ),
    "[ignore]",
)
NO_VALUE = frozenset(_NO_VALUE_MARKS)
_UNIT = r"[A-Z]{3}|GBp|(?:US|[ACS]|HK)?\$|[€£¥]|S?Fr\.?"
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
_NAMES = {".": "a decimal point", ",": "a decimal comma"}
# One spelling outvotes another, whose cells are then refused one by one, where it is this many times as frequent.
_CLEAR_MAJORITY = 3


@dataclass(frozen=True)
class Parsed:
    """`unreadable` cells are null in `values`, like empty ones. `units` are the signs beside numbers, such as %."""

    values: pa.Array
    unreadable: Mask
    units: pa.Array | None = None


def is_number(text: str) -> bool:
    return len(text) < 50 and bool(_LOOKS_NUMERIC.fullmatch(text))


def is_no_value(cells: pa.Array) -> Mask:
    if cells.type != pa.string():
        return np.asarray(cells.is_null(nan_is_null=True))
    marks = pc.is_in(pc.utf8_lower(pc.utf8_trim_whitespace(cells)), pa.array(_NO_VALUE_MARKS))
    return np.asarray(pc.or_(marks, cells.is_null()))


def rescaled(values: pa.Array, factor: float | np.ndarray) -> pa.Array:
    """To 15 digits, so that 0.07 × 100 is 7 and equals the 7 that another delivery wrote."""
    with np.errstate(all="ignore"):
        plain = values.to_numpy(zero_copy_only=False)
        scaled = plain * factor
        power = 10.0 ** np.clip(14 - np.floor(np.log10(np.abs(scaled))), 0, 22)
        return pa.array(np.where(factor == 1, plain, np.round(scaled * power) / power), from_pandas=True)


class NumberColumn:
    """Reads one column's cells, at once or part by part.

    `mark` is the decimal mark where it is known. Otherwise it comes from the column, else from `neighbours` (cells of
    the file's other columns), else from `favours_point` or from `most`, the largest value that makes sense.
    """

    def __init__(
        self,
        name: str,
        mark: str | None = None,
        *,
        neighbours: Callable[[], Sequence[str]] = tuple,
        favours_point: bool = False,
        most: float | None = None,
    ) -> None:
        self.name, self.mark = name, mark
        self._neighbours, self._favours_point, self._most = neighbours, favours_point, most

    @property
    def expected(self) -> str:
        return f"a number with {_NAMES[self.mark]}" if self.mark else "a number"

    def read(self, cells: pa.Array, whole: Whole | None = None) -> Parsed:
        if cells.type != pa.string():
            if pa.types.is_integer(cells.type) or pa.types.is_floating(cells.type):
                return _finite(cells.cast(pa.float64(), safe=False))
            cells = cells.cast(pa.string())
        if self.mark != "," and (plain := self._plain(cells)):
            return plain
        spelling = _Spelling(cells)
        if self.mark is None:
            self._settle(spelling, whole)
        return spelling.parsed(self.mark or ".")

    def _plain(self, cells: pa.Array) -> Parsed | None:
        """The fast path, for cells that Arrow reads as they are."""
        try:
            values = cells.cast(pa.float64())
        except pa.ArrowInvalid:
            return None
        if self.mark is None and pc.any(pc.match_substring(cells, ".")).as_py():
            if pc.all(pc.match_substring_regex(cells, r"^[-+]?(?:[0-9]+|[1-9][0-9]{0,2}\.[0-9]{3})$")).as_py():
                return None
            self.mark = "."
        return _finite(values)

    def _settle(self, spelling: "_Spelling", whole: Whole | None) -> None:
        self.mark = self._vote(spelling)
        if self.mark or not spelling.open.any():
            return
        for cells in whole() if whole else ():
            if cells.type == pa.string() and (mark := self._vote(_Spelling(cells))):
                self.mark = mark
                return
        example = spelling.example(spelling.open)
        beside = _Spelling(pa.array(self._neighbours(), pa.string()))
        votes = {mark: beside.only(mark).sum() for mark in _FITS}
        shown_beside = [mark for mark in _FITS if votes[mark] * 10 > sum(votes.values())]
        used = {
            mark for mark in _FITS if pc.any(pc.match_substring(spelling.digits.filter(spelling.open), mark)).as_py()
        }
        if len(shown_beside) == 1:
            self.mark = shown_beside[0]
        elif len(used) == 1 and ((self._favours_point and used == {"."}) or (self._most or np.inf) <= 1000):
            self.mark = used.pop()
        else:
            raise FileRefused(
                f"In {self.name}, {example} may have three decimals or be in the thousands, and nothing in the file "
                'settles it. Set decimal = "." or decimal = "," in a [[files]] rule.'
            )

    def _vote(self, spelling: "_Spelling") -> str | None:
        votes = {mark: int(spelling.only(mark).sum()) for mark in _FITS}
        fewer, more = sorted(votes, key=lambda mark: votes[mark])
        if votes[fewer] * _CLEAR_MAJORITY > votes[more]:
            examples = " and ".join(spelling.example(spelling.only(mark)) for mark in _FITS)
            raise FileRefused(
                f"{self.name} mixes decimal points and decimal commas, as in {examples}. "
                'Write them alike, or set decimal = "." or decimal = "," in a [[files]] rule.'
            )
        return more if votes[more] else None


def _finite(values: pa.Array) -> Parsed:
    if pc.all(pc.is_finite(values)).as_py() is not False:
        return Parsed(values, np.zeros(len(values), bool))
    return Parsed(pc.if_else(pc.is_finite(values), values, None), np.asarray(pc.is_inf(values).fill_null(False)))


class _Spelling:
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
        finite = _finite(pc.if_else(self._negative, pc.negate(values), values))
        unreadable = ~fits
        unreadable[unreadable] = ~is_no_value(self._cells.filter(unreadable))
        if self._stored.any():
            unreadable &= ~np.asarray(pc.equal(self._cells, f"{STORED}nan").fill_null(False))
        return Parsed(finite.values, unreadable | finite.unreadable, self._units)
