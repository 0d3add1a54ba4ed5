"""`[[sources]]`: where deliveries are fetched from. Their URLs may be secret, so they are never stored."""

import datetime
import re
from typing import Any, Self

from pydantic import Field, field_validator, model_validator

from fundperf_pipeline.hashes import sha256
from fundperf_pipeline.settings.secrets import as_query_strings, without_login, without_secrets
from fundperf_pipeline.settings.section import Section

# Such as {date} or {date:%Y%m%d}.
DATE = re.compile(r"(?<!\$)\{date(?::([^{}]*))?\}")


class Source(Section):
    """A remote folder or a query, which is fetched into the inbox at the start of every run."""

    feed: str = Field(min_length=1, description="The feed that it delivers, such as nav", examples=["nav"])
    url: str = Field(
        repr=False,
        description="An fsspec URL, with * for any name; a web address, with {date} for each day; with a query, a"
        " database's SQLAlchemy URL. ${NAME} is read from the environment",
        examples=["sftp://user@sftp.example.org/out/nav-*.csv"],
    )
    name: str | None = Field(
        default=None,
        description="Its folder under inbox/<feed>/. Default: made from the URL and the query",
        examples=["custodian"],
    )
    query: str | None = Field(default=None, repr=False, description="The SQL whose rows are the delivery")
    since_column: str | None = Field(
        default=None, description="The query's column whose highest value so far is bound to :since"
    )
    since_start: int | datetime.datetime | datetime.date | str | None = Field(
        default=None, description="What :since is the first time, or the first {date}", examples=[0]
    )
    known_hosts: str = Field(default="~/.ssh/known_hosts", description="SFTP: the file with the server's public key")
    options: dict[str, Any] = Field(
        default={}, repr=False, description='For the driver, such as { key_filename = "keys/custodian" }'
    )
    timeout_seconds: float = Field(default=120, gt=0, le=86_400, description="How long one fetch may take in all")
    pause_seconds: float = Field(default=0, ge=0, description="How long the sensor leaves it alone after a fetch")

    @property
    def fingerprint(self) -> str:
        """Hash the source for its folder's name. A new password or query string must not make its files new."""
        return sha256(repr((without_login(self.url), self.query)))

    @property
    def address(self) -> str:
        """Hash what is asked for, with the query string, options and variables, but with no password or token."""
        parts = [without_secrets(each) for each in (self.url, *sorted(as_query_strings(self.options)))]
        return sha256(repr(parts))[:8]

    @property
    def is_dated(self) -> bool:
        return not self.query and bool(DATE.search(self.url))

    @property
    def folder(self) -> str:
        """Return the source's path under inbox/, by which findings name it too."""
        return f"{self.feed}/{self.name or f'source-{self.fingerprint[:8]}'}"

    @field_validator("name")
    @classmethod
    def _folder_name(cls, name: str | None) -> str | None:
        if name is not None and not re.fullmatch(r"\w[\w-]{0,59}", name):
            raise ValueError("give up to 60 letters, digits, _ and -")
        return name

    @model_validator(mode="after")
    def _has_first_date(self) -> Self:
        if not self.is_dated:
            return self
        if not re.match(r"(?i)https?://|\$\{", self.url):
            raise ValueError("only a web address can have {date}; write * in its place")
        if not any(re.search(r"^$|%[YyGF]", pattern) for pattern in DATE.findall(self.url)):
            raise ValueError("{date} must have the year, as in {date:%Y%m%d}")
        if type(self.since_start) is not datetime.date:
            raise ValueError("{date} needs the first day to fetch, without quotes: since_start = 2024-01-01")
        return self

    @model_validator(mode="after")
    def _since_is_whole(self) -> Self:
        parts = (bool(re.search(r"(?<!:):since\b", self.query or "")), self.since_column, self.since_start is not None)
        if any(parts) and not all(parts) and not self.is_dated:
            raise ValueError("a query with :since, since_column and since_start go together; give all three or none")
        return self
