"""What the investors of a class may be shown, by the rules of marketing.toml and the settings."""

import datetime
import tomllib
from dataclasses import dataclass
from pathlib import Path

import pyarrow as pa

from fundperf_pipeline.publish.arrow import rows_by_class
from fundperf_pipeline.registry import declared
from fundperf_pipeline.settings.publishing import Publishing
from fundperf_pipeline.standards.catalogue import METRICS
from fundperf_pipeline.standards.definitions import BUILT_IN, Standard
from fundperf_pipeline.standards.publication import publication_of
from fundperf_pipeline.warehouse.connection import Row

MARKETING = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))

# The key facts that the capabilities add, each with the feed that it shows.
ADDED_FACTS: dict[str, str] = declared("facts")
# The key fact that stands in where an investment group has no standard with a figure for the current year.
CURRENT_YEAR = "current_year"

_SHOWN_IF = {name: feed["shown_if"] for name, feed in declared("feeds").items() if "shown_if" in feed}


@dataclass(frozen=True)
class Audience:
    """The investors of one class. They see the figures of its `standards`, the one that leads its factsheet first.

    It `is_group` if none of its built-in standards is for funds. On month ends before `mature_on` it has no twelve
    complete months.
    """

    standards: tuple[str, ...] = ()
    is_group: bool = False
    is_in_eu: bool = False
    is_told_the_load: bool = False
    mature_on: datetime.date = datetime.date.min
    hides_young: bool = False
    hidden_feeds: tuple[str, ...] = tuple(_SHOWN_IF)
    has_current_year: bool = False

    def sees_performance(self, as_of: datetime.date) -> bool:
        return as_of >= self.mature_on or not self.hides_young

    def knows(self, standard: str) -> bool:
        """Tell whether a standard is public. A former release may have one that the class no longer lists."""
        return standard in self.standards or standard in BUILT_IN

    def sees(self, number: Row, as_of: datetime.date) -> bool:
        """Tell whether that month end's documents show them a figure, or a key fact, which has no standard."""
        metric, standard = number["metric"], number["standard"]
        if metric == CURRENT_YEAR:
            return self.has_current_year and self.sees_performance(as_of)
        if not standard:
            return ADDED_FACTS.get(metric) not in self.hidden_feeds
        return self.knows(standard) and (
            self.sees_performance(as_of) or (metric in METRICS and not METRICS[metric].is_performance)
        )


def audiences_of(states: pa.Table, standards: dict[str, Standard], settings: Publishing) -> dict[str, Audience]:
    """Go by the standards that each class lists, whether or not they release it."""
    own = {company: settings.of_company(company) for company in settings.companies}
    return {
        name: _audience(rows, [standards[row["standard"]] for row in rows], own.get(rows[0]["company"], settings))
        for name, rows in rows_by_class(states.select(["share_class", "standard", "company", "first_date"])).items()
    }


def hidden_feeds(settings: Publishing) -> tuple[str, ...]:
    """List the feeds of which nothing leaves the release's own folder, as no setting asks for it."""
    return tuple(feed for feed, setting in _SHOWN_IF.items() if not getattr(settings, setting))


def _audience(states: list[Row], listed: list[Standard], settings: Publishing) -> Audience:
    public = [each for each in listed if (len(listed) == 1 if each.public is None else each.public)]
    public.sort(key=lambda each: ("return" not in each.metrics, each.rank))
    first = max((state["first_date"] for state in states if state["first_date"]), default=None)
    is_in_eu = any(publication_of(each).is_for_eu for each in listed)
    is_group = {publication_of(each).for_groups for each in listed if not each.like} == {True}
    periods = {period.name for each in public for period in each.periods_of("return")}
    return Audience(
        standards=tuple(each.name for each in public),
        is_group=is_group,
        is_in_eu=is_in_eu,
        is_told_the_load=any(publication_of(each).shows_front_load for each in listed),
        mature_on=datetime.date(first.year + 1, first.month, 1) if first else datetime.date.min,
        hides_young=is_in_eu if settings.hide_young_performance is None else settings.hide_young_performance,
        hidden_feeds=hidden_feeds(settings),
        has_current_year=is_group and "YTD" not in periods,
    )
