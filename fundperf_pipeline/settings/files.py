"""`[[files]]`: what a delivered file does not say about itself."""

import codecs
from functools import cache
from typing import Annotated, Literal
from zoneinfo import available_timezones

from pydantic import BeforeValidator, Field, field_validator

from fundperf_pipeline.currencies import stored_code
from fundperf_pipeline.settings.section import Section

# The path of rows that were entered by hand. No rule applies to it: one for a sender's files would misread them.
ENTRY = r"[^/]+/desk/entry-\d{8}T\d{12}Z\.parquet"


@cache
def is_time_zone(name: str) -> bool:
    return name in available_timezones()


# TOML writes a column's number, or a count of months, without quotes.
Text = Annotated[str, BeforeValidator(lambda value: str(value) if type(value) is int else value)]


class FileRule(Section):
    """Rules for delivered files, by pattern. Where several match a file, the later one's keys win."""

    pattern: str = Field(
        default="*", description="The files' path under inbox/, with * and ?, such as nav/vendor-*.csv"
    )
    id: str | None = Field(default=None, description="The class or index, where the file has no column for it")
    currency: str | None = Field(default=None, description="The currency, where the file has no column for it")
    column: str | None = Field(default=None, description="The series to take, where the file has several")
    sheet: str | None = Field(
        default=None, description="The sheet or archive member to read; with * and ?, all that match"
    )
    header_line: int | None = Field(
        default=None, ge=0, description="The header's line, where it is not found; 0 for a file with none"
    )
    columns: dict[str, Text] = Field(
        default={}, description='The heading or number of each of our columns, such as { nav = "Kurs B", date = 1 }'
    )
    values: dict[str, Text] = Field(
        default={}, description='Values for columns that the file lacks, such as { type = "income" }'
    )
    map: dict[str, dict[str, Text]] = Field(
        default={},
        description='What cells mean, such as { type = { Depotbank = "operating" } }; "" leaves the row out',
    )
    add_up: bool = Field(default=False, description="true: amounts with one key are added, as a ledger's are")
    ignore: list[Text] = Field(
        default=[], description='The headings or numbers of columns that are not read, such as ["Visum"]'
    )
    sections: Literal["share_class", "index", "type", "ignore"] | None = Field(
        default=None, description="What the headings between rows name"
    )
    decimal: Literal[".", ","] | None = Field(
        default=None, description="The decimal mark, where 1,234 or 1.234 leaves it open"
    )
    date_order: Literal["dmy", "mdy", "ymd"] | None = Field(
        default=None, description="The order of day, month and year, where 01/02/2024 leaves it open"
    )
    time_zone: str | None = Field(
        default=None, description="The zone of the day that a timestamp or Unix time stands for, such as Europe/Zurich"
    )
    separator: Literal[",", ";", "\t", "|", " "] | None = Field(
        default=None, description="What separates a text file's cells"
    )
    encoding: str | None = Field(default=None, description="A text file's encoding, such as cp1250")
    base: str | None = Field(default=None, description="FX: the currency of which one unit costs each rate")
    quote: str | None = Field(default=None, description="FX: the currency that the rates are in")
    percentages: Literal["percent", "fraction"] | None = Field(
        default=None, description="Whether rates, loads and weights without a % sign write 1.5 % as 1.5 or as 0.015"
    )
    scale: dict[str, Annotated[float, Field(gt=0, allow_inf_nan=False)]] = Field(
        default={}, description="What a column's numbers are multiplied by, such as { net_assets = 1000 }"
    )
    split_ratio: Literal["new/old", "old/new"] | None = Field(
        default=None,
        description="Which way round a split's ratio is: four new units for one is 4 (new/old) or 0.25 (old/new)",
    )
    snapshot: bool | None = Field(
        default=None,
        description="What the rows that a file no longer has mean. true: they are withdrawn. false: they stay."
        " Default: as the edit shows",
    )
    merge: bool | None = Field(
        default=None,
        description="false: a correction erases the columns that its file lacks. Default: it keeps their values",
    )

    @field_validator("currency", "base", "quote")
    @classmethod
    def _currency_code(cls, code: str | None) -> str | None:
        if code is not None and not (len(code) == 3 and code.isascii() and code.isalpha()):
            raise ValueError("give a currency's ISO code, such as CHF")
        return code and stored_code(code)

    @field_validator("time_zone")
    @classmethod
    def _known_zone(cls, name: str | None) -> str | None:
        if name is not None and not is_time_zone(name):
            raise ValueError("this time zone is not known; give one such as Europe/Zurich, America/New_York or UTC")
        return name

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, name: str | None) -> str | None:
        try:
            "a".encode(name or "utf-8")
        except LookupError:
            raise ValueError("this encoding is not known; try utf-8, utf-16, cp1252 or cp1250") from None
        return name and codecs.lookup(name).name
