"""`[standards.NAME]`: a company's own set of figures. The names in it are checked against the catalogues."""

from pydantic import Field

from fundperf_pipeline.settings.section import Section

NAME = r"[A-Za-z0-9][A-Za-z0-9_-]{0,29}"


class HouseStandard(Section):
    """Your own set of figures, under any new name. A class gets them by listing that name in `standards`."""

    like: str = Field(
        description="The built-in standard whose conventions it has, but not its publication rules", examples=["oak"]
    )
    periods: tuple[str, ...] | None = Field(
        default=None,
        min_length=1,
        description="Whole months or years, YTD, FY (from the last financial year's end), SI, CY (each calendar year)"
        " or such as 3CY; default: those of `like`",
        examples=[["3M", "YTD", "FY", "2Y"]],
    )
    metrics: tuple[str, ...] | None = Field(
        default=None,
        min_length=1,
        description="Any that `fundperf metrics` lists; default: all of `like`",
        examples=[["return", "volatility"]],
    )
