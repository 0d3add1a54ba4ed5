"""`[publish]`: how releases look, and who lets them out."""

import re

from pydantic import Field, field_validator

from fundperf_pipeline.settings.section import Section


class Publishing(Section):
    """How releases look, and who lets them out."""

    company: str = Field(default="", description="The publisher's name on every page", examples=["Example Funds Ltd"])
    country: str = Field(
        default="XX",
        pattern=r"^[A-Z]{2}$",
        description="The publisher's country in FundsXML; XX is unknown",
        examples=["CH"],
    )
    logo: str | None = Field(
        default=None, description="A PNG, JPEG or SVG file, by its path from the workspace", examples=["logo.svg"]
    )
    colour: str = Field(default="#14406b", description="The colour of headings and charts, as #rrggbb")
    languages: tuple[str, ...] = Field(
        default=("en",),
        min_length=1,
        description="The factsheets' languages: de, fr, it or en, with a region for its numbers and dates",
        examples=[["de-CH", "fr-CH", "it-CH", "en"]],
    )
    decimals: int = Field(default=2, ge=1, le=4, strict=True, description="The places of percentages (SFAMA 23)")
    four_eyes: bool = Field(default=False, description="`publish` only prepares, and another user's `approve` releases")
    ter_concept: str | None = Field(
        default=None,
        description="The recognised concept that OAK's TER follows (OAK 2), for a class that names none",
        examples=["SFAMA TER guideline"],
    )
    key_figures_at: str | None = Field(
        default=None,
        description="Where the annual report says that OAK's other risk figures are; default: the factsheets",
        examples=["www.example.org/key-figures"],
    )

    @field_validator("colour")
    @classmethod
    def _is_colour(cls, colour: str) -> str:
        if not re.fullmatch(r"#[0-9a-fA-F]{6}", colour):
            raise ValueError("write a colour as #rrggbb, such as #14406b")
        return colour

    @field_validator("languages")
    @classmethod
    def _are_languages(cls, languages: tuple[str, ...]) -> tuple[str, ...]:
        for language in languages:
            if not re.fullmatch(r"(de|fr|it|en)(-[A-Z]{2})?", language):
                raise ValueError(f"{language} is not de, fr, it or en, alone or with a region as in de-CH")
        return tuple(dict.fromkeys(languages))
