"""A class's figures in FundsXML's own places, and among its custom attributes."""

from collections.abc import Iterator

from lxml import etree

from fundperf_pipeline.publish.content import ReleaseContent
from fundperf_pipeline.publish.documents.footnotes import starts_at_launch
from fundperf_pipeline.publish.documents.wording import places_of
from fundperf_pipeline.publish.formats.tables import printable
from fundperf_pipeline.standards.catalogue import METRICS
from fundperf_pipeline.standards.publication import label_of
from fundperf_pipeline.standards.rounding import rounded
from fundperf_pipeline.warehouse.connection import Row

Element = etree._Element

_PERIODS = {"1M": "1 Month", "3M": "3 Months", "6M": "6 Months", "YTD": "YTD", "1Y": "1 Year"}
_PERIODS |= {f"{years}Y": f"{years} Years" for years in (3, 5, 10)}
_TIME_WEIGHTED = ("return", "return_pa")
_RATES = [name for name, metric in METRICS.items() if metric.replaces_return_as]
_TOTAL_RETURNS = (*_TIME_WEIGHTED, *_RATES, "savings_plan_value", "savings_plan_return_pa")


def add(parent: Element, tag: str, text: object = None, longest: int | None = None) -> Element:
    element = etree.SubElement(parent, tag)
    if text is not None:
        element.text = printable(str(text))[:longest]
    return element


class ClassFigures:
    """Of those that have a value, rounded as published."""

    def __init__(self, content: ReleaseContent, profile: Row, savings_payment: float) -> None:
        self._content, self._profile, self._payment = content, profile, savings_payment
        self._figures = [
            figure | {"value": f"{rounded(figure['value'], places_of(figure['metric'], content.settings.decimals)):f}"}
            for figure in content.figures_of(profile["share_class"])
            if figure["value"] is not None
        ]
        self._own = [each for each in self._figures if each["subject"] == "fund" and not each["converted_from"]]

    def values(self, notes: list[str]) -> Iterator[Element]:
        """Yield its `TotalReturn`, `Performance` and `Attribute` elements."""
        for figure in self._figures:
            if figure["subject"] == "fund" and figure["metric"] in _TOTAL_RETURNS:
                yield self._return("TotalReturn", figure)
            if figure["subject"] == "fund" and not figure["converted_from"] and figure["metric"] in _TIME_WEIGHTED:
                yield self._return("Performance", figure)
            else:
                standard = "twr" if self._is_unprescribed(figure) else figure["standard"]
                key = (figure[part] for part in ("subject", "currency", "metric", "period", "as_of"))
                yield attribute("/".join([standard, *map(str, key)]), "N", figure["value"])
        yield from (attribute(f"note/{number}", "T", note) for number, note in enumerate(notes, 1))

    def risk_codes(self) -> Iterator[Element]:
        for figure, entry in self._declaring("Annualization"):
            code, kind = etree.Element("RiskCode"), "ListedCode" if "ListedCode" in entry else "UnlistedCode"
            add(code, kind, entry[kind])
            add(code, "Value", figure["value"])
            if figure["start_date"]:
                add(code, "DateFrom", figure["start_date"])
            add(code, "DateTo", figure["end_date"] or figure["as_of"])
            add(code, "Annualization", entry["Annualization"])
            unit = ", in percent" * (METRICS[figure["metric"]].unit == "pct")
            add(code, "Description", f"{label_of(figure['standard'])}, {figure['period']}{unit}")
            yield code

    def costs(self) -> dict[str, tuple[object, ...]]:
        """Return the latest year of each cost type: its last day and its percentage."""
        latest = sorted(self._declaring("CostType"), key=lambda pair: pair[0]["as_of"])
        return {entry["CostType"]: (each["as_of"], each["value"]) for each, entry in latest if each["period"] == "1Y"}

    def _declaring(self, tag: str) -> list[tuple[Row, dict[str, str]]]:
        """List the fund's own figures whose metric has this tag under `fundsxml`, each with that entry."""
        return [(figure, entry) for figure in self._own if tag in (entry := METRICS[figure["metric"]].fundsxml)]

    def _is_unprescribed(self, figure: Row) -> bool:
        """Tell whether it is the time-weighted return of a closed group whose standard asks for another rate."""
        has_rate = self._profile["closed"] and self._content.standards[figure["standard"]].closed_rate
        return bool(has_rate and figure["subject"] == "fund" and figure["metric"] in _TIME_WEIGHTED)

    def _return(self, tag: str, figure: Row) -> Element:
        """Make a `Performance` or a `TotalReturn`. The schema orders their shared parts differently."""
        element, metric, period = etree.Element(tag), METRICS[figure["metric"]], figure["period"]
        value_tag = "AbsoluteValue" if metric.unit == "amount" else "PercentageValue"
        if tag == "TotalReturn":
            add(element, "Currency", figure["currency"])
            add(add(element, "Value"), value_tag, figure["value"])
        add(element, "ValidityDate", figure["as_of"])
        is_since_launch = period == "SI" and starts_at_launch(self._profile)
        add(element, "CalculationPeriod", "Since launch" if is_since_launch else _PERIODS.get(period, "Specific"))
        if tag == "Performance":
            add(element, value_tag, figure["value"])
        add(element, "AnnualizedFlag", str(metric.name.endswith("_pa") or metric.name in _RATES).lower())
        method = label_of(figure["standard"]) + f", {metric.labels['en'].lower()}" * (metric.name in _RATES)
        add(element, "CalculationMethod", "Time-weighted return" if self._is_unprescribed(figure) else method)
        if metric.family.name == "savings_plan":
            investment = add(element, "Investment")
            amount = add(add(investment, "SavingsPlanInvestment"), "Amount", f"{self._payment:.2f}")
            amount.set("ccy", figure["currency"])
            add(investment, "SavingsPlanFrequency", "MNTH")
        add(element, "StartCalculationDate", figure["start_date"])
        return element


def attribute(name: str, kind: str, value: str) -> Element:
    element = etree.Element("Attribute")
    add(element, "Name", name)
    add(element, "Type", kind)
    add(element, "ValueNumber" if kind == "N" else "ValueText", value)
    return element
