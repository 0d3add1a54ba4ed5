"""`[[sources]]`: where deliveries are fetched from. Their URLs may be secret, so they are never stored."""

import datetime
import hashlib
import re
from typing import Any, Self

from pydantic import Field, field_validator, model_validator

from fundperf_pipeline.settings.secrets import shown
from fundperf_pipeline.settings.section import Section


class Source(Section):
    """A remote folder or a query, which is fetched into the inbox at the start of every run."""

    feed: str = Field(min_length=1, description="The feed that it delivers, such as nav", examples=["nav"])
    url: str = Field(
        repr=False,
        description="An fsspec URL, with * for any name; with a query, a database's SQLAlchemy URL."
        " ${NAME} is read from the environment",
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
        default=None, description="What :since is the first time", examples=[0]
    )
    known_hosts: str = Field(default="~/.ssh/known_hosts", description="SFTP: the file with the server's public key")
    options: dict[str, Any] = Field(
        default={}, repr=False, description='For the driver, such as { key_filename = "keys/custodian" }'
    )
    timeout_seconds: float = Field(default=120, gt=0, le=86_400, description="How long one fetch may take in all")
    pause_seconds: float = Field(default=0, ge=0, description="How long the sensor leaves it alone after a fetch")

    @property
    def fingerprint(self) -> str:
        """Changes with what is asked for, and not with the password."""
        return hashlib.sha256(repr((shown(self.url), self.query)).encode()).hexdigest()

    @property
    def folder(self) -> str:
        """Its path under inbox/, by which findings name it too."""
        return f"{self.feed}/{self.name or f'source-{self.fingerprint[:8]}'}"

    @field_validator("name")
    @classmethod
    def _folder_name(cls, name: str | None) -> str | None:
        if name is not None and not re.fullmatch(r"\w[\w-]{0,59}", name):
            raise ValueError("give up to 60 letters, digits, _ and -")
        return name

    @model_validator(mode="after")
    def _since_is_whole(self) -> Self:
        parts = (bool(re.search(r"(?<!:):since\b", self.query or "")), self.since_column, self.since_start is not None)
        if any(parts) and not all(parts):
            raise ValueError("a query with :since, since_column and since_start go together; give all three or none")
        return self
