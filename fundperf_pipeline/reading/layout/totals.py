"""Tells a fund's total from its value per unit, where a file has both under headings that fit either."""

import re

from fundperf_pipeline.reading.cells.headings import heading
from fundperf_pipeline.reading.cells.number_spellings import is_number
from fundperf_pipeline.reading.cells.vocabulary import PER_UNIT, meanings
from fundperf_pipeline.reading.layout.header import Header

_AMOUNTS = {"amount", "total", "income", "capital_gain"}
# Two figures per unit are not this many digits apart.
_DIGITS_APART = 3


def paid_in_all(header: Header) -> set[int]:
    """The columns of distributions that dwarf those which are said to be per unit."""
    amounts = _with_roles(header, "corporate_actions", _AMOUNTS)
    per_unit = [at for at in amounts if re.search(PER_UNIT, heading(header.text(at)).key)]
    most = max((_whole_digits(header, at) for at in per_unit), default=0)
    return {at for at in amounts if most and _whole_digits(header, at) >= most + _DIGITS_APART}


def refuse_total_as_nav(header: Header, position: int) -> None:
    for at in _with_roles(header, "nav", {"nav", "redemption_price"}):
        digits = 0 if at == position else _whole_digits(header, at)
        if digits and header.labels_of(at) == header.labels_of(position):
            same_currency = heading(header.text(at)).currency in (None, heading(header.text(position)).currency)
            if same_currency and _whole_digits(header, position) >= digits + _DIGITS_APART:
                raise header.refusal(
                    f'"{header.text(position)}" is far larger than "{header.text(at)}", and may be the fund\'s total. '
                    'Set columns = { nav = "…" } in a [[files]] rule, with the heading of the value per unit.'
                )


def _with_roles(header: Header, feed: str, roles: set[str]) -> list[int]:
    cells = enumerate(header.row.cells[:200])
    return [at for at, cell in cells if any(meaning.role in roles for meaning in meanings(cell, feed))]


def _whole_digits(header: Header, position: int) -> int:
    """Of the column's largest number. Its format is not yet known, so a last mark counts as the decimal one."""
    numbers = (re.sub(r"[^\d.,]", "", cell) for cell in header.values(position) if is_number(cell))
    wholes = (re.sub(r"\D", "", re.sub(r"[.,]\d*$", "", number)) for number in numbers if number.strip("0.,"))
    return max((len(whole) or 1 for whole in wholes), default=0)
