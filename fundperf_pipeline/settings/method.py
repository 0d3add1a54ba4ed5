"""`[method]`, `[nav_error_limits]` and `[standards.NAME]`: the choices that decide figures."""

from typing import TYPE_CHECKING, Any, Literal

from pydantic import Field, create_model

from fundperf_pipeline.registry import declared, owners
from fundperf_pipeline.settings.section import Section

NAME = r"[A-Za-z0-9][A-Za-z0-9_-]{0,29}"


def _choice(default: Any, reach: str, description: str, **limits: Any) -> Any:
    """Declare a choice. `reach` says whose figures a change makes stale: see sql/staleness/dependants.sql."""
    return Field(default=default, description=description, json_schema_extra={"reach": reach}, **limits)


def _days(default: int, reach: str, description: str) -> Any:
    return _choice(default, reach, description, ge=0, le=366, strict=True)


class SharedMethod(Section):
    """Our numbered choices where the standards are silent. Changing one recomputes the figures that rest on it."""

    closing_price_days: int = _days(7, "all", "How many days before the month end a closing price may lie")
    period_start_days: int = _days(7, "all", "How many days on the start of a mid-month period may move")
    launch_days: int = _days(7, "all", "How many days after the launch the first price may lie, for SI")
    fx_age_days: int = _days(7, "fx", "How old an exchange rate may be")
    rate_age_days: int = _days(35, "rates", "How old a money-market rate may be")
    index_age_days: int = _days(7, "index_levels", "How old an index level may be")
    step_factor: float = _choice(1.4, "all", "The factor from which a move withholds the figures across it", gt=1)
    move_days: int = _days(10, "all", "How far apart two prices may lie for their move to be judged")
    move_days_monthly: int = _days(40, "all", "The same for a class priced monthly, and for an index")
    move_days_quarterly: int = _days(100, "all", "The same for a class priced quarterly")
    oak_returns: Literal["simple", "log"] = _choice("simple", "risk", "The kind of return in OAK's risk figures")
    oak_least_months: int = _choice(12, "risk", "The months that OAK's risk since inception needs", ge=6, le=120)
    savings_plan_payment: float = _choice(100.0, "savings_plan", "The savings plan's monthly payment", gt=0, le=1e9)


def _declared(name: str, entry: dict[str, Any]) -> tuple[Any, Any]:
    """Make the field of a capability's setting. Its type is that of its default, or of its example if it has none."""
    terms: dict[str, Any] = {"default": None} | entry
    kind = type(entry["default"]) if "default" in entry else type(entry["examples"][0]) | None
    chosen = Literal[tuple(terms.pop("choices"))] if "choices" in terms else kind
    return chosen, _choice(reach=owners("settings")[name].name, **terms)


if TYPE_CHECKING:
    Method = SharedMethod
else:
    _fields = {name: _declared(name, entry) for name, entry in declared("settings").items()}
    Method = create_model("Method", __base__=SharedMethod, __doc__=SharedMethod.__doc__, **_fields)


class NavErrorLimits(Section):
    """The NAV error in percent from which a correction is material, by asset class."""

    money_market: float = Field(default=0.25, gt=0, description="Money-market funds")
    bonds: float = Field(default=0.5, gt=0, description="Bond funds")
    mixed: float = Field(default=0.5, gt=0, description="Mixed funds")
    equities: float = Field(default=1.0, gt=0, description="Equity funds")
    other: float = Field(default=1.0, gt=0, description="All others")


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
    public: bool | None = Field(
        default=None,
        description="Whether its figures are on factsheets and in public/; default: only for a class with no other"
        " standard",
        examples=[True],
    )
