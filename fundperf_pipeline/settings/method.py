"""`[method]`: our numbered choices where the standards are silent."""

from typing import Any, Literal

from pydantic import Field

from fundperf_pipeline.settings.section import Section

# Whose figures a changed choice makes stale; sql/staleness/dependants.sql reads these words.
Reach = Literal["all", "fx", "rates", "benchmark", "risk", "savings_plan", "holdings", "category", "priips"]


def _choice(default: Any, reach: Reach, description: str, **limits: Any) -> Any:
    return Field(default=default, description=description, json_schema_extra={"reach": reach}, **limits)


def _days(default: int, reach: Reach, description: str) -> Any:
    return _choice(default, reach, description, ge=0, le=366, strict=True)


class Method(Section):
    """Our numbered choices where the standards are silent. Changing one recomputes the figures that rest on it."""

    closing_price_days: int = _days(7, "all", "How many days before the month end a closing price may lie")
    period_start_days: int = _days(7, "all", "How many days on the start of a mid-month period may move")
    launch_days: int = _days(7, "all", "How many days after the launch the first price may lie, for SI")
    fx_age_days: int = _days(7, "fx", "How old an exchange rate may be")
    rate_age_days: int = _days(35, "rates", "How old a money-market rate may be")
    index_age_days: int = _days(7, "benchmark", "How old an index level may be")
    step_factor: float = _choice(1.4, "all", "The factor from which a move between two prices is doubted", gt=1)
    move_days: int = _days(10, "all", "How far apart two prices may lie for their move to be judged")
    move_days_monthly: int = _days(40, "all", "The same for a class priced monthly, and for an index")
    move_days_quarterly: int = _days(100, "all", "The same for a class priced quarterly")
    oak_returns: Literal["simple", "log"] = _choice("simple", "risk", "The kind of return in OAK's risk figures")
    oak_least_months: int = _choice(12, "risk", "The months that OAK's risk since inception needs", ge=6, le=120)
    ex_ante_months: int = _choice(36, "holdings", "The monthly returns behind the ex-ante tracking error", ge=6, le=240)
    savings_plan_payment: float = _choice(100.0, "savings_plan", "The savings plan's monthly payment", gt=0, le=1e9)
    category_other_funds: int = _choice(4, "category", "The other funds that a category average needs", ge=4)
    priips_first_month: str = _choice(
        "2022-12", "priips", "The first month with PRIIPs figures", pattern=r"^(19|20)\d\d-(0[1-9]|1[0-2])$"
    )
    priips_days_per_year: int | None = _choice(
        None, "priips", "A daily class's trading periods a year; default: its sample's", ge=200, le=366, examples=[256]
    )
    priips_stress_sample: Literal["risk", "scenarios"] = _choice(
        "risk", "priips", "The stress scenario's sample: the risk indicator's five years, or the scenarios' ten or more"
    )


class NavErrorLimits(Section):
    """The NAV error in percent from which a correction is material, by asset class."""

    money_market: float = Field(default=0.25, gt=0, description="Money-market funds")
    bonds: float = Field(default=0.5, gt=0, description="Bond funds")
    mixed: float = Field(default=0.5, gt=0, description="Mixed funds")
    equities: float = Field(default=1.0, gt=0, description="Equity funds")
    other: float = Field(default=1.0, gt=0, description="All others")
