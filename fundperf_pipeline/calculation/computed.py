"""The relations of a batch that Python computes, from other relations of it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from fundperf_pipeline.registry import declared, owners

Columns = dict[str, Any]


@dataclass(frozen=True)
class Computed:
    """`function` gets each relation of `reads` as NumPy columns, with NaN for a null number, and returns the columns
    that `declared` lists. NaN becomes null again. Of a relation in `selected` it gets only that select list."""

    reads: tuple[str, ...]
    declared: str
    function: Callable[..., Columns]
    selected: dict[str, str] = field(default_factory=dict)


def _business_days(years: Columns) -> Columns:
    import numpy as np

    from fundperf_pipeline.feeds.calendars import business_days

    spans = zip(years["calendar"], years["first_year"].tolist(), years["last_year"].tolist(), strict=True)
    days = {calendar: business_days(calendar, first, last) for calendar, first, last in spans}
    return {
        "calendar": np.array([calendar for calendar, open_days in days.items() for _ in open_days], dtype=str),
        "day": np.array([day for open_days in days.values() for day in open_days], dtype="datetime64[us]"),
    }


def _default_holidays(years: Columns) -> Columns:
    import numpy as np

    from fundperf_pipeline.feeds.calendars import weekday_holidays

    names = weekday_holidays(int(years["first_year"].min()), int(years["last_year"].max()))
    return {"holiday": np.array(list(names.values()), dtype=str), "day": np.array(list(names), dtype="datetime64[us]")}


def _drawdowns(windows: Columns, path: Columns) -> Columns:
    from fundperf_pipeline.calculation.kernels import drawdowns

    starts, ends = windows["start_slot"].astype("int64"), windows["end_slot"].astype("int64")
    drawdown, trough, recovery = drawdowns(path["value"], path["day"].astype(float), starts, ends)
    return windows | {"drawdown": drawdown, "trough_slot": trough, "recovery_days": recovery}


def _savings_plan_rates(plans: Columns) -> Columns:
    from fundperf_pipeline.calculation.kernels import savings_plan_rates

    return plans | {"rate": savings_plan_rates(plans["multiple"], plans["months"].astype(float))}


def _move_habits(*relations: Columns) -> Columns:
    from fundperf_pipeline.calculation.move_kernels import move_habits

    return move_habits(*relations)


def _ratio_habits(*relations: Columns) -> Columns:
    from fundperf_pipeline.calculation.move_kernels import ratio_habits

    return ratio_habits(*relations)


def _kernel(name: str, *relations: Columns) -> Columns:
    columns: Columns = owners("kernels")[name].hook("kernels", name)(*relations)
    return columns


_DAYS = "calendar varchar, day date"
_DRAWDOWNS = "start_slot integer, end_slot integer, drawdown double, trough_slot integer, recovery_days double"

# A relation is empty whenever the first that it reads is.
COMPUTED = {
    "business_days": Computed(("calendar_years",), _DAYS, _business_days),
    "default_holidays": Computed(("calendar_years",), "holiday varchar, day date", _default_holidays),
    "lag_business_days": Computed(("lag_years",), _DAYS, _business_days),
    "move_habits": Computed(
        ("move_limits", "moves", "lone_prices"),
        "track integer, number integer, habit double",
        _move_habits,
        {
            "moves": "track, number, day_number(previous_date) as previous_day, day_number(date) as day, move",
            "lone_prices": "track, number",
        },
    ),
    "ratio_habits": Computed(
        ("sister_pairs", "prices", "sister_terms", "sister_factors", "sister_verdicts"),
        "pair integer, previous_day integer, day integer, log_move double, habit double,"
        " next_day integer, next_log_move double",
        _ratio_habits,
        {
            "prices": "track, day_number(date) as day, price, coalesce(terms_id, 0) as terms_id",
            "sister_terms": "terms_id, day_number(read_from) as from_day",
            "sister_factors": "track, day_number(date) as day, cumulative_factor",
            "sister_verdicts": "track, day_number(date) as day, verdict = 'set_aside' as is_set_aside",
        },
    ),
    "fund_drawdowns": Computed(("fund_windows", "fund_path"), _DRAWDOWNS, _drawdowns),
    "benchmark_drawdowns": Computed(("benchmark_windows", "benchmark_path"), _DRAWDOWNS, _drawdowns),
    "savings_plan_rates": Computed(
        ("savings_plans",),
        "end_point integer, months integer, is_complete boolean, multiple double, rate double",
        _savings_plan_rates,
    ),
} | {
    name: Computed(tuple(entry["reads"]), entry["columns"], partial(_kernel, name))
    for name, entry in declared("kernels").items()
}
