"""`[desk]`: where people reach the desk."""

import re
from typing import Annotated

from pydantic import AfterValidator, Field

from fundperf_pipeline.settings.section import Section


def _is_site(url: str) -> str:
    if not re.fullmatch(r"https?://[A-Za-z0-9.-]+(:\d{1,5})?/?", url):
        raise ValueError('give an address with no path, such as "https://desk.example.org"')
    return url.lower().removesuffix("/")


class Desk(Section):
    """The pages of `fundperf desk`."""

    url: Annotated[str, AfterValidator(_is_site)] | None = Field(
        default=None,
        description="The address that people open, where it is behind a proxy. Alerts and Dagster link to it",
        examples=["https://desk.example.org"],
    )
    dagster_url: Annotated[str, Field(pattern=r"^https?://\S*[^\s/]$")] | None = Field(
        default=None,
        description="The address of Dagster's UI; default: that of `fundperf ui`",
        examples=["https://dagster.example.org"],
    )
    upload_mb: int = Field(default=50, ge=1, description="The size of the largest file that may be uploaded")
