"""A column of numbers. It has one decimal mark, and its cells or their neighbours must show which."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fundperf_pipeline.feeds.rows import FormatUnclear
from fundperf_pipeline.reading.cells.number_spellings import Parsed, Spelling, finite

# All of a column's cells, part by part. It is called only where the cells at hand leave the format open.
Whole = Callable[[], Iterable[pa.Array]]

_NAMES = {".": "a decimal point", ",": "a decimal comma"}
# One spelling outvotes another, whose cells are then refused one by one, where it is this many times as frequent.
_CLEAR_MAJORITY = 3
_RULE = 'decimal = "." or decimal = "," in a [[files]] rule.'


def rescaled(values: pa.Array, factor: float | np.ndarray) -> pa.Array:
    """Multiply the values to 15 digits, so that 0.07 × 100 is 7 and equals the 7 that another delivery wrote."""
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
                return finite(cells.cast(pa.float64(), safe=False))
            cells = cells.cast(pa.string())
        if self.mark != "," and (plain := self._plain(cells)):
            return plain
        spelling = Spelling(cells)
        if self.mark is None:
            self._decide_mark(spelling, whole)
        return spelling.parsed(self.mark or ".")

    def _plain(self, cells: pa.Array) -> Parsed | None:
        """Read cells that Arrow takes as they are, or return None. This is the fast path."""
        try:
            values = cells.cast(pa.float64())
        except pa.ArrowInvalid:
            return None
        if self.mark is None and pc.any(pc.match_substring(cells, ".")).as_py():
            if pc.all(pc.match_substring_regex(cells, r"^[-+]?(?:[0-9]+|[1-9][0-9]{0,2}\.[0-9]{3})$")).as_py():
                return None
            self.mark = "."
        return finite(values)

    def _decide_mark(self, spelling: Spelling, whole: Whole | None) -> None:
        self.mark = self._vote(spelling)
        if self.mark or not spelling.open.any():
            return
        for cells in whole() if whole else ():
            if cells.type == pa.string() and (mark := self._vote(Spelling(cells))):
                self.mark = mark
                return
        beside = Spelling(pa.array(self._neighbours(), pa.string()))
        votes = {mark: beside.only(mark).sum() for mark in _NAMES}
        shown_beside = [mark for mark in _NAMES if votes[mark] * 10 > sum(votes.values())]
        used = {mark for mark in _NAMES if (spelling.containing(mark) & spelling.open).any()}
        if len(shown_beside) == 1:
            self.mark = shown_beside[0]
        elif len(used) == 1 and ((self._favours_point and used == {"."}) or (self._most or np.inf) <= 1000):
            self.mark = used.pop()
        else:
            raise self._unclear(spelling.example(spelling.open))

    def _vote(self, spelling: Spelling) -> str | None:
        votes = {mark: int(spelling.only(mark).sum()) for mark in _NAMES}
        fewer, more = sorted(votes, key=lambda mark: votes[mark])
        if votes[fewer] * _CLEAR_MAJORITY > votes[more]:
            examples = " and ".join(spelling.example(spelling.only(mark)) for mark in _NAMES)
            cause = f"{self.name} mixes decimal points and decimal commas, as in {examples}."
            raise FormatUnclear(cause, "decimal", f"Write them alike, or set {_RULE}")
        if not votes[more]:
            return None
        # One slip such as 1,5 must not turn a column of 1.234 into thousands, as 1.234,5 rightly would.
        grouped = spelling.containing(fewer)
        at_stake = int((spelling.open & grouped).sum())
        if at_stake and not (spelling.only(more) & grouped).any():
            has_default = self._favours_point and fewer == "."
            if at_stake > votes[more] * _CLEAR_MAJORITY and has_default:
                return "."
            if at_stake > votes[more] * _CLEAR_MAJORITY or has_default:
                raise self._unclear(spelling.example(spelling.open & grouped))
        return more

    def _unclear(self, example: str) -> FormatUnclear:
        cause = f"{example} may have three decimals or be in the thousands, and the file does not settle which."
        return FormatUnclear(f"In {self.name}, {cause}", "decimal", f"Set {_RULE}")
