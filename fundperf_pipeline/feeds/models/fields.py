"""The kinds of column that feeds are declared with."""

import datetime
from typing import Any, Literal

import pandera.pandas as pa

from fundperf_pipeline.currencies import MINOR_UNITS

Kind = Literal["text", "date", "timestamp", "number", "integer", "boolean"]

# Far outside any real amount, and narrow enough that no ratio or product of them overflows.
SMALLEST, LARGEST = 1e-9, 1e18
CURRENCY = r"^([A-Z]{3}|GBp)$"
EARLIEST = datetime.date(1900, 1, 1)
# An identifier is repeated in each row that is computed for it.
IDENTIFIER_LENGTH = 1000
# Those of FeedModel.
SHARED_COLUMNS = ("deleted", "issued_at")


def _field(kind: Kind, description: str, *, required: bool, expected: str = "", **checks: Any) -> Any:
    """Declare a column. `expected` completes "The value is not …" for a cell that fails the checks."""
    metadata = {"kind": kind, "expected": expected}
    return pa.Field(description=description, nullable=not required, metadata=metadata, n_failure_cases=1, **checks)


def text_field(description: str, *, required: bool = False, pattern: tuple[str, str] | None = None) -> Any:
    """Declare a column of text. `pattern` is a regular expression, and what it asks for in words."""
    if pattern is None:
        return _field("text", description, required=required)
    return _field("text", description, required=required, str_matches=pattern[0], expected=pattern[1])


def identifier_field(description: str, *, required: bool = False) -> Any:
    expected = f"within the limit of {IDENTIFIER_LENGTH:,} characters"
    return _field(
        "text", description, required=required, str_length={"max_value": IDENTIFIER_LENGTH}, expected=expected
    )


def choice_field(description: str, choices: tuple[str, ...], *, required: bool = False) -> Any:
    return _field("text", description, required=required, isin=list(choices), expected=f"one of {', '.join(choices)}")


def currency_field(description: str, *, required: bool = False) -> Any:
    return text_field(description, required=required, pattern=(CURRENCY, "a currency's ISO code, such as CHF"))


def total_currency_field() -> Any:
    return _field(
        "text",
        "The amount's currency. If given, it must be the class's: nothing is converted",
        required=False,
        str_matches="^[A-Z]{3}$",
        notin=list(MINOR_UNITS),
        expected="a currency's ISO code, such as CHF; a total is never in pence or cents",
    )


def date_field(description: str, *, required: bool = False) -> Any:
    return _field("date", description, required=required, ge=EARLIEST, expected=f"a date from {EARLIEST.year} on")


def number_field(description: str, *, required: bool = False, least: float = -LARGEST, most: float = LARGEST) -> Any:
    if most < LARGEST:
        expected = f"between {least:g} and {most:g}"
    else:
        expected = {SMALLEST: "a positive number", 0: "zero or a positive number"}.get(least, "a number")
        expected += " of a plausible size"
    limits = {"min_value": least, "max_value": most}
    return _field("number", description, required=required, in_range=limits, expected=expected)


def positive_field(description: str, *, required: bool = False) -> Any:
    return number_field(description, required=required, least=SMALLEST)


def integer_field(description: str, *, least: int, most: int) -> Any:
    limits = {"min_value": least, "max_value": most}
    return _field("integer", description, required=False, in_range=limits, expected=f"between {least} and {most}")


def flag_field(description: str) -> Any:
    return _field("boolean", description, required=False)


class FeedModel(pa.DataFrameModel):
    """The columns that every feed may have."""

    deleted: bool = flag_field("`true` withdraws the row with this key; only the key is needed")
    issued_at: datetime.datetime = _field(
        "timestamp", "When the source issued the row; an older one never replaces a newer one", required=False
    )
