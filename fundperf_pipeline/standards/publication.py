"""How a standard is published: the `[publication]` part of its file. What that leaves out follows from its figures."""

from functools import cache
from typing import Literal

from pydantic import BaseModel, ConfigDict

from fundperf_pipeline.standards.catalogue import METRICS
from fundperf_pipeline.standards.definitions import BUILT_IN, Standard
from fundperf_pipeline.standards.periods import Period

# English, German, French, Italian.
Phrase = tuple[str, str, str, str]

_COLUMN_NAMES = {"SPOT": "spot", "1M": "month_1", "1Y": "year_1", "YTD": "ytd", "FY": "financial_year"}
_TABLE_YEARS = 5


class _Part(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)


class Required(_Part):
    """Figures that hold a class back when they are withheld. An empty list means all. Of the periods in `one_of`,
    one is enough. `citation` is by default the metric's own."""

    subjects: tuple[str, ...]
    metrics: tuple[str, ...] = ()
    periods: tuple[str, ...] = ()
    one_of: tuple[str, ...] = ()
    citation: str | None = None


class Excused(_Part):
    """Required figures that a class need not have: if its master data is as in `of`, and it has `with_period`."""

    metrics: tuple[str, ...] = ()
    periods: tuple[str, ...] = ()
    of: dict[str, str | bool] = {}
    with_period: str | None = None


class Column(_Part):
    """A column of a release's table. With the period `CY`, it has the calendar year `years_back` before the last."""

    period: str
    metric: str | None = None
    years_back: int = 0


class ReleaseTable(_Part):
    """A row per class, currency and subject, and per metric unless the columns name theirs. By default it has all the
    standard's metrics and periods. A metric of `stand_ins` is shown only where the first column is empty."""

    view: str | None = None
    columns: dict[str, Column] = {}
    metrics: tuple[str, ...] = ()
    stand_ins: tuple[str, ...] = ()
    own_currency: bool = False
    # Whether its rows say where the figures that it lacks are found.
    names_the_rest: bool = False


class FactsheetTable(_Part):
    """`caption` is a phrase of the factsheets' wording, as is `short_caption`, for a class without the first period.

    Its `rows` are metrics, or subjects with the cumulated and the average return side by side. `compared` gives the
    benchmark columns of its own. By default it has all its metrics' periods but the calendar years.
    """

    caption: str
    short_caption: str | None = None
    rows: Literal["metrics", "subjects"] = "metrics"
    metrics: tuple[str, ...] = ()
    periods: tuple[str, ...] = ()
    compared: bool = False


class Publication(_Part):
    label: str
    heading: Phrase | None = None
    source: Phrase | None = None
    # Whether a class that has no other built-in standard is called an investment group.
    for_groups: bool = False
    # Whether a class that lists it is marketed in the EU, and whether its factsheet shows what the front load takes.
    is_for_eu: bool = False
    shows_front_load: bool = False
    # Whether December's current year is left to the calendar year.
    ytd_in_december: bool = True
    # Those of publish/gate/rules.toml that apply, each with its citation, and the limit of the rule `late`.
    rules: dict[str, str] = {}
    most_days: int = 0
    required: tuple[Required, ...] = ()
    excused: tuple[Excused, ...] = ()
    # The kinds of class that are due only once a year, each with the reason that a release gives.
    yearly_kinds: dict[str, str] = {}
    # The warnings for metrics whose optional feed is lacking, and others by name: ours or a hook's `cautions`.
    expected: dict[str, str] = {}
    cautions: dict[str, str] = {}
    # The limit of the caution `overdue`.
    most_months: int = 12
    with_holdings: bool = False
    # The investor's sheet: the periods of its returns, by default all, and its risk figures. `CY` is the last year.
    main_periods: tuple[str, ...] = ()
    main_risk: tuple[str, ...] = ("volatility", "max_drawdown", "sharpe", "tracking_error", "information_ratio")
    tables: dict[str, ReleaseTable]
    # The tables of the document beside that sheet.
    factsheet: tuple[FactsheetTable, ...]


def publication_of(standard: Standard) -> Publication:
    return _default(standard) if standard.like else _built_in(standard.name)


def label_of(name: str) -> str:
    """Name a standard as readers know it. A company's own keeps its name, even after it has been removed."""
    return _built_in(name).label if name in BUILT_IN else name


def periods_of(standard: Standard, *metrics: str) -> list[Period]:
    """List the periods of these metrics, the shortest first."""
    return sorted({period for metric in metrics for period in standard.periods_of(metric)}, key=lambda each: each.order)


def has_calendar_years(standard: Standard, metric: str = "return") -> bool:
    return any(period.name == "CY" for period in standard.periods_of(metric))


def columns_of(standard: Standard, table: ReleaseTable) -> dict[str, Column]:
    if table.columns:
        return table.columns
    columns: dict[str, Column] = {}
    for period in periods_of(standard, *table.metrics or standard.metrics):
        if period.name == "CY":
            names = ["last_year_value", *(f"last_year_less_{back}" for back in range(1, _TABLE_YEARS))]
            columns |= {name: Column(period="CY", years_back=back) for back, name in enumerate(names)}
        else:
            count = period.name.rstrip("CYM")
            unit = "calendar" if period.december_only else "months" if period.name.endswith("M") else "years"
            name = _COLUMN_NAMES.get(period.name, f"{unit}_{count}" if period.months else "since_inception")
            columns[name] = Column(period=period.name)
    return columns


@cache
def _built_in(name: str) -> Publication:
    return Publication.model_validate(dict(_default(BUILT_IN[name])) | dict(BUILT_IN[name].publication))


def _default(standard: Standard) -> Publication:
    """Give it no rule, one table, and a factsheet with each figure in the `table` of its family."""
    factsheet = []
    for caption in ("returns", "risk", "portfolio", "other_ratios"):
        metrics = tuple(metric for metric in standard.metrics if METRICS[metric].family.table == caption)
        compared = caption in ("risk", "portfolio")
        factsheet += [
            FactsheetTable(caption=caption, metrics=metrics, periods=periods, compared=compared)
            for periods in ((), ("CY",))
            if not periods or any(has_calendar_years(standard, metric) for metric in metrics)
        ]
    return Publication(label=standard.name, tables={standard.name: ReleaseTable()}, factsheet=tuple(factsheet))
