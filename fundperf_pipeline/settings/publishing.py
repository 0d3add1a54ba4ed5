"""`[publish]`: how releases look, and who lets them out."""

import re
from typing import Annotated

from pydantic import AfterValidator, Field

from fundperf_pipeline.settings.section import Section

LANGUAGE = r"(de|fr|it|en)(-[A-Z]{2})?"


def _is_colour(colour: str) -> str:
    if not re.fullmatch(r"#[0-9a-fA-F]{6}", colour):
        raise ValueError("write a colour as #rrggbb, such as #14406b")
    return colour


def _are_languages(languages: tuple[str, ...]) -> tuple[str, ...]:
    for language in languages:
        if not re.fullmatch(LANGUAGE, language):
            raise ValueError(f"{language} is not de, fr, it or en, alone or with a region as in de-CH")
    return tuple(dict.fromkeys(languages))


Colour = Annotated[str, AfterValidator(_is_colour)]
Languages = Annotated[tuple[str, ...], Field(min_length=1), AfterValidator(_are_languages)]


class Company(Section):
    """What it leaves out is as under `[publish]`, apart from the name and the logo."""

    name: str | None = None
    logo: str | None = None
    colour: Colour | None = None
    languages: Languages | None = None
    html_template: str | None = None
    pdf_template: str | None = None
    hide_young_performance: bool | None = None
    show_holdings: bool | None = None
    documents_at: str | None = None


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
    colour: Colour = Field(default="#14406b", description="The colour of headings and charts, as #rrggbb")
    languages: Languages = Field(
        default=("en",),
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
    html_template: str | None = Field(
        default=None, description="Your own Jinja template for the factsheets' pages", examples=["factsheet.html"]
    )
    pdf_template: str | None = Field(
        default=None, description="Your own Typst template for the factsheets' PDFs", examples=["factsheet.typ"]
    )
    hide_young_performance: bool | None = Field(
        default=None,
        description="Investors see no performance of a class that is younger than twelve months; default: true for a"
        " class that is marketed in the EU, else false",
        examples=[True],
    )
    show_holdings: bool = Field(
        default=False, description="Factsheets show the ten largest holdings and the allocation"
    )
    documents_at: str | None = Field(
        default=None,
        description="Where investors get the prospectus, the key information document and a summary of their rights",
        examples=["https://www.example.org/documents"],
    )
    companies: dict[str, Company] = Field(
        default={},
        description="By `company` in share_classes: those with a folder of their own, each with any of name, logo,"
        " colour, languages, html_template, pdf_template, hide_young_performance, show_holdings and documents_at",
    )

    def of_company(self, company: str) -> "Publishing":
        """Return the settings of that company's documents. Any that is not in `companies` has the publisher's."""
        if (own := self.companies.get(company)) is None:
            return self
        overrides = own.model_dump(exclude={"name"}, exclude_none=True)
        return self.model_copy(update={"company": own.name or company, "logo": None, "companies": {}} | overrides)
