"""The kinds of column that feeds are declared with."""

import datetime
from typing import Any, Literal

import pandera.pandas as pa

Kind = Literal["text", "date", "timestamp", "number", "integer", "boolean"]

# Far outside any real amount, and narrow enough that no ratio or product of them overflows.
SMALLEST, LARGEST = 1e-9, 1e18


def _field(kind: Kind, description: str, *, required: bool, **checks: Any) -> Any:
    return pa.Field(description=description, nullable=not required, metadata={"kind": kind}, **checks)


def text_field(description: str, *, required: bool = False, **checks: Any) -> Any:
    return _field("text", description, required=required, **checks)


def choice_field(description: str, choices: tuple[str, ...], *, required: bool = False) -> Any:
    return text_field(description, required=required, isin=list(choices))


def currency_field(description: str, *, required: bool = False) -> Any:
    return text_field(description, required=required, str_matches=r"^([A-Z]{3}|GBp)$")


def date_field(description: str, *, required: bool = False) -> Any:
    return _field("date", description, required=required)


def number_field(description: str, *, required: bool = False, least: float = -LARGEST, most: float = LARGEST) -> Any:
    return _field("number", description, required=required, in_range={"min_value": least, "max_value": most})


def positive_field(description: str, *, required: bool = False) -> Any:
    return number_field(description, required=required, least=SMALLEST)


def integer_field(description: str, *, least: int, most: int) -> Any:
    return _field("integer", description, required=False, in_range={"min_value": least, "max_value": most})


def flag_field(description: str) -> Any:
    return _field("boolean", description, required=False)


class FeedModel(pa.DataFrameModel):
    """The columns that every feed may have."""

    deleted: bool = flag_field("`true` withdraws the row with this key; only the key is needed")
    issued_at: datetime.datetime = _field(
        "timestamp", "When the source issued the row; an older one never replaces a newer one", required=False
    )
