"""A class's page of PRIIPs figures, with every word and number spelled out."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from fundperf_pipeline.capabilities.priips.phrases import PARTS, Phrases
from fundperf_pipeline.publish.documents.composer import anchor_of
from fundperf_pipeline.publish.documents.document import Cell
from fundperf_pipeline.publish.documents.wording import Wording
from fundperf_pipeline.standards.catalogue import METRICS
from fundperf_pipeline.standards.periods import period_named
from fundperf_pipeline.warehouse.connection import Row


def is_shown(figure: Row) -> bool:
    """Say whether the page has this figure, and so needs its derivation."""
    return bool(figure["standard"] == "priips" and figure["metric"].startswith(("sri", "scenario_", "cost_")))


class Bar(NamedTuple):
    """`top` and `height` are shares of the chart's height."""

    subject: str
    label: str
    top: float
    height: float
    is_loss: bool


@dataclass(frozen=True)
class PriipsPage:
    """`figures` are the class's of this month. `terms`, `history` and `years` are its rows of the PRIIPs tables."""

    words: Wording
    profile: Row
    figures: Sequence[Row]
    terms: Row
    history: Sequence[Row]
    years: Sequence[Row]
    scenarios = ("stress", "unfavourable", "moderate", "favourable")

    @property
    def say(self) -> Phrases:
        return Phrases(self.words)

    @property
    def periods(self) -> list[str]:
        named = {figure["period"] for figure in self.figures if figure["metric"] == "scenario_moderate"}
        return sorted(named, key=lambda period: period_named(period).order)

    def figure(self, metric: str, period: str | None = None) -> Row:
        """Find a figure, by default that of the recommended holding period."""
        wanted = metric, period or self.terms["holding_period"]
        return next(figure for figure in self.figures if (figure["metric"], figure["period"]) == wanted)

    def cell(self, metric: str, period: str) -> Cell:
        figure = self.figure(metric, period)
        if figure["value"] is None:
            text = "–"
        elif figure["unit"] == "amount":
            text = self.amount(figure["value"], METRICS[metric].places)
        else:
            # Annex VI point 78.
            text = self.words.percent(figure["value"], 1 if metric == "cost_impact" else self.words.decimals)
        return Cell(text, link=anchor_of(figure))

    def amount(self, value: float, places: int = 0) -> str:
        return f"{self.words.number(value, places)} {self.profile['currency']}"

    @property
    def indicator(self) -> tuple[Cell | None, str]:
        """Give the risk indicator, and a remark on it. That of the document in force goes before ours."""
        if self.terms["document_sri"]:
            dated = self.say("of_document", date=self.words.date(self.terms["document_date"]))
            return Cell(str(self.terms["document_sri"])), dated
        if (figure := self.figure("sri"))["value"] is None:
            return None, self.words.absence(figure["reason_code"])
        remark = self.say("chained_risk") if self.terms["has_chained_risk"] else ""
        return Cell(f"{figure['value']:.0f}", link=anchor_of(figure)), remark

    @property
    def by_period(self) -> dict[str, list[Row]]:
        periods = dict.fromkeys(row["period"] for row in self.history)
        return {period: [row for row in self.history if row["period"] == period] for period in periods}

    @property
    def is_annualised(self) -> bool:
        return (period_named(self.terms["holding_period"]).months or 0) >= 12

    @property
    def remarks(self) -> list[str]:
        """Name the windows of the recommended holding period, and whose history they are (Annex V, C and E)."""
        words, remarks = self.words, []
        for figure in (self.figure(f"scenario_{name}") for name in self.scenarios):
            scenario = words.metric(figure["metric"])
            if figure["value"] is None:
                remarks.append(f"{scenario}: {words.absence(figure['reason_code'])}")
            elif figure["metric"] != "scenario_stress":
                remarks.append(self.say.window(figure["metric"], figure["start_date"], figure["end_date"]))
        return remarks + ([self.say("chained", names=names)] if (names := self.terms["chained_onto"]) else [])

    @property
    def cost_remarks(self) -> list[str]:
        totals = (self.figure("cost_total", period) for period in self.periods)
        absent = dict.fromkeys(self.words.absence(each["reason_code"]) for each in totals if each["value"] is None)
        return [*absent, self.say("impact" if self.is_annualised else "not_comparable"), self.say("assumed")]

    @property
    def composition(self) -> list[tuple[str, str, Cell]]:
        """List each part of the costs of the shortest holding period, with its description."""
        described, period, parts = self.say.costs(self.terms), self.periods[0], []
        if self.terms["target_funds_pct"]:
            described["cost_ongoing"] += " " + self.say(
                "targets", rate=self.words.percent(self.terms["target_funds_pct"], 2)
            )
        for metric in PARTS:
            figure = self.figure(metric, period)
            said = self.words.absence(figure["reason_code"]) if figure["value"] is None else described[metric]
            parts.append((self.words.metric(metric), said, self.cell(metric, period)))
        return parts

    @property
    def former_years(self) -> list[int]:
        """List the charted years that began before the latest change of policy (Annex VIII point 16)."""
        changed_on = self.terms["changed_on"] or datetime.date.min
        charted = (year["year"] for year in self.years if year["fund"] is not None)
        return [year for year in charted if datetime.date(year, 1, 1) < changed_on]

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
