"""A class's page of PRIIPs figures, with every word and number spelled out."""

import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from fundperf_pipeline.publish.documents.wording import Wording
from fundperf_pipeline.standards.periods import period_named
from fundperf_pipeline.warehouse.connection import Row

_PHRASES = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))


class Bar(NamedTuple):
    """`top` and `height` are shares of the chart's height."""

    subject: str
    label: str
    top: float
    height: float
    is_loss: bool


@dataclass(frozen=True)
class PriipsPage:
    """`figures` are the class's of this month. `history` and `years` are its rows of the release's PRIIPs tables."""

    words: Wording
    profile: Row
    figures: Sequence[Row]
    history: Sequence[Row]
    years: Sequence[Row]
    scenarios = ("stress", "unfavourable", "moderate", "favourable")

    def say(self, key: str, /, **terms: object) -> str:
        return self.words.chosen(_PHRASES[key]).format(**terms)

    def figure(self, metric: str) -> Row:
        """Find the metric's figure for the longest period."""
        found = (figure for figure in self.figures if figure["metric"] == metric)
        return max(found, key=lambda figure: period_named(figure["period"]).order)

    def amount(self, value: float | None) -> str:
        return "–" if value is None else f"{self.words.number(value, 0)} {self.profile['currency']}"

    def percent(self, value: float | None) -> str:
        return "–" if value is None else self.words.percent(value, self.words.decimals)

    @property
    def columns(self) -> list[Row]:
        return [row for row in self.history if row["as_of"] == self.history[0]["as_of"]]

    @property
    def by_period(self) -> dict[str, list[Row]]:
        periods = dict.fromkeys(row["period"] for row in self.history)
        return {period: [row for row in self.history if row["period"] == period] for period in periods}

    @property
    def is_annualised(self) -> bool:
        return (period_named(self.columns[-1]["period"]).months or 0) >= 12

    @property
    def remarks(self) -> list[str]:
        """Name the windows of the recommended holding period, and whose history they are (Annex V, C and E)."""
        words, remarks = self.words, []
        for figure in (self.figure(f"scenario_{name}") for name in self.scenarios):
            scenario = words.metric(figure["metric"])
            if figure["value"] is None:
                remarks.append(f"{scenario}: {words.absence(figure['reason_code'])}")
            elif figure["metric"] != "scenario_stress":
                start, end = words.date(figure["start_date"]), words.date(figure["end_date"])
                remarks.append(self.say("window", scenario=scenario, start=start, end=end))
        return remarks + [self.say("chained")] * bool(self.columns[-1]["note"])

    @property
    def subjects(self) -> list[str]:
        return [name for name in ("fund", "benchmark") if any(year[name] is not None for year in self.years)]

    @property
    def chart(self) -> tuple[float, list[tuple[int, list[Bar]]]]:
        """Place the zero line and each year's bars, on a linear scale that they fill (Annex VIII point 14)."""
        known = [0, *(year[name] for year in self.years for name in self.subjects if year[name] is not None)]
        high, span = max(known), max(known) - min(known) or 1

        def bar(subject: str, value: float) -> Bar:
            return Bar(
                subject, self.words.number(value, 1), (high - max(value, 0)) / span, abs(value) / span, value < 0
            )

        return high / span, [
            (year["year"], [bar(name, year[name]) for name in self.subjects if year[name] is not None])
            for year in self.years
        ]
